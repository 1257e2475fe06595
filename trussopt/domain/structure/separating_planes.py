"""Linear limits on the joints that keep every bar in the domain, whatever its shape.

For each bar and each piece of the boundary that it could reach, a plane is found that has the
piece on one side and the bar on the other. While both ends keep to their side, so does the bar.
"""

from dataclasses import dataclass

import numpy as np

from ground_structures import Domain
from ground_structures.arrays import Floats, Ints
from ground_structures.domains import coincidence_distance, inward_normals


@dataclass(frozen=True)
class SeparatingPlanes:
    """The move of `nodes[j]`, along `normals[j]`, is at least minus `clearances[j]`."""

    nodes: Ints
    normals: Floats
    clearances: Floats


def separating_planes(
    domain: Domain, points: Floats, members: Ints, reach: Floats
) -> SeparatingPlanes:
    """Each node moves by up to its `reach` along each axis."""
    facets, same = domain.facets(), coincidence_distance(domain.bounds)
    ends, spare = points[members], reach[members].max(axis=1)[:, None] + same
    low, high = ends.min(axis=1) - spare, ends.max(axis=1) + spare
    near = (low[:, None] <= facets.max(axis=1)) & (high[:, None] >= facets.min(axis=1))
    bar, piece = np.nonzero(near.all(axis=2))
    ends, facets = ends[bar], facets[piece]

    normals = _trial_normals(ends, facets)
    walls = np.einsum("pcd,pnd->pnc", facets, normals).max(axis=2)
    gaps = np.einsum("ped,pnd->pne", ends, normals) - walls[:, :, None]
    margins = np.where(normals.any(axis=2), gaps.min(axis=2), -np.inf)
    # The piece's own plane comes first: a bar that lies on the boundary may then move inwards.
    best = np.where(margins[:, 0] >= -3 * same, 0, margins.argmax(axis=1)) if len(bar) else bar
    rows = np.arange(len(bar))
    nodes, clearances = members[bar].ravel(), gaps[rows, best].ravel()
    ways = np.repeat(normals[rows, best], 2, axis=0)
    binding = np.flatnonzero(clearances < reach[nodes] * abs(ways).sum(axis=1))
    binding = binding[reach[nodes[binding]] > 0]
    binding = binding[np.argsort(clearances[binding])]
    table = np.column_stack([nodes, ways.round(9) + 0.0])[binding]
    once = binding[np.unique(table, axis=0, return_index=True)[1]]
    return SeparatingPlanes(nodes[once], ways[once], np.maximum(clearances[once], 0))


def _trial_normals(ends: Floats, facets: Floats) -> Floats:
    """(p, n, d): the piece's inward normal, then the other axes that may separate the two."""
    own, span = inward_normals(facets), ends[:, 1] - ends[:, 0]
    span /= np.linalg.norm(span, axis=1, keepdims=True)
    sides = np.roll(facets, -1, axis=1) - facets
    sides /= np.maximum(np.linalg.norm(sides, axis=2, keepdims=True), 1e-300)
    if ends.shape[2] == 2:
        others = np.stack([span[:, ::-1] * [-1, 1], sides[:, 0]], axis=1)
    else:
        axes = np.hstack([sides, own[:, None]])
        others = np.hstack([np.cross(span[:, None], axes), np.cross(own[:, None], sides)])
    sizes = np.linalg.norm(others, axis=2, keepdims=True)
    others = np.where(sizes > 1e-6, others / np.maximum(sizes, 1e-6), 0.0)
    return np.hstack([own[:, None], others, -others, -own[:, None]])
