"""The paper's method, repaired: what it solves, and that it is that method."""

import runpy
import sys

import numpy as np
import pytest

import trussopt
from tests.ngtn.test_theory import anywhere, flat, stiffness_dual
from tests.problems import CASES, EXAMPLES, EXPECTED, cantilever, case, one_case, saved
from tests.programs import DISC, disc
from tests.reference.audit import audit
from trussopt import ngtn
from trussopt.formulations.problem_4_2 import DualProgram, as_printed
from trussopt.ngtn import repaired
from trussopt.ngtn.balanced import BalancedSystem
from trussopt.ngtn.loop import run
from trussopt.ngtn.model import Point
from trussopt.ngtn.residuals import Iterate

NGTN = ngtn.Settings(algorithm="ngtn")


def designed(keys, **options):
    return trussopt.design(trussopt.Problem(**keys), **options)


@pytest.mark.parametrize(
    "name", [n for n in EXPECTED if not n.startswith(("sizing", "record", "wider"))]
)
def test_it_proves_every_convex_case_without_an_interior_step(name):
    result = designed(keys := case(name), solver="ngtn")
    assert (result.status, result.solver["method"], result.solver["steps"]["interior"]) == (
        "optimal",
        "NGTN",
        0,
    )
    assert result.value == pytest.approx(EXPECTED[name], rel=2e-4)
    audit(result, keys)


def test_the_default_says_which_method_ran(monkeypatch):
    readme = trussopt.design(trussopt.load_problem(EXAMPLES / "cantilever.toml"))
    assert (readme.solver["method"], readme.solver["steps"]["interior"]) == ("NGTN", 0)
    assert set(readme.solver["step_kinds"]) <= {"start", "newton", "gradient"}
    assert all(step["merit"] > 0 for step in readme.solver["history"][1:])
    inside = designed(cantilever(), solver="interior").solver
    assert (inside["method"], inside["steps"]["newton"]) == ("interior point", 0)

    monkeypatch.setattr("trussopt.optimise.layout.attempt._MOST_BEFORE_HANDING_OVER", 2)
    stalled = designed(cantilever())
    assert (stalled.status, stalled.solver["method"]) == ("optimal", "NGTN, then interior point")
    assert stalled.solver["steps"]["newton"] == 2


def test_signs_change_and_only_the_merit_function_shortens_steps(monkeypatch):
    def steps():
        dual, seen = stiffness_dual(cantilever(12, 6)), []
        program = DualProgram(dual, dual.structure.candidates.members())
        run(
            Iterate(program, dual.start(program)),
            repaired.NgtnSteps,
            10,
            lambda s: seen.append(s) or s.iterate,
        )
        return seen[1:]

    taken = steps()
    assert sum(min(step.iterate.z.u.min(), step.iterate.z.t.min()) < 0 for step in taken) >= 3
    monkeypatch.setattr(repaired, "_CORRECTORS", 0)
    monkeypatch.setattr(repaired, "_CAUTION", 0.0)
    assert min(step.length for step in steps()) < 1
    monkeypatch.setattr(repaired._NewtonStep, "_merit", lambda *_: 1e-300)
    monkeypatch.setattr(repaired, "BETA", 0.0)
    assert all(step.length == 1 for step in steps() if step.kind == "newton")


def test_a_large_residual_brings_gradient_steps(monkeypatch):
    monkeypatch.setattr("trussopt.ngtn.balanced.H", 0.02)
    solution = ngtn.solve(disc(), [30.0, -40.0], NGTN)
    assert solution.steps["gradient"] > 0
    assert solution.x == pytest.approx(DISC, abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_gradient_of_the_scaled_merit_function(seed):
    start = anywhere(seed, 3.0)
    start = Iterate(start.model, start.z, 1e-3)
    system, way = BalancedSystem(start, 0.3), anywhere(seed + 9).z
    ahead, behind = (
        system.at(1e-3)(Iterate(start.model, start.z.moved(way, h))) for h in (1e-7, -1e-7)
    )
    assert flat(system.gradient(start, 1e-3)) @ flat(way) == pytest.approx(
        (ahead - behind) / 2e-7, rel=1e-4
    )
    assert isinstance(system.column_scales(start, 1e-3), Point)


@pytest.mark.parametrize("distance", [1, 30, 1000])
@pytest.mark.parametrize("seed", range(3))
def test_it_converges_from_far_infeasible_starts(distance, seed):
    dual = stiffness_dual(keys := cantilever(4, 2, design={"min_area": 1e-3, "max_area": 0.6}))
    own = DualProgram(dual, dual.first_members)
    n, m = own.bars.dofs.size, len(own.members)
    program = as_printed(own.bars, -own.costs[:n], m, own.L, own.L + own.volume_range, 0.0)
    solution = ngtn.solve(
        program, distance * np.random.default_rng(seed).normal(size=n + 1 + m), NGTN
    )
    assert solution.history[0].violation > distance
    assert solution.status is ngtn.Status.SOLVED
    assert dual.value(solution.objective) == pytest.approx(designed(keys).value, rel=1e-4)


def test_the_final_rate_is_superlinear_on_a_nondegenerate_problem():
    history = ngtn.solve(
        disc(), [3.0, 3.0], ngtn.Settings(algorithm="ngtn", tolerance=1e-14)
    ).history
    errors = np.array([max(r.stationarity, r.violation, r.complementarity) for r in history])
    near = (errors[:-1] < 1e-3) & (errors[1:] > 1e-14)
    assert near.sum() >= 2
    assert (errors[1:][near] < 3 * errors[:-1][near] ** 1.4).all()


@pytest.mark.parametrize("solver", ["default", "ngtn", "interior"])
def test_alpha_gives_the_perturbed_optimum_and_its_true_gap(solver):
    keys = cantilever(8, 4)
    results = [designed(keys, solver=solver, alpha=alpha) for alpha in (0.5, 1e-2, 1e-4)]
    assert [r.solver["perturbed_value"] for r in results] == pytest.approx(
        [45.113, 81.576, 82.930], rel=1e-4
    )
    assert [r.status for r in results] == ["stopped", "stopped", "optimal"]
    for result in results:
        assert result.lower_bound <= 82.9441 <= result.value * (1 + 1e-5)
        audit(result, keys)


@pytest.mark.slow
def test_the_example_of_falling_alpha(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path / "p.png")])
    runpy.run_path(str(EXAMPLES / "perturbation.py"))
    gaps = [float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[0] > 0.1 > 1e-4 > gaps[-1]


def test_the_printed_algorithm_takes_what_4_2_can_state(cli):
    rollers = [{"at": [0, 0]}, {"at": [2, 0], "normal": [1, 2]}]
    keys = cantilever(
        2,
        1,
        supports=rollers,
        design={"symmetry": "x"},
        load_cases=one_case({"at": [1, 1], "force": [0, -1]}),
    )
    assert cli("design", saved(keys), "--solver", "paper", "--no-plot")[0] == 4
    code, _, errors = cli("design", CASES / "worst-case.toml", "--solver", "paper")
    assert (code, "problem (4.2) is" in errors) == (2, True)
    assert "not convex" in cli("design", CASES / "sizing-ten-bar.toml", "--solver", "ngtn")[2]
