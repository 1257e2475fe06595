"""The linear map from the unknowns that all bars share to what each bar feels of them.

    head  (n + r,)    y, the free displacements of every load case, then r scalars such as lambda
    v     (k + r, m)  for each bar its strain in each of the k cases, then the same r scalars

A matrix that is a sum over the bars of (dv/dhead)^T W_i (dv/dhead) has the pattern of a stiffness
matrix, with a dense border for the scalars. The border stays out of the factorisation.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.assembly import StiffnessPattern
from ground_structures.matrices import end_difference, spans

from ..factorisation import Factoriser, SingularMatrixError, Solve
from ..statics import joined

# Each diagonal entry grows by this fraction: a few roundings, which keeps the pivots positive.
_ROUNDING = 2e-15


class Bars:
    """`free` (k, nodes, d) marks the displacements that no support holds."""

    def __init__(self, points: Floats, members: Ints, free: Bools, scalars: int) -> None:
        self.members = members
        self.cases = len(free)
        span = spans(points, members)
        squares = np.einsum("ij,ij->i", span, span)
        self.lengths: Floats = np.sqrt(squares)
        self._gauges = span / squares[:, None]
        self._strain = end_difference(self._gauges, members, len(points))
        self._strain_transposed = self._strain.T
        self._shape = free.shape
        # y runs over nodes, then axes, then cases, so that each node's unknowns lie together.
        self._free = np.moveaxis(free & joined(members, len(points))[:, None], 0, -1)
        self._slots = np.moveaxis(np.arange(free.size).reshape(free.shape), 0, -1)[self._free]
        self.unknowns = len(self._slots)
        self.size = self.unknowns + scalars
        self._factoriser = Factoriser()

    def field(self, head: Floats) -> Floats:
        """(k, nodes, d) displacements."""
        field = np.zeros(self._shape)
        field.ravel()[self._slots] = head[: self.unknowns]
        return field

    def head(self, field: Floats, scalars: Floats) -> Floats:
        return np.concatenate([field.ravel()[self._slots], scalars])

    def measure(self, head: Floats) -> Floats:
        """v."""
        scalars = head[self.unknowns :]
        v = np.empty((self.cases + len(scalars), len(self.members)))
        for case, y in enumerate(self.field(head)):
            v[case] = self._strain @ y.ravel()
        v[self.cases :] = scalars[:, None]
        return v

    def gather(self, v: Floats) -> Floats:
        """The transpose of `measure`."""
        field = np.array([self._strain_transposed @ row for row in v[: self.cases]])
        return self.head(field, v[self.cases :].sum(axis=1))

    def strain_matrix(self) -> sparse.csr_array:
        """The map from y to the strains, case after case."""
        return sparse.csr_array(sparse.block_diag([self._strain] * self.cases))[:, self._slots]

    def factorise(self, w: Floats, corner: Floats, alpha: float) -> Solve:
        """Solve with the sum of the (k + r, k + r, m) `w`, `corner` on the scalars, and alpha I."""
        k, n = self.cases, self.unknowns
        size = self._shape[2] * k
        blocks = np.einsum("ipq,abi->ipaqb", self._outer, w[:k, :k], order="C")
        matrix = self._pattern.assemble(blocks.reshape(-1, size, size))
        diagonal = matrix.indptr[:-1]
        matrix.data[diagonal] = matrix.data[diagonal] * (1 + _ROUNDING) + alpha
        solve = self._factoriser(matrix).solve
        if self.size == n:
            return solve

        border = np.array([self.gather(row) for row in w[k:]])
        coupling = border[:, :n]
        solved = np.array([solve(row) for row in coupling])
        own = border[:, n:] + corner
        schur = own + np.diag(_ROUNDING * own.diagonal() + alpha) - coupling @ solved.T
        try:
            inverse = np.linalg.inv(schur)
        except np.linalg.LinAlgError as error:
            raise SingularMatrixError(str(error)) from error

        def bordered(b: Floats) -> Floats:
            scalars = inverse @ (b[n:] - solved @ b[:n])
            return np.concatenate([solve(b[:n]) - scalars @ solved, scalars])

        return bordered

    @cached_property
    def _outer(self) -> Floats:
        return self._gauges[:, :, None] * self._gauges[:, None, :]

    @cached_property
    def _pattern(self) -> StiffnessPattern:
        return StiffnessPattern(self.members, self._free.reshape(len(self._free), -1))
