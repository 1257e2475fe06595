"""Lay a problem out on its ground structure."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ground_structures.arrays import Floats

from ..errors import InputError
from ..mechanics.loading import Loading
from ..mechanics.supports import Supports
from ..phrases import AXES
from ..problem.consistency import names_of
from ..problem.lines import Key
from ..problem.model import Problem, refusal
from ..problem.source import Complaint
from .ground import ground_structure
from .model import Structure
from .places import Locator

# Nodes times cases.
MOST_LOADS = 20_000_000


def lay_out(problem: Problem) -> Structure:
    warnings: list[Complaint] = []
    ground = ground_structure(problem, warnings)
    n, d = ground.candidates.points.shape
    if (cases := max(len(problem.load_cases), len(problem.combinations))) * n > MOST_LOADS:
        text = f"{cases:,} cases on {n:,} nodes are over the limit of {MOST_LOADS:,} for their "
        raise refusal(problem, ("load_cases",), f"{text}product. Use fewer of either.")
    locator, faults = Locator(problem, ground), list[str]()
    supports = _supports(problem, locator, (n, d), faults)
    loads = _loads(problem, locator, supports, faults, warnings)
    if faults:
        raise InputError.of(faults)
    loading = _combined(problem, loads, supports, warnings)
    weighed = loading.heavy and (problem.design.min_area > 0 or problem.truss is not None)
    if abs(supports.loose(loading.loads)).max() <= 1e-14 * abs(loads).max() and not weighed:
        raise refusal(
            problem,
            ("load_cases",),
            "every load is zero or goes straight into a support, so there is nothing to carry. "
            "Put a load on a free node.",
        )
    notes = problem._source.warnings + [problem._source.located(each) for each in warnings]
    return Structure(
        problem, ground.candidates, ground.domain, loading, locator.named, ground.mirrors, notes
    )


@contextmanager
def _noting(faults: list[str]) -> Iterator[None]:
    """So that the errors of all places come together."""
    try:
        yield
    except InputError as error:
        faults.append(str(error))


def _supports(
    problem: Problem, locator: Locator, shape: tuple[int, int], faults: list[str]
) -> Supports:
    fixed, rollers, normals = np.zeros(shape, dtype=bool), list[int](), list[Floats]()
    for index, support in enumerate(problem.supports):
        with _noting(faults):
            nodes = locator.nodes(("supports", index), support)
            named = support.fix or ("" if support.normal else AXES)
            fixed[nodes] |= [axis in named for axis in AXES[: shape[1]]]
            if np.count_nonzero(support.normal or []) == 1:
                fixed[nodes] |= np.array(support.normal) != 0
            elif support.normal is not None:
                rollers += nodes.tolist()
                normals += [np.array(support.normal) / np.linalg.norm(support.normal)] * len(nodes)
    return Supports(fixed, np.array(rollers, dtype=np.intp), np.reshape(normals, (-1, shape[1])))


def _loads(
    problem: Problem,
    locator: Locator,
    supports: Supports,
    faults: list[str],
    warnings: list[Complaint],
) -> Floats:
    loads = np.zeros((len(problem.load_cases), *supports.fixed.shape))
    for number, case in enumerate(problem.load_cases):
        for index, load in enumerate(case.loads):
            key: Key = ("load_cases", number, "loads", index)
            with _noting(faults):
                nodes, forces = locator.forces(key, load)
                loads[number, nodes] += forces
                if not forces.any():
                    text = "this load is zero. Give it a size or remove it."
                    warnings.append(Complaint(key, text))
                elif supports.held[nodes].all():
                    alone = np.zeros_like(loads[0])
                    alone[nodes] = forces
                    if abs(supports.loose(alone)).max() <= 1e-14 * abs(forces).max():
                        text = "this load goes straight into a support, so no bar carries it."
                        warnings.append(Complaint(key, text))
    return loads


def _combined(
    problem: Problem, loads: Floats, supports: Supports, warnings: list[Complaint]
) -> Loading:
    cases = problem.combinations or problem.load_cases
    weighed = np.array([float(case.self_weight) for case in problem.load_cases])
    if problem.combinations:
        names = names_of(problem.load_cases)
        factors = np.array([[c.factors.get(n, 0.0) for n in names] for c in problem.combinations])
        loads, weighed = np.tensordot(factors, loads, 1), factors @ weighed
        for index in np.flatnonzero(~factors.any(axis=0)):
            text = f"'{names[index]}' is in no combination, so nothing is designed for it."
            warnings.append(Complaint(("load_cases", int(index)), text))
    if weighed.any() and problem.units is None and problem.material.density is not None:
        text = "without [units], gravity is taken as 9.80665, which needs lengths in metres."
        warnings.append(Complaint(("material", "density"), text))
    down = -np.eye(loads.shape[2])[-1]
    return Loading(
        names_of(cases),
        np.array([case.weight for case in cases]),
        loads,
        np.outer(weighed * (problem._unit_weight or 0.0), down),
        [supports] * len(cases),
    )
