"""Member adding: which candidates join the working bars, and which leave, along the way.

A bar that joins only once its constraint is violated pulls the iterate far off its path. So bars
join early, when they come within the present gap of violation, and the steps stay long.
"""

from dataclasses import replace

import numpy as np

from ground_structures import NodePairs
from ground_structures.arrays import Ints
from ground_structures.pricing import Images, Priced, price
from trussopt.base.cores import thread_count
from trussopt.formulations.layout import Dual
from trussopt.formulations.state import DualState
from trussopt.ngtn.residuals import Iterate

from .mending import mended

# Above this gap the displacements say too little about the final ones.
ADDING_FROM = 0.7
# A bar joins when its score is within this share of the gap of 1, or within this much.
_EARLY, _NEAR = 0.3, 0.002
# Bars of n cells resolve angles to 1 / n and values to 1 / n^2. Longer ones than the gap calls
# for would only fill the factors, so the search reaches this many cells over the gap's root.
_REACH = 4.0
# Late on, the strain of a bar a few cells long still jumps by some per cent where a chord meets
# empty space, and one such bar spoils the bound. Short bars fill no factors, so they join sooner.
_SHORT, _SHORT_NEAR = 6.5, 0.02
# A bar leaves when its slack exceeds both this many gaps and this floor. Bars nearer than that
# hold the displacements of empty regions in check, and would have to come back.
_IDLE_GAPS, _IDLE_FLOOR = 4.0, 0.2
_WIDENINGS = 4
_MENDINGS, _ABOUT_TO_BREAK = 4, 0.95


class WorkingSet:
    """The first `permanent` bars carry the loads by themselves, and never leave."""

    def __init__(self, dual: Dual, candidates: NodePairs, permanent: int) -> None:
        self._dual = dual
        self._candidates = candidates
        self._permanent = permanent
        self._images = None if dual.folding is None else Images.of(candidates, dual.folding.images)

    def price(self, state: DualState, everywhere: bool) -> tuple[Priced, bool]:
        """The bars that should join, and whether every candidate was looked at."""
        dual, points = self._dual, self._candidates.points
        gap = max(state.gap, 1e-12)
        reach = _REACH * dual.length_unit / np.sqrt(gap)
        longest = min(self._candidates.max_length, np.linalg.norm(np.ptp(points, axis=0)))
        # A long bar can beat the chain of short ones beside it: it has fewer joints to pay for,
        # and it puts its weight nearer the supports.
        everywhere |= (
            reach >= longest or self._candidates.overlapping or dual.scenarios.has_self_weight
        )
        floor = 1 - max(gap * _EARLY, _NEAR)
        searches = [(floor, np.inf if everywhere else reach)]
        searches += [(1 - _SHORT_NEAR, _SHORT * dual.length_unit)] * (gap < _SHORT_NEAR)
        return self._priced(state, state.program.members, searches), everywhere

    def _priced(self, state: DualState, known: Ints, searches: list[tuple[float, float]]) -> Priced:
        """Each search has a floor and a reach. The first gives the ceiling."""
        dual, parts = self._dual, []
        for material, score in enumerate(dual.scores(state)):
            own = known[known[:, 2] == material, :2] if known.shape[1] == 3 else known
            found, *others = (
                price(
                    self._candidates,
                    state.field * dual.length_unit,
                    score,
                    floor,
                    own,
                    reach,
                    thread_count(),
                    self._images,
                )
                for floor, reach in searches
            )
            for other in others:
                found = found.joined(other, len(dual.points))
            parts.append(replace(found, members=dual.of_material(found.members, material)))
        members, scores = (
            np.vstack([p.members for p in parts]),
            np.concatenate([p.scores for p in parts]),
        )
        return Priced(members, scores, max(part.ceiling for part in parts))

    def mended(
        self, state: DualState, priced: Priced, most: float
    ) -> tuple[DualState, float] | None:
        """With displacements under which no candidate scores much over `most`, and its ceiling."""
        others = priced.members
        for _ in range(_MENDINGS):
            state, highest = mended(self._dual, state, others, most)
            if highest > most:
                return None
            known = np.vstack([state.program.members, others])
            priced = self._priced(state, known, [(_ABOUT_TO_BREAK, np.inf)])
            if priced.ceiling <= most:
                return state, max(priced.ceiling, highest)
            others = np.vstack([others, priced.members])
        return None

    def widened(self, state: DualState) -> Ints:
        """The working bars, and several of the most strained others at each node."""
        members = state.program.members
        for _ in range(_WIDENINGS):
            members = np.vstack([members, self._priced(state, members, [(1.0, np.inf)]).members])
        return members

    def revised(self, state: DualState, priced: Priced) -> Iterate:
        if not len(priced.members):
            return state.iterate
        idle = state.slacks > max(_IDLE_GAPS * state.gap, _IDLE_FLOOR)
        idle &= state.volumes < 0.3 * state.volumes.mean()
        idle[: self._permanent] = False
        slacks = np.maximum(abs(priced.scores - 1), state.gap)
        return state.revised(np.flatnonzero(~idle), priced.members, slacks)
