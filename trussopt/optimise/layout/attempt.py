"""One run of the solver on a layout: between its steps, bars are added and a proof is sought.

at each step:
    price the candidates; if all were seen, they give a lower bound
    if the iterate is within the tolerance of the bound, drop its thin bars
    if that truss is within it too, end; otherwise add and drop bars, and go on
"""

from collections import Counter, deque
from dataclasses import dataclass
from functools import partial

from ground_structures import NodePairs
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import Priced
from trussopt.base.errors import StoppedError
from trussopt.base.run_control import RunControl, WarmStart
from trussopt.domain.design import Design
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.estimates import GRACE, pricing_seconds
from trussopt.formulations.layout import Dual
from trussopt.formulations.problem_4_2 import DualProgram
from trussopt.formulations.state import DualState
from trussopt.ngtn.loop import Run, Step, run
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status
from trussopt.optimise.methods import INTERIOR, NGTN, Method

from .member_adding import ADDING_FROM, WorkingSet
from .thin_bars import best_unfinished, without_thin_bars
from .warm_start import KEPT_AT, LastAnswer

# Bounds are lowered by this share, to cover the rounding in them and in the analysis.
ROUNDING = 1e-9
_MOST_STEPS, _MOST_BEFORE_HANDING_OVER = 400, 60
# A run has jammed if this many steps in a row are this short, after a bar that scores this much has
# joined. The working bars were then far from enough, as in a thin wall with a hole, and the
# smoothing had fallen too far for the iterate to follow the new optimum.
_JAM_STEPS, _JAM_LENGTH, _JAM_SCORE = 3, 0.2, 3.0


@dataclass(frozen=True)
class Attempt:
    """How one run ended: with a truss, with bars to start again from, or with neither."""

    truss: Truss | None
    restart: Ints | None
    bound: float
    steps: Counter[str]
    working_bars: int
    ending: str

    def design(self, **solver: str | bool) -> Design:
        if self.truss is None:
            raise StoppedError.without_truss(self.ending)
        return Design(
            self.truss,
            lower_bound=self.bound or None,
            ending=self.ending,
            steps=self.steps,
            solver={**solver, "working_bars": self.working_bars},
        )


@dataclass(frozen=True)
class _Proved:
    """A truss within the tolerance of the bound."""

    truss: Truss


@dataclass(frozen=True)
class _Restart:
    members: Ints


