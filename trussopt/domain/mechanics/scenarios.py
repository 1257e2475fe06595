"""The situations that a truss is designed for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.matrices import lumping_matrix

from .supports import Supports


@dataclass(frozen=True, eq=False)
class Scenario:
    """A load case or a combination, on n nodes in d dimensions."""

    name: str
    weight: float
    loads: Floats
    """(n, d), without the weight of the bars."""
    gravity: Floats
    """(d,): the force on a bar, over its weight. Zero without self-weight."""
    supports: Supports
    """The mirror image of a scenario has mirrored supports."""
    limit_state: str | None = None
    """"ultimate" is for strength and stability, "service" for displacements, and None for both."""


class Scenarios(tuple[Scenario, ...]):
    """k scenarios, with each of their fields stacked on a first axis."""

    @cached_property
    def names(self) -> list[str]:
        return [scenario.name for scenario in self]

    @cached_property
    def weights(self) -> Floats:
        return np.array([scenario.weight for scenario in self])

    @cached_property
    def loads(self) -> Floats:
        return np.array([scenario.loads for scenario in self])

    @cached_property
    def gravity(self) -> Floats:
        return np.array([scenario.gravity for scenario in self])

    @cached_property
    def supports(self) -> list[Supports]:
        return [scenario.supports for scenario in self]

    @cached_property
    def ultimate(self) -> Ints:
        return np.flatnonzero([scenario.limit_state != "service" for scenario in self])

    @cached_property
    def service(self) -> Ints:
        return np.flatnonzero([scenario.limit_state != "ultimate" for scenario in self])

    @property
    def has_self_weight(self) -> bool:
        return bool(self.gravity.any())

    def with_weight(self, members: Ints, weights: Floats) -> Floats:
        """(k, n, d): the loads, and the lumped `weights` of the bars."""
        if not self.has_self_weight:
            return self.loads
        lumped = lumping_matrix(members, self.loads.shape[1]) @ weights
        return self.loads + lumped[:, None] * self.gravity[:, None]

    def take(self, positions: Iterable[int]) -> "Scenarios":
        return Scenarios(self[position] for position in positions)

    def with_forces(self, loads: Floats, gravity: Floats) -> "Scenarios":
        stacked = zip(self, loads, gravity, strict=True)
        return Scenarios(replace(old, loads=f, gravity=g) for old, f, g in stacked)

    def on(self, nodes: Ints) -> "Scenarios":
        """For these nodes alone, in rising order. Numbers beyond the last are new, free nodes."""
        padded = np.pad(self.loads, [(0, 0), (0, 1), (0, 0)])
        loads = padded[:, np.minimum(nodes, self.loads.shape[1])]
        supports = {old: old.on(nodes) for old in dict.fromkeys(self.supports)}
        return Scenarios(
            replace(old, loads=own, supports=supports[old.supports])
            for old, own in zip(self, loads, strict=True)
        )
