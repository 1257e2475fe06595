"""One run of NGTN, watched at every step for bars to add and for a proof that it may stop."""

from collections import Counter
from dataclasses import dataclass

from ground_structures import NodePairs

from ..formulations import FORMULATIONS
from ..formulations.base import Truss
from ..formulations.dual import DualProgram, DualState
from ..ngtn.convex import ConvexSteps
from ..ngtn.loop import Step, run
from ..ngtn.residuals import Iterate
from ..ngtn.status import Status
from ..structure import Structure
from ..watch import Watch
from .adding import ADDING_FROM, WorkingSet
from .finishing import best_thinned, finished

# Bounds are lowered by this share, to cover the rounding in them and in the analysis.
ROUNDING = 1e-9
_MOST_STEPS = 400


@dataclass(frozen=True)
class Found:
    truss: Truss
    lower_bound: float
    steps: Counter[str]
    working_bars: int
    ending: str
    """Why the search ended, if not at the tolerance."""
    method: str = "NGTN"


class Search:
    def __init__(self, structure: Structure, watch: Watch) -> None:
        design, candidates = structure.problem.design, structure.candidates
        formulation = FORMULATIONS[design.objective](structure)
        members = formulation.first_members
        self._program = DualProgram(formulation, members)
        self._working = None
        if isinstance(candidates, NodePairs) and len(members) < candidates.count:
            self._working = WorkingSet(candidates, len(members))
        self._watch = watch
        self._tolerance = design.tolerance
        self._finish_at = design.tolerance
        self._bound = 0.0
        self._truss: Truss | None = None
        self._steps: Counter[str] = Counter()

    def run(self) -> Found:
        start = self._program.formulation.start(self._program)
        outcome = run(Iterate(self._program, start), ConvexSteps, _MOST_STEPS, self._monitor)
        state = DualState(outcome.iterate)
        return Found(
            self._truss or self._best_so_far(state),
            self._bound,
            outcome.steps + self._steps,
            len(state.program.members),
            self._watch.ending() or outcome.status.value,
        )

    def _monitor(self, step: Step) -> Iterate | Status:
        iterate, state = step.iterate, DualState(step.iterate)
        self._watch.report(state.gap, len(state.program.members))
        if self._watch.ending():
            return Status.STOPPED
        if state.gap > max(ADDING_FROM, self._finish_at):
            return iterate
        close = state.gap <= self._finish_at
        if self._working is None:
            self._prove(state, None)
        else:
            priced, complete = self._working.search(state, everywhere=close)
            if complete:
                self._prove(state, priced.ceiling)
        good_enough = self._bound / (1 - self._tolerance)
        if close and state.estimate <= good_enough:
            self._truss = finished(state, good_enough, self._steps, self._watch)
            if self._truss is not None:
                return Status.SOLVED
            self._finish_at = state.gap / 3
        return iterate if self._working is None else self._working.revise(state, priced)

    def _prove(self, state: DualState, ceiling: float | None) -> None:
        bound = state.program.formulation.lower_bound(state, ceiling)
        self._bound = max(self._bound, bound * (1 - ROUNDING))

    def _best_so_far(self, state: DualState) -> Truss:
        """With the bound from a last look at every candidate."""
        ceiling = self._working.search(state, True)[0].ceiling if self._working else None
        self._prove(state, ceiling)
        return best_thinned(state, self._bound)
