"""Groups of reflections and quarter turns."""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, permutations, product

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.domains import coincidence_distance

from .mirrors import Mirror

_DIRECT_UP_TO = 200


@dataclass(frozen=True, eq=False)
class SymmetryGroup:
    """Its (g, d, d) `matrices` act about `centre`. The first is the identity."""

    matrices: Floats
    centre: Floats
    same: float
    """Points this close are one."""

    @classmethod
    def of_cube(cls, extent: Floats) -> "SymmetryGroup":
        """Every symmetry of a square or a cube, about the middle of these points' bounding box."""
        eye = np.eye(extent.shape[1])
        signs = list(product((1.0, -1.0), repeat=len(eye)))
        orders = permutations(range(len(eye)))
        matrices = [eye[list(order)] * sign for order in orders for sign in signs]
        centre = (extent.min(axis=0) + extent.max(axis=0)) / 2
        return cls(np.array(matrices), centre, 10 * coincidence_distance(extent))

    @classmethod
    def of_mirrors(cls, mirrors: list[Mirror], extent: Floats) -> "SymmetryGroup":
        eye = np.eye(extent.shape[1])
        return cls.of_cube(extent).generated([mirror.vectors(eye) for mirror in mirrors])

    def __len__(self) -> int:
        return len(self.matrices)

    def orbit(self, points: Floats) -> Floats:
        """(g, n, d)."""
        return (points - self.centre) @ self.matrices.mT + self.centre

    def images(self, points: Floats) -> Ints:
        """(g, n): the position of each point's image among them, or -1."""
        if len(self) == 1:
            return np.arange(len(points))[None]
        return nearest_within(points, self.orbit(points), self.same)

    def only(self, kept: Bools) -> "SymmetryGroup":
        return replace(self, matrices=self.matrices[kept])

    def contains(self, other: "SymmetryGroup") -> bool:
        return set(map(_key, other.matrices)) <= set(map(_key, self.matrices))

    def generated(self, generators: list[Floats]) -> "SymmetryGroup":
        """The least group that holds these matrices."""
        found = {_key(matrix): matrix for matrix in [np.eye(len(self.centre)), *generators]}
        while new := {
            _key(a @ b): a @ b
            for a, b in product(found.values(), repeat=2)
            if _key(a @ b) not in found
        }:
            found |= new
        return replace(self, matrices=np.array(list(found.values())))

    def subgroups(self) -> list["SymmetryGroup"]:
        """Itself and those with one or two generators, the largest first."""
        pairs = combinations_with_replacement(self.matrices, 2)
        groups = [self, *(self.generated(list(pair)) for pair in pairs)]
        distinct = {frozenset(map(_key, group.matrices)): group for group in groups}
        return sorted(distinct.values(), key=len, reverse=True)


def nearest_within(points: Floats, wanted: Floats, same: float) -> Ints:
    """For (..., d) `wanted` places, the position of the point that is there, or -1."""
    if len(points) > _DIRECT_UP_TO:
        from scipy.spatial import KDTree

        distances, nearest = KDTree(points).query(wanted)
        return np.where(distances <= same, nearest, -1)
    squares = np.square(wanted[..., :1] - points[:, 0])
    for axis in range(1, points.shape[1]):
        squares += np.square(wanted[..., axis, None] - points[:, axis])
    return np.where(squares.min(axis=-1) <= same**2, squares.argmin(axis=-1), -1)


def _key(matrix: Floats) -> bytes:
    return matrix.astype(np.int8).tobytes()
