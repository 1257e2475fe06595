"""Scenario generation: design for a few scenarios, and add those that the design fails.

A Newton matrix costs the cube of the number of scenarios, and few of them govern.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ground_structures.arrays import Floats

T = TypeVar("T")
# Up to this many scenarios are designed for all at once.
AT_ONCE = 6
# A scenario fails if it asks for this much more than the design has.
OVER = 2e-7


def generate_scenarios(
    solve: Callable[[list[int]], tuple[T, Floats | None]], demand: Floats, forces: Floats
) -> tuple[T, list[int]]:
    """The last design, and the scenarios that it was made for.

    `solve`(active) gives a design, and how far each scenario goes with it, 1 being its limit; or
    None, to stop there. The (k,) `demand` and (k, m) `forces` are those of any first truss.
    """
    active = list(range(len(demand))) if len(demand) <= AT_ONCE else [int(demand.argmax())]
    while True:
        design, overload = solve(active)
        if overload is None:
            return design, active
        failed = np.setdiff1d(np.flatnonzero(overload > 1 + OVER), active)
        if not len(failed):
            return design, active
        failed = failed[np.lexsort((-demand[failed], -overload[failed]))]
        active = active + _unlike(forces, failed.tolist(), active, max(2, len(active) // 2))


def _unlike(forces: Floats, failed: list[int], active: list[int], count: int) -> list[int]:
    """The worst failure, and those of the next worst whose forces are furthest from any active."""
    added, pool = failed[:1], failed[1 : 4 * count]
    while pool and len(added) < count:
        apart = np.linalg.norm(forces[pool][:, None] - forces[active + added], axis=2).min(axis=1)
        added.append(pool.pop(int(apart.argmax())))
    return added
