"""One layout problem: the solver runs, and between its steps bars are added and a proof is sought.

for each set of first bars:                 another only if these cannot be enough, or the steps jam
    at each step of the solver:
        price the candidates; if all were seen, they give a lower bound
        if the iterate is within the tolerance of the bound, drop its thin bars
        if that truss is within it too, end; otherwise add and drop bars, and go on
"""

from collections import Counter, deque
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np

from ground_structures import NodePairs
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import Priced
from trussopt.base.errors import StoppedError, TrussoptError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.structure.coarsening import coarsened
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.estimates import GRACE, pricing_seconds
from trussopt.formulations.layout import Dual, LayoutFormulation
from trussopt.formulations.problem_4_2 import DualProgram
from trussopt.formulations.state import DualState
from trussopt.ngtn.loop import Run, Step, run
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status
from trussopt.optimise.methods import INTERIOR, NGTN, Method

from .member_adding import ADDING_FROM, WorkingSet
from .thin_bars import best_unfinished, without_thin_bars

# Bounds are lowered by this share, to cover the rounding in them and in the analysis.
ROUNDING = 1e-9
# By dimensions: nodes times cases from which a coarser grid gives the start; and its gap.
_COARSENED_FROM, _ROUGH = {2: 1500, 3: 500}, 0.04
_MOST_STEPS, _MOST_BEFORE_HANDING_OVER, _RECOVERIES = 400, 60, 12
# A run has jammed if this many steps in a row are this short, after a bar that scores this much has
# joined. The working bars were then far from enough, as in a thin wall with a hole, and the
# smoothing had fallen too far for the iterate to follow the new optimum.
_JAM_STEPS, _JAM_LENGTH, _JAM_SCORE = 3, 0.2, 3.0


def solve_layout(
    structure: Structure,
    formulation: LayoutFormulation,
    control: RunControl,
    known: Ints | None = None,
) -> Design:
    """`known` are bars that an earlier design used. They are a better start than a coarse grid."""
    dual = formulation.dual(structure, folded=True)
    asked = control.solver == "ngtn"
    method = (
        NGTN
        if asked or (control.solver == "default" and formulation.suits_ngtn(structure))
        else INTERIOR
    )
    name, members, bound, steps = method.name, dual.first_members, 0.0, Counter[str]()
    if known is not None and not len(structure.given_members):
        known = known if dual.folding is None else dual.folding.leading(known)
        first = np.unique(
            np.column_stack([np.sort((both := np.vstack([members, known]))[:, :2]), both[:, 2:]]),
            axis=0,
            return_index=True,
        )[1]
        members = both[np.sort(first)]
    near = _coarse_field(dual, control, method, steps) if known is None else None
    for restarts in count():
        adding = _MemberAdding(dual, members, bound, control, method, restarts < _RECOVERIES)
        attempt = adding.run(None if restarts else near)
        bound, steps = attempt.bound, steps + attempt.steps
        if attempt.restart is not None:
            members = attempt.restart
        elif (
            attempt.ending == "solved"
            or control.ending()
            or ((method is INTERIOR or asked) and (near is None or restarts))
        ):
            break
        method = method if asked else INTERIOR
    if attempt.truss is None:
        raise StoppedError.without_truss(attempt.ending)
    return Design(
        attempt.truss,
        lower_bound=attempt.bound or None,
        ending=attempt.ending,
        steps=steps,
        solver={"method": name, "working_bars": attempt.working_bars},
    )


def _coarse_field(
    dual: Dual, control: RunControl, method: Method, steps: Counter[str]
) -> Floats | None:
    """Displacements from a rough solve on a coarser grid. It adds to `steps`."""
    structure, (n, d) = dual.structure, dual.points.shape
    unknowns = n * len(structure.scenarios) / (len(dual.folding.images) if dual.folding else 1)
    if not dual.is_plain or unknowns < _COARSENED_FROM[d] or not (found := coarsened(structure)):
        return None
    try:
        coarse = dual.formulation.dual(found[0], folded=True)
    except TrussoptError:
        return None
    adding = _MemberAdding(coarse, coarse.first_members, 0.0, control.silent(), method, False)
    ran = adding.steps(_coarse_field(coarse, control, method, steps), _ROUGH)
    steps += method.counted(ran.steps)
    field = coarse.unit_field(DualState(ran.iterate)) if ran.ending is Status.SOLVED else None
    return None if field is None else np.array([found[1] @ each for each in field])


@dataclass(frozen=True)
class _Attempt:
    """How one run ended: with a truss, with bars to start again from, or with neither."""

    truss: Truss | None
    restart: Ints | None
    bound: float
    steps: Counter[str]
    working_bars: int
    ending: str


@dataclass(frozen=True)
class _Proved:
    """A truss within the tolerance of the bound."""

    truss: Truss


@dataclass(frozen=True)
class _Restart:
    members: Ints


class _MemberAdding:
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

    def steps(self, near: Floats | None, rough: float = 0.0) -> Run[_Proved | _Restart | Status]:
        """From these displacements, if any. It ends unproved at the gap `rough`."""

        def after_step(step: Step) -> Iterate | _Proved | _Restart | Status:
            state = DualState(step.iterate)
            enough = state.gap < rough and step.kind != "start"
            return Status.SOLVED if enough else self._after_step(step, state)

        dual, program = self._dual, DualProgram(self._dual, self._members)
        start = dual.start(program) if near is None else dual.start_near(program, near)
        may_hand_over = self._method is NGTN and self._control.solver == "default"
        most = _MOST_BEFORE_HANDING_OVER if may_hand_over else _MOST_STEPS
        return run(Iterate(program, start), self._method.strategy, most, after_step)

    def run(self, near: Floats | None) -> _Attempt:
        ran = self.steps(near)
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
        return _Attempt(truss, restart, self._bound, steps, len(state.program.members), ending)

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
        if found := self._working.mended(state, priced, 1 + 0.8 * (tolerance - state.gap)):
            self._bound = max(self._bound, dual.lower_bound(*found) * (1 - ROUNDING))

    def _best_so_far(self, state: DualState) -> Truss | None:
        if not self._control.ending() or pricing_seconds(self._dual.structure) < GRACE / 2:
            self._price(state, everywhere=True)
        return best_unfinished(self._dual, state, self._bound)