class MemberAdding:
    def __init__(
        self,
        dual: Dual,
        members: Ints,
        bound: float,
        control: RunControl,
        method: Method,
        may_recover: bool,
    ) -> None:
        self._dual, self._members, self._control = dual, members, control
        self._method, self._bound = method, bound
        """The bound is the best so far."""
        self._finish_at = dual.keys.tolerance
        """The gap at which thin bars are next dropped."""
        self._seconds, self._may_recover = control.seconds, may_recover
        self._recent: deque[tuple[Step, float]] = deque(maxlen=_JAM_STEPS)
        """Steps, each with the highest score that was then found."""
        self._finishing_steps: Counter[str] = Counter()
        candidates, self._working = dual.structure.candidates, None
        everything = candidates.count * dual.structure.new_materials
        if isinstance(candidates, NodePairs) and (
            len(members) < everything or len(dual.structure.existing_ids) or dual.folding
        ):
            self._working = WorkingSet(dual, candidates, len(members))

    def start(self, near: Floats | None) -> Iterate:
        """At these displacements, if any."""
        dual, program = self._dual, DualProgram(self._dual, self._members)
        return Iterate(
            program, dual.start(program) if near is None else dual.start_near(program, near)
        )

    def steps(
        self,
        start: Iterate,
        warm_start: WarmStart | None = None,
        most: int | None = None,
        rough: float = 0.0,
    ) -> Run[_Proved | _Restart | Status]:
        """It leaves an early answer in `warm_start`, and ends unproved at the gap `rough`."""

        def after_step(step: Step) -> Iterate | _Proved | _Restart | Status:
            nonlocal warm_start
            state = DualState(step.iterate)
            gap = 1.0 if step.kind == "start" else state.gap
            if warm_start and 0 < gap < KEPT_AT:
                warm_start._keep(LastAnswer.of(self._dual, state))
                warm_start = None
            return Status.SOLVED if gap < rough else self._after_step(step, state)

        may_hand_over = self._method is NGTN and self._control.solver == "default"
        most = most or (_MOST_BEFORE_HANDING_OVER if may_hand_over else _MOST_STEPS)
        return run(start, self._method.strategy, most, after_step)

    def run(self, start: Iterate, warm_start: WarmStart | None, most: int | None = None) -> Attempt:
        ran = self.steps(start, warm_start, most)
        state, outcome = DualState(ran.iterate), ran.ending
        truss = outcome.truss if isinstance(outcome, _Proved) else None
        restart = outcome.members if isinstance(outcome, _Restart) else None
        status = outcome if isinstance(outcome, Status) else Status.SOLVED
        if status not in (Status.SOLVED, Status.STOPPED):
            restart = self._dual.restart_members(state, stuck=True)
            restart = self._recovery(state) if restart is None else restart
        if truss is None and restart is None:
            truss = self._best_so_far(state)
        steps, ending = (
            self._method.counted(ran.steps + self._finishing_steps),
            self._control.ending() or status.value,
        )
        return Attempt(truss, restart, self._bound, steps, len(state.program.members), ending)

    def _after_step(self, step: Step, state: DualState) -> Iterate | _Proved | _Restart | Status:
        """The iterate to go on from, or how the run ends."""
        self._control.report(
            state.gap,
            len(state.program.members),
            self._method.kind(step.kind),
            step.merit,
            partial(self._dual.sketch, state),
        )
        # A step cannot be broken off, so one that would end far too late is not begun.
        before, self._seconds = self._seconds, self._control.seconds
        if step.kind != "start" and self._seconds - before > self._control.seconds_left + GRACE / 2:
            self._control.run_out()
        if self._control.ending():
            return Status.STOPPED
        if (members := self._dual.restart_members(state, stuck=False)) is not None:
            return _Restart(members)
        if state.gap > max(ADDING_FROM, self._finish_at):
            return step.iterate

        close = state.gap <= self._finish_at
        priced = self._price(state, everywhere=close)
        self._recent.append((step, priced.ceiling if priced else 0.0))
        if self._has_jammed() and (members := self._recovery(state)) is not None:
            return _Restart(members)
        if close and priced:
            self._mend(state, priced)
        good_enough = self._bound / (1 - self._dual.keys.tolerance)
        if close and state.estimate <= good_enough:
            truss, steps = without_thin_bars(
                self._dual, state, good_enough, self._control, self._method
            )
            self._finishing_steps += steps
            if truss is not None:
                return _Proved(truss)
            self._finish_at = state.gap / 3
        return self._working.revised(state, priced) if self._working and priced else step.iterate

    def _has_jammed(self) -> bool:
        steps, scores = zip(*self._recent, strict=True)
        if len(steps) < _JAM_STEPS or max(step.length for step in steps) > _JAM_LENGTH:
            return False
        return max(scores) > _JAM_SCORE or (
            self._method is INTERIOR and all(step.kind == "gradient" for step in steps)
        )

    def _recovery(self, state: DualState) -> Ints | None:
        """More bars to start again from, at the first smoothing."""
        if self._working is None or not self._may_recover or self._control.ending():
            return None
        members = self._working.widened(state)
        return members if len(members) > len(self._members) else None

    def _price(self, state: DualState, everywhere: bool) -> Priced | None:
        """The bars that should join. A look at every candidate also raises the bound."""
        priced, complete = self._working.price(state, everywhere) if self._working else (None, True)
        if complete:
            bound = self._dual.lower_bound(state, priced.ceiling if priced else None)
            self._bound = max(self._bound, bound * (1 - ROUNDING))
        return priced

    def _mend(self, state: DualState, priced: Priced) -> None:
        """The bound, if only the empty regions keep it from being enough."""
        dual, tolerance = self._dual, self._dual.keys.tolerance
        if (
            not self._working
            or not dual.is_plain
            or self._bound >= state.estimate * (1 - tolerance)
        ):
            return
        if found := self._working.mended(state, priced, 1 + 0.7 * (tolerance - state.gap)):
            self._bound = max(self._bound, dual.lower_bound(*found) * (1 - ROUNDING))

    def _best_so_far(self, state: DualState) -> Truss | None:
        if not self._control.ending() or pricing_seconds(self._dual.structure) < GRACE / 2:
            self._price(state, everywhere=True)
        return best_unfinished(self._dual, state, self._bound)
