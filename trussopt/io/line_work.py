"""From loose segments to nodes and the bars or edges between them."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.domains import coincidence_distance
from ground_structures.parts import connected_parts

# Gaps up to this share of the diagonal are slips of the hand.
GAP = 1e-4


def clusters(points: Floats, distance: float) -> Ints:
    """For each point, the one that stands for those near it: the first at the commonest place."""
    from scipy.spatial import KDTree

    places, first, which, counts = np.unique(
        points, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    parts = connected_parts(
        KDTree(places).query_pairs(distance, output_type="ndarray"), len(places)
    )
    order = np.lexsort((first, -counts, parts))
    leaders = order[np.unique(parts[order], return_index=True)[1]]
    return first[leaders][parts][which.ravel()]


@dataclass(frozen=True)
class LineWork:
    nodes: Floats
    edges: Ints
    sources: Ints
    """For each edge, the segment that it is, or is part of."""
    gaps: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """The places where a gap was closed."""
    splits: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """And those where a segment was split."""
    repeats: int = 0

    @classmethod
    def joined(cls, segments: Floats, distance: float) -> "LineWork":
        """Ends within `distance` are one node. Nodes are numbered as they first come."""
        ends = segments.reshape(-1, segments.shape[2])
        leaders = clusters(ends, distance)
        moved = np.linalg.norm(ends - ends[leaders], axis=1) > coincidence_distance(ends)
        used, first, numbers = np.unique(leaders, return_index=True, return_inverse=True)
        order = np.argsort(first)
        edges = np.argsort(order)[numbers].reshape(-1, 2)
        return cls(ends[used[order]], edges, np.arange(len(edges)), ends[np.unique(leaders[moved])])

    def split(self, distance: float, splittable: Bools | None = None) -> "LineWork":
        """An edge is cut at each node that lies on it. `splittable` is for each segment."""
        from scipy.spatial import KDTree

        starts, ends = self.nodes[self.edges.T]
        lengths = np.linalg.norm(ends - starts, axis=1)
        near = KDTree(self.nodes).query_ball_point((starts + ends) / 2, lengths / 2)
        edges, sources, cuts = list[tuple[int, int]](), list[int](), list[int]()
        for edge, source, start, end, length, others in zip(
            self.edges, self.sources, starts, ends, lengths, near, strict=True
        ):
            between = np.array(sorted(set(others) - set(edge.tolist())), dtype=np.intp)
            if len(between) and (splittable is None or splittable[source]):
                offsets, way = self.nodes[between] - start, (end - start) / length
                along = offsets @ way
                on = np.linalg.norm(offsets - np.outer(along, way), axis=1) <= distance
                between = between[on][np.argsort(along[on])]
            else:
                between = between[:0]
            cuts += between.tolist()
            edges += pairwise([edge[0], *between, edge[1]])
            sources += [source] * (len(between) + 1)
        splits = self.nodes[np.unique(cuts).astype(np.intp)]
        return replace(self, edges=np.array(edges), sources=np.array(sources), splits=splits)

    def distinct(self) -> "LineWork":
        """Without edges of no length, or that repeat another."""
        kept = np.sort(np.unique(np.sort(self.edges), axis=0, return_index=True)[1])
        kept = kept[self.edges[kept, 0] != self.edges[kept, 1]]
        return replace(
            self,
            edges=self.edges[kept],
            sources=self.sources[kept],
            repeats=len(self.edges) - len(kept),
        )
