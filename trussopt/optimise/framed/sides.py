"""The penalty of each side of each joint, for every choice of its chord and braces.

A table starts at zero, and is filled for a section of the chord only once that is chosen.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from trussopt.domain.framing.joints import LoadedSide, batch_of, loaded_sides
from trussopt.domain.mechanics.codes.joints.assessment import assess
from trussopt.optimise.sizing.budget import WorkBudget

from .elimination import Scope
from .options import Options

# No code has a joint whose brace is under this share of its chord's width, or is wider than it.
_NARROWEST = 0.2
_FAR_OUTSIDE = 10.0
_MOST_REMEMBERED = 5000
# Forces count as equal within this share of the strength of the lightest section.
_SAME_FORCE = 1e-3

Assessed = dict[Hashable, Floats]
"""The utilisations and eccentricities of earlier sides. An edit leaves most as they were."""


@dataclass(eq=False)
class _Side:
    loaded: LoadedSide
    scope: Scope
    """Its chord's variable comes first."""
    axes: list[int]
    """Of each brace, in the scope."""
    key: Hashable
    table: Floats
    is_known: Bools


@lru_cache(256)
def _every_choice(counts: tuple[int, ...]) -> Ints:
    return np.indices(counts).reshape(len(counts), -1)


class SideTables:
    def __init__(
        self, options: Options, shortlists: list[Ints], assessed: Assessed, budget: WorkBudget
    ) -> None:
        self._options = options
        self._shortlists = shortlists
        self._assessed = assessed
        self._budget = budget
        plan, frame = options.plan, options.frame
        self._sides: list[_Side] = []
        if not plan.checked_joints or not frame.forces.size:
            return
        self._unit = _SAME_FORCE * frame.yield_strengths.min() * options.tubes.area[0]
        seen = set()
        for loaded in loaded_sides(plan.framing, frame.forces, frame.span_moments.at_joints):
            braces = plan.variables[list(loaded.side.braces)].tolist()
            for chord in dict.fromkeys(plan.variables[list(loaded.joint.chord)].tolist()):
                likeness = chord, self._likeness(loaded, braces)
                if likeness not in seen:
                    seen.add(likeness)
                    self._sides.append(self._side(loaded, chord, braces))

    def _rounded(self, forces: Floats) -> Ints:
        return np.rint(forces / self._unit + 0.123).astype(np.intp)

    def _likeness(self, loaded: LoadedSide, braces: list[int]) -> Hashable:
        """Equal for the images of a side, whose scenarios come in another order."""
        forces = (each.tobytes() for each in np.sort(self._rounded(loaded.forces)))
        own = sorted(zip(braces, loaded.side.sines.round(6).tolist(), forces, strict=True))
        return *own, np.sort(self._rounded(loaded.chord_forces), axis=None).tobytes()

    def _side(self, loaded: LoadedSide, chord: int, braces: list[int]) -> _Side:
        scope = tuple(dict.fromkeys([chord, *braces]))
        axes = [scope.index(each) for each in braces]
        truss, side = self._options.plan.truss, loaded.side
        bending = loaded.moments / self._options.tubes.h[0]
        key = (
            self._rounded(np.vstack([loaded.forces, loaded.chord_forces, bending])).tobytes(),
            np.round([*side.angles, *side.sines, loaded.joint.planes_apart], 6).tobytes(),
            truss.ids[[*loaded.joint.chord, *side.braces]].tobytes(),
            len(loaded.joint.sides),
            *axes,
            *(self._shortlists[each].tobytes() for each in scope[1:]),
        )
        shape = [len(self._shortlists[each]) for each in scope]
        return _Side(loaded, scope, axes, key, np.zeros(shape), np.zeros(shape[0], dtype=bool))

    @property
    def scopes(self) -> list[Scope]:
        return [side.scope for side in self._sides]

    @property
    def tables(self) -> list[Floats]:
        return [side.table for side in self._sides]

    def fill(self, chosen: Ints) -> bool:
        """For the chords of these positions in the shortlists. Whether any was not yet known."""
        wanted = [(side, int(chosen[side.scope[0]])) for side in self._sides]
        wanted = [(side, place) for side, place in wanted if not side.is_known[place]]
        if len(self._assessed) > _MOST_REMEMBERED:
            self._assessed.clear()
        alike: dict[tuple[int, bool], list[tuple[_Side, int]]] = {}
        rows = [int(self._shortlists[side.scope[0]][place]) for side, place in wanted]
        for (side, _), row in zip(wanted, rows, strict=True):
            if (side.key, row) not in self._assessed:
                kind = len(side.axes), bool(self._options.tubes.is_round[row])
                alike.setdefault(kind, []).append((side, row))
        for batch in alike.values():
            self._assess(batch)
        for (side, place), row in zip(wanted, rows, strict=True):
            used, eccentricities = self._assessed[side.key, row]
            used = np.maximum(used, eccentricities * self._per_eccentricity(side, row))
            side.table[place] = self._options.penalty(used).reshape(side.table.shape[1:])
            side.is_known[place] = True
        self._budget.spent += 0.04 * len(wanted)
        return bool(wanted)

    def _assess(self, batch: list[tuple[_Side, int]]) -> None:
        options = self._options
        truss, tubes = options.plan.truss, options.tubes
        welding = truss.requirements.welding
        assert welding is not None
        choices = []
        for side, row in batch:
            lists = [np.array([row]), *(self._shortlists[each] for each in side.scope[1:])]
            grid = _every_choice(tuple(map(len, lists)))
            choices.append(np.array([lists[axis][grid[axis]] for axis in (0, *side.axes)]).T)
        counts = [len(each) for each in choices]
        rows = np.concatenate(choices)
        betas = tubes.b[rows[:, 1:]] / tubes.b[rows[:, :1]]
        fits = ((betas >= _NARROWEST) & (betas <= 1 + 1e-9)).all(axis=1)
        fits &= tubes.t[rows].all(axis=1)
        found = np.array([np.full(len(rows), _FAR_OUTSIDE), np.zeros(len(rows))])
        if fits.any():
            sides = batch_of(
                [side.loaded for side, _ in batch],
                np.repeat(np.arange(len(batch)), counts)[fits],
                tubes[rows[fits, 0]],
                tubes[rows[fits, 1:]],
                options.frame.yield_strengths,
                truss.bars.modulus,
            )
            assessment = assess(sides, welding.rules, truss.requirements.max_utilisation)
            found[:, fits] = assessment.utilisation, abs(assessment.eccentricity)
            each = (1 + 3 * (sides.count > 1)) * (1 if sides.chord.is_round.all() else 3)
            self._budget.spent += 1.0 + sides.forces.size * each / 11_000
        for (side, row), own in zip(batch, np.split(found, np.cumsum(counts)[:-1], 1), strict=True):
            self._assessed[side.key, row] = own

    @cached_property
    def _spare_moments(self) -> Floats:
        """(sections, k, m): what eccentricity may add; infinite where the code leaves it out."""
        options = self._options
        welding = options.plan.truss.requirements.welding
        assert welding is not None
        forces = options.frame.forces
        spare = (options.beam_columns.most_moments() - options.span_moments).clip(1e-30)
        spare = spare.reshape(len(spare), -1, *forces.shape).min(axis=1)
        return np.where((forces < 0) | welding.rules.bends_ties, spare, np.inf)

    def _per_eccentricity(self, side: _Side, row: int) -> float:
        """The share of its chord's spare moment that a unit of eccentricity takes."""
        plan = self._options.plan
        bars = list(side.loaded.joint.chord)
        shares = 1 / plan.truss.lengths[bars]
        shares *= (plan.variables[bars] == side.scope[0]) / shares.sum()
        moments = np.outer(side.loaded.thrust, shares)
        return float((moments / self._spare_moments[row][:, bars]).max())
