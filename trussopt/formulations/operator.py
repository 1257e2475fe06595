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
from ground_structures.arrays import Floats, Ints
from ground_structures.matrices import end_difference, lumping_matrix
from trussopt.base.factorisation import Factoriser, SingularMatrixError, Solve
from trussopt.domain.mechanics.dofs import DegreesOfFreedom
from trussopt.domain.mechanics.folding import FoldedDegrees, Folding
from trussopt.domain.mechanics.scenarios import Scenarios

from .bar_constraint import BarBlocks
from .many_cases import ScenarioFactors, is_cheaper

# Each diagonal entry grows by this fraction: a few roundings, which keeps the pivots positive.
_ROUNDING = 2e-15


class BarOperator:
    def __init__(
        self,
        A: ElementMatrices,
        scenarios: Scenarios,
        scalars: int,
        members: Ints | None = None,
        folding: Folding | None = None,
    ) -> None:
        """`members` are A's, with any materials."""
        self.A, self.cases = A, len(scenarios)
        self.members = A.members if members is None else members
        self.dofs = (
            DegreesOfFreedom(A.members, scenarios.supports)
            if folding is None
            else FoldedDegrees(A.members, folding)
        )
        self._is_folded = folding is not None
        self.size = self.dofs.size + scalars
        self._gravity = scenarios.gravity if scenarios.has_self_weight else None
        self._node_count = scenarios.loads.shape[1]
        self._own_rows = self.cases + scenarios.has_self_weight
        self._factoriser, self._supports = Factoriser(), scenarios.supports

    def field(self, shared: Floats) -> Floats:
        """y, as (k, nodes, d)."""
        return self.dofs.expand(shared[: self.dofs.size])

    def scalars(self, shared: Floats) -> Floats:
        return shared[self.dofs.size : self.size]

    def shared_unknowns(self, field: Floats, scalars: Floats) -> Floats:
        return np.concatenate([self.dofs.values_of(field), scalars])

    def shared_forces(self, field: Floats, scalars: Floats) -> Floats:
        """What does work on the shared unknowns."""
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
        return self.shared_forces(forces, v[self._own_rows :].sum(axis=1))

    def factorise(self, w: BarBlocks, corner: Floats, alpha: float) -> Solve:
        """Solve with the sum over the bars of `w`, with `corner` on the scalars, and alpha I.

        The matrix is [[K, C^T], [C, D]]. K is factorised, and the scalars come from the small
        Schur complement D - C K^-1 C^T.
        """
        k, n = self._own_rows, self.dofs.size
        if w.rest is None and self._decomposes:
            solve = self._by_scenario(w, alpha)
        else:
            matrix = self._assembled(w.rows(slice(k))[:, :k])
            diagonal = matrix.indptr[:-1]
            matrix.data[diagonal] = matrix.data[diagonal] * (1 + _ROUNDING) + alpha
            solve = self._factoriser(matrix).solve
        if self.size == n:
            return solve

        border = np.array([self.apply_transpose(row) for row in w.rows(slice(k, None))])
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
    def _decomposes(self) -> bool:
        size, d = self.dofs.size / self.cases, self.A.gradients.shape[1]
        return not self._is_folded and is_cheaper(self.cases, size, len(self.A), d)

    def _by_scenario(self, w: BarBlocks, alpha: float) -> Solve:
        k, (strains, lumps, places) = self.cases, self._scenario_rows
        rows = [_scaled(own, a) for a, own in zip(w.a, strains, strict=False)]
        if self._gravity is not None:
            rows = [row + _scaled(own, w.a[k]) for row, own in zip(rows, lumps, strict=True)]
        factors = ScenarioFactors(strains, w.diagonal, rows, w.scale, places, alpha)
        own = w.a[: self._own_rows]

        def times(y: Floats) -> Floats:
            v = self.apply(np.pad(y, (0, self.size - len(y))))
            product = np.zeros_like(v)
            product[: len(own)] = w.scale * (own * v[: len(own)]).sum(axis=0) * own
            product[:k] += w.diagonal * v[:k]
            return self.apply_transpose(product)[: len(y)] + alpha * y

        return lambda b: factors.solve(b, times)

    @cached_property
    def _scenario_rows(self) -> tuple[list[sparse.csr_array], list[sparse.csr_array], list[Ints]]:
        """For each scenario, as rows over its own unknowns: the strains, and the work of
        weight. And where those unknowns lie in y.
        """
        k, basis = self.cases, self.dofs.basis()
        size, strain = (
            basis.shape[0] // k,
            end_difference(self.A.gradients, self.A.members, self._node_count),
        )
        parts = [sparse.csc_array(basis[case * size : (case + 1) * size]) for case in range(k)]
        places = [np.flatnonzero(np.diff(part.indptr)) for part in parts]
        parts = [part[:, own] for part, own in zip(parts, places, strict=True)]
        shared = {
            supports: sparse.csr_array(strain @ part)
            for supports, part in dict(zip(self._supports, parts, strict=True)).items()
        }
        gravities = () if self._gravity is None else self._gravity
        lumps = [
            sparse.csr_array(sparse.kron(self._lumping.T, g[None]) @ part)
            for g, part in zip(gravities, parts, strict=False)
        ]
        return [shared[supports] for supports in self._supports], lumps, places

    def _assembled(self, w: Floats) -> sparse.csc_array:
        if self._gravity is None:
            return self.dofs.assemble(self.A.blocks(w))
        size = self._gravity.size
        blocks = self._rows_at_ends.mT @ (np.moveaxis(w, 2, 0) @ self._rows_at_ends)
        return self.dofs.pattern.assemble_whole(
            blocks.reshape(-1, 2, size, 2, size), self.dofs.frames
        )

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


def _scaled(rows: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    data = rows.data * np.repeat(factors, np.diff(rows.indptr))
    return sparse.csr_array((data, rows.indices, rows.indptr), shape=rows.shape)


def nodal_weight_work(field: Floats, gravity: Floats) -> Floats:
    """For each node, the work of a unit volume's weight there, summed over the scenarios."""
    return np.einsum("knd,kd->n", field, gravity)
