"""The paper's equations and theorems."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trussopt
from tests.problems import cantilever, one_case, saved, solve
from tests.programs import DISC, disc
from trussopt import ngtn
from trussopt.api.problem import lay_out
from trussopt.formulations.problem_4_2 import DualProgram, as_printed
from trussopt.formulations.stiffness import Stiffness
from trussopt.ngtn.complementarity import derivatives, fischer_burmeister
from trussopt.ngtn.fallbacks import FALLBACKS
from trussopt.ngtn.model import Point
from trussopt.ngtn.printed import PrintedSteps, index_set, truncated_solution
from trussopt.ngtn.program import Functions
from trussopt.ngtn.reduced import ReducedSystem
from trussopt.ngtn.residuals import Iterate, Merit
from trussopt.ngtn.smoothing import PathSystem
from trussopt.ngtn.sparse_model import SparseModel

seeds = st.integers(0, 10_000)
PAPER = ngtn.Settings(algorithm="paper")


def stiffness_dual(keys):
    problem = trussopt.Problem(**keys)
    return Stiffness(problem.design).dual(lay_out(problem)[0])


def flat(point):
    return np.concatenate([point.x, point.u, point.t])


def anywhere(seed, size=1.0):
    """An iterate of the disc, with bounds, whose u and t have any sign. One pair is outside J."""
    model = SparseModel(Functions(disc(lower=[-9, -np.inf]), [0, 0]), interior=False)
    random = np.random.default_rng(seed)
    z = Point(*(size * random.normal(size=n) for n in (2, 3, 3)))
    z.u[2], z.t[2] = 1e-3, 2.0
    return Iterate(model, z)


def full_jacobian(iterate, mu=0.0):
    """(2.4), by differences of q."""
    z, cuts = flat(iterate.z), np.cumsum([len(iterate.z.x), len(iterate.z.u)])

    def q(at):
        return flat(Iterate(iterate.model, Point(*np.split(at, cuts))).residual(mu))

    return np.array([(q(z + h) - q(z - h)) / 2e-6 for h in 1e-6 * np.eye(len(z))]).T


def test_fischer_burmeister_keeps_its_digits():
    u, t = np.array([1e9, 0, -3]), np.array([1e-9, 0, 4])
    assert fischer_burmeister(u, t) == pytest.approx([-1e-9, 0, 4], rel=1e-12, abs=0)
    assert derivatives(u, t)[0] == pytest.approx([-5e-37, 0.5**0.5 - 1, -1.6], rel=1e-12, abs=0)
    assert fischer_burmeister(np.array([2.0]), np.array([3.0]), mu=6.0) == 0


@given(seeds)
def test_reduced_system_gives_the_full_newton_step(seed):
    iterate = anywhere(seed)
    (xi, eta), q = iterate.slopes(), iterate.residual()
    kept = index_set(xi, eta)
    assert 2 not in kept
    system = ReducedSystem(iterate, xi, eta, kept)
    matrix = np.array([system.times(unit) for unit in np.eye(2 + len(kept))])
    step = flat(system.expand(q, np.linalg.solve(matrix, system.right_side(q))))
    assert full_jacobian(iterate) @ step == pytest.approx(
        -flat(q), abs=1e-6 * (1 + abs(step).max())
    )


@pytest.mark.parametrize("bounds", [{}, {"min_area": 0.01, "max_area": 0.9}])
def test_the_truss_elimination_gives_the_full_newton_step(bounds):
    cases = one_case({"at": [2, 0], "force": [0, -1]}) + one_case({"at": [2, 1], "force": [1, 0]})
    keys = cantilever(2, 1, load_cases=cases, design={"volume": 3, **bounds})
    formulation = stiffness_dual(keys)
    program = DualProgram(formulation, formulation.first_members)
    iterate = Iterate(program, formulation.start(program))
    q = iterate.residual(0.1)
    step = ReducedSystem(iterate, *iterate.slopes(0.1), np.arange(0)).direction(q)
    assert full_jacobian(iterate, 0.1) @ flat(step) == pytest.approx(-flat(q), abs=1e-5)

    # With each pair at its own smoothing, the step changes u t by just what was asked.
    z, change = iterate.z, np.linspace(-1, 1, len(iterate.z.u))
    step = PathSystem(iterate, 0.0).solve(q.x, q.u, change)
    assert z.u * step.t + z.t * step.u == pytest.approx(change, abs=1e-9)


@given(seeds)
def test_gradient_of_the_merit_function(seed):
    iterate = anywhere(seed, size=3.0)
    merit = Merit(iterate.residual())
    expected = full_jacobian(iterate).T @ np.clip(flat(iterate.residual()), -2.5, 2.5)
    assert flat(merit.gradient(iterate, 0.0)) == pytest.approx(expected, abs=1e-5)
    assert merit(Point(np.array([1.0, -4.0]), np.zeros(3), np.zeros(3))) == 0.5 + 10 - 3.125


@given(seeds, st.sampled_from([0.3, 3.0]))
def test_lemma_3_1(seed, size):
    iterate = anywhere(seed, size)
    merit, direction = (
        Merit(iterate.residual()),
        PrintedSteps(iterate, PAPER).newton_direction(iterate),
    )
    assert merit.gradient(iterate, 0.0).dot(direction) <= -merit(iterate.residual()) / 2


def test_damped_solution_solves_4_1():
    iterate = anywhere(1)
    system = ReducedSystem(iterate, *iterate.slopes(), np.arange(2))
    m, b = np.array([system.times(unit) for unit in np.eye(4)]), np.arange(4.0)
    norm = np.linalg.norm(m, 2) ** 2
    expected = np.linalg.solve(m.T @ m / norm + np.eye(4) / 16, m.T @ b / norm)
    assert truncated_solution(system, b, 0.0, damped=True) == pytest.approx(expected, rel=1e-2)


@pytest.mark.parametrize("name", FALLBACKS)
@given(seed=seeds)
def test_fallbacks_descend(name, seed):
    iterate = anywhere(seed, 3.0)
    merit = Merit(iterate.residual())
    fallback = FALLBACKS[name](merit, positive=False)
    for _ in range(4):
        before, (iterate, _) = merit(iterate.residual()), fallback.step(iterate, 0.0)
        assert merit(iterate.residual()) < before


def test_quadratic_rate_needs_a_shrinking_truncation():
    """On 30 discs of different weights, so that conjugate gradients really are truncated."""
    weights = np.repeat(np.linspace(1, 3, 30), 2)
    target, pairs = np.tile([2.0, 1.0], 30), np.kron(np.eye(30), np.ones(2))
    program = ngtn.Program(
        objective=lambda x: weights @ (x - target) ** 2,
        gradient=lambda x: 2 * weights * (x - target),
        constraints=lambda x: 1 - pairs @ x**2,
        jacobian=lambda x: -2 * pairs * x,
        hessian=lambda x, u: np.diag(2 * weights + 2 * u @ pairs),
    )

    def orders(truncation):
        settings = replace(PAPER, truncation=truncation, tolerance=1e-12)
        history = ngtn.solve(program, np.tile(DISC, 30), settings).history
        errors = np.array([max(r.stationarity, r.violation, r.complementarity) for r in history])
        near = (errors[:-1] < 1e-2) & (errors[1:] > 1e-13)
        return errors[1:][near] / errors[:-1][near] ** 2

    assert len(orders("shrinking")) >= 1
    assert orders("shrinking").max() < 20
    assert orders("fixed").max() > 1e4


def test_a_degenerate_point_is_left_by_perturbation():
    """At x = 0, f' = x^2 - 1 is not zero, but its square is stationary."""
    program = ngtn.Program(
        objective=lambda x: x[0] ** 3 / 3 - x[0],
        gradient=lambda x: x**2 - 1,
        hessian=lambda x, u: [2 * x],
    )
    solution = ngtn.solve(program, [0.0], PAPER)
    assert solution.steps["perturbation"] == 1
    assert abs(solution.x) == pytest.approx(1, abs=1e-3)


