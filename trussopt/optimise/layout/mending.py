"""Displacements for the lower bound, mended where the empty regions spoil them.

Any displacements give a bound, which the most strained candidate decides. Late in a run that is a
bar between nodes which the truss does not use, and Newton's steps chase such bars one by one. But
those nodes can move at no cost. So the displacements are projected in turn on the constraints that
they break (Cimmino's method), and each node yields in inverse proportion to its bars' volume.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.matrices import spans
from ground_structures.pricing import Score
from trussopt.formulations.layout import Dual
from trussopt.formulations.state import DualState

# Each round finds the bars near a broken constraint, and sweeps over those alone.
_ROUNDS, _SWEEPS = 5, 30
_RELAXATION, _MOMENTUM = 1.5, 0.4
# A node's move is the sum of its projections over this power of their number. At 1 it is the mean.
_CROWDING = 0.7
# Scores: under which a bar is not watched, is left out of a round, and passes no move along.
_WATCHED, _SWEPT, _TAUT = 0.6, 0.8, 0.9


@dataclass(frozen=True)
class _Strained:
    """Listed bars, in the form that a `Score` takes."""

    values: Floats
    squared_lengths: Floats
    nodes: tuple[Ints, Ints]

    def strains(self) -> Iterator[Floats]:
        return iter(self.values.copy())


@dataclass(frozen=True)
class _Bars:
    score: Score
    length_unit: float
    ends: Ints
    spans: Floats
    squares: Floats
    shares: Floats
    """Of a change of length, for each end, with its sign."""

    def only(self, chosen: Ints) -> "_Bars":
        names = "ends", "spans", "squares", "shares"
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def strains(self, field: Floats) -> Floats:
        moved = field.take(self.ends[:, 1], axis=1) - field.take(self.ends[:, 0], axis=1)
        return np.einsum("kmd,md->km", moved, self.spans) / self.squares

    def scores(self, strains: Floats) -> Floats:
        nodes = self.ends[:, 0], self.ends[:, 1]
        return self.score(_Strained(strains, self.squares * self.length_unit**2, nodes))

    def around(self, scores: Floats, most: float, node_count: int) -> "_Bars":
        """Those that score over `most`, and those that a move of their ends may break."""
        is_near = np.zeros(node_count, dtype=bool)
        is_near[self.ends[scores > most]] = True
        is_near[self.ends[is_near[self.ends].any(axis=1) & (scores > _TAUT)]] = True
        return self.only(np.flatnonzero(is_near[self.ends].any(axis=1) & (scores > _SWEPT)))

    def moves(self, changes: Floats, node_count: int) -> Floats:
        """Of the nodes, towards these changes of strain."""
        crowds = np.bincount(self.ends.ravel(), abs(self.shares).ravel(), node_count)
        weights = self.shares / crowds.clip(1)[self.ends] ** _CROWDING
        moves = np.zeros((node_count, len(changes), self.spans.shape[1]))
        np.add.at(moves, self.ends, np.einsum("km,me,md->mekd", changes, weights, self.spans))
        return moves.swapaxes(0, 1)


def mended(dual: Dual, state: DualState, others: Ints, most: float) -> tuple[DualState, float]:
    """With displacements under which the working bars and these `others` should score under `most`.

    And the highest score that is left among them. The bars are all alike.
    """
    field = state.field.copy()
    node_count, dofs = field.shape[1], state.program.bars.dofs
    every = _bars(dual, state, others)
    strains = every.strains(field)
    scores = every.scores(strains)
    degree = np.log2(every.scores(2 * strains).max() / scores.max())
    watched = every.only(np.flatnonzero(scores > _WATCHED))
    for _ in range(_ROUNDS):
        scores = watched.scores(watched.strains(field))
        if scores.max() <= most:
            break
        bars = watched.around(scores, most, node_count)
        step = np.zeros_like(field)
        for _ in range(_SWEEPS):
            strains = bars.strains(field)
            scores = bars.scores(strains)
            if scores.max() <= most:
                break
            over = np.flatnonzero(scores > (1 + most) / 2)
            changes = _RELAXATION * strains[:, over] * (scores[over] ** (-1 / degree) - 1)
            moves = bars.only(over).moves(changes, node_count)
            step = _MOMENTUM * step + dofs.expand(dofs.restrict(moves))
            field += step
    return state.with_field(field), float(every.scores(every.strains(field)).max())


def _bars(dual: Dual, state: DualState, others: Ints) -> _Bars:
    working = state.program.members
    ends = np.vstack([working, others])
    volumes = np.bincount(working.ravel(), np.repeat(state.volumes, 2), len(dual.points))
    if dual.folding is not None:
        volumes = volumes[dual.folding.images].sum(axis=0)
    yields = (dual.structure.supports.free.any(axis=1) / volumes.clip(1e-300))[ends]
    shares = yields / yields.sum(axis=1, keepdims=True).clip(1e-300) * [-1, 1]
    span = spans(dual.points, ends)
    squares = np.einsum("md,md->m", span, span)
    return _Bars(dual.scores(state)[0], dual.length_unit, ends, span, squares, shares)
