"""Sparse symmetric factorisation: rslab's supernodal LDL^T, or SciPy's SuperLU without it."""

import os
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Solve = Callable[[NDArray[np.float64]], NDArray[np.float64]]

# Below this many stored entries, starting threads costs more than they save.
_THREADED_FROM = 10_000


class SingularMatrixError(ArithmeticError):
    """The matrix has no usable factors."""


@cache
def _rslab() -> ModuleType | None:
    try:
        return import_module("rslab")
    except ImportError:
        return None


class Factoriser:
    """Factorises symmetric matrices of one pattern, which it orders and analyses once."""

    def __init__(self) -> None:
        self._analysis: Any = None

    def __call__(self, lower: sparse.csc_array) -> Solve:
        """`lower` is the lower triangle, with sorted rows and every diagonal entry stored."""
        if not np.isfinite(lower.data).all():
            raise SingularMatrixError("the matrix holds an entry that is not a number")
        library = _rslab()
        try:
            return _superlu(lower) if library is None else self._supernodal(library, lower)
        except RuntimeError as error:
            raise SingularMatrixError(str(error)) from error

    def _supernodal(self, library: ModuleType, lower: sparse.csc_array) -> Solve:
        if self._analysis is None:
            self._analysis = library.analyze(
                lower,
                path="ldlt",
                ordering="amf",
                # Stiffness matrices have long chains of small supernodes: merge them, and
                # share out smaller updates than rslab would.
                nemin=56,
                fork_min_flops=10**6,
                par_cdiv=10**5,
                par_gemm=10**5,
                force_accept=True,
                threads=min(os.cpu_count() or 1, 4) if lower.nnz >= _THREADED_FROM else 1,
            )
        solve: Solve = self._analysis.factor(lower.data).solve
        return solve


def _superlu(lower: sparse.csc_array) -> Solve:
    from scipy.sparse.linalg import splu

    full = sparse.csc_array(lower + sparse.tril(lower, -1).T)
    options = {"SymmetricMode": True}
    solve: Solve = splu(full, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options).solve
    return solve
