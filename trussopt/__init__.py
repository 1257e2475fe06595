"""Truss topology optimisation with a proof of near-optimality.

The names in `__all__` are the public interface. Each is imported on first use, so that the command
line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trussopt.base.errors import InfeasibleError, InputError, StoppedError, TrussoptError
from trussopt.base.version import VERSION

if TYPE_CHECKING:
    from trussopt.api.analysis import MechanismError, analyze
    from trussopt.api.checking import check
    from trussopt.api.designing import design
    from trussopt.api.forms import textbook_truss
    from trussopt.api.previewing import preview
    from trussopt.api.problem import Problem, load_problem
    from trussopt.api.result import Result, load_result
    from trussopt.api.sweeps.sweeping import sweep
    from trussopt.base.files import confined_to
    from trussopt.base.run_control import Progress, WarmStart

__version__ = VERSION
__all__ = [
    "InfeasibleError",
    "InputError",
    "MechanismError",
    "Problem",
    "Progress",
    "Result",
    "StoppedError",
    "TrussoptError",
    "WarmStart",
    "analyze",
    "check",
    "confined_to",
    "design",
    "load_problem",
    "load_result",
    "preview",
    "sweep",
    "textbook_truss",
]

_HOMES = {
    "MechanismError": ".api.analysis",
    "Problem": ".api.problem",
    "Progress": ".base.run_control",
    "Result": ".api.result",
    "WarmStart": ".base.run_control",
    "analyze": ".api.analysis",
    "check": ".api.checking",
    "confined_to": ".base.files",
    "preview": ".api.previewing",
    "design": ".api.designing",
    "load_problem": ".api.problem",
    "load_result": ".api.result",
    "sweep": ".api.sweeps.sweeping",
    "textbook_truss": ".api.forms",
}


def __getattr__(name: str) -> Any:
    if name == "ngtn":
        return import_module(".ngtn", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__", "ngtn"]
