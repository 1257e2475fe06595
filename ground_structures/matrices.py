"""The equilibrium matrix, and the element matrices A_i that follow from it.

Degree of freedom `node * d + axis` is that node's movement along that axis.
"""

import numpy as np
from scipy import sparse

from .arrays import Floats, Ints


def spans(points: Floats, members: Ints) -> Floats:
    """(m, d) vectors from each bar's first node to its second."""
    return points[members[:, 1]] - points[members[:, 0]]


def bar_lengths(points: Floats, members: Ints) -> Floats:
    """(m,) lengths."""
    span = spans(points, members)
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", span, span)))


def end_difference(vectors: Floats, members: Ints, node_count: int) -> sparse.csr_array:
    """Row i maps displacements y to `vectors[i]` . (y at the second end - y at the first)."""
    count, d = vectors.shape
    columns = (members[:, :, None] * d + np.arange(d)).ravel()
    starts = np.arange(0, 2 * d * count + 1, 2 * d)
    values = np.hstack([-vectors, vectors]).ravel()
    return sparse.csr_array((values, columns, starts), shape=(count, node_count * d))


def equilibrium_matrix(points: Floats, members: Ints) -> sparse.csc_array:
    """B, with B @ forces = loads and tension positive. Column i is b_i, the direction cosines."""
    cosines = spans(points, members) / bar_lengths(points, members)[:, None]
    return end_difference(cosines, members, len(points)).T


class ElementMatrices:
    """A_i = (E / l_i^2) b_i b_i^T, the stiffness of bar i for unit volume, made on request.

    With several load cases A_i is block diagonal, one block a case.
    """

    def __init__(
        self, points: Floats, members: Ints, youngs_modulus: float = 1.0, cases: int = 1
    ) -> None:
        self._columns = equilibrium_matrix(points, members)
        self._factors = youngs_modulus / bar_lengths(points, members) ** 2
        self._cases = cases

    def __len__(self) -> int:
        return len(self._factors)

    def __getitem__(self, index: int) -> sparse.csr_array:
        factor, b = self._factors[index], self._columns[:, [index]]
        return self._repeat(factor * (b @ b.T))

    def stiffness(self, volumes: Floats) -> sparse.csr_array:
        """The sum of volume_i A_i."""
        weights = sparse.diags_array(volumes * self._factors)
        return self._repeat(self._columns @ weights @ self._columns.T)

    def _repeat(self, block: sparse.sparray) -> sparse.csr_array:
        return sparse.csr_array(sparse.block_diag([block] * self._cases))
