"""A patch is a set of simplices (count, corners, d): its nodes, and their tributary sizes."""

from itertools import combinations
from math import factorial

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints

# An outline that turns by more than 20 degrees has a corner.
_STRAIGHT = np.cos(np.radians(20))
# A patch gets a node wherever it has none within this many cells.
_APART = 0.75
# Simplices that lie between nodes are halved until there are this many.
_MOST_PIECES = 200_000
# It takes longer to import a tree than to look at this many pairs.
_FEW_PAIRS = 100_000


def on_patch(points: Floats, patch: Floats, same: float) -> Bools:
    centres = patch.mean(axis=1)
    radii = np.linalg.norm(patch - centres[:, None], axis=2).max(axis=1) + same
    simplex, node = _within(points, centres, radii)
    sides, offsets = (patch[:, 1:] - patch[:, :1])[simplex], points[node] - patch[simplex, 0]
    shares = np.einsum("pd,pds->ps", offsets, np.linalg.pinv(sides)).clip(0)
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)
    away = np.linalg.norm(offsets - np.einsum("ps,psd->pd", shares, sides), axis=1)
    return np.bincount(node[away <= same], minlength=len(points)) > 0


def _within(points: Floats, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Pairs of a ball and a point in it."""
    if len(points) * len(centres) <= _FEW_PAIRS:
        distances = np.linalg.norm(points - centres[:, None], axis=2)
        balls, inside = np.nonzero(distances <= radii[:, None])
        return balls, inside
    from scipy.spatial import KDTree

    near = KDTree(points).query_ball_point(centres, radii)
    balls = np.repeat(np.arange(len(centres)), [len(found) for found in near])
    return balls, np.concatenate(near).astype(np.intp)


def wanted_nodes(patch: Floats, grid: Floats, spacing: Floats, same: float) -> Floats:
    """The patch's corners, and enough of its points to cover it where the grid misses it."""
    from scipy.spatial import KDTree

    d = patch.shape[2]
    if patch.shape[1] == 1 or patch.shape[1] > d:
        return patch[:, 0] if patch.shape[1] == 1 else np.empty((0, d))
    wanted = list(_corners(patch))
    known = np.vstack([grid[on_patch(grid, patch, same)], *wanted]) / spacing
    while (long := np.ptp(patch / spacing, axis=1).max(axis=1) > 1 + 1e-6).any():
        patch = np.vstack([patch[~long], _halved(patch[long])])
    spots = np.unique(patch.reshape(-1, d), axis=0)
    distances = KDTree(known).query(spots / spacing)[0] if len(known) else np.ones(len(spots))
    for index in np.flatnonzero(distances > _APART):
        if distances[index] > _APART:
            wanted.append(spots[index])
            away = np.linalg.norm((spots - spots[index]) / spacing, axis=1)
            distances = np.minimum(distances, away)
    return np.reshape(wanted, (-1, d))


def _corners(patch: Floats) -> Floats:
    vertices, numbers = np.unique(patch.reshape(-1, patch.shape[2]), axis=0, return_inverse=True)
    sides = numbers.reshape(patch.shape[:2])[:, list(combinations(range(patch.shape[1]), 2))]
    edges, uses = np.unique(np.sort(sides.reshape(-1, 2)), axis=0, return_counts=True)
    edges = edges[(uses == 1) & (edges[:, 0] != edges[:, 1])]
    ways = np.diff(vertices[edges], axis=1)[:, 0]
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    pulls = np.zeros_like(vertices)
    np.add.at(pulls, edges[:, 0], ways)
    np.add.at(pulls, edges[:, 1], -ways)
    return vertices[(pulls**2).sum(axis=1) > 2 - 2 * _STRAIGHT]


def tributary(nodes: Floats, patch: Floats) -> Floats:
    """The length or area of the patch that is nearer to each node than to any other."""
    from scipy.spatial import KDTree

    if patch.shape[1] == 3 and (areas := _in_one_plane(nodes, patch)) is not None:
        return areas
    tree, shares = KDTree(nodes), np.zeros(len(nodes))
    for _ in range(50):
        nearest: Ints = tree.query(patch)[1]
        whole = (nearest == nearest[:, :1]).all(axis=1)
        shares += np.bincount(nearest[whole, 0], _sizes(patch[whole]), len(nodes))
        patch = _halved(patch[~whole])
        if not 0 < len(patch) < _MOST_PIECES:
            break
    return shares + np.bincount(tree.query(patch.mean(axis=1))[1], _sizes(patch), len(nodes))


def _in_one_plane(nodes: Floats, patch: Floats) -> Floats | None:
    """Exact, from Voronoi cells."""
    import shapely

    origin = patch[0, 0]
    _, extents, axes = np.linalg.svd(patch.reshape(-1, 3) - origin, full_matrices=False)
    if extents[2] > 1e-7 * extents[0] or len(nodes) < 2:
        return None
    # In units of a power of two, rounded, so that nodes on one line or circle stay exactly so.
    normal = axes[2]
    first = np.cross(normal, np.eye(3)[abs(normal).argmin()])
    plane = np.column_stack([first, np.cross(normal, first)]) / np.linalg.norm(first)
    unit = 2.0 ** np.ceil(np.log2(np.ptp(patch, axis=(0, 1)).max()) - 32)
    sites, triangles = (np.rint((at - origin) @ plane / unit) for at in (nodes, patch))
    face = shapely.union_all(shapely.make_valid(shapely.polygons(triangles)))
    try:
        cells = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=face, ordered=True)
        areas = shapely.area(shapely.intersection(shapely.get_parts(cells), face))
    except shapely.errors.GEOSException:
        return None
    total = _sizes(patch).sum()
    return (
        areas * total / areas.sum() if np.isclose(areas.sum() * unit**2, total, 1e-6, 0) else None
    )


def _sizes(patch: Floats) -> Floats:
    sides = patch[:, 1:] - patch[:, :1]
    return np.sqrt(abs(np.linalg.det(sides @ sides.mT))) / factorial(sides.shape[1])


def _halved(patch: Floats) -> Floats:
    """Each simplex, cut through the middle of its longest side."""
    sides, rows = np.array(list(combinations(range(patch.shape[1]), 2))), np.arange(len(patch))
    lengths = np.linalg.norm(patch[:, sides[:, 0]] - patch[:, sides[:, 1]], axis=2)
    a, b = sides[lengths.argmax(axis=1)].T
    first, second = patch.copy(), patch.copy()
    first[rows, a] = second[rows, b] = (patch[rows, a] + patch[rows, b]) / 2
    return np.vstack([first, second])
