"""Find the candidates that a displacement field strains most, a block of pairs at a time."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .arrays import Floats, Ints
from .blocks import PairProduct, Tiles, runs
from .candidates import NodePairs
from .sightlines import among, pair_keys

# Below this many nodes a second thread costs more than it saves.
_THREADED_FROM = 1500
# Tiles times nodes whose hits are sifted together.
_BATCH = 60_000


class Strained(Protocol):
    """Some bars under a displacement field."""

    @property
    def squared_lengths(self) -> Floats: ...

    @property
    def nodes(self) -> tuple[Ints, Ints]:
        """At the two ends. They broadcast to the shape of the lengths."""

    def strains(self) -> Iterator[Floats]:
        """A new array for each load case, which the caller may overwrite."""


@dataclass(frozen=True)
class PairBlock:
    """Every pair of one of the nodes `rows` with one of the nodes `columns`."""

    rows: Ints
    columns: Ints
    squared_lengths: Floats
    products: list[PairProduct]

    @property
    def nodes(self) -> tuple[Ints, Ints]:
        return self.rows[:, None], self.columns

    def strains(self) -> Iterator[Floats]:
        for product in self.products:
            block = product.block(self.rows, self.columns)
            yield np.divide(block, self.squared_lengths, out=block)


Score = Callable[[Strained], Floats]


@dataclass(frozen=True)
class Priced:
    """The best-scoring bar at each node, and a score that no bar searched exceeds."""

    members: Ints
    scores: Floats
    ceiling: float

    def joined(self, other: "Priced", node_count: int) -> "Priced":
        """With the bars of a search that covered no more than this one."""
        members = np.vstack([self.members, other.members])
        once = np.unique(pair_keys(members, node_count), return_index=True)[1]
        return Priced(members[once], np.append(self.scores, other.scores)[once], self.ceiling)


@dataclass(frozen=True)
class Images:
    """Mirrors under which every score is the same, so that one bar of each set is searched."""

    nodes: Ints
    """(g, n), with the identity first."""
    tiles: Tiles
    """Of the nodes on one side of every plane."""

    @classmethod
    def of(cls, candidates: NodePairs, nodes: Ints) -> "Images":
        points = candidates.points
        lowest = points[nodes].sum(axis=2).argmin(axis=0)
        return cls(nodes, Tiles.of(points, np.flatnonzero(lowest == 0)))

    def leading(self, pairs: Ints) -> Ints:
        count = self.nodes.shape[1]
        keys = np.min([pair_keys(each[pairs], count) for each in self.nodes], axis=0)
        return np.column_stack(np.divmod(keys, count))


def price(
    candidates: NodePairs,
    displacements: Floats,
    score: Score,
    floor: float,
    known: Ints,
    reach: float = np.inf,
    threads: int = 1,
    images: Images | None = None,
) -> Priced:
    """Search the candidates up to `reach` long, other than `known`, for scores above `floor`.

    `displacements` has shape (cases, nodes, d). Memory is linear in the number of nodes.
    """
    points, tiles = candidates.points, (images or candidates).tiles
    centred = points - points.mean(axis=0)
    squares = PairProduct(centred, centred)
    products = [PairProduct(centred, field - field.mean(axis=0)) for field in displacements]
    known_keys = np.sort(pair_keys(known, len(points)))
    reach = min(reach, candidates.max_length)

    def search(some: Ints) -> tuple[Ints, Floats]:
        firsts, seconds, values = [], [], []
        for tile in some.tolist():
            rows, near = tiles.groups[tile], tiles.near(tile, reach)
            for columns in runs(near if images is None else images.nodes[:, near].ravel()):
                squared = squares.block(rows, columns)
                # A node paired with itself has no length; such entries are discarded below.
                with np.errstate(all="ignore"):
                    scores = score(PairBlock(rows, columns, squared, products)).ravel()
                hits = np.flatnonzero(scores > floor)
                hits = hits[squared.ravel()[hits] <= (1.001 * reach) ** 2]
                row, column = np.divmod(hits, len(columns))
                firsts.append(rows[row])
                seconds.append(columns[column])
                values.append(scores[hits])
        first, second, scores = map(np.concatenate, (firsts, seconds, values))
        pairs = np.column_stack([np.minimum(first, second), np.maximum(first, second)])
        new = np.flatnonzero(first != second)
        new = new[candidates.admits(pairs[new])]
        pairs, scores = pairs[new] if images is None else images.leading(pairs[new]), scores[new]
        new = np.flatnonzero(~among(pair_keys(pairs, len(points)), known_keys))
        best = new[_best_at_a_node(pairs[new], scores[new], len(points), images)]
        return pairs[best], scores[best]

    count = len(tiles.groups)
    if len(points) < _THREADED_FROM:
        parts = [search(np.arange(count))]
    else:
        batches = max(threads, count * len(points) // _BATCH)
        with ThreadPoolExecutor(threads) as pool:
            each = [np.arange(start, count, batches) for start in range(min(batches, count))]
            parts = list(pool.map(search, each))
    pairs, scores = np.vstack([p for p, _ in parts]), np.concatenate([s for _, s in parts])
    best = _best_at_a_node(pairs, scores, len(points), images)
    return Priced(pairs[best], scores[best], float(scores.max(initial=floor)))


def _best_at_a_node(pairs: Ints, scores: Floats, node_count: int, images: Images | None) -> Ints:
    """One bar a node at most: the last with that node's highest score. None comes twice."""
    ends, both = pairs.ravel(), np.repeat(scores, 2)
    ends = ends if images is None else images.nodes.min(axis=0)[ends]
    highest, best = np.full(node_count, -np.inf), np.full(node_count, -1)
    np.maximum.at(highest, ends, both)
    winners = np.flatnonzero(both == highest[ends])
    best[ends[winners]] = winners // 2
    best = best[best >= 0]
    return best[np.unique(pair_keys(pairs[best], node_count), return_index=True)[1]]
