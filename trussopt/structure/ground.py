"""From a [domain] or a [truss] to a ground structure."""

from collections.abc import Iterator

import numpy as np

import ground_structures as gs
from ground_structures.arrays import Floats
from ground_structures.domains import coincidence_distance
from ground_structures.nodes import grid_shape

from ..phrases import AXES, point
from ..problem import tables
from ..problem.complaints import Complaint, Key
from ..problem.consistency import places
from ..problem.model import Problem, refusal

MOST_NODES = 250_000


def ground_structure(problem: Problem, warnings: list[Complaint]) -> tuple[gs.Candidates, Floats]:
    """The candidates, and the outline of the domain."""
    if problem.truss is not None:
        candidates = _given(problem, problem.truss)
        return candidates, np.empty((0, 2, candidates.points.shape[1]))
    assert problem.domain is not None
    region = gs.Box(problem.domain.box)
    spacing = _spacing(problem, problem.domain, region, warnings)
    required = []
    for key, location in _named_points(problem):
        if not region.contains(np.array([location]))[0]:
            low, high = region.corners.min(axis=0), region.corners.max(axis=0)
            raise refusal(
                problem,
                key,
                f"{point(location)} is outside the domain, which lies between {point(low)} and "
                f"{point(high)}. Move the point or enlarge the domain.",
            )
        required.append(location)
    nodes = gs.grid_nodes(region, spacing, np.reshape(required, (-1, len(spacing))))
    return gs.NodePairs(nodes, problem.domain.max_length), region.outline()


def _named_points(problem: Problem) -> Iterator[tuple[Key, list[float]]]:
    for key, place in places(problem):
        if place.at is not None:
            yield (*key, "at"), place.at
        for end in place.along or []:
            yield (*key, "along"), end


def _spacing(
    problem: Problem, domain: tables.Domain, region: gs.Domain, warnings: list[Complaint]
) -> Floats:
    extent = np.ptp(region.corners, axis=0)
    key: Key = ("domain", "spacing" if domain.spacing else "divisions")
    if domain.spacing:
        spacing = np.broadcast_to(domain.spacing, extent.shape)
    else:
        spacing = extent / np.array(domain.divisions, dtype=float)
    with np.errstate(over="ignore"):
        shape = grid_shape(region, spacing)
        count, pairs = shape.prod(), shape.prod() ** 2 / 2
    if count > MOST_NODES:
        raise refusal(
            problem,
            key,
            f"the grid would have {count:.3g} nodes and {pairs:.2g} pairs of them, and the limit "
            f"is {MOST_NODES:,} nodes. Use a coarser grid.",
        )
    left = extent - (shape - 1) * spacing
    for axis in np.flatnonzero(left > coincidence_distance(region.corners)):
        text = (
            f"{spacing[axis]:g} does not divide the size {extent[axis]:g} along {AXES[axis]}, so "
            f"the grid stops {left[axis]:g} short of the far side. Use divisions to reach it."
        )
        warnings.append(Complaint(key, text))
    return spacing


def _given(problem: Problem, truss: tables.Truss) -> gs.Candidates:
    from scipy.spatial import KDTree

    points = np.array(truss.nodes)
    for first, second in sorted(KDTree(points).query_pairs(coincidence_distance(points))):
        raise refusal(
            problem,
            ("truss", "nodes", second),
            f"coincides with node {first} at {point(points[first])}. Merge the two.",
        )
    if truss.members is None:
        return gs.NodePairs(gs.Nodes.loose(points))
    return gs.ListedBars(points, np.array(truss.members))
