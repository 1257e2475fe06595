"""Layouts that start from the last answer, and bounds whose displacements are mended."""

import json

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import nnls

import trussopt
from tests.problems import cantilever, changed, one_case, strong
from tests.reference import conic, linear
from trussopt.api.sweeps.jobs import Job
from trussopt.api.sweeps.leaders import _leading, carry_out, with_leaders
from trussopt.optimise.layout import member_adding
from trussopt.optimise.layout.mending import _least_move

TIP = {"at": [12, 2], "force": [0, -1]}


def loaded(keys, **load):
    return changed(keys, load_cases=one_case(TIP | load))


def designed(keys, **how):
    return trussopt.design(trussopt.Problem(**keys), **how)


def optimum(keys):
    is_strength = keys["design"].get("objective") == "strength"
    return linear.least_material(keys) if is_strength else conic.least_compliance(keys)


def steps_to_the_proof(result):
    return len(result.solver["history"])


@pytest.mark.parametrize("make", [cantilever, strong])
@pytest.mark.parametrize("load", [{"force": [0, -3]}, {"force": [0.3, -1]}, {"at": [12, 3]}])
def test_a_warm_start_reaches_the_same_optimum(make, load):
    """The last change makes the problem symmetric."""
    start, keys = trussopt.WarmStart(), loaded(make(12, 6), **load)
    assert "warm_start" not in designed(loaded(make(12, 6)), warm_start=start).solver
    result, expected = designed(keys, warm_start=start), optimum(keys)
    assert (result.status, result.solver["method"]) == ("optimal", "NGTN")
    assert result.solver["warm_start"]
    assert result.lower_bound <= expected * (1 + 1e-7)
    assert result.value == pytest.approx(expected, rel=1e-4)
    if "force" in load:
        assert steps_to_the_proof(result) < steps_to_the_proof(designed(keys))


@pytest.mark.parametrize(
    ("tables", "solver"),
    [
        ({"load_cases": one_case(TIP | {"at": [6, 6]})}, "default"),
        ({"load_cases": one_case(TIP | {"force": [0, 1]})}, "default"),
        ({"load_cases": one_case(TIP) + one_case(TIP | {"force": [1, 0]})}, "default"),
        ({"supports": [{"at": [0, 0]}, {"at": [0, 6]}]}, "default"),
        ({"domain": {"spacing": 2}}, "default"),
        ({"design": {"max_area": 0.2}}, "default"),
        ({}, "interior"),
    ],
)
def test_an_answer_that_does_not_suit_is_passed_over(tables, solver):
    start, first = trussopt.WarmStart(), loaded(cantilever(12, 6))
    designed(first, warm_start=start)
    keys = changed(first, **tables)
    result = designed(keys, warm_start=start, solver=solver)
    assert result.value == designed(keys, solver=solver).value
    assert "warm_start" not in result.solver


def test_bars_that_are_no_longer_candidates_are_not_handed_on():
    start, first = trussopt.WarmStart(), loaded(cantilever(12, 6))
    free = designed(first, warm_start=start)
    zoned = changed(first, keep_out=[{"box": [[5.2, -1], [5.8, 0.9]]}])
    result = designed(zoned, warm_start=start)
    assert result.solver["warm_start"] and result.value > 1.01 * free.value
    assert result.value == pytest.approx(designed(zoned).value, rel=2e-4)


def test_a_warm_start_that_fails_is_followed_by_a_cold_one(monkeypatch):
    monkeypatch.setattr("trussopt.optimise.layout.search._MOST_WARM_STEPS", 1)
    start, keys = trussopt.WarmStart(), loaded(cantilever(12, 6))
    cold = designed(keys, warm_start=start)
    result = designed(keys, warm_start=start)
    assert result.status == "optimal" and "warm_start" not in result.solver
    assert result.value == pytest.approx(cold.value, rel=1e-4)


def test_a_sweep_gives_the_same_answer_whoever_designed_the_leader():
    varied = [{"design": {"volume": 10}}, {"design": {"volume": 20}}, {"domain": {"spacing": 2}}]
    problems = [trussopt.Problem(**changed(loaded(cantilever(12, 6)), **each)) for each in varied]
    leader, follower, other = with_leaders(Job.of(each, {}) for each in problems)
    assert (leader.leader, follower.leader, other.leader) == (None, leader, None)

    def last_answer(*jobs):
        _leading.cache_clear()
        return json.loads([carry_out(job) for job in jobs][-1].result)

    after, alone = last_answer(leader, follower), last_answer(follower)
    assert after["solver"]["warm_start"]
    assert (after["value"], after["areas"]) == (alone["value"], alone["areas"])


@pytest.mark.parametrize("make", [cantilever, strong])
def test_a_mended_bound_is_a_bound_and_saves_steps(make, monkeypatch):
    tip = one_case({"at": [7, 1, 1], "force": [0.2, 0.4, -1]})
    keys = make(domain={"box": [7, 4, 3]}, load_cases=tip)
    mended, expected = designed(keys), optimum(keys)
    assert expected * (1 - 1e-4) <= mended.lower_bound <= expected * (1 + 1e-7)
    monkeypatch.setattr(member_adding, "_MENDINGS", 0)
    assert steps_to_the_proof(mended) <= steps_to_the_proof(designed(keys))


@pytest.mark.parametrize("seed", range(5))
def test_the_least_move_is_that_of_least_distance_programming(seed):
    """Lawson and Hanson reduce it to nonnegative least squares."""
    random = np.random.default_rng(seed)
    rows, excess = random.normal(size=(12, 30)), random.normal(size=12)
    matrix, wanted = np.vstack([rows.T, excess]), np.eye(31)[-1]
    residual = matrix @ nnls(matrix, wanted)[0] - wanted
    found = _least_move(sparse.csr_array(rows), excess)
    assert found == pytest.approx(-residual[:-1] / residual[-1], abs=1e-5)
