"""The plane face that a `where` names, for a load per area."""

from typing import Any

import numpy as np

from ground_structures import Domain
from ground_structures.arrays import Floats
from ground_structures.domains import coincidence_distance
from trussopt.domain.problem.tables import Where


def face_of(where: Where, domain: Domain | None, points: Floats) -> Floats:
    """(t, 3, 3) triangles: the domain's section, or the hull of a truss's nodes in that plane.

    Raises `ValueError` if there is none.
    """
    import shapely

    planes = [axis for axis, (low, high) in where.limits.items() if low == high]
    if len(planes) != 1:
        raise ValueError("a face has one value on exactly one axis. Write it like { z = 3 }.")
    axis, level = planes[0], where.limits[planes[0]][0]
    others = [other for other in range(3) if other != axis]
    same = coincidence_distance(points)
    if domain is None:
        within = points[abs(points[:, axis] - level) <= same]
        face = shapely.convex_hull(shapely.multipoints(within[:, others]))
    else:
        face = _section(domain, axis, level, same)
    everything = np.column_stack([points.min(axis=0) - 1e7 * same, points.max(axis=0) + 1e7 * same])
    ranges = np.array([where.limits.get(other, everything[other]) for other in others])
    face = shapely.simplify(face.intersection(shapely.box(*ranges.T.ravel())), same / 4)
    pieces = [piece for piece in shapely.get_parts(face) if piece.area > 0]
    if not pieces:
        raise ValueError("selects no face. Name a plane that meets the structure, like { z = 3 }.")
    triangles = shapely.constrained_delaunay_triangles(shapely.multipolygons(pieces))
    flat = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    return np.insert(flat, axis, level, axis=2)


def _section(domain: Domain, axis: int, level: float, same: float) -> Any:
    """The pieces, between the lines in which the boundary meets the plane, that are inside."""
    import shapely

    facets = domain.facets()
    heights = facets[:, :, axis] - level
    heights[abs(heights) <= same] = 0
    flat, lines = np.delete(facets, axis, axis=2), []
    met = (heights.min(axis=1) <= 0) & (heights.max(axis=1) >= 0)
    for corners, h in zip(flat[met], heights[met], strict=True):
        cuts = list(corners[h == 0])
        for a, b in ((a, b) for a in range(3) for b in range(3) if h[a] < 0 < h[b]):
            cuts.append(corners[a] + (corners[b] - corners[a]) * h[a] / (h[a] - h[b]))
        if len(cuts) > 1:
            lines.append(shapely.LineString(cuts + cuts[:1] * (len(cuts) == 3)))
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
    if len(pieces):
        spots = shapely.get_coordinates(shapely.point_on_surface(pieces))
        pieces = pieces[domain.contains(np.insert(spots, axis, level, axis=1))]
    return shapely.union_all(pieces)
