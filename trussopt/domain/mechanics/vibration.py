"""Natural frequencies, with the bars' consistent mass and masses at the nodes."""

import numpy as np

from ground_structures.arrays import Floats, Ints

from .statics import SpringNetwork, whole
from .supports import Supports

_DENSE_UP_TO = 600


def natural_frequencies(
    held: tuple[Floats, Ints, Supports],
    stiffnesses: Floats,
    bar_masses: Floats,
    node_masses: Floats,
    count: int,
) -> Floats:
    """The lowest `count`, in Hz, of (points, members, supports) with no mechanism."""
    from scipy.linalg import eigh
    from scipy.sparse.linalg import eigsh

    network, members = SpringNetwork(*held), held[1]
    lumped = node_masses + np.bincount(members.ravel(), np.repeat(bar_masses / 2, 2), len(held[0]))
    # m / 6 [[2, 1], [1, 2]] is half of m at each end, less a spring of m / 6 between them.
    lower = (
        network.stiffness(stiffnesses, 0 * stiffnesses),
        network.matrix(0 * stiffnesses, -bar_masses / 6, lumped),
    )
    K, M = map(whole, lower)
    if K.shape[0] <= _DENSE_UP_TO:
        inverse = eigh(M.toarray(), K.toarray(), eigvals_only=True)[::-1][:count]
        squares = 1 / inverse[inverse > 0]
    else:
        squares = np.sort(
            eigsh(K, count, M, sigma=0, v0=np.ones(K.shape[0]), return_eigenvectors=False)
        )
    return np.sqrt(squares) / (2 * np.pi)
