"""The equilibrium matrix, and the element matrices A_i that follow from it.

Degree of freedom `node * d + axis` is that node's movement along that axis.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from .arrays import Floats, Ints


def spans(points: Floats, members: Ints) -> Floats:
    """(m, d) vectors from each bar's first node to its second."""
    return points.take(members[:, 1], axis=0) - points.take(members[:, 0], axis=0)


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


def lumping_matrix(members: Ints, node_count: int) -> sparse.csc_array:
    """(n, m): puts half of each bar's weight, or mass, at each of its ends."""
    halves, starts = np.full(members.size, 0.5), np.arange(0, members.size + 1, 2)
    return sparse.csc_array((halves, members.ravel(), starts), shape=(node_count, len(members)))


class ElementMatrices:
    """A_i = (E_i / l_i^2) b_i b_i^T, the stiffness of bar i for unit volume.

    With several load cases A_i is block diagonal, one block a case. Only the rows b_i / l_i are
    stored. Displacements y and nodal forces have the shape (cases, nodes, d).
    """

    def __init__(
        self, points: Floats, members: Ints, youngs_modulus: float | Floats = 1.0, cases: int = 1
    ) -> None:
        span = spans(points, members)
        squares = np.einsum("ij,ij->i", span, span)
        self.members = members
        self.lengths: Floats = np.sqrt(squares)
        self.gradients: Floats = span / squares[:, None]
        """(m, d): a bar's strain for a unit move of its second end along each axis."""
        self._strain = end_difference(self.gradients, members, len(points))
        self._strain_transposed = self._strain.T
        self._moduli = np.broadcast_to(youngs_modulus, len(members))
        self._shape = (cases, *points.shape)

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, index: int) -> sparse.csr_array:
        modulus, row = self._moduli[index], self._strain[[index]]
        return self._for_each_case(modulus * (row.T @ row))

    def strains(self, y: Floats) -> Floats:
        """(cases, m): b_i . y / l_i."""
        return np.array([self._strain @ case.ravel() for case in y])

    def energy(self, y: Floats) -> Floats:
        """(m,): y^T A_i y / 2."""
        strains = self.strains(y)
        return self._moduli * np.einsum("ij,ij->j", strains, strains) / 2

    def nodal_forces(self, moments: Floats) -> Floats:
        """The loads that bars balance, from (cases, m) force times length: `strains` transposed."""
        return np.array([self._strain_transposed @ case for case in moments]).reshape(self._shape)

    def stiffness(self, volumes: Floats) -> sparse.csr_array:
        """The sum of volume_i A_i."""
        weights = sparse.diags_array(volumes * self._moduli)
        return self._for_each_case(self._strain_transposed @ weights @ self._strain)

    def blocks(self, weights: Floats) -> Floats:
        """Each bar's share of the matrix of sum_ab weights_abi strain_ai strain_bi.

        `weights` is (cases, cases, m). The (m, d cases, d cases) blocks are those that
        `StiffnessPattern.assemble` takes, with each node's unknowns by axis and then by case.
        """
        size = self._shape[0] * self._shape[2]
        return np.einsum("ipq,abi->ipaqb", self._outer, weights, order="C").reshape(-1, size, size)

    def factor(self) -> sparse.csr_array:
        """G, such that y^T A_i y is the sum over the cases of (G y)^2 in row (case m + i)."""
        return self._for_each_case(sparse.diags_array(np.sqrt(self._moduli)) @ self._strain)

    @cached_property
    def _outer(self) -> Floats:
        return self.gradients[:, :, None] * self.gradients[:, None, :]

    def _for_each_case(self, block: sparse.sparray) -> sparse.csr_array:
        return sparse.csr_array(sparse.block_diag([block] * self._shape[0]))
