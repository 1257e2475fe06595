"""Forces in equilibrium, and the areas that keep them within the stress limits."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints

from ..mechanics.statics import ElasticTruss
from ..problem.model import Problem
from ..structure import Structure, Truss
from ..structure.limits import utilisations
from .values import value_of

# A stress may be over its limit by this share, where the area can grow no more.
OVER = 2e-7
# Weight has settled when it changes by this share of the largest load. It must halve its changes
# within this many rounds.
_SLIGHT, _PATIENCE = 2e-7, 10
_REWEIGHTINGS = 15


def stress_limits(problem: Problem) -> tuple[float, float]:
    tension, compression = problem.material.tension_limit, problem.material.compression_limit
    assert tension is not None and compression is not None
    return tension, compression


def areas_needed(problem: Problem, forces: Floats) -> Floats:
    return utilisations(forces, np.array(stress_limits(problem))).max(axis=0)


def plastic_truss(
    structure: Structure, members: Ints, areas: Floats, forces: Floats | None, keep: bool
) -> Truss | None:
    """Balance the forces with the least change, and size each bar for them.

    Weight depends on the areas, so with self-weight they only grow, until they settle.
    """
    problem, loading = structure.problem, structure.loading
    low, high = problem.design.min_area, problem.design.max_area or np.inf
    lengths = bar_lengths(structure.points, members)
    # A bar near its cap takes little of the change.
    give = areas * np.clip(1 - areas / high, 1e-6, 1)
    truss = ElasticTruss(structure.points, members, give / lengths)
    areas = np.clip(areas, low, high)
    loads, changes = loading.with_weight(members, areas * lengths), []
    slight = _SLIGHT * (abs(loading.loads).max() or abs(loads).max())
    while True:
        response = truss.respond(loads, loading.supports, forces)
        forces, needed = response.forces, areas_needed(problem, response.forces)
        if not response.carried.all() or needed.max() > high * (1 + OVER):
            return None
        areas = np.clip(needed, areas if keep or loading.heavy else low, high)
        before, loads = loads, loading.with_weight(members, areas * lengths)
        changes.append(abs(loads - before).max())
        if changes[-1] <= slight:
            break
        if len(changes) > _PATIENCE and not changes[-1] < changes[-_PATIENCE] / 2:
            return None
    used = (areas > 1e-13 * areas.max()) | keep | (low > 0)
    members, areas, forces = members[used], areas[used], forces[:, used]
    return Truss(members, areas, forces, value_of(structure, members, areas, forces))


def safe_forces(structure: Structure, members: Ints, areas: Floats) -> tuple[Floats, Floats]:
    """For each case, forces that use these bars little, and a utilisation that is not too low.

    It is infinite for a case that the bars cannot carry. The search is Lawson's: a bar that is
    used heavily is made softer, and sheds force.
    """
    problem, loading, points = structure.problem, structure.loading, structure.points
    (tension, compression), lengths = stress_limits(problem), bar_lengths(points, members)
    loads = loading.with_weight(members, areas * lengths)
    middle, half = areas * (tension - compression) / 2, areas * (tension + compression) / 2

    def used(forces: Floats) -> Floats:
        return utilisations(forces, np.array([tension, compression])) / areas

    elastic = structure.respond(members, areas)
    forces, worst = (
        elastic.forces,
        np.where(elastic.carried, used(elastic.forces).max(axis=1), np.inf),
    )
    for case in np.flatnonzero(elastic.carried & (worst > 1 + OVER)):
        softness, now = np.ones(len(areas)), forces[case]
        for _ in range(_REWEIGHTINGS):
            softness *= np.maximum(abs(now - middle) / half, 0.3) ** 2
            softness = np.maximum(softness / softness.max(), 1e-6)
            response = ElasticTruss(points, members, areas / lengths / softness).respond(
                loads[[case]], [loading.supports[case]], middle[None]
            )
            now = response.forces[0]
            if response.carried[0] and used(now).max() < worst[case]:
                forces[case], worst[case] = now, used(now).max()
            if worst[case] <= 1 + OVER:
                break
    return forces, worst
