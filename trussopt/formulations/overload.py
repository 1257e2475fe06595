"""When the working bars cannot meet the stress limits: more bars, or the proof that none can.

The dual program is then unbounded, and y tends to a collapse mechanism: the loads do more work on
it than the bars can absorb. That holds for the whole ground structure, or else some candidates
would resist this mechanism.
"""

from typing import TYPE_CHECKING

import numpy as np

from ground_structures.arrays import Ints
from ground_structures.sightlines import among, pair_keys

from .state import DualState

if TYPE_CHECKING:
    from .strength import Strength


def more_bars(strength: "Strength", state: DualState, heaviest: float) -> Ints | None:
    """The working bars and as many more, or None if there are no more.

    Raises `InfeasibleError` on a proof that no truss exists with a value under `heaviest`.
    """
    structure, members = strength.structure, state.program.members
    known = np.sort(pair_keys(members, len(structure.points)))
    best, scores, absorbed, ceiling = members[:0], np.empty(0), 0.0, 0.0
    for block in filter(len, structure.candidates.blocks()):
        efforts, lengths = strength.efforts_of(block, state.field)
        least, room = strength.volume_bounds(lengths)
        absorbed += float(least @ efforts + (0 if room is None else room @ np.maximum(efforts, 0)))
        new = ~among(pair_keys(block, len(structure.points)), known) & (efforts > 0)
        best = np.vstack([best, block[new]])
        scores = np.append(scores, (efforts / strength.costs(lengths))[new])
        if len(best) > len(members):
            top = np.argpartition(-scores, len(members))[: len(members)]
            best, scores = best[top], scores[top]
        ceiling = float(scores.max(initial=ceiling))

    cap, heavy = strength.design.max_area, strength.loading.heavy
    if cap is not None and absorbed < state.work * (1 - 1e-9):
        share = np.ceil(1e3 * max(absorbed, 0.0) / state.work) / 10
        text = (
            f"with every candidate bar up to {cap:g} in area, no truss carries the loads"
            f"{' and its own weight' * heavy} within the stress limits: it could take {share:g}% "
            "of the loads at most. Raise max_area or the limits, or add nodes or supports."
        )
        raise structure.infeasible(("design", "max_area"), text)
    if heavy and (bound := strength.lower_bound(state, ceiling)) > heaviest:
        raise structure.infeasible(
            ("material",),
            "the span is too long for the truss's own weight: any truss would need over "
            f"{bound / strength.weightless:.0e} times the material that the loads alone call for. "
            "Use a lighter or stronger material, a shorter span or a deeper domain.",
        )
    return np.vstack([members, best]) if len(best) else None
