"""Scenario generation: design for a few scenarios, and add those that the design fails.

It is the one mechanism for many load cases, for patterns of load and for damage. Few scenarios
govern, and the bound for some of them holds for all.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ground_structures.arrays import Floats
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios

T = TypeVar("T")
Failures = list[tuple[Scenario, float]]
"""Scenarios, each with how far it goes, 1 being its limit."""
# Up to this many scenarios are designed for all at once.
AT_ONCE = 6
# A scenario fails if it asks for this much more than the design has.
OVER = 2e-7
# If this many failures were left out of a round, and it leaves no fewer, then each governs some
# bars of its own. They are all added.
_STUBBORN = 12


def first_scenarios(scenarios: Scenarios, demand: Floats) -> list[Scenario]:
    """All, if they are few; or else the one of highest `demand`."""
    return list(scenarios) if len(scenarios) <= AT_ONCE else [scenarios[int(demand.argmax())]]


def generate_scenarios(
    first: Sequence[Scenario],
    solve: Callable[[Scenarios], tuple[T, Failures]],
    forces: Callable[[Scenarios], Floats],
) -> tuple[T, Scenarios]:
    """The last design, and the scenarios that it was made for. Names tell scenarios apart.

    `solve` gives a design for some, and those that it fails. `forces` are those of any one truss.
    """
    active = [replace(scenario, optional=None) for scenario in first]
    left = 0
    while True:
        design, failures = solve(Scenarios(active))
        names = {scenario.name for scenario in active}
        failed = {
            each.name: (each, how_far) for each, how_far in failures if each.name not in names
        }
        if not failed:
            return design, Scenarios(active)
        pool = [
            replace(scenario, optional=None, stands_for=None) for scenario, _ in failed.values()
        ]
        table = forces(Scenarios([*active, *pool]))
        sizes = np.square(table[len(active) :]).sum(axis=1)
        order = np.lexsort((-sizes, [-how_far for _, how_far in failed.values()]))
        count = max(3, len(active) * 2 // 3)
        if _STUBBORN <= left <= len(failed) <= 4 * len(active):
            count = len(failed)
        added = _unlike(table, (len(active) + order).tolist(), len(active), count)
        left = len(failed) - len(added)
        active += [pool[row - len(names)] for row in added]


def _unlike(forces: Floats, failed: list[int], active: int, count: int) -> list[int]:
    """The worst failure, and those of the next worst whose forces are furthest from any active."""
    added, pool = failed[:1], failed[1 : 3 * count]
    apart = np.array([np.linalg.norm(forces[:active] - forces[row], axis=1).min() for row in pool])
    while len(added) < min(count, len(pool) + 1):
        apart = np.minimum(apart, np.linalg.norm(forces[pool] - forces[added[-1]], axis=1))
        added.append(pool[int(apart.argmax())])
        apart[apart.argmax()] = -1
    return added
