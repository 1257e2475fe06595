"""A result in a few lines of text."""

import math

from .phrases import counted
from .result import Result

_VALUE_NAMES = {"stiffness": "compliance"}


def value_name(result: Result) -> str:
    return _VALUE_NAMES.get(result.objective, "value")


def percent_above(share: float) -> str:
    """Two digits, rounded up, so that a claim of "within" stays true."""
    if share <= 1e-8:
        return "0.000001%"
    unit = 10.0 ** (math.floor(math.log10(100 * share)) - 1)
    return f"{math.ceil(100 * share / unit) * unit:.8f}".rstrip("0").rstrip(".") + "%"


def verdict(result: Result) -> str:
    gap = "" if result.gap is None else f"gap {percent_above(result.gap)}"
    if result.status == "optimal":
        return f"optimal, {gap}"
    return ", ".join(filter(None, (f"stopped early ({result.solver.get('ending')})", gap)))


def summarise(result: Result) -> str:
    rows = {"status": verdict(result), value_name(result): f"{result.value:.6g}"}
    if result.lower_bound is not None:
        rows["lower bound"] = f"{result.lower_bound:.6g}"
    rows["volume"] = f"{result.volume:.6g}"
    rows["truss"] = f"{counted(len(result.members), 'bar')} of {result.candidates:,} candidates"
    rows["areas"] = f"{result.areas.min():.3g} to {result.areas.max():.3g}"
    rows["stresses"] = f"{result.stresses.min():.4g} to {result.stresses.max():.4g}"
    steps = counted(sum(result.solver["steps"].values()), "step")
    rows["solver"] = f"{result.solver['method']}, {steps}, {result.solver['time']:.2f} s"
    return table(result.problem.title, rows)


def table(title: str, rows: dict[str, str]) -> str:
    width = max(map(len, rows))
    lines = [f"  {name:<{width}}  {text}" for name, text in rows.items()]
    return "\n".join([title, *lines] if title else lines)
