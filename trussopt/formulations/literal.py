"""Problem (4.2) exactly as the paper writes it, with x = (y, lambda, w).

minimise    lambda v - t . y + sum w_i + alpha |x|^2 / 2
subject to  w_i - (y^T A_i y / 2 - lambda) L_i >= 0
            w_i - (y^T A_i y / 2 - lambda) U_i >= 0
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ground_structures.arrays import Floats

from ..ngtn import Program


@dataclass(frozen=True)
class LiteralProblem:
    """A_i is the sum, over the k load cases, of the square of row (case m + i) of `strain`."""

    strain: sparse.csr_array
    loads: Floats
    volume: float
    bounds: Floats
    """(m, 2): L_i and U_i."""

    def volumes(self, multipliers: Floats) -> Floats:
        return (multipliers.reshape(-1, 2) * self.bounds).sum(axis=1)

    def program(self, alpha: float) -> Program:
        n, m = len(self.loads), len(self.bounds)
        cases = self.strain.shape[0] // m
        costs = np.concatenate([-self.loads, [self.volume], np.ones(m)])
        twice = sparse.kron(sparse.eye_array(m), np.ones((2, 1)), format="csr")
        sized = sparse.diags_array(self.bounds.ravel()) @ twice
        summed = sparse.hstack([sized] * cases, format="csr")
        constant = sparse.hstack([self.bounds.reshape(-1, 1), twice], format="csr")
        strain = sparse.hstack([self.strain, sparse.csr_array((cases * m, m + 1))], format="csr")

        def constraints(x: Floats) -> Floats:
            return constant @ x[n:] - summed @ (strain @ x) ** 2 / 2

        def jacobian(x: Floats) -> sparse.sparray:
            return sparse.hstack(
                [summed @ sparse.diags_array(-(strain @ x)) @ self.strain, constant]
            )

        def hessian(x: Floats, u: Floats) -> sparse.sparray:
            stiffness = strain.T @ sparse.diags_array(u @ summed) @ strain
            return stiffness + alpha * sparse.eye_array(len(x))

        return Program(
            objective=lambda x: float(costs @ x + alpha * (x @ x) / 2),
            gradient=lambda x: costs + alpha * x,
            constraints=constraints,
            jacobian=jacobian,
            hessian=hessian,
        )
