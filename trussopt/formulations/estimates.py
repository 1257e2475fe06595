"""The time and memory that a design will take, to within a factor of about three.

The constants are fitted to the benchmarks, on two cores. Nothing here lists the candidates.
"""

from dataclasses import dataclass

import numpy as np

from trussopt.base.errors import InputError, StoppedError
from trussopt.base.formatting import rounded
from trussopt.base.memory import memory_bytes
from trussopt.base.run_control import RunControl
from trussopt.domain.structure.model import Structure

from . import many_cases
from .many_cases import is_cheaper

# A design may run this many seconds over its time limit.
GRACE = 4.0
_START_UP_BYTES = 1.2e8


@dataclass(frozen=True)
class Estimate:
    seconds: float
    bytes: float
    least_seconds: float = 0.0
    """To set up, take one step, and hand over whatever truss there is."""
    least_bytes: float = 0.0

    def __str__(self) -> str:
        return f"roughly {_duration(self.seconds)} and {_size(self.bytes)}"

    def require(self, control: RunControl, what: str) -> None:
        """Raises an error if it cannot fit. `what` names the size of the problem."""
        fix = "Use a coarser grid, a max_length, or fewer cases."
        if self.least_seconds > control.seconds_left + GRACE:
            text = (
                f"{what} need some {_duration(self.least_seconds)} to reach any truss, and {self} "
            )
            text += f"in all, so the time limit would pass first. Raise it, or {fix.lower()}"
            raise StoppedError.at(("design", "time_limit"), text)
        # A design with a time limit may end before its factors fill.
        needed = self.bytes / 1.5 if self.seconds < control.seconds_left else 0.0
        if max(needed, self.least_bytes) > (available := memory_bytes()):
            text = f"{what} need {self}, and there is {_size(available)} of memory. {fix}"
            raise InputError.at((), text)


def _duration(seconds: float) -> str:
    name, size = next(
        (n, s)
        for n, s in (("days", 86400), ("hours", 3600), ("minutes", 60), ("s", 1))
        if seconds >= 2 * s or s == 1
    )
    return f"{rounded(max(seconds / size, 1.0), 1)} {name}"


def _size(count: float) -> str:
    return f"{rounded(count / 1e9, 2)} GB" if count >= 1e9 else f"{rounded(count / 1e6, 1)} MB"


def pair_count(structure: Structure) -> float:
    """Of the nodes that are within reach of each other."""
    if len(structure.given_members):
        return float(len(structure.given_members))
    extent = np.ptp(structure.points, axis=0).clip(1e-300)
    share = np.minimum(1.0, 2 * structure.max_length / extent).prod()
    return float(share * len(structure.points) ** 2 / 2)


def pricing_seconds(structure: Structure) -> float:
    """For one look at every candidate."""
    return 3e-9 * pair_count(structure) * (1 + len(structure.scenarios))


def layout_estimate(structure: Structure, cases: int, every_bar: bool) -> Estimate:
    """For so many scenarios at once. With `every_bar`, all candidates are working bars."""
    (n, d), k, pairs = structure.points.shape, cases, pair_count(structure)
    listed, domain = len(structure.given_members), structure.domain
    bars = listed or min(0.6 * pairs if every_bar else 8.0 * n, pairs)
    # The first factors are those of a grid with short bars. Longer ones then fill them.
    width = n * d if every_bar and not listed else 2.5 * d * n ** (1 - 1 / d)
    width = min(width, 2 * d * bars / n * n ** (1 - 1 / d)) if listed else width
    width *= np.sqrt(min(1.0, pairs / n**2 * 8)) if every_bar and not listed else 1.0
    entries = min(6 * width**2, (n * d) ** 2 / 2) * k**2
    flops = min(4 * width**3, (n * d) ** 3 / 3) * k**3
    fill = 0.0 if listed or every_bar else 2 * pairs * k**2 * (2.6 if d == 2 else 20.0)
    step, blocks = (
        2e-6 * bars * k * (1 + k / 6) + flops / 3e10,
        60 * bars * (d * k) ** 2 + 12 * entries,
    )
    if is_cheaper(k, n * d, bars, d):
        step, fill = 4e-6 * bars * k + many_cases.flops(k, n * d, bars) / 3e10, 0.0
        blocks = 8 * (3 * bars**2 + k * n * d * (2 * bars + n * d))
    sight = 0.0 if domain is None or domain.convex else pairs * (1e-6 if d == 2 else 2e-6)
    least_bytes = _START_UP_BYTES + 500 * bars * k + blocks
    return Estimate(
        seconds=sight + (10 + 2.5 * np.log2(n)) * (step + 4e-9 * fill * np.sqrt(k)),
        bytes=least_bytes + fill,
        least_seconds=sight + step + bars * (2e-5 + 2e-6 * len(structure.scenarios)),
        least_bytes=least_bytes,
    )
