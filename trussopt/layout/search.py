"""One run of NGTN, watched at every step for bars to add and for a proof that it may stop."""

from collections import Counter
from dataclasses import dataclass

from ground_structures import NodePairs
from ground_structures.arrays import Ints

from ..errors import StoppedError
from ..formulations import formulation_for
from ..formulations.dual import DualProgram
from ..formulations.state import DualState
from ..ngtn.convex import ConvexSteps
from ..ngtn.loop import Step, run
from ..ngtn.residuals import Iterate
from ..ngtn.status import Status
from ..problem.model import refusal
from ..structure import Structure, Truss
from ..watch import Watch
from .adding import ADDING_FROM, WorkingSet
from .finishing import best_thinned, finished

# Bounds are lowered by this share, to cover the rounding in them and in the analysis.
ROUNDING = 1e-9
_MOST_STEPS = 400
# Entries in the blocks of the first Newton matrix; each takes some 60 bytes.
_MOST_ENTRIES = 300_000_000


@dataclass(frozen=True)
class Found:
    truss: Truss
    lower_bound: float | None
    steps: Counter[str]
    working_bars: int
    ending: str
    """Why the search ended, if not at the tolerance."""
    method: str = "NGTN"
    governing: int | None = None
    """How many cases were designed for, where the rest were only checked."""


class Search:
    def __init__(self, structure: Structure, watch: Watch) -> None:
        design = structure.problem.design
        self._formulation = formulation_for(design)(structure)
        self._candidates = structure.candidates
        self._watch = watch
        self._tolerance = design.tolerance
        self._bound = 0.0
        self._truss: Truss | None = None
        self._steps: Counter[str] = Counter()
        self._next: Ints | None = self._formulation.first_members
        """The bars to start from, or to start again from."""
        if (entries := len(self._next) * structure.loading.loads[:, 0].size ** 2) > _MOST_ENTRIES:
            raise refusal(
                structure.problem,
                ("load_cases",),
                f"{len(structure.loading)} independent cases on {len(self._next):,} bars would "
                f"need some {entries * 60 / 1e9:,.0f} GB. Use fewer cases or a coarser grid.",
            )

    def run(self) -> Found:
        while self._next is not None:
            outcome = run(self._start(self._next), ConvexSteps, _MOST_STEPS, self._monitor)
            self._steps += outcome.steps
            state = DualState(outcome.iterate)
            if outcome.status not in (Status.SOLVED, Status.STOPPED):
                self._next = self._formulation.relief(state, stuck=True)
        ending = self._watch.ending() or outcome.status.value
        if (truss := self._truss or self._best_so_far(state)) is None:
            raise stopped_empty(ending)
        return Found(truss, self._bound, self._steps, len(state.program.members), ending)

    def _start(self, members: Ints) -> Iterate:
        candidates, program = self._candidates, DualProgram(self._formulation, members)
        self._next, self._working, self._finish_at = None, None, self._tolerance
        if isinstance(candidates, NodePairs) and len(members) < candidates.count:
            self._working = WorkingSet(candidates, len(members))
        return Iterate(program, self._formulation.start(program))

    def _monitor(self, step: Step) -> Iterate | Status:
        iterate, state = step.iterate, DualState(step.iterate)
        self._watch.report(state.gap, len(state.program.members))
        if self._watch.ending():
            return Status.STOPPED
        self._next = self._formulation.relief(state, stuck=False)
        if self._next is not None:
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

    def _best_so_far(self, state: DualState) -> Truss | None:
        """With the bound from a last look at every candidate."""
        ceiling = self._working.search(state, True)[0].ceiling if self._working else None
        self._prove(state, ceiling)
        return best_thinned(state, self._bound)


def stopped_empty(ending: str) -> StoppedError:
    return StoppedError(
        f"the design ended ({ending}) before it had a truss within the limits, so nothing is "
        "written. Give it more time, or looser limits."
    )
