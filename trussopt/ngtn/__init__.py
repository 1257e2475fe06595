"""NGTN, a solver for sparse nonlinear programs. It knows nothing of trusses.

The names in `__all__` are the public interface.
"""

from typing import Any

from .derivatives import Mismatch, check_derivatives
from .program import Program
from .settings import Settings
from .solving import Record, Solution, solve
from .status import Status

__all__ = [
    "Mismatch",
    "Program",
    "Record",
    "Settings",
    "Solution",
    "Status",
    "check_derivatives",
    "scipy_method",
    "solve",
]


def scipy_method(fun: Any, x0: Any, *args: Any, **options: Any) -> Any:
    """NGTN as a `method` for `scipy.optimize.minimize`.

    Its `options` are `maxiter`, `tol`, `disp` and the fields of `Settings`.
    """
    from .scipy_adapter import minimise  # scipy.optimize is slow to import

    return minimise(fun, x0, *args, **options)
