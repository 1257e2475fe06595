"""Sizing as a program for NGTN, with the displacements as unknowns beside the areas.

    minimise    l . a
    subject to  B (a s_k) = f_k + weight(a),     s_k = E B^T y_k / l   (the stresses)
                stress limits on s_k,  -s_k <= euler a,  |y_k| <= max_displacement,  bounds on a

    x = (one area for each family, y_1, ..., y_k), each over a unit taken from the start

Only equilibrium is nonlinear, and it is bilinear.
"""

import numpy as np
from scipy import sparse

from ground_structures import equilibrium_matrix
from ground_structures.arrays import Floats

from ..mechanics.statics import Freedoms
from ..ngtn import Program
from ..structure import Structure
from .limits import Limits

# The volume at the start, for each family. Against it NGTN's first smoothing is small, so the run
# stays near its own start.
_WEIGHT = 30.0


class SizingProgram:
    def __init__(self, structure: Structure, limits: Limits, areas: Floats, least: float) -> None:
        loading, members, lengths = structure.loading, limits.members, limits.lengths
        k, m, count = len(loading), len(members), limits.families.max() + 1
        response = structure.respond(members, areas)
        basis = Freedoms(structure.points, members, structure.supports).basis()
        y = response.displacements.reshape(k, -1) @ basis
        units = np.zeros(count)
        units[limits.families] = areas + min(0.05 * areas.mean(), 50 * least)
        reach, force = abs(y).max(), abs(response.forces).max()
        self.start = np.concatenate([np.zeros(count), y.ravel() / reach])
        self.start[limits.families] = areas / units[limits.families]

        def each_case(matrix: sparse.sparray) -> sparse.csr_array:
            return sparse.csr_array(sparse.kron(sparse.eye_array(k), matrix))

        pick = sparse.eye_array(len(self.start), format="csr")
        self._areas = sparse.diags_array(units[limits.families]) @ pick[limits.families]
        self._case_areas = sparse.vstack([self._areas] * k, format="csr")
        balance = basis.T @ equilibrium_matrix(structure.points, members)
        stress = sparse.diags_array(limits.modulus / lengths) @ balance.T
        self._stresses = each_case(stress) @ pick[count:] * reach
        # Each equation is over the force that its own bars can take.
        n, d = structure.points.shape
        at_nodes = np.bincount(members.ravel(), np.repeat(units[limits.families], 2), n)
        bulk = abs(basis).T @ np.repeat(at_nodes, d)
        per_force = sparse.diags_array(bulk.max() / (force * bulk)) @ basis.T
        self._balance = each_case(per_force @ equilibrium_matrix(structure.points, members))
        self._loads = (per_force @ loading.loads.reshape(k, -1).T).T.ravel()
        ends = (np.repeat(lengths / 2, 2), (members.ravel(), np.repeat(np.arange(m), 2)))
        halves = sparse.csr_array(ends, shape=(len(structure.points), m)) @ self._areas
        self._weights = sparse.vstack(
            [per_force @ sparse.kron(halves, g[:, None]) for g in loading.gravity], "csr"
        )
        self._costs = lengths @ self._areas * _WEIGHT * count / (lengths @ areas)

        # Every limit is 1 + row . x >= 0, but for buckling, which has no 1.
        rows = [
            _scaled(self._stresses, sign / np.tile(limit, k))
            for sign, limit in zip((-1, 1), limits.stresses, strict=True)
        ]
        if np.isfinite(limits.displacement):
            moved = each_case(basis[np.diff(basis.indptr) > 0]) @ pick[count:] * reach
            rows += [sign * moved / limits.displacement for sign in (-1, 1)]
        self._ones = np.ones(sum(row.shape[0] for row in rows))
        if np.isfinite(limits.euler).all():
            euler = np.tile(limits.euler, k)
            spare = self._stresses + _scaled(self._case_areas, euler)
            rows.append(_scaled(spare, 1 / (euler * np.tile(units[limits.families], k))))
            self._ones = np.append(self._ones, np.zeros(k * m))
        self._limits = sparse.vstack(rows, format="csr")

        free, most = np.full(y.size, np.inf), structure.problem.design.max_area or np.inf
        self.program = Program(
            objective=lambda x: float(self._costs @ x),
            gradient=lambda x: self._costs,
            constraints=self._constraints,
            jacobian=self._jacobian,
            hessian=self._hessian,
            equalities=y.size,
            lower=np.append(least / units, -free),
            upper=np.append(most / units, free),
        )

    def areas(self, x: Floats) -> Floats:
        return self._areas @ x

    def _constraints(self, x: Floats) -> Floats:
        forces = (self._case_areas @ x) * (self._stresses @ x)
        unbalanced = self._balance @ forces - self._loads - self._weights @ x
        return np.concatenate([unbalanced, self._ones + self._limits @ x])

    def _jacobian(self, x: Floats) -> sparse.csr_array:
        forces = sparse.diags_array(self._stresses @ x) @ self._case_areas
        forces += sparse.diags_array(self._case_areas @ x) @ self._stresses
        return sparse.vstack([self._balance @ forces - self._weights, self._limits], format="csr")

    def _hessian(self, x: Floats, u: Floats) -> sparse.csr_array:
        stretch = sparse.diags_array(u[: len(self._loads)] @ self._balance)
        half = self._case_areas.T @ stretch @ self._stresses
        return -(half + half.T)


def _scaled(rows: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Rows with a factor of zero are left out."""
    return sparse.csr_array(sparse.diags_array(factors) @ rows)[factors != 0]
