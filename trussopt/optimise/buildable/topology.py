"""A best-first search over frames. NGTN judges each, with continuous areas and moving joints."""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.domain.structure.frame import Frame
from trussopt.formulations.sizing.elastic import ElasticModel, State
from trussopt.formulations.sizing.utilisations import MemberLimit
from trussopt.optimise.sizing.continuous import (
    Effort,
    Sized,
    area_bounds,
    fully_stressed,
    solve_nested,
)

from .edits import Editor
from .rules import Rules

# Edits that are drawn when a frame is visited, and how many of them are then solved.
_DRAWN, _SOLVED = 14, 3
# Each visit makes a frame look this much heavier, so that the search moves on.
_FATIGUE = 0.002
# A frame this much heavier than the best of its line is of no interest.
_WORSE = 0.015


@dataclass
class Line:
    """The frames that descend from one start."""

    best: Sized
    queue: list[tuple[float, int, Sized, int]] = field(default_factory=list)


class TopologySearch:
    def __init__(self, rules: Rules, effort: Effort, least_area: float = 0.0) -> None:
        self._rules, self._effort, self._least = rules, effort, least_area
        self._editor = Editor(rules, np.random.default_rng(0))
        self._numbers, self._fixed = count(), rules.brief.with_fixed_joints()
        self.solved: dict[float, Sized | None] = {}
        """By fingerprint."""

    def least_cost(self, frame: Frame) -> float:
        """With the thinnest bars allowed."""
        brief, catalogue = self._fixed, self._fixed.requirements.catalogue
        costs = brief.bars(frame).price @ frame.lengths
        return float(costs * (catalogue.areas[0] if catalogue else 0.0)) + brief.fixed_cost(frame)

    def estimate(self, frame: Frame, parent: State | None = None) -> tuple[State, float] | None:
        """A quick design on its joints as they are, and its cost."""
        model = ElasticModel(self._fixed, frame)
        bounds = area_bounds(model, self._least)
        if parent is None:
            areas, rounds = np.minimum(30 * bounds[0], bounds[1]), 3
        else:
            areas = model.largest_in_group(parent.areas[_nearest_bars(frame, parent.model.frame)])
            rounds = 1 if len(frame.members) <= model.basis.shape[2] else 2
        state = fully_stressed(model, bounds, areas, rounds)
        self._effort.count_analyses(model, 2 + 3 * rounds)
        if state.singular:
            return None
        return state, state.cost * float(np.sqrt(MemberLimit(state).values.max(initial=1.0)))

    def solve(self, start: State, cutoff: float = np.inf) -> Sized | None:
        """None if it is no better than `cutoff`, or its joints move to where they may not be."""
        start = State(ElasticModel(self._rules.brief, start.model.frame), start.sections)
        bounds = area_bounds(start.model, self._least)
        sized: Sized | None = solve_nested(start, bounds, self._effort, cutoff=cutoff, gap=0.05)
        if sized and (not sized.merit < cutoff or self._rules.fault(sized.model.frame)):
            sized = None
        key = start.model.frame.fingerprint
        if (known := self.solved.get(key)) is None or (sized and sized.merit < known.merit):
            self.solved[key] = sized
        return sized

    def line_from(self, sized: Sized) -> Line:
        return Line(sized, [(sized.merit, next(self._numbers), sized, 0)])

    def explore(self, line: Line, budget: float) -> None:
        """Visit the line's most promising frame, in turn, until the effort reaches `budget`."""
        while line.queue and not self._effort.exhausted(budget):
            _, _, parent, visits = heappop(line.queue)
            starts = self._neighbours(parent)
            for start in starts[:_SOLVED]:
                if child := self.solve(start, line.best.merit * (1 + _WORSE)):
                    heappush(line.queue, (child.merit, next(self._numbers), child, 0))
                    line.best = min(line.best, child, key=lambda sized: sized.merit)
                    if child.merit < parent.merit * (1 - _FATIGUE):
                        break
            visits += 1 if starts else 4
            if visits < 40:
                heappush(
                    line.queue,
                    (parent.merit * (1 + _FATIGUE * visits), next(self._numbers), parent, visits),
                )
            self._effort.control.announce(
                "searching", len(line.best.model.frame.members), line.best.sketch
            )

    def _neighbours(self, parent: Sized) -> list[State]:
        """Some that have not been solved, the most promising first."""
        found: dict[float, tuple[State, float]] = {}
        volumes: Floats = parent.state.volumes
        for _ in range(_DRAWN):
            self._effort.count_analyses(parent.model, 5)
            frame = self._editor.edited(parent.model.frame, volumes)
            if frame is None or frame.fingerprint in self.solved or frame.fingerprint in found:
                continue
            if self._rules.fault(frame) is None and (
                estimate := self.estimate(frame, parent.state)
            ):
                found[frame.fingerprint] = estimate
        return [
            state
            for state, cost in sorted(found.values(), key=lambda each: each[1])
            if cost < 4 * parent.merit
        ]


def _nearest_bars(frame: Frame, other: Frame) -> Ints:
    """For each bar, the one of `other` whose middle and length are most like its own."""
    own, others = (
        np.column_stack([f.points[f.members].mean(axis=1), f.lengths / 4]) for f in (frame, other)
    )
    return np.asarray(np.square(own[:, None] - others).sum(axis=2).argmin(axis=1))
