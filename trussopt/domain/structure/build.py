"""Lay a problem out on its ground structure."""

from collections import defaultdict

import numpy as np

from ground_structures import ListedBars
from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions
from trussopt.base.errors import Diagnostic, InputError
from trussopt.domain.problem.model import ProblemData, input_error

from .actions import actions_of, noting, scenarios_of, supports_of
from .ground import Ground, ground_structure
from .model import Structure
from .places import PlaceResolver
from .properties import material_number, material_properties, member_properties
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
    places, faults = PlaceResolver(problem, ground), list[InputError]()
    supports = supports_of(problem, places, (n, d), faults)
    actions = actions_of(problem, places, supports, faults, warnings)
    existing = _existing(problem, places, ground, faults)
    if faults:
        raise InputError.joined(faults)
    scenarios, loads = scenarios_of(problem, actions, supports, warnings), actions[0]
    weighed = scenarios.has_self_weight and (
        problem.design.min_area > 0 or problem.truss is not None
    )
    idle = abs(supports.unsupported(scenarios.loads)).max() <= 1e-14 * abs(loads).max(initial=0.0)
    if (
        idle
        and not weighed
        and not scenarios.has_imposed_strains
        and not problem.design.min_frequency
    ):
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
    properties = member_properties(problem, materials := material_properties(problem))
    return Structure(
        candidates=ground.candidates,
        domain=ground.domain,
        max_length=(problem.domain and problem.domain.max_length) or np.inf,
        given_members=ground.candidates.members() if listed else np.empty((0, 2), dtype=np.intp),
        properties=properties,
        materials=materials,
        existing=existing,
        fail_safe=problem.design.fail_safe,
        zones=ground.zones,
        has_modulus=not problem._lacking("youngs_modulus"),
        scenarios=scenarios,
        named=places.named,
        loaded_lines=np.reshape(lines, (-1, 2, d)),
        mirrors=ground.mirrors,
        requirements=read_requirements(
            problem, places, ground.candidates.points, scenarios, properties, warnings
        ),
    )


def _existing(
    problem: ProblemData, places: PlaceResolver, ground: Ground, faults: list[InputError]
) -> tuple[Ints, Floats] | None:
    """Each is cut at the nodes that lie on it, so that new bars may join it there."""
    found: dict[tuple[int, int, int], float] = defaultdict(float)
    for index, table in enumerate(problem.existing or []):
        with noting(faults):
            nodes = places.along(("existing", index), table.along or [], None)[0]
            pairs = np.sort(np.column_stack([nodes[:-1], nodes[1:]]))
            listed = isinstance(ground.candidates, ListedBars)
            if (
                listed
                and bar_positions(
                    pairs, ground.candidates.members(), len(ground.candidates.points)
                ).min()
                < 0
            ):
                raise input_error(
                    problem, ("existing", index), "the truss has no member there. Add one."
                )
            for a, b in pairs.tolist():
                found[a, b, material_number(problem, table.material)] += table.area
    return (np.array(list(found)), np.array(list(found.values()))) if found else None
