"""Which things hang together."""

import sys

import numpy as np
from scipy import sparse

from .arrays import Ints

# Up to this many pairs, plain Python is quicker than a sparse matrix.
_FEW = 150


def connected_parts(pairs: Ints, count: int) -> Ints:
    """A label from 0 for each of `count` things, equal where the (p, 2) `pairs` join them."""
    if len(pairs) <= _FEW:
        return _by_union(pairs, count)
    if (labels := _one_part(pairs, count)) is not None:
        return labels
    from scipy.sparse.csgraph import connected_components

    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)


def _by_union(pairs: Ints, count: int) -> Ints:
    """Parts are numbered in the order of their first things, as csgraph has them."""
    earlier: dict[int, int] = {}

    def first(thing: int) -> int:
        while thing in earlier:
            thing = earlier[thing]
        return thing

    for pair in pairs.tolist():
        low, high = sorted(map(first, pair))
        if low < high:
            earlier[high] = low
    firsts = np.arange(count)
    firsts[list(earlier)] = [first(thing) for thing in earlier]
    return np.asarray((np.cumsum(firsts == np.arange(count)) - 1)[firsts])


def _one_part(pairs: Ints, count: int) -> Ints | None:
    """If all pairs plainly hang together. That is usual, and csgraph is slow to import."""
    if not 0 < len(pairs) < 30_000 or "scipy.sparse.csgraph" in sys.modules:
        return None
    reached, left = np.arange(count) == pairs.min(), pairs
    while len(left) and (touching := reached[left].any(axis=1)).any():
        reached[left[touching]], left = True, left[~touching]
    if len(left):
        return None
    return np.unique(np.where(reached, pairs.min(), np.arange(count)), return_inverse=True)[1]
