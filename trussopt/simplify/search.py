"""The search for a simple truss: edit, let the joints move, and keep the edit that cost least.

An edit merges the nearest nodes, or makes the thinnest bars so dear that the joints move to do
without them. Edits are bold at first, and are halved whenever none stays within the allowance.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ground_structures.arrays import Floats, Ints

from .. import ngtn
from ..records import Trade
from ..structure import Structure, Truss
from ..structure.limits import families
from ..watch import Watch
from .crossings import crossings, jointed
from .draft import Draft
from .geometry import GeometryProgram
from .thinning import thinned_start

_SETTINGS = ngtn.Settings(max_iterations=70, tolerance=1e-7)
# Bars below this share of the thickest have vanished, and nodes this near have met.
_VANISHED, _MET = 1e-6, 2e-3
# Chains with a kink of this many radians are straightened.
_KINK = 0.02
_DEAR = 8.0
_BOLDEST = 0.25
# Single edits of each kind that may fail before the search ends.
_PATIENCE = 3
# With more crossings than this, the joints wait until the truss is simpler.
_MOST_CROSSINGS = 150
_MOST_POLISHES = 12


@dataclass(frozen=True)
class Simpler:
    draft: Draft
    truss: Truss
    crossings: int

    @property
    def bars(self) -> int:
        """With the joints that its crossings need."""
        return len(self.truss.members) + 2 * self.crossings


class Simplifier:
    def __init__(self, structure: Structure, optimum: Truss, watch: Watch) -> None:
        settings = structure.problem.simplify
        assert settings is not None
        self._structure, self._optimum, self._watch = structure, optimum, watch
        self._jointing = settings.crossings
        self._allowed = optimum.value * (1 + settings.max_increase)
        self._seen: list[Simpler] = []
        self.steps: Counter[str] = Counter()

    def run(self) -> Simpler | None:
        """The simplest truss within the allowance, if any is."""
        start = thinned_start(self._structure, self._optimum, self._allowed, self._watch)
        now = self._settled(start) or self._noted(start.unchained()) or self._noted(start)
        share, skipped = _BOLDEST, 0
        while now is not None and skipped < _PATIENCE and not self._watch.ending():
            count = max(1, int(share * len(now.truss.members)))
            if (better := self._edited(now, count, skipped)) is not None:
                now, skipped = better, 0
            elif count > 1:
                share /= 2
            else:
                skipped += 1
        if now is not None:
            self._finish(now)
        within = [each for each in self._seen if each.truss.value <= self._allowed]
        return min(within, key=lambda s: (s.crossings > 0, s.bars, s.truss.value), default=None)

    def trade(self) -> list[Trade]:
        """The trusses seen that no other beats in both bars and value, from the most bars."""
        front: list[Trade] = []
        for each in sorted(self._seen, key=lambda s: (s.bars, s.truss.value)):
            if not front or each.truss.value < front[-1].value:
                volume = float(each.truss.areas @ each.draft.lengths)
                front.append(Trade(each.bars, each.truss.value, volume))
        return front[::-1]

    def _edited(self, now: Simpler, count: int, skipped: int) -> Simpler | None:
        draft, trials = now.draft, []
        if len(pairs := _nearest_pairs(draft, max(1, count // 2) + skipped)[skipped:]):
            trials.append(self._settled(draft.merged(pairs)))
        family = families(draft.structure, draft.members)
        dear = np.isin(family, family[_thinnest(draft, count, skipped)])
        priced = self._optimised(draft, np.where(dear, _DEAR, 1.0))
        if priced is not None and (priced.areas < 10 * _VANISHED * priced.areas.max()).any():
            trials.append(self._settled(priced.without_hairs(10 * _VANISHED)))
        allowed = max(self._allowed, now.truss.value)
        good = [t for t in trials if t and t.bars < now.bars and t.truss.value <= allowed]
        # A gain in value must not make a small edit look better than a large one.
        floor = 1e-4 * now.truss.value
        return min(
            good,
            key=lambda t: max(t.truss.value - now.truss.value, floor) / (now.bars - t.bars),
            default=None,
        )

    def _finish(self, now: Simpler) -> None:
        """Move the joints until that gains nothing, and joint any crossings that are left."""
        for _ in range(_MOST_POLISHES):
            better = self._settled(now.draft)
            if not better or better.bars > now.bars or better.truss.value > now.truss.value * (1 - 1e-6):
                break
            now = better
        if now.crossings:
            self._noted(jointed(now.draft, crossings(now.draft)))

    def _settled(self, draft: Draft) -> Simpler | None:
        """Tidy and optimise in turn, until there is nothing to tidy."""
        found, draft = None, self._tidied(draft)
        for _ in range(4):
            if (moved := self._optimised(draft)) is None:
                break
            draft = self._tidied(moved)
            found = self._noted(moved) or found
            if np.array_equal(draft.members, moved.members):
                break
        return found

    def _tidied(self, draft: Draft) -> Draft:
        draft = draft.without_hairs(_VANISHED).unchained(_KINK)
        if self._jointing and len(found := crossings(draft)) <= _MOST_CROSSINGS:
            jointed_draft = jointed(draft, found)
            draft = draft if draft.structure.problem.design.joint_cost else jointed_draft
        short = draft.members[draft.lengths < _MET * draft.size]
        short = short[draft.mergeable(short)]
        return draft.merged(short) if len(short) else draft

    def _optimised(self, draft: Draft, prices: Floats | None = None) -> Draft | None:
        if self._watch.ending() or not draft.allowed(draft.members).all():
            return None
        geometry = GeometryProgram(draft, prices)
        solution = ngtn.solve(
            geometry.program, geometry.start, _SETTINGS, lambda *_: bool(self._watch.ending())
        )
        self.steps += Counter(solution.steps)
        self._watch.announce("simplifying", len(draft.members))
        return geometry.draft(solution.x) if solution.history[-1].violation < 1e-3 else None

    def _noted(self, draft: Draft) -> Simpler | None:
        if (truss := draft.fitted()) is None:
            return None
        left = len(crossings(draft)) if self._jointing else 0
        self._seen.append(Simpler(Draft.of(draft.structure, truss), truss, left))
        return self._seen[-1]


def _thinnest(draft: Draft, count: int, skipped: int) -> Ints:
    """A single bar comes with those as thin as it: they are mostly one line, cut by joints."""
    order = np.argsort(draft.areas, kind="stable")
    areas = draft.areas[order]
    kinds = np.cumsum(np.append(0, areas[1:] > 1.01 * areas[:-1]))
    return order[kinds == skipped] if count == 1 else order[:count]


def _nearest_pairs(draft: Draft, count: int) -> Ints:
    """Up to `count` pairs with no node in common, from those whose merging moves least material."""
    from scipy.spatial import KDTree

    used = np.unique(draft.members)
    nearest = KDTree(draft.points[used]).query(draft.points[used], 2)[1]
    pairs = np.vstack([draft.members, used[nearest]])
    pairs = pairs[draft.mergeable(pairs)]
    apart = np.linalg.norm(np.diff(draft.points[pairs], axis=1)[:, 0], axis=1)
    tautness = np.bincount(draft.members.ravel(), np.repeat(draft.areas / draft.lengths, 2))
    chosen: list[Ints] = []
    taken: set[int] = set()
    for pair in pairs[np.argsort(apart**2 * tautness[pairs].min(axis=1), kind="stable")]:
        if len(chosen) < count and taken.isdisjoint(pair):
            chosen.append(pair)
            taken.update(pair)
    return np.array(chosen, dtype=np.intp).reshape(-1, 2)
