"""A truss without sections: joints and bars that a search may move and change."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.matrices import spans
from ground_structures.sightlines import bar_positions

from .model import Structure
from .symmetry_group import SymmetryGroup

NEW = -1


@dataclass(frozen=True, eq=False)
class Frame:
    """Every joint has a bar, and the whole is its own image under `symmetry`."""

    points: Floats
    members: Ints
    origin: Ints
    """For each joint, its node of the ground structure, or `NEW`."""
    symmetry: SymmetryGroup

    @classmethod
    def of(cls, structure: Structure, members: Ints, symmetry: SymmetryGroup) -> "Frame":
        return cls(structure.points, members, np.arange(len(structure.points)), symmetry).compact()

    def compact(self) -> "Frame":
        """Without the joints that have no bar."""
        used, members = np.unique(self.members, return_inverse=True)
        return Frame(self.points[used], members.reshape(-1, 2), self.origin[used], self.symmetry)

    @cached_property
    def lengths(self) -> Floats:
        return bar_lengths(self.points, self.members)

    @cached_property
    def joint_images(self) -> Ints:
        """(g, n), with -1 where there is none."""
        return self.symmetry.images(self.points)

    @cached_property
    def bar_images(self) -> Ints:
        """(g, m), likewise."""
        images = self.joint_images[:, self.members].reshape(-1, 2)
        found = bar_positions(images, self.members, len(self.points))
        return np.where(images.min(axis=1) < 0, -1, found).reshape(len(self.symmetry), -1)

    def with_symmetry_in(self, group: SymmetryGroup) -> "Frame":
        """With as much of `group` as maps it to itself."""
        tried = replace(self, symmetry=group)
        images, new = tried.joint_images, self.origin == NEW
        kept = (tried.bar_images >= 0).all(axis=1) & (new[images] == new).all(axis=1)
        return replace(self, symmetry=group.only(kept))

    @cached_property
    def corners(self) -> tuple[Ints, Floats]:
        """(c, 2) pairs of bars that meet, and the sign that makes their spans leave the joint."""
        ends = _meeting_ends(self.members)
        return ends // 2, np.where(ends.sum(axis=1) % 2, -1.0, 1.0)

    @cached_property
    def fingerprint(self) -> float:
        """Equal for frames that differ only in where their new joints are, and in numbering.

        It is Weisfeiler and Leman's colour refinement, with numbers for colours.
        """
        ends, others = self.members.ravel(), self.members[:, ::-1].ravel()
        colours = np.sin(1.7 * self.origin)
        for _ in range(3):
            colours = np.sin(3.1 * colours + 1.3 * np.bincount(ends, colours[others], len(colours)))
        return round(float(colours.sum()), 8) + 1e3 * len(self.symmetry)

    def on(self, ground: Structure) -> tuple[Structure, Ints]:
        """The ground structure with these joints and bars, and the bars in its numbering."""
        new, numbers = self.origin == NEW, self.origin.copy()
        numbers[new] = len(ground.points) + np.arange(new.sum())
        points = np.vstack([ground.points, self.points[new]])
        points[numbers] = self.points
        return ground.on(points, numbers[self.members]), numbers[self.members]


def _meeting_ends(members: Ints) -> Ints:
    """Pairs of positions in `members.ravel()` that hold one joint."""
    order = np.argsort(members.ravel(), kind="stable")
    joints, pairs = members.ravel()[order], [np.empty((0, 2), dtype=np.intp)]
    for apart in range(1, int(np.bincount(joints).max())):
        at = np.flatnonzero(joints[apart:] == joints[:-apart])
        pairs.append(np.column_stack([order[at], order[at + apart]]))
    return np.vstack(pairs)


def corner_angles(points: Floats, members: Ints) -> tuple[Floats, Ints]:
    """The angle in degrees between each two bars that meet, and their joint."""
    ends, units = (
        _meeting_ends(members),
        spans(points, members) / bar_lengths(points, members)[:, None],
    )
    leaving = units[ends // 2] * (1 - 2 * (ends % 2))[:, :, None]
    cosines = leaving.prod(axis=1).sum(axis=1).clip(-1, 1)
    return np.degrees(np.arccos(cosines)), members.ravel()[ends[:, 0]]
