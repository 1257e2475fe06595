"""Threshold accepting: the best starts are edited at random, and the worse half given up in turn.

Each step makes a few edits, and goes on from any that makes the bars alone cheaper. The cheapest is
sized. It stays if it passes, and is no more than a little dearer.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from hashlib import blake2b
from itertools import count
from typing import NamedTuple

import numpy as np

from trussopt.optimise.buildable.geometry_rules import GeometryRules
from trussopt.optimise.buildable.screening import rounded
from trussopt.optimise.buildable.space import DesignSpace
from trussopt.optimise.sizing.batches import Batches, Task
from trussopt.optimise.sizing.budget import WorkBudget

from .edits import Editor
from .plan import Plan
from .sizer import Sizer, Trial
from .starts import keeps_the_rules

# At first an edit may be this much dearer, and at the end no dearer.
_THRESHOLD = 0.008
# A step ends with an edit whose bars alone save the first share of the whole. One that is dearer by
# the second is never sized.
_CLEAR_GAIN, _HOPELESS = 0.01, 0.012
# In a step: edits that are estimated, and edits that are drawn.
_ESTIMATED, _DRAWN = 6, 30
# A branch ends after this many steps in a row that have found nothing to size.
_PATIENCE = 10
# After this many steps, a truss is sized from more sections.
_WIDER_AFTER = 12


class _Step(NamedTuple):
    tried: list[bytes]
    is_sized: bool
    trial: Trial | None


@dataclass(frozen=True, eq=False)
class Walker:
    space: DesignSpace
    rules: GeometryRules | None
    """None if the truss keeps its shape."""

    def editor(self, seed: int) -> Editor:
        return Editor(self.space, self.rules is None, seed)

    def step(
        self, present: Trial, seed: int, known: set[bytes], cutoff: float, budget: WorkBudget
    ) -> _Step:
        sizer = Sizer(self.space.structure, budget)
        estimate = sizer.guessed(present.plan, is_held=True)[1]
        best: tuple[float, Plan] | None = None
        tried: list[bytes] = []
        editor = self.editor(seed)
        left = _ESTIMATED
        for _ in range(_DRAWN):
            plan = editor.edited(best[1] if best and best[0] < 0 else present.plan)
            budget.spent += 0.02 * len(present.plan.truss.members)
            if plan is None or (key := _key(plan)) in known:
                continue
            known.add(key)
            faults = present.plan.fault_count
            if self.rules is not None and not keeps_the_rules(self.rules, plan, faults):
                continue
            if present.excess or plan.fault_count < faults:
                return _Step([key], True, sizer.sized(plan))
            added = int(plan.added.sum()) - int(present.plan.added.sum())
            own = sizer.guessed(plan, is_held=True)[1] - added * plan.truss.structure.cost.restraint
            dearer = round((own - estimate) / present.merit, 9)
            if not dearer < _HOPELESS:
                tried.append(key)
            elif best is None or dearer < best[0]:
                best = dearer, plan
            left -= 1
            if dearer < -_CLEAR_GAIN or not left:
                break
        if best is None:
            return _Step(tried, False, None)
        return _Step([*tried, _key(best[1])], True, sizer.sized(best[1], cutoff, is_local=True))


def _wider(best: Trial, budget: WorkBudget) -> _Step:
    sizer = Sizer(best.plan.truss.structure, budget)
    return _Step([], True, sizer.sized(best.plan, np.inf if best.excess else best.merit))


@dataclass
class _Branch:
    present: Trial
    best: Trial
    tried: set[bytes] = field(default_factory=set)
    idle: int = 0
    since_wider: int = 0
    widened: Trial | None = None

    def cutoff(self, allowed: float) -> float:
        return min(self.present.merit * allowed, self.best.merit * (3 * allowed - 2))

    def take(self, step: _Step, allowed: float) -> None:
        """The step may be from a truss that it has since left."""
        self.tried.update(step.tried)
        self.idle = 0 if step.is_sized else self.idle + 1
        if (trial := step.trial) is None:
            return
        is_alike = trial.rank[:2] == self.present.rank[:2]
        if trial.rank < self.present.rank or (is_alike and trial.merit < self.cutoff(allowed)):
            self.present = trial
        self.best = min(self.best, trial, key=lambda each: each.rank)


def improved(
    walker: Walker, starts: list[Trial], batches: Batches, until: float, width: int
) -> tuple[Trial, int]:
    """The best once that much work is spent, and the number of edits that were sized."""
    budget = batches.budget
    begun = budget.spent
    branches = [_Branch(each, each, {_key(each.plan)}) for each in starts]
    stepped: list[_Branch] = []

    def share() -> float:
        return min((budget.spent - begun) / (until - begun), 1.0)

    def allowed() -> float:
        return 1 + _THRESHOLD * (1 - share())

    def steps() -> Iterator[Task[_Step] | None]:
        for turn in count():
            if budget.exhausted(until):
                return
            branches.sort(key=lambda each: (*each.best.rank[:2], rounded(each.best.merit)))
            alive = [each for each in branches if each.idle < _PATIENCE]
            alive = alive[: len(branches) >> int(share() * len(branches).bit_length())]
            if not alive:
                yield None
                continue
            stepped.append(branch := alive[turn % len(alive)])
            branch.since_wider += 1
            if branch.since_wider >= _WIDER_AFTER and branch.widened is not branch.present:
                branch.since_wider, branch.widened = 0, branch.present
                yield partial(_wider, branch.present)
            else:
                cutoff = branch.cutoff(allowed())
                yield partial(walker.step, branch.present, turn, branch.tried, cutoff)

    best = starts[0]
    sized_count = 0
    for number, step in enumerate(
        () if walker.editor(0).is_idle else batches.results(steps(), width)
    ):
        stepped[number].take(step, allowed())
        sized_count += step.is_sized
        best = min(best, stepped[number].best, key=lambda each: each.rank)
        budget.control.announce("searching", len(best.response.areas), best.sketch)
    return best, sized_count


def _key(plan: Plan) -> bytes:
    truss = plan.truss
    places = np.round(truss.points / truss.size + 0.1234567, 7)
    parts = places, truss.members, plan.spliced, plan.added
    return blake2b(b"".join(each.tobytes() for each in parts), digest_size=8).digest()
