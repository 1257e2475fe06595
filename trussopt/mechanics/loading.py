"""The cases that a truss is designed for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ground_structures.arrays import Floats, Ints

from .supports import Supports


@dataclass(frozen=True)
class Loading:
    """k cases on n nodes in d dimensions."""

    names: list[str]
    weights: Floats
    loads: Floats
    """(k, n, d), without the weight of the bars."""
    gravity: Floats
    """(k, d): the force on a unit volume of bar."""
    supports: list[Supports]
    """One for each case: the mirror image of a case has mirrored supports."""

    def __len__(self) -> int:
        return len(self.names)

    @property
    def heavy(self) -> bool:
        return bool(self.gravity.any())

    def with_weight(self, members: Ints, volumes: Floats) -> Floats:
        """The loads, with half of each bar's weight at each of its ends."""
        if not self.heavy:
            return self.loads
        halves = np.bincount(members.ravel(), np.repeat(volumes / 2, 2), self.loads.shape[1])
        return self.loads + halves[:, None] * self.gravity[:, None]

    def take(self, cases: Sequence[int]) -> "Loading":
        chosen = list(cases)
        return Loading(
            [self.names[case] for case in chosen],
            self.weights[chosen],
            self.loads[chosen],
            self.gravity[chosen],
            [self.supports[case] for case in chosen],
        )

    def on(self, nodes: Ints) -> "Loading":
        """For these nodes alone, in rising order. Numbers beyond the last are new, free nodes."""
        loads = np.pad(self.loads, [(0, 0), (0, 1), (0, 0)])[
            :, np.minimum(nodes, len(self.loads[0]))
        ]
        each = {supports: supports.on(nodes) for supports in dict.fromkeys(self.supports)}
        return replace(self, loads=loads, supports=[each[s] for s in self.supports])
