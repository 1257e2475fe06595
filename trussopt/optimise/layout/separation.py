"""Which scenarios a layout fails, among cases, patterns of load and failures of single bars.

The patterns are never listed. Likely ones are tried first. If they all pass, branch and bound on
the optional loads finds one that fails, or proves that none does, or gives up and says so.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import chain, count

import numpy as np

from ground_structures.arrays import Bools, Floats
from trussopt.base.run_control import RunControl
from trussopt.domain.analysis.envelopes import damaged, fronts, worst_patterns
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.layout import Assessment
from trussopt.optimise.scenario_generation import OVER, Failures

# Failures that are enough for one round; and patterns that are drawn at random for screening.
_ENOUGH, _DRAWN = 8, 2500
# The bounds are not sharper than this.
_SHARP = 2e-5


class Separation:
    def __init__(
        self,
        structure: Structure,
        truss: Truss,
        active: Scenarios,
        assessment: Assessment,
        control: RunControl,
    ) -> None:
        self._structure, self._truss, self._assessment, self._control = (
            structure,
            truss,
            assessment,
            control,
        )
        self.forces: dict[str, Floats] = dict(zip(active.names, truss.forces, strict=True))
        """Of the scenarios that have been looked at, by name."""
        self._how_far = dict.fromkeys(active.names, 1.0)
        self.worst = 1.0
        """No scenario that was looked at goes further than this."""
        self.is_complete = True
        """Whether every pattern was looked at, or bounded."""

    def failures(self, allowed: float) -> Failures:
        """Those that go beyond `allowed`. If the design must end first, `worst` is infinite."""
        structure, truss = self._structure, self._truss
        every = list(chain(structure.scenarios, *damaged(truss, structure.scenarios)))
        failed = self._failing(iter(every), allowed)
        for scenario in (each for each in every if each.optional):
            assert scenario.optional is not None
            failed += self._patterns(scenario, fronts(len(scenario.optional[0]), 40), allowed)
        for scenario in (each for each in every if each.optional):
            if len(failed) < _ENOUGH and not self._control.ending():
                failed += self._screened(scenario, allowed)
        for scenario in (each for each in every if each.optional):
            failed = failed or self._searched(scenario, allowed)
        return failed

    def _screened(self, scenario: Scenario, allowed: float) -> Failures:
        """Once some have failed, the first suspect to pass is the last."""
        failed: Failures = []
        for pattern, bound in self._assessment.suspects(scenario, self._likely(scenario)):
            if bound <= min(allowed, 1 + _SHARP):
                self.worst = max(self.worst, bound)
                break
            found = self._patterns(scenario, pattern[None], allowed)
            if failed and not found:
                break
            failed += found
        return failed

    def _likely(self, scenario: Scenario) -> Bools:
        """The worst for an elastic truss; and runs of loads, with few ends and with many."""
        assert scenario.optional is not None
        truss, size, random = self._truss, len(scenario.optional[0]), np.random.default_rng(0)
        ahead = fronts(size, 40)
        runs = (ahead[:, None] ^ ahead).reshape(-1, size)
        ends = random.random((_DRAWN, size)) < np.geomspace(2 / size, 0.5, _DRAWN)[:, None]
        drawn = (ends.cumsum(axis=1) + np.arange(_DRAWN)[:, None]) % 2 > 0
        elastic = ahead
        if not truss.bars.cables.any():
            elastic = worst_patterns(truss, scenario)
        return np.vstack([elastic, np.unique(np.vstack([runs, drawn]), axis=0)])

    def _patterns(self, scenario: Scenario, patterns: Bools, allowed: float) -> Failures:
        return self._failing((scenario.with_pattern(p) for p in patterns if not p.all()), allowed)

    def _failing(self, scenarios: Iterator[Scenario], allowed: float) -> Failures:
        failed = []
        for scenario in (each for each in scenarios if each.name not in self._how_far):
            if self._control.ending():
                self.worst = np.inf
                break
            self.forces[scenario.name], how_far = self._assessment.overload(scenario)
            self._how_far[scenario.name], self.worst = how_far, max(self.worst, how_far)
            failed += [(scenario, how_far)] * bool(how_far > allowed)
        return failed

    def _searched(self, scenario: Scenario, allowed: float) -> Failures:
        """Best first, so that the highest bound that is left holds for every pattern."""
        assert scenario.optional is not None
        size, enough = len(scenario.optional[0]), max(1 + OVER, min(allowed, 1 + _SHARP))
        failed: Failures = []
        numbers, most = count(), self._assessment.most_boxes(size)
        boxes: list[tuple[float, int, Bools, Bools]] = [
            (-np.inf, -1, np.ones(size, dtype=bool), np.zeros(size, dtype=bool))
        ]
        while boxes and len(failed) < _ENOUGH and not self._control.ending():
            if -boxes[0][0] <= allowed or (number := next(numbers)) >= most // (
                1 + 9 * bool(failed)
            ):
                break
            parent, _, free, acting = heappop(boxes)
            if not free.any():
                failed += self._failing(iter([scenario.with_pattern(acting)]), allowed)
                continue
            bound, bad, load = self._assessment.bound(scenario, free, acting, enough)
            if (bound := min(bound, -parent)) > allowed:
                failed += self._failing(iter([scenario.with_pattern(bad)]), allowed)
            for on in (False, True):
                chosen = np.arange(size) == load
                heappush(
                    boxes, (-bound, -2 * number - on, free & ~chosen, np.where(chosen, on, acting))
                )
        left = -boxes[0][0] if boxes else 1.0
        if left <= allowed or self._control.ending():
            self.worst = max(self.worst, left)
        self.is_complete &= left <= allowed
        return failed
