"""Displacements for the lower bound, mended where the empty regions spoil them.

Any displacements give a bound, which the most strained candidate decides. Late in a run that is a
bar between nodes which the truss does not use, and Newton's steps chase such bars one by one. But
those nodes can move at no cost. So the displacements are projected on the constraints that they
break, and on those that this breaks in turn. A node yields the more, the less volume its bars have.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ground_structures.arrays import Floats, Ints
from ground_structures.matrices import spans
from ground_structures.pricing import Score
from trussopt.base.factorisation import Factoriser, SingularMatrixError
from trussopt.formulations.layout import Dual
from trussopt.formulations.state import DualState

_PROJECTIONS, _PIVOTINGS = 25, 8
# A bar that scores less than this is not watched.
_WATCHED = 0.6
# Shares of the excess that a score may have: from which a bar is held, and at which it is held.
_HELD_FROM, _HELD_AT = 0.5, 0.3
# If more than this share of the bars is held, the truss itself is at fault.
_MOST_HELD = 0.15
_REGULARISED = 1 + 1e-7
# The loads may do less work, by this share of that excess.
_LOST = 0.4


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

    def only(self, chosen: Ints) -> "_Bars":
        names = "ends", "spans", "squares"
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def strains(self, field: Floats) -> Floats:
        moved = field.take(self.ends[:, 1], axis=1) - field.take(self.ends[:, 0], axis=1)
        return np.einsum("kmd,md->km", moved, self.spans) / self.squares

    def scores(self, strains: Floats) -> Floats:
        nodes = self.ends[:, 0], self.ends[:, 1]
        return self.score(_Strained(strains, self.squares * self.length_unit**2, nodes))

    def gradients(self, directions: Floats, node_count: int) -> sparse.csr_array:
        """In the displacements, of each bar's strains along a direction among the cases."""
        (k, m), d = directions.shape, self.spans.shape[1]
        values = np.einsum("km,e,md->mked", directions / self.squares, [-1.0, 1.0], self.spans)
        nodes = np.arange(k)[:, None] * node_count + self.ends[:, None]
        columns = nodes[..., None] * d + np.arange(d)
        starts = np.arange(m + 1) * values[0].size
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), (m, k * node_count * d))


def mended(dual: Dual, state: DualState, others: Ints, most: float) -> tuple[DualState, float]:
    """With displacements under which the working bars and these `others` should score under `most`.

    The loads do nearly the same work on them. It also gives the highest score that is left.
    The bars are all alike.
    """
    field, every = state.field.copy(), _bars(dual, state, others)
    strains = every.strains(field)
    scores = every.scores(strains)
    degree = np.log2(every.scores(2 * strains).max() / scores.max())
    watched = every.only(np.flatnonzero(scores > _WATCHED))
    moves = _moves(state)
    loads = dual.scenarios.loads.ravel() / state.work
    regained, least_work = sparse.csr_array(-loads[None]), 1 - _LOST * (most - 1) / degree
    is_held = np.zeros(len(watched.ends), dtype=bool)
    for _ in range(_PROJECTIONS):
        strains = watched.strains(field)
        scores = watched.scores(strains)
        is_held |= scores > 1 + _HELD_FROM * (most - 1)
        if scores.max() <= most or is_held.sum() > _MOST_HELD * len(every.ends):
            break
        held = np.flatnonzero(is_held)
        sizes = np.linalg.norm(strains[:, held], axis=0)
        excess = sizes * (1 - ((1 + _HELD_AT * (most - 1)) / scores[held]) ** (1 / degree))
        rows = watched.only(held).gradients(strains[:, held] / sizes, field.shape[1])
        rows = sparse.vstack([rows, regained], format="csr") @ moves
        excess = np.append(excess, least_work - loads @ field.ravel())
        try:
            field -= (moves @ _least_move(rows, excess)).reshape(field.shape)
        except SingularMatrixError:
            break
    return state.with_field(field), float(every.scores(every.strains(field)).max())


def _least_move(rows: sparse.csr_array, excess: Floats) -> Floats:
    """The shortest x with rows @ x >= excess, by block pivoting on its multipliers."""
    gram = rows @ rows.T
    lower = sparse.csc_array(sparse.tril(gram + sparse.eye_array(len(excess)) * 1e-300))
    lower.sort_indices()
    values, diagonal, factoriser = lower.data, lower.indptr[:-1], Factoriser()
    columns = np.repeat(np.arange(len(excess)), np.diff(lower.indptr))
    is_active = excess > 0
    for _ in range(_PIVOTINGS):
        lower.data = values * (is_active[lower.indices] & is_active[columns])
        lower.data[diagonal] = values[diagonal] * _REGULARISED
        multipliers = factoriser(lower).solve(excess * is_active)
        wanted = np.where(is_active, multipliers > 0, gram @ multipliers < excess - 1e-9)
        if np.array_equal(wanted, is_active):
            break
        is_active = wanted
    return np.asarray(rows.T @ multipliers)


def _moves(state: DualState) -> sparse.csr_array:
    """The displacements that the supports and the symmetry allow, each as far as it yields."""
    (k, n, d), basis = state.field.shape, state.program.bars.dofs.basis()
    volumes = np.bincount(state.program.members.ravel(), np.repeat(state.volumes, 2), n)
    volumes = basis.power(2).T @ np.tile(np.repeat(volumes, d), k)
    return sparse.csr_array(basis @ sparse.diags_array(volumes.clip(1e-30) ** -0.5))


def _bars(dual: Dual, state: DualState, others: Ints) -> _Bars:
    ends = np.vstack([state.program.members, others])
    span = spans(dual.points, ends)
    squares = np.einsum("md,md->m", span, span)
    return _Bars(dual.scores(state)[0], dual.length_unit, ends, span, squares)
