"""Planes of symmetry, and the images of nodes and bars in them."""

from dataclasses import dataclass

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions
from trussopt.base.formatting import AXES


@dataclass(frozen=True)
class Mirror:
    """The plane on which the coordinate `axis` is `middle`. Points within `same` are one."""

    axis: int
    middle: float
    same: float

    def __str__(self) -> str:
        return f"{AXES[self.axis]} = {self.middle:g}"

    def vectors(self, vectors: Floats) -> Floats:
        return vectors * np.where(np.arange(vectors.shape[-1]) == self.axis, -1, 1)

    def points(self, points: Floats) -> Floats:
        return self.vectors(points) + 2 * self.middle * np.eye(points.shape[-1])[self.axis]

    def nodes(self, points: Floats, among: Ints | None = None) -> Ints:
        """Each node's image, or -1 if it has none; of all nodes, or of those in `among`."""
        from scipy.spatial import KDTree

        used = np.arange(len(points)) if among is None else np.unique(among)
        distances, nearest = KDTree(points[used]).query(self.points(points))
        return np.where(distances <= self.same, used[nearest], -1)


def bar_images(members: Ints, node_images: Ints) -> Ints:
    return bar_positions(node_images[members], members, len(node_images))
