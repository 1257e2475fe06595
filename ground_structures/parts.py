"""Which things hang together."""

import numpy as np

from .arrays import Ints


def connected_parts(pairs: Ints, count: int) -> Ints:
    """For each of `count` things, the lowest number that the (p, 2) `pairs` join it to.

    SciPy's graph module does this too, but importing it takes longer than most designs' use of it.
    """
    labels = np.arange(count)
    while len(pairs := np.sort(labels[pairs][labels[pairs[:, 0]] != labels[pairs[:, 1]]])):
        np.minimum.at(labels, pairs[:, 1], pairs[:, 0])
        while not np.array_equal(labels, labels[labels]):
            labels = labels[labels]
    return labels
