"""The NGTN loop: test, choose a direction, choose a length, move."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from .model import Model, Point
from .positive import PositiveSteps
from .residuals import Iterate
from .settings import Settings


class Status(Enum):
    SOLVED = "solved"
    STOPPED = "stopped"
    ITERATION_LIMIT = "iteration limit"
    STALLED = "stalled"


@dataclass(frozen=True)
class Outcome:
    status: Status
    iterate: Iterate
    steps: Counter[str]


Monitor = Callable[[Iterate], Iterate | Status]
"""Sees every iterate. It returns it, or one of a revised program to go on from, or a verdict."""


def run(model: Model, start: Point, settings: Settings, monitor: Monitor) -> Outcome:
    steps: Counter[str] = Counter()
    iterate = Iterate(model, start)
    strategy = PositiveSteps(iterate)
    while True:
        reply = monitor(iterate)
        if isinstance(reply, Status):
            return Outcome(reply, iterate, steps)
        if reply is not iterate:
            iterate, strategy = reply, PositiveSteps(reply)
        if steps.total() >= settings.max_iterations:
            return Outcome(Status.ITERATION_LIMIT, iterate, steps)
        with np.errstate(all="ignore"):  # a trial that overflows has infinite merit
            taken = _first_found(strategy, iterate)
        if taken is None:
            return Outcome(Status.STALLED, iterate, steps)
        kind, iterate = taken
        steps[kind] += 1


def _first_found(strategy: PositiveSteps, iterate: Iterate) -> tuple[str, Iterate] | None:
    return next(((kind, found[0]) for kind, found in strategy.attempts(iterate) if found), None)
