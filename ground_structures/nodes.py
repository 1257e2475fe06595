"""The nodes of a ground structure: a grid, and loose nodes that lie between its points."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints
from .domains import Domain, coincidence_distance


@dataclass(frozen=True)
class Nodes:
    """The first `len(cells)` of the (n, d) `points` are grid points, with those integer `cells`."""

    points: Floats
    cells: Ints

    @classmethod
    def loose(cls, points: Floats) -> "Nodes":
        """Nodes that follow no grid."""
        return cls(points, np.empty((0, points.shape[1]), dtype=np.intp))


def grid_shape(domain: Domain, spacing: Floats) -> Floats:
    """Grid points along each axis of the bounding box; floats, so that no size overflows."""
    extent = np.ptp(domain.bounds, axis=0) + coincidence_distance(domain.bounds)
    return np.asarray(np.floor(extent / spacing) + 1)


def grid_nodes(domain: Domain, spacing: Floats, required: Floats | None = None) -> Nodes:
    """A grid from the low corner of the bounding box, with the corners and `required` points."""
    shape = grid_shape(domain, spacing).astype(int)
    cells = np.indices(tuple(shape)).reshape(len(shape), -1).T
    points = domain.bounds[0] + cells * spacing
    inside = domain.contains(points)
    points, cells = points[inside], cells[inside]

    same = coincidence_distance(domain.bounds)
    wanted = domain.corners if required is None else np.vstack([domain.corners, required])
    for point in wanted:
        if not (np.linalg.norm(points - point, axis=1) <= same).any():
            points = np.vstack([points, point])
    return Nodes(points, cells)
