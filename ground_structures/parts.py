"""Which things hang together."""

import numpy as np
from scipy import sparse

from .arrays import Ints


def connected_parts(pairs: Ints, count: int) -> Ints:
    """A label from 0 for each of `count` things, equal where the (p, 2) `pairs` join them."""
    from scipy.sparse.csgraph import connected_components

    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)
