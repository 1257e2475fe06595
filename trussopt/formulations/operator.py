"""The linear map from the unknowns that all bars share to what each bar sees of them.

    shared  (n + r,)        y, the free displacements of every scenario, then r scalars like lambda
    v       (k + h + r, m)  for each bar: its strain in each of the k scenarios; with self-weight
                            (h = 1) the work that a unit volume's weight does on y; the r scalars

A matrix that is a sum over the bars of (dv/dshared)^T W_i (dv/dshared) has the pattern of a
stiffness matrix, with a dense border for the scalars. The border stays out of the factorisation.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures import ElementMatrices
from ground_structures.arrays import Floats
from ground_structures.matrices import lumping_matrix
from trussopt.base.factorisation import Factoriser, SingularMatrixError, Solve
from trussopt.domain.mechanics.dofs import DegreesOfFreedom
from trussopt.domain.mechanics.scenarios import Scenarios

# Each diagonal entry grows by this fraction: a few roundings, which keeps the pivots positive.
_ROUNDING = 2e-15


class BarOperator:
    def __init__(self, A: ElementMatrices, scenarios: Scenarios, scalars: int) -> None:
        self.A, self.cases = A, len(scenarios)
        self.dofs = DegreesOfFreedom(A.members, scenarios.supports)
        self.size = self.dofs.size + scalars
        self._gravity = scenarios.gravity if scenarios.has_self_weight else None
        self._node_count = scenarios.loads.shape[1]
        self._own_rows = self.cases + scenarios.has_self_weight
        self._factoriser = Factoriser()

    def field(self, shared: Floats) -> Floats:
        """y, as (k, nodes, d)."""
        return self.dofs.expand(shared[: self.dofs.size])

    def scalars(self, shared: Floats) -> Floats:
        return shared[self.dofs.size : self.size]

    def shared_unknowns(self, field: Floats, scalars: Floats) -> Floats:
        return np.concatenate([self.dofs.restrict(field), scalars])

    def apply(self, shared: Floats) -> Floats:
        """v."""
        scalars, y = self.scalars(shared), self.field(shared)
        v = np.empty((self._own_rows + len(scalars), len(self.A)))
        v[: self.cases] = self.A.strains(y)
        if self._gravity is not None:
            v[self.cases] = nodal_weight_work(y, self._gravity) @ self._lumping
        v[self._own_rows :] = scalars[:, None]
        return v

    def apply_transpose(self, v: Floats) -> Floats:
        forces = self.A.nodal_forces(v[: self.cases])
        if self._gravity is not None:
            forces += (self._lumping @ v[self.cases])[:, None] * self._gravity[:, None]
        return self.shared_unknowns(forces, v[self._own_rows :].sum(axis=1))

    def factorise(self, w: Floats, corner: Floats, alpha: float) -> Solve:
        """Solve with the sum over the bars of `w`, with `corner` on the scalars, and alpha I.

        The matrix is [[K, C^T], [C, D]]. K is factorised, and the scalars come from the small
        Schur complement D - C K^-1 C^T.
        """
        k, n = self._own_rows, self.dofs.size
        matrix = self._assembled(w[:k, :k])
        diagonal = matrix.indptr[:-1]
        matrix.data[diagonal] = matrix.data[diagonal] * (1 + _ROUNDING) + alpha
        solve = self._factoriser(matrix).solve
        if self.size == n:
            return solve

        border = np.array([self.apply_transpose(row) for row in w[k:]])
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
        pattern, frames = self.dofs.pattern, self.dofs.frames
        if self._gravity is None:
            return pattern.assemble(self.A.blocks(w), frames)
        size = self._gravity.size
        blocks = self._rows_at_ends.mT @ (np.moveaxis(w, 2, 0) @ self._rows_at_ends)
        return pattern.assemble_whole(blocks.reshape(-1, 2, size, 2, size), frames)

    @cached_property
    def _lumping(self) -> sparse.csc_array:
        return lumping_matrix(self.A.members, self._node_count)

    @cached_property
    def _rows_at_ends(self) -> Floats:
        """Each bar's strains and self-weight work, as rows over the unknowns of its two ends."""
        assert self._gravity is not None
        m, k = len(self.A), self.cases
        strains = np.einsum("e,ip,ab->iaepb", [-1.0, 1.0], self.A.gradients, np.eye(k))
        work = self._lumping.data.reshape(m, 1, 2, 1, 1) * self._gravity.T
        return np.hstack([strains, work]).reshape(m, k + 1, -1)


def nodal_weight_work(field: Floats, gravity: Floats) -> Floats:
    """For each node, the work of a unit volume's weight there, summed over the scenarios."""
    return np.einsum("knd,kd->n", field, gravity)
