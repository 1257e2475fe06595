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
    bars, scenarios, absent = (
        structure.bars(members),
        structure.scenarios,
        structure.scenarios.absent(members),
    )
    low = np.maximum(area_bounds[0], structure.existing_areas(members))
    high = np.maximum(area_bounds[1], low)
    lengths = bar_lengths(structure.points, members)
    # A bar near its cap takes little of the change.
    stiffness = areas * np.clip(1 - areas / high, 1e-6, 1)
    truss = ElasticTruss(structure.points, members[:, :2], stiffness / lengths, bars.cables)
    areas = np.clip(areas, low, high)
    loads, changes = structure.loads_on(members, areas), []
    slight = _SLIGHT * (abs(scenarios.loads).max() or abs(loads).max())
    while True:
        response = truss.analyse(loads, scenarios.supports, forces, absent)
        forces, needed = response.forces, bars.areas_needed(response.forces).max(axis=0)
        if not response.carried.all() or (needed > high * (1 + OVER)).any():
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
