"""The bars a design may choose from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .arrays import Bools, Floats, Ints
from .blocks import Tiles, runs
from .domains import COINCIDENT, Domain
from .matrices import bar_lengths
from .nodes import Nodes
from .sightlines import Sightlines, distinct

# The shortest bars reach this many cells, and a loose node this many neighbours, by dimension.
_SHORT_REACH = {2: 2.3, 3: 1.5}
_NEIGHBOURS = {2: 16, 3: 26}
# Up to this many nodes, whether a pair stays in the domain is remembered, as one bit.
_REMEMBERED = 30_000
_COMPARED = 10_000


class Candidates(ABC):
    """A set of bars between the (n, d) `points`."""

    points: Floats

    @property
    @abstractmethod
    def count(self) -> int:
        """How many bars there are."""

    @abstractmethod
    def blocks(self) -> Iterator[Ints]:
        """Every bar once, as (b, 2) pairs of nodes, a block at a time."""

    def members(self) -> Ints:
        """Every bar, in one (m, 2) array."""
        return np.vstack(list(self.blocks()))

    def short(self, level: int = 0) -> Ints:
        """Bars to start a design from. Each `level` gives about twice as many, until all."""
        return self.members()


class ListedBars(Candidates):
    """The bars of a given truss, in their order."""

    def __init__(self, points: Floats, members: Ints) -> None:
        self.points = points
        self._members = members

    @property
    def count(self) -> int:
        return len(self._members)

    def blocks(self) -> Iterator[Ints]:
        yield self._members


class NodePairs(Candidates):
    """Every pair of nodes, up to `max_length` apart, that stays in `domain`.

    Unless `overlapping`, a pair may pass through no third node. The pairs are never listed: they
    are counted, and tested on request.
    """

    def __init__(
        self,
        nodes: Nodes,
        max_length: float | None = None,
        domain: Domain | None = None,
        overlapping: bool = False,
    ) -> None:
        self.overlapping = overlapping
        self._domain = None if domain is None or domain.convex else domain
        self.points = nodes.points
        self.max_length = np.inf if max_length is None else max_length * (1 + COINCIDENT)
        self.tiles = Tiles.of(nodes.points)
        self._cells = nodes.cells
        self._sightlines = Sightlines(nodes)
        self._node_at = np.full(self._sightlines.coprime.shape, -1)
        self._node_at[tuple(nodes.cells.T)] = np.arange(len(nodes.cells))

    @property
    def divisions(self) -> Ints:
        """Of the grid along each axis; zeros if there is none."""
        return (
            np.ptp(self._cells, axis=0) if len(self._cells) else np.zeros(len(self.points[0]), int)
        )

    def admits(self, pairs: Ints) -> Bools:
        """Which of the (p, 2) pairs, each with its lower node first, are candidates."""
        if self._domain is not None and len(self.points) <= _REMEMBERED:
            bits = self._remembered[pairs[:, 0], pairs[:, 1] >> 3] >> (pairs[:, 1] & 7)
            return (bits & 1).astype(bool)
        return self._test(pairs)

    def is_kept_by(self, images: Ints) -> bool:
        """Whether a mirror that takes each node to these takes every candidate to another."""
        if self._domain is None:
            return True
        if (count := len(self.points)) > _COMPARED:
            return False
        table = np.unpackbits(self._remembered, axis=1, count=count, bitorder="little")
        table |= table.T
        return bool(np.array_equal(table[images][:, images], table))

    def _test(self, pairs: Ints) -> Bools:
        if self.overlapping:
            admitted = np.ones(len(pairs), dtype=bool)
        else:
            admitted = self._sightlines.clear(pairs[:, 0], pairs[:, 1])
        if np.isfinite(self.max_length):
            admitted &= bar_lengths(self.points, pairs) <= self.max_length
        if self._domain is not None:
            admitted[admitted] = self._domain.holds(*self.points[pairs[admitted].T])
        return admitted

    @cached_property
    def _remembered(self) -> NDArray[np.uint8]:
        count = len(self.points)
        table = np.zeros((count, (count + 7) // 8), dtype=np.uint8)
        for pairs in self._nearby():
            low, high = pairs[self._test(pairs)].T
            np.bitwise_or.at(table, (low, high >> 3), (1 << (high & 7)).astype(np.uint8))
        return table

    @cached_property
    def count(self) -> int:
        if self.overlapping or self._domain is not None:
            return sum(map(len, self.blocks()))
        loose = range(len(self._cells), len(self.points))
        at_loose = sum(len(self._joining(node, np.arange(node))) for node in loose)
        cut = bar_lengths(self.points, self._sightlines.cut) <= self.max_length
        return self._count_on_grid() - int(cut.sum()) + at_loose

    def blocks(self) -> Iterator[Ints]:
        return (pairs[self.admits(pairs)] for pairs in self._nearby())

    def _nearby(self) -> Iterator[Ints]:
        for tile, rows in enumerate(self.tiles.groups):
            for columns in runs(self.tiles.near(tile, self.max_length)):
                row, column = np.indices((len(rows), len(columns))).reshape(2, -1)
                pairs, once = ordered_pairs(rows, columns, row, column)
                yield pairs[once]

    def members(self) -> Ints:
        return distinct(super().members(), len(self.points))

    def short(self, level: int = 0) -> Ints:
        d = self.points.shape[1]
        found = [self._grid_pairs(_SHORT_REACH[d] * 2 ** (level / d))]
        everyone = np.arange(len(self.points))
        for node in range(len(self._cells), len(self.points)):
            pairs = self._joining(node, np.delete(everyone, node))
            nearest = np.argsort(bar_lengths(self.points, pairs), kind="stable")
            found.append(pairs[nearest[: _NEIGHBOURS[d] * 2**level]])
        return distinct(np.vstack(found), len(self.points))

    def _joining(self, node: int, others: Ints) -> Ints:
        pairs = np.column_stack([np.minimum(others, node), np.maximum(others, node)])
        return pairs[self.admits(pairs)]

    def _grid_pairs(self, reach: float) -> Ints:
        shape: Ints = np.array(self._node_at.shape)
        most = np.minimum(int(reach), shape - 1)
        offsets = np.indices(tuple(2 * most + 1)).reshape(len(shape), -1).T - most
        offsets = offsets[len(offsets) // 2 + 1 :]  # one of each opposite pair
        found = [np.empty((0, 2), dtype=np.intp)]
        for offset in offsets[np.linalg.norm(offsets, axis=1) <= reach]:
            ends = self._cells + offset
            starts = np.flatnonzero(((ends >= 0) & (ends < shape)).all(axis=1))
            pairs = np.column_stack([starts, self._node_at[tuple(ends[starts].T)]])
            found.append(pairs[pairs[:, 1] >= 0])
        pairs = np.vstack(found)
        return pairs[self.admits(pairs)]

    def _count_on_grid(self) -> int:
        """The grid's autocorrelation counts the pairs at each offset."""
        if len(self._cells) < 2:
            return 0
        shape: Ints = np.array(self._node_at.shape)
        padded, axes = tuple(2 * shape - 1), tuple(range(len(shape)))
        spectrum = np.fft.rfftn(self._node_at >= 0, padded, axes)
        pairs = np.rint(np.fft.irfftn(abs(spectrum) ** 2, padded, axes)).astype(np.int64).ravel()
        wrapped = np.indices(padded).reshape(len(shape), -1).T
        offsets = np.minimum(wrapped, 2 * shape - 1 - wrapped)
        extent = np.ptp(self.points[: len(self._cells)], axis=0)
        spacing = extent / np.maximum(np.ptp(self._cells, axis=0), 1)
        allowed = self._sightlines.coprime[tuple(offsets.T)]
        allowed &= np.linalg.norm(offsets * spacing, axis=1) <= self.max_length
        return int(pairs[allowed].sum()) // 2


def ordered_pairs(rows: Ints, columns: Ints, row: Ints, column: Ints) -> tuple[Ints, Bools]:
    """The node pairs at positions (`row`, `column`) of a block, lower node first.

    A tile's first block starts with the tile itself, where each pair stands twice and each node
    meets itself. The mask marks the entries that count.
    """
    first, second = rows[row], columns[column]
    once = column > row if columns[0] == rows[0] else np.ones(len(row), dtype=bool)
    return np.column_stack([np.minimum(first, second), np.maximum(first, second)]), once
