"""From an iterate, in which every working bar has some volume, to a truss without the thin ones."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..formulations.state import DualState
from ..ngtn.convex import ConvexSteps
from ..ngtn.loop import Step, run
from ..ngtn.residuals import Iterate
from ..ngtn.status import Status
from ..structure import Truss
from ..watch import Watch

# Bars thinner than these shares of the thickest are dropped, if the rest will do.
_CUTS = (*(10.0**-power for power in range(3, 11)), 0.0)
# A bar is wanted if its relative volume is this many times its slack: boldly, then with care.
_WANTED = (1.0, 1e-3)
_SHARP_GAP, _LAST_SHED = 1e-10, 1e-7
_SHARP_STEPS = 30


def thinned(state: DualState) -> Iterator[Truss]:
    """Trusses that carry the loads, from the one with fewest bars to the one with all."""
    formulation = state.program.formulation
    areas = state.volumes / state.program.bars.lengths
    tried = 0
    for cut in _CUTS if formulation.design.min_area == 0 else (0.0,):
        kept = np.flatnonzero(areas >= cut * areas.max())
        if len(kept) > tried and (truss := formulation.realise(state, kept)):
            yield truss
        tried = len(kept)


def best_thinned(state: DualState, bound: float) -> Truss | None:
    """The truss of an unfinished run. Fewer bars are worth a tenth of the gap that is left."""
    if not (trusses := list(thinned(state))):
        return None
    best = min(truss.value for truss in trusses)
    return next(truss for truss in trusses if truss.value <= best + 0.1 * max(best - bound, 0))


def finished(
    state: DualState, good_enough: float, steps: Counter[str], watch: Watch
) -> Truss | None:
    """The sparsest truss found with a value of `good_enough` or less. Adds to `steps`."""
    formulation = state.program.formulation
    for ratio in _WANTED:
        sharp = state if formulation.design.min_area else _sharpened(state, ratio, steps, watch)
        for truss in thinned(sharp):
            if truss.value <= good_enough:
                return truss
    return None


def _sharpened(state: DualState, ratio: float, steps: Counter[str], watch: Watch) -> DualState:
    """Go on with the wanted bars alone, until the unused ones among them stand out."""
    structure = state.program.formulation.structure
    unit = state.program.formulation.volume_unit / state.program.formulation.length_unit
    even = np.full(len(state.volumes), unit)

    reached = [state]

    def shed(step: Step) -> Iterate | Status:
        if step.kind == "gradient":  # rounding has the last word, and the step before is best
            return Status.STOPPED
        reached[0] = now = DualState(step.iterate)
        if now.gap < _SHARP_GAP or watch.ending():
            return Status.STOPPED
        members = now.program.members
        least = ratio if now.program is state.program else _WANTED[-1]
        kept = np.flatnonzero(now.volumes / now.volumes.mean() >= least * now.slacks)
        worthwhile = 0 < len(kept) < 0.6 * len(members) and (
            now.gap > _LAST_SHED or step.kind == "start"
        )
        if worthwhile and structure.respond(members[kept], even[: len(kept)]).carried.all():
            return now.revised(kept)
        return step.iterate

    steps += run(state.iterate, ConvexSteps, _SHARP_STEPS, shed).steps
    return reached[0]
