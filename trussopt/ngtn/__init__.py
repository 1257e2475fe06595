"""NGTN, a solver for sparse nonlinear programs. It knows nothing of trusses.

The names in `__all__` are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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


# A layout needs only the loop and one kind of step, so these are imported on first use.
_HOMES = {"Program": "program", "Settings": "settings", "Status": "status"}
_HOMES |= dict.fromkeys(("Mismatch", "check_derivatives"), "derivatives")
_HOMES |= dict.fromkeys(("Record", "Solution", "solve"), "solving")


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__


def scipy_method(fun: Any, x0: Any, *args: Any, **options: Any) -> Any:
    """NGTN as a `method` for `scipy.optimize.minimize`.

    Its `options` are `maxiter`, `tol`, `disp` and the fields of `Settings`.
    """
    from .scipy_adapter import minimise  # scipy.optimize is slow to import

    return minimise(fun, x0, *args, **options)
