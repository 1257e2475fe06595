"""Groups of reflections and quarter turns, and the one that a structure has."""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, permutations, product

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.domains import coincidence_distance

from .mirrors import Mirror
from .model import Structure

_DIRECT_UP_TO = 200


@dataclass(frozen=True, eq=False)
class SymmetryGroup:
    """Its (g, d, d) `matrices` act about `centre`. The first is the identity."""

    matrices: Floats
    centre: Floats
    same: float
    """Points this close are one."""

    @classmethod
    def of_mirrors(cls, structure: Structure) -> "SymmetryGroup":
        """The symmetry that the problem asks for."""
        whole = _every_symmetry(structure)
        return whole.generated([_reflection(mirror, whole.centre) for mirror in structure.mirrors])

    @classmethod
    def of_brief(cls, structure: Structure) -> "SymmetryGroup":
        """That, with whatever maps the domain, the supported points and the loads to themselves.

        A pin may map to a roller. Symmetry only ties a design together, and is never assumed in
        its analysis, so this cannot make a check wrong.
        """
        whole = _every_symmetry(structure)
        found = [matrix for matrix in whole.matrices if _keeps(whole, matrix, structure)]
        return whole.generated([*found, *cls.of_mirrors(structure).matrices])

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
    squares = np.square(wanted[..., None, :] - points).sum(axis=-1)
    return np.where(squares.min(axis=-1) <= same**2, squares.argmin(axis=-1), -1)


def _key(matrix: Floats) -> bytes:
    return matrix.astype(np.int8).tobytes()


def _reflection(mirror: Mirror, centre: Floats) -> Floats:
    return mirror.vectors(np.eye(len(centre)))


def _every_symmetry(structure: Structure) -> SymmetryGroup:
    """Of a square or a cube, about the middle of the bounding box."""
    extent = structure.domain.bounds if structure.domain else structure.points
    eye = np.eye(extent.shape[1])
    signs = list(product((1.0, -1.0), repeat=len(eye)))
    matrices = [
        eye[list(order)] * sign for order in permutations(range(len(eye))) for sign in signs
    ]
    centre = (extent.min(axis=0) + extent.max(axis=0)) / 2
    return SymmetryGroup(np.array(matrices), centre, 10 * coincidence_distance(extent))


def _keeps(whole: SymmetryGroup, matrix: Floats, structure: Structure) -> bool:
    one, scenarios = replace(whole, matrices=np.array([matrix, matrix])), structure.scenarios
    if structure.domain and len(structure.domain.unmatched(lambda points: one.orbit(points)[0])):
        return False
    held, masses = structure.supports.held, structure.requirements.masses[:-1]
    nodes = np.flatnonzero(held | structure.named | (masses > 0) | scenarios.loads.any(axis=(0, 2)))
    images = one.images(structure.points[nodes])[0]
    if images.min() < 0 or any((a[nodes] != a[nodes[images]]).any() for a in (held, masses)):
        return False
    # Each scenario's image must be a scenario. A random projection stands for each one's loads.
    loads = structure.supports.unsupported(scenarios.loads)[:, nodes]
    probe = np.random.default_rng(0).normal(size=loads.shape[1:])
    scale = abs(loads).max() or 1.0
    own = np.tensordot(loads, probe, 2) / scale + scenarios.gravity @ probe[0]
    mapped = np.tensordot(loads @ matrix.T, probe[images], 2) / scale
    mapped += scenarios.gravity @ matrix.T @ probe[0]
    return bool((abs(mapped[:, None] - own).min(axis=1) < 1e-7).all())
