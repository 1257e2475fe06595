"""The regions a truss may occupy."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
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
    """(c, d) points that are nodes of every grid on the region."""
    bounds: Floats
    """(2, d): the low and the high corner of the bounding box."""
    convex: bool

    @abstractmethod
    def contains(self, points: Floats) -> Bools:
        """Which of the (p, d) points lie in the region or on its boundary."""

    @abstractmethod
    def holds(self, starts: Floats, ends: Floats) -> Bools:
        """Which segments between points of the region stay in it."""

    @abstractmethod
    def outline(self) -> Floats:
        """(e, 2, d) segments that draw the region."""

    @abstractmethod
    def facets(self) -> Floats:
        """(f, d, d): the boundary as segments or triangles, anticlockwise from outside."""

    def unmatched(self, mapping: Callable[[Floats], Floats]) -> Floats:
        """Points that show that it is not its own image, if there are any."""
        facets = self.facets()
        spots = np.vstack([facets.mean(axis=1), facets[:, 0]])
        return spots[~self.contains(mapping(spots))]


def inward_normals(facets: Floats) -> Floats:
    """(f, d) unit vectors."""
    sides = facets[:, 1:] - facets[:, :1]
    if facets.shape[2] == 2:
        normals = sides[:, 0, ::-1] * [-1, 1]
    else:
        normals = np.cross(sides[:, 1], sides[:, 0])
    return normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)


def extruded(edges: Floats, triangles: Floats, depth: float) -> Floats:
    """The facets of a prism, from the edges and anticlockwise triangles of its base."""

    def lifted(flat: Floats, heights: Sequence[float]) -> Floats:
        return np.dstack([flat, np.broadcast_to(heights, flat.shape[:2])])

    return np.vstack(
        [
            lifted(triangles[:, ::-1], [0]),
            lifted(triangles, [depth]),
            lifted(edges[:, [0, 1, 1]], [0, 0, depth]),
            lifted(edges[:, [0, 1, 0]], [0, depth, depth]),
        ]
    )


class Box(Domain):
    """A rectangle or cuboid with one corner at the origin."""

    convex = True

    def __init__(self, size: Sequence[float]) -> None:
        self._size = np.asarray(size, dtype=float)
        self._unit_corners = np.array(list(product((0, 1), repeat=len(size))))
        self.corners = self._unit_corners * self._size
        self.bounds = self.corners[[0, -1]]

    def contains(self, points: Floats) -> Bools:
        slack = coincidence_distance(self.corners)
        return np.asarray(((points >= -slack) & (points <= self._size + slack)).all(axis=1))

    def outline(self) -> Floats:
        steps = self._unit_corners[None] - self._unit_corners[:, None]
        return self.corners[np.argwhere((steps >= 0).all(axis=2) & (steps.sum(axis=2) == 1))]

    def holds(self, starts: Floats, ends: Floats) -> Bools:
        return np.ones(len(starts), dtype=bool)

    def facets(self) -> Floats:
        base = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * self._size[:2]
        edges = base[[[0, 1], [1, 2], [2, 3], [3, 0]]]
        if len(self._size) == 2:
            return edges
        return extruded(edges, base[[[0, 1, 2], [0, 2, 3]]], self._size[2])
