"""Folding by symmetry, and starts from a coarser grid, against Clarabel and HiGHS."""

from itertools import product

import numpy as np
import pytest

from tests.api.test_cases import agrees, seeds
from tests.problems import cantilever, changed, one_case, strong
from tests.reference import conic, linear
from trussopt import Problem, design
from trussopt.api.problem import lay_out
from trussopt.domain.structure import folds
from trussopt.optimise.layout import search


@pytest.fixture(autouse=True)
def on_small_grids(monkeypatch):
    monkeypatch.setattr(folds, "_LEAST_NODES", 10)
    monkeypatch.setattr(search, "_COARSENED_FROM", {2: 0, 3: 0})
    monkeypatch.setattr("trussopt.formulations.layout.NGTN_UP_TO", 300)


def mirrored_problem(seed):
    """Held at its corners. Each case is kept or reversed by some mirrors, or by none."""
    random = np.random.default_rng(seed)
    size = random.integers(3, 8, 2) if seed % 3 else random.integers(2, 4, 3)
    axes, cases = np.flatnonzero(random.random(len(size)) < 0.75), []
    for _ in range(random.integers(1, 3)):
        at = [random.integers(1, size[0]), *random.integers(0, size[1:] + 1)]
        at[-1] *= 2 * at[-1] != size[-1]
        loads = [(np.array(at), random.normal(size=len(size)))]
        for axis in axes:
            turn, sign = 1 - 2 * np.eye(len(size))[axis], random.choice([1, -1])
            sign = 1 if 2 * at[axis] == size[axis] and len(loads) > 1 else sign  # or all may cancel
            loads += [(p * turn + size * (turn < 0), sign * f * turn) for p, f in loads]
        cases += one_case(*({"at": p.tolist(), "force": f.tolist()} for p, f in loads))
    keys = (strong, cantilever)[seed % 2](
        domain={"box": size.tolist()},
        supports=[{"at": list(corner)} for corner in product(*((0, int(s)) for s in size))],
        load_cases=cases,
    )
    if seed % 8 == 0:
        keys["material"]["compression_limit"] = 0.4
    return changed(keys, design={"combine": "worst"}) if seed % 8 == 1 else keys


def expected(keys):
    strength = keys["design"].get("objective") == "strength"
    return linear.least_material(keys) if strength else conic.least_compliance(keys)


@pytest.mark.parametrize("seed", seeds(range(8), 300))
@pytest.mark.long
def test_mirrored_problems(seed):
    agrees(keys := mirrored_problem(seed), expected(keys))


def test_ngtn_takes_no_interior_step_on_the_coarse_grid_either():
    result = design(Problem(**(keys := cantilever(8, 4))), solver="ngtn")
    assert result.value == pytest.approx(expected(keys), rel=2e-4)
    assert result.solver["steps"]["newton"] and not result.solver["steps"].get("interior")


SPAN = {
    "supports": [{"at": [0, 0]}, {"at": [6, 0], "fix": "y"}],
    "load_cases": one_case({"along": [[0, 0], [6, 0]], "per_length": [0, -1]}),
}
SQUARE = [[0, 0], [6, 0], [6, 4], [0, 4]]


@pytest.mark.parametrize(
    ("tables", "images"),
    [
        ({}, 2),
        (SPAN, 2),
        (SPAN | {"load_cases": one_case({"at": [3, 4], "force": [1, 0]})}, 1),
        ({"material": {"compression_limit": 0.5}}, 1),
        ({"domain": {"box": None, "polygon": SQUARE, "holes": [[[2, 1], [4, 2], [2, 3]]]}}, 2),
        ({"keep_out": [{"box": [[2.2, 2.2], [2.8, 2.8]]}]}, 1),
    ],
)
def test_only_true_symmetry_is_used(tables, images):
    keys = strong(**tables)
    structure = lay_out(Problem(**keys))[0]
    found = folds.folding_of(structure, may_reverse="material" not in tables)
    assert (len(found.images) if found else 1) == images
    if "keep_out" not in tables:
        agrees(keys, expected(keys))


def test_a_truss_that_is_one_bar_and_its_own_image():
    pulls = [{"at": [x, 1], "force": [2 * x - 3, 0]} for x in (1, 2)]
    keys = cantilever(3, 4, supports=[{"where": {"y": 4}}], load_cases=one_case(*pulls))
    agrees(keys, 0.1)
