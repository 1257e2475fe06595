"""The rule that a candidate bar passes through no third node."""

import numpy as np

from .arrays import Bools, Floats, Ints
from .nodes import Nodes

# Unit vectors closer than this point the same way.
PARALLEL = 1e-9
# Sorting by the component along this vector brings equal directions together. Its entries are
# far from any simple ratio, so that different grid directions do not tie.
_SORTING_AXIS = np.array([1.0, np.pi / 7, np.e / 11])


def pair_keys(members: Ints, node_count: int) -> Ints:
    """One integer for each pair, whichever way round it is given."""
    first, second = members[:, 0], members[:, 1]
    return np.asarray(np.minimum(first, second) * node_count + np.maximum(first, second))


def distinct(members: Ints, node_count: int) -> Ints:
    """Each pair once, with its lower node first, in order."""
    return np.column_stack(np.divmod(np.unique(pair_keys(members, node_count)), node_count))


def bar_positions(wanted: Ints, members: Ints, node_count: int) -> Ints:
    """The position of each `wanted` bar among `members`, or -1 if it is not there."""
    keys, sought = pair_keys(members, node_count), pair_keys(wanted, node_count)
    order = np.argsort(keys)
    found = order[np.searchsorted(keys, sought, sorter=order) % len(keys)]
    return np.where(keys[found] == sought, found, -1)


def among(keys: Ints, ordered: Ints) -> Bools:
    """Which of `keys` occur in the sorted array `ordered`."""
    if not len(ordered):
        return np.zeros(len(keys), dtype=bool)
    return np.asarray(ordered[np.searchsorted(ordered, keys) % len(ordered)] == keys)


class Sightlines:
    """Which pairs of nodes see each other.

    Two grid points do when their offset has no common divisor and no loose node lies between them.
    A loose node sees the nearest node in each direction.
    """

    def __init__(self, nodes: Nodes) -> None:
        self._cells = np.ascontiguousarray(nodes.cells.T)
        self._on_grid = len(nodes.cells)
        self._count = len(nodes.points)
        shape = tuple(nodes.cells.max(axis=0, initial=0) + 1)
        self.coprime: Bools = np.gcd.reduce(np.indices(shape), axis=0) == 1
        """Indexed by the size of a grid offset along each axis."""
        self._seen = np.zeros((self._count - self._on_grid, self._count), dtype=bool)
        cut = [np.empty((0, 2), dtype=np.intp)]
        for row, node in enumerate(range(self._on_grid, self._count)):
            others = np.delete(np.arange(self._count), node)
            self._seen[row, _nearest_each_way(nodes.points, node, others)[0]] = True
            if self._on_grid:
                nearest, directions = _nearest_each_way(nodes.points, node, others[: self._on_grid])
                cut.append(nearest[_opposite_pairs(directions)])
        pairs = np.vstack(cut)
        pairs = pairs[self._coprime(pairs[:, 0], pairs[:, 1])]
        self._cut_keys = np.unique(pair_keys(pairs, self._count))

    @property
    def cut(self) -> Ints:
        """(c, 2) pairs of grid points that only a loose node keeps apart."""
        return np.column_stack(np.divmod(self._cut_keys, self._count))

    def clear(self, low: Ints, high: Ints) -> Bools:
        """Which pairs, given with `low` < `high`, have no node between them."""
        clear = np.empty(len(low), dtype=bool)
        loose = high >= self._on_grid
        clear[loose] = self._seen[high[loose] - self._on_grid, low[loose]]
        low, high = low[~loose], high[~loose]
        clear[~loose] = self._coprime(low, high) & ~among(low * self._count + high, self._cut_keys)
        return clear

    def _coprime(self, low: Ints, high: Ints) -> Bools:
        return np.asarray(self.coprime[tuple(abs(axis[high] - axis[low]) for axis in self._cells)])


def _sorted_runs(directions: Floats) -> tuple[Ints, Bools]:
    """An order that puts equal directions side by side, and where one repeats the one before."""
    order = np.argsort(directions @ _SORTING_AXIS[: directions.shape[1]])
    return order, np.abs(np.diff(directions[order], axis=0)).max(axis=1) < PARALLEL


def _nearest_each_way(points: Floats, node: int, others: Ints) -> tuple[Ints, Floats]:
    offsets = points[others] - points[node]
    distances = np.linalg.norm(offsets, axis=1)
    directions = offsets / distances[:, None]
    order, repeats = _sorted_runs(directions)
    starts = np.append(True, ~repeats)
    nearest = order[np.lexsort((distances[order], np.cumsum(starts)))][starts]
    return others[nearest], directions[nearest]


def _opposite_pairs(directions: Floats) -> Ints:
    """(p, 2) positions of directions that are each other's reverse; no two are equal."""
    order, repeats = _sorted_runs(np.vstack([directions, -directions]))
    return np.column_stack([order[:-1][repeats], order[1:][repeats]]) % max(len(directions), 1)
