"""Which nodes a place means, and what share of a load each one takes."""

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.domains import coincidence_distance

from ..phrases import AXES, point
from ..problem.complaints import Key
from ..problem.model import Problem, refusal
from ..problem.tables import Load, Place, Where


class Locator:
    def __init__(self, problem: Problem, points: Floats) -> None:
        self._problem = problem
        self._points = points
        self._same = coincidence_distance(points)

    def nodes(self, key: Key, place: Place) -> Ints:
        if place.node is not None:
            return np.array([place.node])
        if place.at is not None:
            return np.array([self._node_at((*key, "at"), place.at)])
        if place.along is not None:
            key, nodes = (*key, "along"), self._on_line(key, place.along)[0]
        else:
            assert place.where is not None
            key, nodes = (*key, "where"), self._within(place.where)
        if not len(nodes):
            low, high = self._points.min(axis=0), self._points.max(axis=0)
            raise refusal(
                self._problem,
                key,
                f"selects no node. The nodes lie between {point(low)} and {point(high)}. Name a "
                "line that has nodes on it, give a range, or use at = [...].",
            )
        return nodes

    def forces(self, key: Key, load: Load) -> tuple[Ints, Floats]:
        """The loaded nodes, and the force on each."""
        if load.force is not None:
            nodes = self.nodes(key, load)
            return nodes, np.tile(load.force, (len(nodes), 1))
        assert load.along is not None and load.per_length is not None
        for end in load.along:
            self._node_at((*key, "along"), end)
        nodes, stations = self._on_line(key, load.along)
        halfway = np.concatenate([stations[:1], (stations[1:] + stations[:-1]) / 2, stations[-1:]])
        return nodes, np.outer(np.diff(halfway), load.per_length)

    def _node_at(self, key: Key, location: list[float]) -> int:
        distances = np.linalg.norm(self._points - location, axis=1)
        nearest = int(distances.argmin())
        if distances[nearest] > self._same:
            raise refusal(
                self._problem,
                key,
                f"the truss has no node at {point(location)}. The nearest is at "
                f"{point(self._points[nearest])}. Use that, or add a node.",
            )
        return nearest

    def _on_line(self, key: Key, ends: list[list[float]]) -> tuple[Ints, Floats]:
        """The nodes on a segment in order, and their distances from its start."""
        start, span = np.array(ends[0]), np.subtract(ends[1], ends[0])
        length = float(np.linalg.norm(span))
        if length <= self._same:
            raise refusal(
                self._problem,
                (*key, "along"),
                "both ends are one point. Use at = [...] for a point.",
            )
        stations = np.clip((self._points - start) @ span / length, 0, length)
        away = np.linalg.norm(self._points - start - np.outer(stations, span / length), axis=1)
        nodes = np.flatnonzero(away <= self._same)
        nodes = nodes[np.argsort(stations[nodes])]
        return nodes, stations[nodes]

    def _within(self, where: Where) -> Ints:
        inside = np.ones(len(self._points), dtype=bool)
        for axis, values in zip(AXES, self._points.T, strict=False):
            if (limits := getattr(where, axis)) is not None:
                inside &= (values >= limits[0] - self._same) & (values <= limits[-1] + self._same)
        return np.flatnonzero(inside)
