"""Forces in equilibrium, and the areas that keep them within the stress limits."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.statics import ElasticTruss
from trussopt.domain.structure.model import Structure

# A stress may be over its limit by this share, where the area can grow no more.
OVER = 2e-7
# Weight has settled when it changes by this share of the largest load. It must halve its changes
# within this many rounds.
_SLIGHT, _PATIENCE = 2e-7, 10
_REWEIGHTINGS = 15


def plastic_design(
    structure: Structure,
    area_bounds: tuple[float, float],
    members: Ints,
    areas: Floats,
    forces: Floats | None,
    keep: bool,
) -> tuple[Ints, Floats, Floats] | None:
    """Balance the forces with the least change, and size each bar for them: members, areas, forces.

    Weight depends on the areas, so with self-weight they only grow, until they settle.
    """
    bars, scenarios, (low, high) = structure.bars(members), structure.scenarios, area_bounds
    lengths = bar_lengths(structure.points, members)
    # A bar near its cap takes little of the change.
    stiffness = areas * np.clip(1 - areas / high, 1e-6, 1)
    truss = ElasticTruss(structure.points, members, stiffness / lengths)
    areas = np.clip(areas, low, high)
    loads, changes = structure.loads_on(members, areas), []
    slight = _SLIGHT * (abs(scenarios.loads).max() or abs(loads).max())
    while True:
        response = truss.analyse(loads, scenarios.supports, forces)
        forces, needed = response.forces, bars.areas_needed(response.forces).max(axis=0)
        if not response.carried.all() or needed.max() > high * (1 + OVER):
            return None
        areas = np.clip(needed, areas if keep or scenarios.has_self_weight else low, high)
        before, loads = loads, structure.loads_on(members, areas)
        changes.append(abs(loads - before).max())
        if changes[-1] <= slight:
            break
        if len(changes) > _PATIENCE and not changes[-1] < changes[-_PATIENCE] / 2:
            return None
    used = (areas > 1e-13 * areas.max()) | keep | (low > 0)
    return members[used], areas[used], forces[:, used]


def safe_forces(structure: Structure, members: Ints, areas: Floats) -> tuple[Floats, Floats]:
    """For each case, forces that use these bars little, and a utilisation that is not too low.

    It is infinite for a case that the bars cannot carry. The search is Lawson's: a bar that is
    used heavily is made softer, and sheds force.
    """
    bars, scenarios, points = structure.bars(members), structure.scenarios, structure.points
    tension, compression = bars.tension_limit, bars.compression_limit
    lengths = bar_lengths(points, members)
    loads = structure.loads_on(members, areas)
    middle, half = areas * (tension - compression) / 2, areas * (tension + compression) / 2

    def used(forces: Floats) -> Floats:
        return bars.areas_needed(forces) / areas

    elastic = structure.analyse(members, areas)
    forces, worst = (
        elastic.forces,
        np.where(elastic.carried, used(elastic.forces).max(axis=1), np.inf),
    )
    for case in np.flatnonzero(elastic.carried & (worst > 1 + OVER)):
        softness, now = np.ones(len(areas)), forces[case]
        for _ in range(_REWEIGHTINGS):
            softness *= np.maximum(abs(now - middle) / half, 0.3) ** 2
            softness = np.maximum(softness / softness.max(), 1e-6)
            response = ElasticTruss(points, members, areas / lengths / softness).analyse(
                loads[[case]], [scenarios.supports[case]], middle[None]
            )
            now = response.forces[0]
            if response.carried[0] and used(now).max() < worst[case]:
                forces[case], worst[case] = now, used(now).max()
            if worst[case] <= 1 + OVER:
                break
    return forces, worst
