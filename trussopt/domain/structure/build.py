"""Lay a problem out on its ground structure."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ground_structures import ListedBars
from ground_structures.arrays import Floats
from trussopt.base.errors import Diagnostic, InputError, Key
from trussopt.base.formatting import AXES
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.mechanics.supports import Supports
from trussopt.domain.problem.consistency import names_of
from trussopt.domain.problem.model import ProblemData, input_error
from trussopt.domain.problem.tables import Combination, LoadCase

from .ground import ground_structure, stations_of
from .model import Structure
from .places import PlaceResolver
from .properties import member_properties
from .read_requirements import read_requirements
from .regions import Mesh

# Nodes times cases.
MOST_LOADS = 20_000_000


def build_structure(
    problem: ProblemData, mesh: Mesh | None, warnings: list[Diagnostic]
) -> Structure:
    """`mesh` is the one that the problem's domain names. It adds to `warnings`."""
    ground = ground_structure(problem, mesh, warnings)
    n, d = ground.candidates.points.shape
    if (cases := max(len(problem.load_cases), len(problem.combinations))) * n > MOST_LOADS:
        text = f"{cases:,} cases on {n:,} nodes are over the limit of {MOST_LOADS:,} for their "
        raise input_error(problem, ("load_cases",), f"{text}product. Use fewer of either.")
    places, faults = PlaceResolver(problem, ground), list[str]()
    supports = _supports(problem, places, (n, d), faults)
    loads = _loads(problem, places, supports, faults, warnings)
    if faults:
        raise InputError.of(faults)
    scenarios = _combined(problem, loads, supports, warnings)
    weighed = scenarios.has_self_weight and (
        problem.design.min_area > 0 or problem.truss is not None
    )
    idle = abs(supports.unsupported(scenarios.loads)).max() <= 1e-14 * abs(loads).max(initial=0.0)
    if idle and not weighed and not problem.design.min_frequency:
        raise input_error(
            problem,
            ("load_cases",),
            "every load is zero or goes straight into a support, so there is nothing to carry. "
            "Put a load on a free node.",
        )
    listed = isinstance(ground.candidates, ListedBars)
    lines = [
        load.along
        for case in problem.load_cases
        for load in case.loads
        if load.along and not load.every
    ]
    properties = member_properties(problem)
    return Structure(
        candidates=ground.candidates,
        domain=ground.domain,
        max_length=(problem.domain and problem.domain.max_length) or np.inf,
        given_members=ground.candidates.members() if listed else np.empty((0, 2), dtype=np.intp),
        properties=properties,
        has_modulus=problem.material.youngs_modulus is not None,
        scenarios=scenarios,
        named=places.named,
        loaded_lines=np.reshape(lines, (-1, 2, d)),
        mirrors=ground.mirrors,
        requirements=read_requirements(
            problem, places, ground.candidates.points, scenarios, properties, warnings
        ),
    )


@contextmanager
def _noting(faults: list[str]) -> Iterator[None]:
    """So that the errors of all places come together."""
    try:
        yield
    except InputError as error:
        faults.append(str(error))


def _supports(
    problem: ProblemData, places: PlaceResolver, shape: tuple[int, int], faults: list[str]
) -> Supports:
    fixed, rollers, normals = np.zeros(shape, dtype=bool), list[int](), list[Floats]()
    for index, support in enumerate(problem.supports):
        with _noting(faults):
            nodes = places.nodes(("supports", index), support)
            named = support.fix or ("" if support.normal else AXES)
            fixed[nodes] |= [axis in named for axis in AXES[: shape[1]]]
            if np.count_nonzero(support.normal or []) == 1:
                fixed[nodes] |= np.array(support.normal) != 0
            elif support.normal is not None:
                rollers += nodes.tolist()
                normals += [np.array(support.normal) / np.linalg.norm(support.normal)] * len(nodes)
    return Supports(fixed, np.array(rollers, dtype=np.intp), np.reshape(normals, (-1, shape[1])))


def _loads(
    problem: ProblemData,
    places: PlaceResolver,
    supports: Supports,
    faults: list[str],
    warnings: list[Diagnostic],
) -> Floats:
    loads = np.zeros((len(problem.load_cases), *supports.fixed.shape))
    for number, case in enumerate(problem.load_cases):
        for index, load in enumerate(case.loads):
            key: Key = ("load_cases", number, "loads", index)
            with _noting(faults):
                nodes, forces = places.forces(key, load)
                loads[number, nodes] += forces
                if (
                    load.every
                    and load.along
                    and not np.isclose(
                        np.ptp(np.diff(stations_of(load.along, load.every))),
                        0,
                        atol=1e-6 * load.every,
                    )
                ):
                    text = "it does not divide the line's length, so the last bay is shorter."
                    warnings.append(Diagnostic((*key, "every"), text))
                if not forces.any():
                    text = "this load is zero. Give it a size or remove it."
                    warnings.append(Diagnostic(key, text))
                elif supports.held[nodes].all():
                    alone = np.zeros_like(loads[0])
                    alone[nodes] = forces
                    if abs(supports.unsupported(alone)).max() <= 1e-14 * abs(forces).max():
                        text = "this load goes straight into a support, so no bar carries it."
                        warnings.append(Diagnostic(key, text))
    return loads


def _combined(
    problem: ProblemData, loads: Floats, supports: Supports, warnings: list[Diagnostic]
) -> Scenarios:
    cases: Sequence[LoadCase | Combination] = problem.combinations or problem.load_cases
    weighed = np.array([float(case.self_weight) for case in problem.load_cases])
    if problem.combinations:
        names = names_of(problem.load_cases)
        factors = np.array([[c.factors.get(n, 0.0) for n in names] for c in problem.combinations])
        loads, weighed = np.tensordot(factors, loads, 1), factors @ weighed
        for index in np.flatnonzero(~factors.any(axis=0)):
            text = f"'{names[index]}' is in no combination, so nothing is designed for it."
            warnings.append(Diagnostic(("load_cases", int(index)), text))
    if weighed.any() and problem.units is None and problem.material.density is not None:
        text = "without [units], gravity is taken as 9.80665, which needs lengths in metres."
        warnings.append(Diagnostic(("material", "density"), text))
    down = -np.eye(loads.shape[2])[-1]
    if not cases:  # a design for frequencies alone
        return Scenarios([Scenario("no load", 1.0, np.zeros(loads.shape[1:]), 0 * down, supports)])
    return Scenarios(
        Scenario(name, case.weight, own, factor * down, supports, case.limit_state)
        for name, case, own, factor in zip(names_of(cases), cases, loads, weighed, strict=True)
    )
