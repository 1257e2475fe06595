"""The regions a truss may occupy."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import product

import numpy as np

from .arrays import Bools, Floats

# Points closer than this fraction of a region's diagonal are the same point.
COINCIDENT = 1e-7


def coincidence_distance(points: Floats) -> float:
    """The distance below which two places among `points` count as one."""
    return COINCIDENT * float(np.linalg.norm(np.ptp(points, axis=0)))


class Domain(ABC):
    """A closed region in two or three dimensions."""

    corners: Floats
    """(c, d) points that are nodes of every grid on the region. They span its bounding box."""

    @abstractmethod
    def contains(self, points: Floats) -> Bools:
        """Which of the (p, d) points lie in the region or on its boundary."""

    @abstractmethod
    def outline(self) -> Floats:
        """(e, 2, d) segments that draw the region."""


class Box(Domain):
    """A rectangle or cuboid with one corner at the origin."""

    def __init__(self, size: Sequence[float]) -> None:
        self._size = np.asarray(size, dtype=float)
        self._unit_corners = np.array(list(product((0, 1), repeat=len(size))))
        self.corners = self._unit_corners * self._size

    def contains(self, points: Floats) -> Bools:
        slack = coincidence_distance(self.corners)
        return np.asarray(((points >= -slack) & (points <= self._size + slack)).all(axis=1))

    def outline(self) -> Floats:
        steps = self._unit_corners[None] - self._unit_corners[:, None]
        return self.corners[np.argwhere((steps >= 0).all(axis=2) & (steps.sum(axis=2) == 1))]
