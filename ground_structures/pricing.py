"""Find the candidates that a displacement field strains most, a block of pairs at a time."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from .arrays import Bools, Floats, Ints
from .blocks import PairProduct
from .candidates import NodePairs, ordered_pairs
from .sightlines import among, pair_keys

# Below this many nodes a second thread costs more than it saves.
_THREADED_FROM = 1500


@dataclass(frozen=True)
class PairBlock:
    """Every pair of one of the nodes `rows` with one of the nodes `columns`."""

    rows: Ints
    columns: Ints
    squared_lengths: Floats
    products: list[PairProduct]

    def strains(self) -> Iterator[Floats]:
        """A new array for each load case, which the caller may overwrite."""
        for product in self.products:
            block = product.block(self.rows, self.columns)
            yield np.divide(block, self.squared_lengths, out=block)


Score = Callable[[PairBlock], Floats]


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


def price(
    candidates: NodePairs,
    displacements: Floats,
    score: Score,
    floor: float,
    known: Ints,
    reach: float = np.inf,
    threads: int = 1,
) -> Priced:
    """Search the candidates up to `reach` long, other than `known`, for scores above `floor`.

    `displacements` has shape (cases, nodes, d). Memory is linear in the number of nodes.
    """
    points, tiles = candidates.points, candidates.tiles
    centred = points - points.mean(axis=0)
    squares = PairProduct(centred, centred)
    products = [PairProduct(centred, field - field.mean(axis=0)) for field in displacements]
    known_keys = np.sort(pair_keys(known, len(points)))
    reach = min(reach, candidates.max_length)

    def search(tile: int) -> tuple[Ints, Floats]:
        rows = tiles.groups[tile]
        found, values = [], []
        for columns in tiles.partners(tile, reach):
            squared = squares.block(rows, columns)
            # A node paired with itself has no length; such entries are discarded below.
            with np.errstate(all="ignore"):
                scores = score(PairBlock(rows, columns, squared, products)).ravel()
            hits = np.flatnonzero(scores > floor)
            hits = hits[squared.ravel()[hits] <= (1.001 * reach) ** 2]
            pairs, once = ordered_pairs(rows, columns, *np.divmod(hits, len(columns)))
            found.append(pairs[once])
            values.append(scores[hits[once]])
        pairs, scores = np.vstack(found), np.concatenate(values)
        new = np.flatnonzero(candidates.admits(pairs))
        new = new[~among(pair_keys(pairs[new], len(points)), known_keys)]
        best = new[_best_at_a_node(pairs[new], scores[new], len(points))]
        return pairs[best], scores[best]

    workers = threads if len(points) >= _THREADED_FROM else 1
    with ThreadPoolExecutor(workers) as pool:
        found, values = zip(*pool.map(search, range(len(tiles.groups))), strict=True)
    pairs, scores = np.vstack(found), np.concatenate(values)
    best = _best_at_a_node(pairs, scores, len(points))
    return Priced(pairs[best], scores[best], float(scores.max(initial=floor)))


def _best_at_a_node(pairs: Ints, scores: Floats, node_count: int) -> Bools:
    """One bar a node at most: the first with that node's highest score."""
    ends, both = pairs.ravel(), np.repeat(scores, 2)
    highest = np.full(node_count, -np.inf)
    np.maximum.at(highest, ends, both)
    winners = np.flatnonzero(both == highest[ends])
    _, first = np.unique(ends[winners], return_index=True)
    best = np.zeros(len(pairs), dtype=bool)
    best[winners[first] // 2] = True
    return best
