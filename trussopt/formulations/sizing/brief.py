"""What all the frames of one design have in common."""

from copy import copy
from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats
from ground_structures.domains import inward_normals
from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.structure.frame import NEW, Frame
from trussopt.domain.structure.model import Structure


class Brief:
    """Arrays over nodes have a last row for new joints, so that a frame's `origin` indexes them."""

    def __init__(self, ground: Structure, connection: float = 0.0) -> None:
        """Each bar costs its material's price, and `connection` more."""
        self.ground, self.requirements = ground, ground.requirements
        self._connection, self.joints_move = connection, True
        supports, (n, d) = ground.supports, ground.points.shape
        self.loads = np.pad(ground.scenarios.loads, [(0, 0), (0, 1), (0, 0)])
        self.free = np.vstack([supports.free, np.ones(d, dtype=bool)])
        self.local_axes = np.tile(np.eye(d), (n + 1, 1, 1))
        self.local_axes[supports.frames[0]] = supports.frames[1]
        self.springs, self.settlements = np.zeros((n + 1, d)), np.zeros_like(self.loads)
        if supports.springs is not None:
            self.springs[:-1] = supports.springs
        if ground.scenarios.settlements is not None:
            self.settlements[:, :-1] = ground.scenarios.settlements

    def with_fixed_joints(self) -> "Brief":
        fixed = copy(self)
        fixed.joints_move = False
        return fixed

    def bars(self, frame: Frame) -> BarProperties:
        ends = frame.origin[frame.members]
        return self.ground.bars(np.where(ends == NEW, len(self.ground.points), ends))

    def fixed_cost(self, frame: Frame) -> float:
        return self._connection * len(frame.members)

    @cached_property
    def hull(self) -> tuple[Floats, Floats]:
        """Inward normals and their least heights: a convex domain, or the box of given nodes."""
        domain, points = self.ground.domain, self.ground.points
        if domain is None:
            normals = np.vstack([np.eye(points.shape[1]), -np.eye(points.shape[1])])
            return normals, (points @ normals.T).min(axis=0)
        facets = domain.facets()
        normals = inward_normals(facets)
        once = np.unique(normals.round(9) + 0.0, axis=0, return_index=True)[1]
        return normals[once], (normals * facets[:, 0]).sum(axis=1)[once]
