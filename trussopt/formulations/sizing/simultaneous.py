"""Sizing as a program for NGTN, with the displacements as unknowns beside the areas.

    minimise    l . a
    subject to  B (a s_k) = f_k + weight(a),     s_k = E B^T y_k / l   (the stresses)
                stress limits on s_k,  -s_k <= euler a,  |y_k| <= max_displacement,  bounds on a

    x = (one area for each linked group, y_1, ..., y_k), each over a unit taken from the start

Only equilibrium is nonlinear, and it is bilinear.
"""

import numpy as np
from scipy import sparse

from ground_structures import equilibrium_matrix
from ground_structures.arrays import Floats
from ground_structures.matrices import lumping_matrix
from trussopt.domain.mechanics.dofs import DegreesOfFreedom
from trussopt.domain.structure.model import Structure
from trussopt.ngtn import Program

from .limits import Limits

# The volume at the start, for each linked group. Against it NGTN's first smoothing is small, so the
# run stays near its own start.
_WEIGHT = 30.0


class SizingProgram:
    def __init__(self, structure: Structure, limits: Limits, areas: Floats, least: float) -> None:
        self._structure, self._limits = structure, limits
        self._basis = DegreesOfFreedom(limits.members, [structure.supports]).basis()
        self._equilibrium = equilibrium_matrix(structure.points, limits.members)
        response = structure.analyse(limits.members, areas)
        self._set_unknowns(areas, response.displacements, least)
        self._set_equilibrium(abs(response.forces).max())
        self._set_limits()

        count, free = len(self._units), np.full(len(self._loads), np.inf)
        costs = limits.costs @ self._areas * _WEIGHT * count / (limits.costs @ areas)
        self.program = Program(
            objective=lambda x: float(costs @ x),
            gradient=lambda x: costs,
            constraints=self._constraints,
            jacobian=self._jacobian,
            hessian=self._hessian,
            equalities=len(self._loads),
            lower=np.append(least / self._units, -free),
            upper=np.append(limits.max_area / self._units, free),
        )

    def _set_unknowns(self, areas: Floats, displacements: Floats, least: float) -> None:
        """The start, and the matrices that give areas, displacements and stresses from x."""
        limits, k, groups = self._limits, len(displacements), self._limits.linked_groups
        count, y = groups.max() + 1, displacements.reshape(k, -1) @ self._basis
        self._units = np.zeros(count)
        self._units[groups] = areas + min(0.05 * areas.mean(), 50 * least)
        self.start = np.concatenate([np.zeros(count), y.ravel() / abs(y).max()])
        self.start[groups] = areas / self._units[groups]
        pick = sparse.eye_array(len(self.start), format="csr")
        self._areas = sparse.diags_array(self._units[groups]) @ pick[groups]
        self._case_areas = sparse.vstack([self._areas] * k, format="csr")
        self._displacements = pick[count:] * abs(y).max()
        stretches = (self._basis.T @ self._equilibrium).T
        stress = sparse.diags_array(limits.bars.modulus / limits.lengths) @ stretches
        self._stresses = self._for_each_case(stress) @ self._displacements

    def _set_equilibrium(self, force: float) -> None:
        """B (a s_k) - weight(a) - f_k, each equation over the force that its own bars can take."""
        limits, scenarios, basis = self._limits, self._structure.scenarios, self._basis
        n, d = self._structure.points.shape
        lumping = lumping_matrix(limits.members, n)
        capacity = abs(basis).T @ np.repeat(lumping @ self._units[limits.linked_groups], d)
        scaled = sparse.diags_array(capacity.max() / (force * capacity)) @ basis.T
        self._balance = self._for_each_case(scaled @ self._equilibrium)
        self._loads = (scaled @ scenarios.loads.reshape(len(scenarios), -1).T).T.ravel()
        lumped = (
            lumping @ sparse.diags_array(limits.lengths * limits.bars.unit_weight) @ self._areas
        )
        weights = [scaled @ sparse.kron(lumped, gravity[:, None]) for gravity in scenarios.gravity]
        self._weights = sparse.vstack(weights, "csr")

    def _set_limits(self) -> None:
        """1 + row . x >= 0 for stresses and displacements; s_k + euler a >= 0 for buckling."""
        limits, scenarios = self._limits, self._structure.scenarios
        cases = np.arange(len(scenarios))[:, None]
        ultimate, service = np.isin(cases, scenarios.ultimate), np.isin(cases, scenarios.service)
        moved = self._for_each_case(self._basis) @ self._displacements
        free = np.diff(self._basis.indptr) > 0
        gauges = (service * free / limits.displacements.ravel()).ravel()
        rows = [
            _scaled(self._stresses, (ultimate / -limits.bars.tension_limit).ravel()),
            _scaled(self._stresses, (ultimate / limits.bars.compression_limit).ravel()),
            _scaled(moved, gauges),
            _scaled(moved, -gauges),
        ]
        self._ones = np.ones(sum(row.shape[0] for row in rows))
        if np.isfinite(limits.euler).all():
            spare = self._stresses + _scaled(self._case_areas, np.tile(limits.euler, len(cases)))
            rows.append(
                _scaled(
                    spare, (ultimate / limits.euler / self._units[limits.linked_groups]).ravel()
                )
            )
            self._ones = np.append(self._ones, np.zeros(rows[-1].shape[0]))
        self._rows = sparse.vstack(rows, format="csr")

    def _for_each_case(self, matrix: sparse.sparray) -> sparse.csr_array:
        return sparse.csr_array(
            sparse.kron(sparse.eye_array(len(self._structure.scenarios)), matrix)
        )

    def areas(self, x: Floats) -> Floats:
        return self._areas @ x

    def _constraints(self, x: Floats) -> Floats:
        forces = (self._case_areas @ x) * (self._stresses @ x)
        unbalanced = self._balance @ forces - self._loads - self._weights @ x
        return np.concatenate([unbalanced, self._ones + self._rows @ x])

    def _jacobian(self, x: Floats) -> sparse.csr_array:
        forces = sparse.diags_array(self._stresses @ x) @ self._case_areas
        forces += sparse.diags_array(self._case_areas @ x) @ self._stresses
        return sparse.vstack([self._balance @ forces - self._weights, self._rows], format="csr")

    def _hessian(self, x: Floats, u: Floats) -> sparse.csr_array:
        stretch = sparse.diags_array(u[: len(self._loads)] @ self._balance)
        half = self._case_areas.T @ stretch @ self._stresses
        return -(half + half.T)


def _scaled(rows: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Rows with a factor of zero are left out."""
    return sparse.csr_array(sparse.diags_array(factors) @ rows)[factors != 0]