def test_4_2_as_written_has_the_products_optimum():
    keys = cantilever(4, 2, design={"min_area": 1e-3, "max_area": 0.6})
    formulation = stiffness_dual(keys)
    dual = DualProgram(formulation, formulation.first_members)
    n, m = dual.bars.dofs.size, len(dual.members)
    program = as_printed(dual.bars, -dual.costs[:n], m, dual.L, dual.L + dual.volume_range, 0.0)
    assert not ngtn.check_derivatives(program, np.linspace(-1, 1, n + 1 + m))
    solution = ngtn.solve(program, np.zeros(n + 1 + m))
    assert formulation.value(solution.objective) == pytest.approx(solve(keys).value, rel=1e-4)


def test_the_printed_algorithm_converges_to_the_perturbed_optimum(cli):
    keys = cantilever(2, 1)
    code, out, _ = cli("design", saved(keys), "--solver", "paper", "--no-plot")
    result = trussopt.load_result("problem-out")
    assert (code, result.solver["ending"]) == (4, "the perturbed problem is solved")
    assert "as printed, alpha 0.5" in out
    assert result.solver["steps"]["newton"] > 0
    exact = trussopt.design(trussopt.Problem(**keys), solver="interior", alpha=0.5)
    assert result.solver["perturbed_value"] == pytest.approx(
        exact.solver["perturbed_value"], rel=1e-4
    )
    assert 0 < result.lower_bound < solve(keys).value < result.value
