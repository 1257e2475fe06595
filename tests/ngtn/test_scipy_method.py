import numpy as np
import pytest
from scipy import optimize as so

from trussopt.ngtn import scipy_method


def minimize(*arguments, **keywords):
    return so.minimize(*arguments, method=scipy_method, **keywords)


@pytest.mark.parametrize(
    ("n", "derivatives"),
    [
        (5, {}),
        (5, {"jac": so.rosen_der}),
        (5, {"jac": so.rosen_der, "hess": so.rosen_hess}),
        (5, {"jac": so.rosen_der, "hessp": so.rosen_hess_prod}),
        (5, {"jac": so.rosen_der, "hess": so.BFGS()}),
        (22, {}),
        (120, {"jac": so.rosen_der}),
        (120, {"jac": so.rosen_der, "hessp": so.rosen_hess_prod}),
    ],
)
def test_rosenbrock(n, derivatives):
    result = minimize(so.rosen, np.linspace(0.8, 1.3, n), **derivatives)
    assert result.success
    assert result.x == pytest.approx(1, abs=1e-4)
    assert result.nfev >= result.nit > 0


@pytest.mark.parametrize(
    "form",
    [
        {
            "bounds": so.Bounds(1, 5),
            "constraints": [
                so.NonlinearConstraint(np.prod, 25, np.inf),
                so.NonlinearConstraint(
                    lambda x: x @ x, 40, 40, lambda x: 2 * x, lambda x, v: 2 * v[0] * np.eye(4)
                ),
            ],
        },
        {
            "bounds": [(1, 5), (1, None), (None, 5), (1, 5)],
            "constraints": (
                {"type": "ineq", "fun": lambda x, least: np.prod(x) - least, "args": (25,)},
                {"type": "eq", "fun": lambda x: x @ x - 40, "jac": lambda x: 2 * x},
            ),
        },
    ],
)
def test_hock_schittkowski_71(form):
    result = minimize(lambda x: x[0] * x[3] * x[:3].sum() + x[2], [1, 5, 5, 1], **form)
    assert result.success
    assert result.fun == pytest.approx(17.0140173, abs=1e-5)
    assert np.concatenate(result.v) == pytest.approx([-0.5522937, 0.1614686], abs=1e-4)


def test_two_sided_linear_constraint_with_args_and_a_joint_gradient():
    between = so.LinearConstraint([[1, 1], [1, -1]], [-1, 1], [2, 9])
    result = minimize(
        lambda x, c: ((x - c) @ (x - c), 2 * (x - c)), [0, 0], (3,), jac=True, constraints=between
    )
    assert result.x == pytest.approx([1.5, 0.5], abs=1e-6)


def test_differences_stay_inside_the_bounds():
    result = minimize(lambda x: np.sqrt(x[0]) ** 3 + x[0], [1.0], bounds=[(0, 2)])
    assert result.success
    assert result.x == pytest.approx(0, abs=1e-5)


def test_callbacks_and_options():
    def stop(intermediate_result):
        raise StopIteration

    seen = []
    result = minimize(so.rosen, [-1.2, 1], callback=seen.append, options={"maxiter": 3})
    assert (result.success, result.nit, len(seen)) == (False, 3, 3)
    assert minimize(so.rosen, [-1.2, 1], callback=stop).nit == 1
    with pytest.warns(so.OptimizeWarning, match="ftol"):
        minimize(so.rosen, [1, 1], options={"ftol": 1})
