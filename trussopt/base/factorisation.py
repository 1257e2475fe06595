"""Sparse symmetric factorisation: rslab's supernodal LDL^T, or SciPy's SuperLU without it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .cores import thread_count

Solve = Callable[[NDArray[np.float64]], NDArray[np.float64]]

# Below this many stored entries, starting threads costs more than they save.
_THREADED_FROM = 10_000
# Entries a column, from which wide supernodes pay.
_DENSE_ENOUGH = 7


class SingularMatrixError(ArithmeticError):
    """The matrix has no usable factors."""


@cache
def _rslab() -> ModuleType | None:
    try:
        return import_module("rslab")
    except ImportError:
        return None


@dataclass(frozen=True)
class Factors:
    solve: Solve
    negatives: Callable[[], int]
    """Counts the eigenvalues that are not positive."""


class Factoriser:
    """Factorises symmetric matrices. It orders and analyses a pattern once, while that lasts."""

    def __init__(self, indefinite: bool = False) -> None:
        """rslab replaces pivots that it finds too small. That is harmless in a definite matrix, but
        falsifies an `indefinite` one, which then goes to SuperLU.
        """
        self._indefinite = indefinite
        self._analysis: Any = None
        self._analysed: sparse.csc_array | None = None

    def __call__(self, lower: sparse.csc_array) -> Factors:
        """`lower` is the lower triangle, with sorted rows and every diagonal entry stored."""
        if not np.isfinite(lower.data).all():
            raise SingularMatrixError("the matrix holds an entry that is not a number")
        library = _rslab()
        try:
            return _superlu(lower) if library is None else self._supernodal(library, lower)
        except RuntimeError as error:
            raise SingularMatrixError(str(error)) from error

    def _supernodal(self, library: ModuleType, lower: sparse.csc_array) -> Factors:
        if not _same_pattern(lower, self._analysed):
            self._analysed = lower
            self._analysis = library.analyze(
                lower,
                path="ldlt",
                ordering="amf",
                # Stiffness matrices have long chains of small supernodes: merge them, and
                # share out smaller updates than rslab would.
                nemin=56 if lower.nnz > _DENSE_ENOUGH * lower.shape[0] else 16,
                fork_min_flops=10**6,
                par_cdiv=10**5,
                par_gemm=10**5,
                force_accept=True,
                threads=thread_count() if lower.nnz >= _THREADED_FROM else 1,
            )
        factors = self._analysis.factor(lower.data)
        if self._indefinite and factors.n_perturbed:
            return _superlu(lower)
        return Factors(factors.solve, lambda: lower.shape[0] - factors.inertia[0])


def _same_pattern(a: sparse.csc_array, b: sparse.csc_array | None) -> bool:
    return (
        b is not None
        and np.array_equal(a.indptr, b.indptr)
        and np.array_equal(a.indices, b.indices)
    )


def _superlu(lower: sparse.csc_array) -> Factors:
    from scipy.sparse.linalg import splu

    full = sparse.csc_array(lower + sparse.tril(lower, -1).T)
    factors = splu(full, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return Factors(factors.solve, lambda: int((factors.U.diagonal() <= 0).sum()))
