"""The Newton matrix of many scenarios, at a cost that grows with their number and not its cube.

Only one term of rank one for each bar couples the scenarios:

    K = diag(K_1, ..., K_k) + U^T S U,      K_j = G^T D_j G

where G gives the strains. By Woodbury's identity, that needs the factors of each K_j, and those of
S^-1 + sum U_j K_j^-1 U_j^T, which has a row for each bar. The two parts nearly cancel close to the
optimum, so the result only preconditions conjugate gradients.
"""

from collections.abc import Callable

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.base.factorisation import SingularMatrixError

_MOST_BARS, _STEPS = 6000, 12


def flops(cases: int, size: float, bars: float) -> float:
    """For so many unknowns a scenario."""
    return cases * size * bars * (bars + 3 * size) + bars**3 / 3


def is_cheaper(cases: int, size: float, bars: float, d: int) -> bool:
    """Than sparse factors of the whole, which are several times slower for each operation."""
    width = 2.5 * d * (size / d) ** (1 - 1 / d)
    whole = min(4 * width**3, size**3 / 3) * cases**3 + 500 * bars * (d * cases) ** 2
    return cases > 3 and bars <= _MOST_BARS and flops(cases, size, bars) < 1.5 * whole


class ScenarioFactors:
    def __init__(
        self,
        strains: list[Floats],
        diagonals: Floats,
        rows: list[Floats],
        scale: Floats,
        places: list[Ints],
        alpha: float,
    ) -> None:
        """For each scenario: G, D_j, U_j, and where its unknowns lie."""
        from scipy.linalg.blas import dsyrk, dtrsm

        self._places, self._rows, self._factors = places, rows, list[Floats]()
        schur = np.asfortranarray(np.diag(1 / scale))
        for strain, diagonal, row in zip(strains, diagonals, rows, strict=True):
            block = dsyrk(1.0, (strain * np.sqrt(diagonal)[:, None]).T)
            self._factors.append(factor := _cholesky(block, alpha))
            solved = dtrsm(1.0, factor, row.T, trans_a=1)
            schur = dsyrk(1.0, solved, beta=1.0, c=schur, trans=1, overwrite_c=1)
        self._schur = _cholesky(schur, 0.0)

    def _preconditioned(self, b: Floats) -> Floats:
        from scipy.linalg.lapack import dpotrs

        parts = list(zip(self._factors, self._rows, self._places, strict=True))
        pulls = dpotrs(
            self._schur, sum(row @ dpotrs(factor, b[own])[0] for factor, row, own in parts)
        )[0]
        y = np.zeros_like(b)
        for factor, row, own in parts:
            y[own] = dpotrs(factor, b[own] - pulls @ row)[0]
        return y

    def solve(self, b: Floats, times: Callable[[Floats], Floats]) -> Floats:
        """`times` multiplies by K."""
        y, residual, direction, square = np.zeros_like(b), b, np.zeros_like(b), np.inf
        for _ in range(_STEPS):
            descent = self._preconditioned(residual)
            square, before = float(residual @ descent), square
            direction = descent + square / before * direction
            image = times(direction)
            if not (square > 0 and (curvature := direction @ image) > 0):
                break
            y, residual = y + square / curvature * direction, residual - square / curvature * image
            if np.linalg.norm(residual) <= 1e-9 * np.linalg.norm(b):
                break
        return y


def _cholesky(upper: Floats, alpha: float) -> Floats:
    """Of a matrix that rounding may have left just short of definite."""
    from scipy.linalg.lapack import dpotrf

    diagonal = upper.diagonal().copy()
    for share in (1e-14, 1e-11, 1e-8):
        np.fill_diagonal(upper, diagonal * (1 + share) + alpha + 1e-300)
        factor, failed = dpotrf(upper)
        if not failed:
            return np.asarray(factor)
    raise SingularMatrixError("a scenario's matrix is not definite")
