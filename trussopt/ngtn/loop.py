"""The NGTN loop: test, choose a direction, choose a length, move."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .line_search import Found
from .residuals import Iterate
from .status import Status


@dataclass(frozen=True)
class Step:
    kind: str
    iterate: Iterate
    length: float


class Strategy(Protocol):
    """Steps 1 to 3. It may remember earlier steps."""

    def attempts(self, iterate: Iterate) -> Iterator[tuple[str, Found] | Status]:
        """Named steps from the boldest to the safest, or a reason to end."""


@dataclass(frozen=True)
class Outcome:
    status: Status
    iterate: Iterate
    steps: Counter[str]


Monitor = Callable[[Step], Iterate | Status]
"""Sees each step. It returns its iterate, or one of a revised program to go on from, or an end."""


def run(
    start: Iterate, strategy_at: Callable[[Iterate], Strategy], most: int, monitor: Monitor
) -> Outcome:
    steps: Counter[str] = Counter()
    step, strategy = Step("start", start, 0.0), None
    while True:
        iterate = monitor(step)
        if isinstance(iterate, Status):
            return Outcome(iterate, step.iterate, steps)
        with np.errstate(all="ignore"):  # a trial that overflows has infinite merit
            if strategy is None or iterate is not step.iterate:
                strategy = strategy_at(iterate)
            taken = advance(strategy, iterate)
        if isinstance(taken, Status):
            return Outcome(taken, iterate, steps)
        if steps.total() >= most:
            return Outcome(Status.ITERATION_LIMIT, iterate, steps)
        step = taken
        steps[step.kind] += 1


def advance(strategy: Strategy, iterate: Iterate) -> Step | Status:
    """The first of the strategy's steps that exists."""
    if not np.isfinite(iterate.local.objective + iterate.error()):
        return Status.NOT_A_NUMBER
    for attempt in strategy.attempts(iterate):
        if isinstance(attempt, Status):
            return attempt
        kind, found = attempt
        if found is not None:
            return Step(kind, *found)
    return Status.STALLED
