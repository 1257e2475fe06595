"""Truss topology optimisation with a proof of near-optimality.

The names in `__all__` are the public interface. Each is imported on first use, so that the command
line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InfeasibleError, InputError, StoppedError, TrussoptError

if TYPE_CHECKING:
    from .analysing import MechanismError, analyze
    from .checking import check
    from .designing import design
    from .problem.model import Problem
    from .problem.reader import load_problem
    from .result import Result, load_result
    from .study.sweeping import sweep
    from .watch import Progress

__version__ = "0.1.0"
__all__ = [
    "InfeasibleError",
    "InputError",
    "MechanismError",
    "Problem",
    "Progress",
    "Result",
    "StoppedError",
    "TrussoptError",
    "analyze",
    "check",
    "design",
    "load_problem",
    "load_result",
    "sweep",
]

_HOMES = {
    "MechanismError": ".analysing",
    "Problem": ".problem.model",
    "Progress": ".watch",
    "Result": ".result",
    "analyze": ".analysing",
    "check": ".checking",
    "design": ".designing",
    "load_problem": ".problem.reader",
    "load_result": ".result",
    "sweep": ".study.sweeping",
}


def __getattr__(name: str) -> Any:
    if name == "ngtn":
        return import_module(".ngtn", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__", "ngtn"]
