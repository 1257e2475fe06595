"""The Newton matrix of many scenarios, at a cost that grows with their number and not its cube.

Only one term of rank one for each bar couples the scenarios:

    K = diag(K_1, ..., K_k) + U^T S U,      K_j = G^T D_j G

where G gives the strains. By Woodbury's identity, that needs the factors of each K_j, and those of
S^-1 + sum U_j K_j^-1 U_j^T, which has a row for each bar. The two parts nearly cancel close to the
optimum, so the result only preconditions conjugate gradients.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from ground_structures.arrays import Floats, Ints
from trussopt.base.cores import thread_count
from trussopt.base.factorisation import SingularMatrixError

# Its fixed cost, in operations.
_OVERHEAD = 6e8
_MOST_BARS, _STEPS, _TOGETHER = 6000, 12, 8


def flops(cases: int, size: float, bars: float) -> float:
    """For so many unknowns a scenario."""
    return cases * size * (bars**2 + 2 * size**2) + bars**3 / 3


def is_cheaper(cases: int, size: float, bars: float, d: int) -> bool:
    """Than sparse factors of the whole, which are several times slower for each operation."""
    width = 2.5 * d * (size / d) ** (1 - 1 / d)
    whole = min(4 * width**3, size**3 / 3) * cases**3 + 500 * bars * (d * cases) ** 2
    return cases > 3 and bars <= _MOST_BARS and flops(cases, size, bars) + _OVERHEAD < 1.5 * whole


class ScenarioFactors:
    def __init__(
        self,
        strains: list[sparse.csr_array],
        diagonals: Floats,
        rows: list[sparse.csr_array],
        scale: Floats,
        places: list[Ints],
        alpha: float,
    ) -> None:
        """For each scenario: G, D_j, U_j, and where its unknowns lie."""
        from scipy.linalg.lapack import dtrtri

        k, m, n = len(rows), len(scale), max(map(len, places))
        self._inverses = np.zeros((k, n, n))
        """R_j^-1, where K_j = R_j^T R_j; padded with zeros."""
        for inverse, strain, diagonal in zip(self._inverses, strains, diagonals, strict=True):
            block = (strain.T @ (strain * diagonal[:, None]).tocsr()).toarray()
            inverse[: len(block), : len(block)] = dtrtri(_cholesky(block, alpha))[0]
        self._slots = np.concatenate(
            [case * n + np.arange(len(p)) for case, p in enumerate(places)]
        )
        self._places = np.concatenate(places)
        padded = [sparse.csr_array((r.data, r.indices, r.indptr), shape=(m, n)) for r in rows]
        self._rows = sparse.csr_array(sparse.hstack(padded))

        def summed(cases: Ints) -> Floats:
            total = np.zeros((m, m))
            for some in np.array_split(cases, len(cases) // _TOGETHER + 1):
                solved = np.hstack([padded[case] @ self._inverses[case] for case in some])
                total += solved @ solved.T
            return total

        with ThreadPoolExecutor(threads := min(thread_count(), k)) as pool:
            schur = sum(pool.map(summed, np.array_split(np.arange(k), threads)), np.diag(1 / scale))
        self._schur = _cholesky(schur, 0.0)

    def _each(self, b: Floats) -> Floats:
        """K_j^-1 b_j for every j."""
        k, n, _ = self._inverses.shape
        return (self._inverses @ (b.reshape(k, 1, n) @ self._inverses).mT).ravel()

    def _preconditioned(self, b: Floats) -> Floats:
        from scipy.linalg.lapack import dpotrs

        padded, y = np.zeros(self._rows.shape[1]), np.zeros_like(b)
        padded[self._slots] = b[self._places]
        pulls = dpotrs(self._schur, self._rows @ self._each(padded))[0]
        y[self._places] = self._each(padded - pulls @ self._rows)[self._slots]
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
