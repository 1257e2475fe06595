"""The linear map from the unknowns that all bars share to what each bar feels of them.

    head  (n + r,)        y, the free displacements of every load case, then r scalars like lambda
    v     (k + h + r, m)  for each bar its strain in each of the k cases; with self-weight (h = 1)
                          the work of a unit volume's weight, its "drop"; then the same r scalars

A matrix that is a sum over the bars of (dv/dhead)^T W_i (dv/dhead) has the pattern of a stiffness
matrix, with a dense border for the scalars. The border stays out of the factorisation.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures.arrays import Floats, Ints
from ground_structures.assembly import StiffnessPattern, Turn
from ground_structures.matrices import end_difference, spans

from ..factorisation import Factoriser, SingularMatrixError, Solve
from ..mechanics.loading import Loading
from ..mechanics.statics import joined

# Each diagonal entry grows by this fraction: a few roundings, which keeps the pivots positive.
_ROUNDING = 2e-15


class Bars:
    def __init__(self, points: Floats, members: Ints, loading: Loading, scalars: int) -> None:
        self.members = members
        self.cases = len(loading)
        self._gravity = loading.gravity if loading.heavy else None
        self.measures = self.cases + loading.heavy
        self._supports = loading.supports
        self._inclined = any(len(supports.rollers) for supports in loading.supports)
        span = spans(points, members)
        squares = np.einsum("ij,ij->i", span, span)
        self.lengths: Floats = np.sqrt(squares)
        self._gauges = span / squares[:, None]
        self._strain = end_difference(self._gauges, members, len(points))
        self._strain_transposed = self._strain.T
        free = np.array([supports.free for supports in loading.supports])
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
        if self._inclined:
            field = np.array([s.from_own(y) for s, y in zip(self._supports, field, strict=True)])
        return field

    def head(self, field: Floats, scalars: Floats) -> Floats:
        if self._inclined:
            field = np.array([s.to_own(y) for s, y in zip(self._supports, field, strict=True)])
        return np.concatenate([field.ravel()[self._slots], scalars])

    def measure(self, head: Floats) -> Floats:
        """v."""
        scalars, field = head[self.unknowns :], self.field(head)
        v = np.empty((self.measures + len(scalars), len(self.members)))
        for case, y in enumerate(field):
            v[case] = self._strain @ y.ravel()
        if self._gravity is not None:
            v[self.cases] = drops(field, self._gravity)[self.members].mean(axis=1)
        v[self.measures :] = scalars[:, None]
        return v

    def gather(self, v: Floats) -> Floats:
        """The transpose of `measure`."""
        field = np.array([self._strain_transposed @ row for row in v[: self.cases]])
        field = field.reshape(self._shape)
        if self._gravity is not None:
            halves = np.bincount(
                self.members.ravel(), np.repeat(v[self.cases] / 2, 2), len(field[0])
            )
            field += halves[:, None] * self._gravity[:, None]
        return self.head(field, v[self.measures :].sum(axis=1))

    def strain_matrix(self) -> sparse.csr_array:
        """The map from y to the strains, case after case, if no support is inclined."""
        return sparse.csr_array(sparse.block_diag([self._strain] * self.cases))[:, self._slots]

    def factorise(self, w: Floats, corner: Floats, alpha: float) -> Solve:
        """Solve with the sum over the bars of `w`, with `corner` on the scalars, and alpha I."""
        k, n = self.measures, self.unknowns
        matrix = self._assembled(w[:k, :k])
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

    def _assembled(self, w: Floats) -> sparse.csc_array:
        size = self._shape[2] * self.cases
        if self._gravity is None:
            blocks = np.einsum("ipq,abi->ipaqb", self._outer, w, order="C")
            return self._pattern.assemble(blocks.reshape(-1, size, size), self._turn)
        blocks = self._readings.mT @ (np.moveaxis(w, 2, 0) @ self._readings)
        return self._pattern.assemble_whole(blocks.reshape(-1, 2, size, 2, size), self._turn)

    @cached_property
    def _outer(self) -> Floats:
        return self._gauges[:, :, None] * self._gauges[:, None, :]

    @cached_property
    def _readings(self) -> Floats:
        """Each bar's strains and drop, as rows over the unknowns of its two ends."""
        assert self._gravity is not None
        m, k = len(self.members), self.cases
        strains = np.einsum("e,ip,ab->iaepb", [-1.0, 1.0], self._gauges, np.eye(k))
        drop = np.broadcast_to(self._gravity.T / 2, (m, 1, *strains.shape[2:]))
        return np.hstack([strains, drop]).reshape(m, k + 1, -1)

    @cached_property
    def _turn(self) -> Turn:
        k, _, d = self._shape
        nodes = np.unique(np.concatenate([supports.rollers for supports in self._supports]))
        frames = np.zeros((len(nodes), d, k, d, k))
        for case, supports in enumerate(self._supports):
            frames[:, :, case, :, case] = np.eye(d)
            frames[np.searchsorted(nodes, supports.turn[0]), :, case, :, case] = supports.turn[1]
        return nodes, frames.reshape(len(nodes), d * k, d * k)

    @cached_property
    def _pattern(self) -> StiffnessPattern:
        return StiffnessPattern(self.members, self._free.reshape(len(self._free), -1))


def drops(field: Floats, gravity: Floats) -> Floats:
    """For each node, the work of a unit volume's weight there, summed over the cases."""
    return np.einsum("knd,kd->n", field, gravity)
