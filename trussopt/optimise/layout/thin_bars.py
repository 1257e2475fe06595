"""From an iterate, in which every working bar has some volume, to a truss without the thin ones."""

from collections import Counter, deque
from collections.abc import Iterator

import numpy as np

from ground_structures.arrays import Ints
from trussopt.base.run_control import RunControl
from trussopt.domain.analysis.sparse import analyse
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.layout import Dual
from trussopt.formulations.state import DualState
from trussopt.ngtn.loop import Run, Step, run
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status
from trussopt.optimise.methods import Method

# Bars thinner than these shares of the thickest are dropped, if the rest will do.
_CUTS = (*(10.0**-power for power in range(3, 11)), 0.0)
# A bar is wanted if its relative volume is this many times its slack: boldly, then with care.
_WANTED = (1.0, 1e-3)
_SHARP_GAP, _LAST_SHED = 1e-10, 1e-7
_SHARP_STEPS = 30
# With this many scenarios each step is dear, and rounding ends the gains early.
_MANY_SCENARIOS, _FEW_STEPS = 20, 4
# Rounding has stopped the interior method if this many of its plain steps in a row leave this share
# of the gap.
_IDLE_STEPS, _IDLE_SHARE = 2, 0.9
# With this many bars there is no time to try every cut of an unfinished run, nor to go below this
# share of the tolerance.
_MANY, _SHARP_SHARE = 30_000, 1e-3
# With this many, no further cut is tried after one that leaves this share of the excess value.
_SOME, _NO_GAIN = 5_000, 0.9
# NGTN's gap may be small while some volumes are negative. They must be under this many tolerances.
_NEGATIVE = 0.01


def thinned(dual: Dual, state: DualState, cuts: tuple[float, ...] = _CUTS) -> Iterator[Truss]:
    """Trusses that carry the loads, from the one with fewest bars to the one with all."""
    areas, tried = state.volumes / state.program.A.lengths, 0
    for cut in cuts if dual.keys.min_area == 0 else (0.0,):
        kept = np.flatnonzero((areas >= cut * areas.max()) | (state.program.L > 0))
        if len(kept) > tried and (truss := dual.truss(state, kept)):
            yield truss
        tried = len(kept)


def best_unfinished(dual: Dual, state: DualState, bound: float) -> Truss | None:
    """The truss of an unfinished run. Fewer bars are worth a tenth of the gap that is left."""
    cuts = _CUTS if len(state.volumes) < _MANY else (_CUTS[0], 0.0)
    if not (trusses := list(thinned(dual, state, cuts))):
        return None
    best = min(truss.value for truss in trusses)
    return next(truss for truss in trusses if truss.value <= best + 0.1 * max(best - bound, 0))


def without_thin_bars(
    dual: Dual, state: DualState, good_enough: float, control: RunControl, method: Method
) -> tuple[Truss | None, Counter[str]]:
    """The sparsest truss found with a value of `good_enough` or less, and the steps taken."""
    steps = Counter[str]()
    for ratio in _WANTED:
        sharp, taken = (
            (state, Counter())
            if dual.keys.min_area
            else _purified(dual, state, ratio, control, method)
        )
        steps += taken
        if sharp.iterate is state.iterate and taken and ratio != _WANTED[-1]:
            continue  # the bars that were left out were needed
        miss = np.inf
        for truss in thinned(dual, sharp):
            miss, before = truss.value - good_enough, miss
            if miss <= 0:
                return truss, steps
            if miss > _NO_GAIN * before and len(sharp.volumes) > _SOME:
                break
    return None, steps


def _purified(
    dual: Dual, state: DualState, ratio: float, control: RunControl, method: Method
) -> tuple[DualState, Counter[str]]:
    """Go on with the wanted bars alone, until the unused ones among them stand out."""
    tolerance = dual.keys.tolerance
    sharp = (
        max(_SHARP_GAP, tolerance**3) if len(state.volumes) < _MANY else _SHARP_SHARE * tolerance
    )
    most = _SHARP_STEPS if len(dual.scenarios) < _MANY_SCENARIOS else _FEW_STEPS
    gaps = deque[float](maxlen=_IDLE_STEPS + 1)

    def after_step(step: Step) -> Iterate | Status:
        if step.kind == "gradient":  # rounding has the last word, or too many bars have left
            return Status.STALLED
        now = DualState(step.iterate)
        if not (method.is_interior and step.kind == "newton"):
            gaps.clear()
        gaps.append(now.gap)
        idle = len(gaps) > _IDLE_STEPS and now.gap > _IDLE_SHARE * gaps[0]
        is_sharp = now.gap < sharp and now.negative_share < _NEGATIVE * tolerance
        if is_sharp or idle or control.ending():
            return Status.STOPPED
        if now.gap <= _LAST_SHED and step.kind != "start":
            return step.iterate
        kept = _wanted(dual, now, ratio if now.program is state.program else _WANTED[-1])
        return step.iterate if kept is None else now.revised(kept)

    ran: Run[Status] = run(state.iterate, method.strategy, most, after_step)
    return DualState(ran.previous if ran.ending is Status.STALLED else ran.iterate), ran.steps


def _wanted(dual: Dual, state: DualState, ratio: float) -> Ints | None:
    """The wanted bars, if they are far fewer than the working ones and carry the loads."""
    members = state.program.members
    kept = np.flatnonzero(
        (state.volumes / state.volumes.mean() >= ratio * state.slacks) | (state.program.L > 0)
    )
    if not 0 < len(kept) < 0.6 * len(members):
        return None
    whole = dual.unfolded(members[kept])[0]
    areas = np.full(len(whole), dual.volume_unit / dual.length_unit)
    return kept if analyse(Truss.of(dual.structure, whole, areas)).carried.all() else None
