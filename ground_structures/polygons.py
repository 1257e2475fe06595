"""Polygons with holes, and their extrusions."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bools, Floats
from .domains import Domain, coincidence_distance, extruded, inward_normals


class Polygon(Domain):
    """What is inside `shell` and outside every hole. Holes may overlap, or cut it in pieces.

    Raises `ValueError` if a ring crosses itself or nothing is left.
    """

    def __init__(self, shell: ArrayLike, holes: Sequence[ArrayLike] = ()) -> None:
        import shapely

        shape = enclosed(shell) - shapely.union_all([enclosed(hole) for hole in holes])
        if shape.is_empty:
            raise ValueError("the holes leave nothing of it")
        self._take(shape)

    @classmethod
    def of_triangles(cls, triangles: Floats) -> Self:
        """The union of (t, 3, 2) triangles. Points along a straight side are not corners."""
        import shapely

        shape = shapely.union_all(shapely.make_valid(shapely.polygons(triangles)))
        same = coincidence_distance(triangles.reshape(-1, 2))
        pieces = [part for part in shapely.get_parts(shape) if part.area > 0]
        if not pieces:
            raise ValueError("its triangles have no area")
        polygon = cls.__new__(cls)
        polygon._take(shapely.simplify(shapely.multipolygons(pieces), same / 4))
        return polygon

    def _take(self, shape: Any) -> None:
        import shapely

        self._shape = shapely.orient_polygons(shape)
        self._edges = _edges(self._shape)
        self.corners = np.unique(self._edges[:, 0], axis=0)
        self.bounds = np.reshape(shape.bounds, (2, 2))
        # A bar along a slanted side is outside by a rounding, so all tests use a grown polygon.
        same = coincidence_distance(self.bounds)
        self._grown = shapely.orient_polygons(shape.buffer(same, join_style="mitre"))
        shapely.prepare(self._grown)
        edges = _edges(self._grown)
        normals = inward_normals(edges)
        nearest = (self.corners @ normals.T).min(axis=0) - (edges[:, 0] * normals).sum(axis=1)
        self._walls = edges[nearest < 0]  # a bar cannot cross a side that has every corner within
        self.convex = not len(self._walls)

    def contains(self, points: Floats) -> Bools:
        import shapely

        return np.asarray(shapely.intersects_xy(self._grown, points[:, 0], points[:, 1]))

    def holds(self, starts: Floats, ends: Floats) -> Bools:
        (ax, ay), (bx, by) = np.ascontiguousarray(starts.T), np.ascontiguousarray(ends.T)
        inside = np.ones(len(starts), dtype=bool)
        for (px, py), (qx, qy) in self._walls:
            ux, uy = qx - px, qy - py
            across = (ux * (ay - py) > uy * (ax - px)) != (ux * (by - py) > uy * (bx - px))
            i = np.flatnonzero(across & inside)
            x, y = ax[i], ay[i]
            vx, vy = bx[i] - x, by[i] - y
            inside[i] = (vx * (py - y) > vy * (px - x)) == (vx * (qy - y) > vy * (qx - x))
        return inside

    def outline(self) -> Floats:
        return self._edges

    def facets(self) -> Floats:
        return self._edges

    def shrunk(self, distance: float) -> Any:
        """As a prepared shapely geometry."""
        import shapely

        shapely.prepare(shape := self._shape.buffer(-distance, join_style="mitre"))
        return shape

    def triangles(self) -> Floats:
        """(t, 3, 2), each anticlockwise."""
        import shapely

        parts = shapely.get_parts(shapely.constrained_delaunay_triangles(self._shape))
        return shapely.get_coordinates(shapely.orient_polygons(parts)).reshape(-1, 4, 2)[:, :3]


class Prism(Domain):
    """A polygon extruded from z = 0 to z = `depth`."""

    def __init__(self, base: Polygon, depth: float) -> None:
        self._base, self._depth = base, depth
        self.corners = np.vstack([_at(base.corners, 0), _at(base.corners, depth)])
        self.bounds = np.column_stack([base.bounds, [0, depth]])
        self.convex = base.convex

    def contains(self, points: Floats) -> Bools:
        level = abs(points[:, 2] - self._depth / 2) - self._depth / 2
        return self._base.contains(points[:, :2]) & (level <= coincidence_distance(self.bounds))

    def holds(self, starts: Floats, ends: Floats) -> Bools:
        return self._base.holds(starts[:, :2], ends[:, :2])

    def outline(self) -> Floats:
        edges = self._base.outline()
        posts = self.corners.reshape(2, -1, 3).swapaxes(0, 1)
        return np.vstack([_at(edges, 0), _at(edges, self._depth), posts])

    def facets(self) -> Floats:
        return extruded(self._base.facets(), self._base.triangles(), self._depth)


def enclosed(ring: ArrayLike) -> Any:
    """The shapely polygon in a ring. Raises `ValueError` if it has no area or crosses itself."""
    import shapely

    points = np.asarray(ring, dtype=float)
    if np.linalg.matrix_rank(points - points[0]) < 2:
        raise ValueError("its points lie on one line")
    shape = shapely.remove_repeated_points(shapely.Polygon(points))
    if not shape.is_valid:
        x, y = shapely.is_valid_reason(shape).partition("[")[2].rstrip("]").split()
        raise ValueError(f"it crosses itself at [{float(x):.8g}, {float(y):.8g}]")
    return shape


def _edges(shape: Any) -> Floats:
    import shapely

    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shape)))
    return np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def _at(flat: Floats, z: float) -> Floats:
    return np.concatenate([flat, np.full((*flat.shape[:-1], 1), z)], axis=-1)
