"""The NGTN loop: test, choose a direction, choose a length, move."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from .residuals import Iterate
from .status import Status


@dataclass(frozen=True)
class Step:
    kind: str
    iterate: Iterate
    length: float
    merit: float | None = None
    """F_h at the iterate, as the step's line search measured it."""


class Strategy(Protocol):
    """Steps 1 to 3. It may remember earlier steps."""

    def step(self, iterate: Iterate) -> Step | Status:
        """The boldest of its steps that exists, or a reason to end."""


T = TypeVar("T")


@dataclass(frozen=True)
class Run(Generic[T]):
    ending: Status | T
    """The solver's own status, or whatever the monitor ended the run with."""
    iterate: Iterate
    previous: Iterate
    """The last iterate that the monitor let the run go on from, as it saw it."""
    steps: Counter[str]


def run(
    start: Iterate,
    strategy_at: Callable[[Iterate], Strategy],
    most: int,
    monitor: Callable[[Step], Iterate | T],
) -> Run[T]:
    """`monitor` sees each step. It gives an iterate to go on from, or anything else to end with.

    That iterate is the step's own, or one of a revised program.
    """
    steps: Counter[str] = Counter()
    step, strategy, previous = Step("start", start, 0.0), None, start
    while True:
        iterate = monitor(step)
        if not isinstance(iterate, Iterate):
            return Run(iterate, step.iterate, previous, steps)
        previous = step.iterate
        with np.errstate(all="ignore"):  # a trial that overflows has infinite merit
            if strategy is None or iterate is not step.iterate:
                strategy = strategy_at(iterate)
            taken = advance(strategy, iterate)
        if isinstance(taken, Status):
            return Run(taken, iterate, previous, steps)
        if steps.total() >= most:
            return Run(Status.ITERATION_LIMIT, iterate, previous, steps)
        step = taken
        steps[step.kind] += 1


def advance(strategy: Strategy, iterate: Iterate) -> Step | Status:
    if not np.isfinite(iterate.local.objective + iterate.error()):
        return Status.NOT_A_NUMBER
    return strategy.step(iterate)
