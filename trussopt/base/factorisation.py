"""Sparse symmetric factorisation: rslab's supernodal LDL^T, or SciPy's SuperLU without it."""

from collections.abc import Callable
from contextlib import suppress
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
_DENSE_UP_TO = 500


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
            self._analysed, self._analysis = lower, _analysed(library, lower)
        if self._analysis is None:
            return _superlu(lower)
        factors = self._analysis.factor(lower.data)
        if self._indefinite and factors.n_perturbed:
            return _superlu(lower)
        return Factors(factors.solve, lambda: lower.shape[0] - factors.inertia[0])


def _analysed(library: ModuleType, lower: sparse.csc_array) -> Any:
    """With our settings; or as few as this release of rslab takes; or None."""
    needed = {"path": "ldlt", "force_accept": True}
    tuned = {
        "ordering": "amf",
        # Stiffness matrices have long chains of small supernodes: merge them, and share out
        # smaller updates than rslab would.
        "nemin": 56 if lower.nnz > _DENSE_ENOUGH * lower.shape[0] else 16,
        "fork_min_flops": 10**6,
        "par_cdiv": 10**5,
        "par_gemm": 10**5,
        "threads": thread_count() if lower.nnz >= _THREADED_FROM else 1,
    }
    for settings in (needed | tuned, needed):
        with suppress(TypeError, ValueError, AttributeError):
            return library.analyze(lower, **settings)
    return None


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
    return Factors(factors.solve, lambda: _negatives(full, factors))


def _negatives(full: sparse.csc_array, factors: Any) -> int:
    """The signs of U's diagonal are the eigenvalues' only if every pivot lay on the diagonal."""
    from scipy.linalg import eigvalsh, ldl
    from scipy.sparse.linalg import splu

    if np.array_equal(factors.perm_r, factors.perm_c):
        return int((factors.U.diagonal() <= 0).sum())
    if full.shape[0] <= _DENSE_UP_TO:
        return int((eigvalsh(ldl(full.toarray())[1]) <= 0).sum())
    # A pivot was zero. None is once the eigenvalues are a little lower.
    lowered = sparse.csc_array(
        full - sparse.diags_array(1e-9 * abs(full).max(axis=0).toarray().ravel())
    )
    again = splu(lowered, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    if not np.array_equal(again.perm_r, again.perm_c):
        raise SingularMatrixError("its inertia is not known")
    return int((again.U.diagonal() <= 0).sum())
