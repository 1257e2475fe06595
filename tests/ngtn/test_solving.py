"""The solver as its users meet it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, sparse

from tests.programs import DISC, disc, quadratic
from trussopt import ngtn
from trussopt.ngtn import Program, Settings, Status

PROBLEMS = {
    "inequality": (disc(), [3, 3], DISC),
    "equality": (disc(equalities=1), [0.5, 0.1], DISC),
    "bounds": (disc(upper=[0.5, np.inf]), [3, 3], [0.5, 0.75**0.5]),
    "fixed variable": (disc(lower=[0.6, -5], upper=[0.6, 5]), [0, 0.5], [0.6, 0.8]),
    "unconstrained": (quadratic(np.diag([1, 100]), [1, 100]), [9, 9], [-1, -1]),
    "repeated equality": (
        quadratic(np.eye(2), [0, 0], [[1, 1], [2, 2]], [2, 4], equalities=2),
        [5, 0],
        [1, 1],
    ),
}


@pytest.mark.parametrize("fallback", ["gradient", "conjugate_gradient", "trust_region"])
@pytest.mark.parametrize("algorithm", ["default", "convex", "ngtn", "paper"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_every_setting_on_every_problem(name, algorithm, fallback):
    program, start, expected = PROBLEMS[name]
    solution = ngtn.solve(
        program, start, Settings(algorithm=algorithm, fallback=fallback, tolerance=1e-7)
    )
    assert solution.status is Status.SOLVED
    assert solution.x == pytest.approx(expected, abs=1e-5)
    pull = solution.bound_multipliers
    if program.jacobian:
        pull = pull + solution.multipliers @ program.jacobian(solution.x)
    assert program.gradient(solution.x) == pytest.approx(pull, abs=1e-4)
    assert len(solution.history) == solution.iterations + 1


@given(st.integers(0, 10_000))
def test_linear_programs_agree_with_highs(seed):
    random = np.random.default_rng(seed)
    rows, cost = random.normal(size=(7, 5)), random.normal(size=5)
    sides = rows @ random.uniform(-1, 1, 5) - np.append([0, 0], random.random(5))
    expected = optimize.linprog(cost, -rows[2:], -sides[2:], rows[:2], sides[:2], (-2, 2)).fun
    program = quadratic(np.zeros((5, 5)), cost, rows, sides, equalities=2, lower=-2, upper=2)
    assert ngtn.solve(program, np.zeros(5)).objective == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("n", "by_products"), [(2, False), (150, False), (150, True)])
def test_a_start_on_a_saddle_ends_at_a_minimum(n, by_products):
    hessian = sparse.diags_array(np.append(np.ones(n - 1), -1))
    solution = ngtn.solve(
        quadratic(hessian, np.zeros(n), None, None, by_products, lower=-1, upper=1), np.zeros(n)
    )
    assert solution.objective == pytest.approx(-0.5, abs=1e-6)


def test_a_start_on_a_constrained_maximum_ends_at_the_minimum():
    assert ngtn.solve(disc(equalities=1), -DISC).x == pytest.approx(DISC, abs=1e-6)


def test_products_give_what_the_matrix_gives():
    n = 300
    hessian = sparse.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    parts = hessian, np.sin(np.arange(n) / 9), np.ones((1, n)), [5.0]
    direct, free = (
        ngtn.solve(quadratic(*parts, by_products, equalities=1, lower=-1), np.zeros(n))
        for by_products in (False, True)
    )
    assert free.status is Status.SOLVED
    assert free.x == pytest.approx(direct.x, abs=1e-5)


@pytest.mark.parametrize(
    ("program", "settings", "status"),
    [
        (disc(), Settings(max_iterations=2), Status.ITERATION_LIMIT),
        (disc(lower=[2, 2]), None, Status.LOCALLY_INFEASIBLE),
        (
            quadratic(np.eye(2), [0, 0], [[1, 1], [1, 1]], [1, 2], equalities=2),
            None,
            Status.LOCALLY_INFEASIBLE,
        ),
        (quadratic(np.zeros((2, 2)), [-1, 0], [[1, -1]], [0]), None, Status.UNBOUNDED),
        (quadratic(-np.eye(2), [0, 0]), None, Status.UNBOUNDED),
        (disc(objective=lambda x: np.log(-x[0])), None, Status.NOT_A_NUMBER),
        (disc(hessian=lambda x, u: np.full((2, 2), np.nan)), None, Status.NOT_A_NUMBER),
        (
            Program(
                objective=lambda x: abs(x).sum(),
                gradient=lambda x: np.copysign(1, x),
                hessian=lambda x, u: np.eye(2),
            ),
            None,
            Status.STALLED,
        ),
    ],
)
def test_statuses(program, settings, status):
    assert ngtn.solve(program, [3.3, 3.1], settings).status is status
    assert len(status.remedy) > 20


def test_iterates_stay_inside_the_bounds_and_the_callback_can_stop():
    seen = []

    def callback(record, x, multipliers):
        seen.append(x)
        return record.iteration == 3

    solution = ngtn.solve(disc(lower=0.1, upper=0.5), [9, -9], callback=callback)
    assert (solution.status, solution.iterations) == (Status.STOPPED, 3)
    assert 0.1 < np.min(seen) < np.max(seen) < 0.5


def test_derivative_checker_names_the_entry():
    assert ngtn.check_derivatives(disc(), [0.3, 0.4]) == []
    (wrong,) = ngtn.check_derivatives(
        disc(jacobian=lambda x: np.array([-2 * x, [0, 1]])), [0.3, 0.4]
    )
    assert (wrong.derivative, wrong.row, wrong.column, wrong.given) == ("jacobian", 1, 1, 1)


def test_misuse_is_named():
    with pytest.raises(ValueError, match=r"jacobian has shape \(1, 2\) where \(2, 2\)"):
        ngtn.solve(disc(jacobian=lambda x: x), [0, 0])
    with pytest.raises(ValueError, match=r"lower bound of x\[1\]"):
        ngtn.solve(disc(lower=[0, 2], upper=1), [0, 0])
    with pytest.raises(ValueError, match="algorithm must be one of"):
        Settings(algorithm="fast")
