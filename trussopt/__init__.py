"""Truss topology optimisation with a proof of near-optimality.

The names in `__all__` are the public interface. Each is imported on first use, so that the command
line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InfeasibleError, InputError, TrussoptError

if TYPE_CHECKING:
    from .checking import check
    from .designing import design
    from .problem.model import Problem
    from .problem.reader import load_problem
    from .result import Result, load_result
    from .watch import Progress

__version__ = "0.1.0"
__all__ = [
    "InfeasibleError",
    "InputError",
    "Problem",
    "Progress",
    "Result",
    "TrussoptError",
    "check",
    "design",
    "load_problem",
    "load_result",
]

_HOMES = {
    "Problem": ".problem.model",
    "Progress": ".watch",
    "Result": ".result",
    "check": ".checking",
    "design": ".designing",
    "load_problem": ".problem.reader",
    "load_result": ".result",
}


def __getattr__(name: str) -> Any:
    if name == "ngtn":
        return import_module(".ngtn", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__", "ngtn"]
