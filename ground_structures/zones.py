"""Zones that bars and nodes stay out of, and a domain without them. Their surfaces are free."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Bools, Floats
from .domains import Box, Domain, coincidence_distance, extruded, inward_normals
from .polygons import Polygon
from .solids import Solid

# A cylinder is drawn, and kept clear of by moving joints, as a prism of this many sides around it.
_SIDES = 24


class Zone(ABC):
    """Its inside is what lies deeper than `slack`."""

    slack: float

    @abstractmethod
    def crossed(self, starts: Floats, ends: Floats) -> Bools:
        """Which segments pass through its inside."""

    def encloses(self, points: Floats) -> Bools:
        return self.crossed(points, points)

    @abstractmethod
    def facets(self) -> Floats:
        """As a domain's."""

    @abstractmethod
    def outline(self) -> Floats: ...


def _within(
    starts: Floats, ends: Floats, low: Floats | float, high: Floats | float
) -> tuple[Floats, Floats]:
    """The shares of each segment's length between which all its (p, c) coordinates are in range."""
    spans = np.where(ends == starts, 1e-300, ends - starts)
    with np.errstate(over="ignore"):
        first, second = (low - starts) / spans, (high - starts) / spans
    return np.minimum(first, second).max(axis=1).clip(0), np.maximum(first, second).min(
        axis=1
    ).clip(max=1)


class BoxZone(Zone):
    def __init__(self, low: Floats, high: Floats, slack: float) -> None:
        self._low, self._high, self.slack, self._box = low, high, slack, Box(list(high - low))

    def crossed(self, starts: Floats, ends: Floats) -> Bools:
        enters, leaves = _within(starts, ends, self._low + self.slack, self._high - self.slack)
        return np.asarray(enters < leaves)

    def facets(self) -> Floats:
        return self._box.facets() + self._low

    def outline(self) -> Floats:
        return self._box.outline() + self._low


class CylinderZone(Zone):
    """About an `axis` of two points in 3D. In 2D it is a circle about one."""

    def __init__(self, axis: Floats, radius: float, slack: float) -> None:
        self._origin, self._radius, self.slack = axis[0], radius, slack
        self._length, self._axes = float(np.linalg.norm(axis[-1] - axis[0])), np.eye(2)
        if len(axis) == 2:
            if self._length <= 2 * slack:
                raise ValueError("the ends of its axis are one point")
            along = (axis[1] - axis[0]) / self._length
            across = np.linalg.svd(along[None])[2][1]
            self._axes = np.array([across, np.cross(along, across), along])
        angles = 2 * np.pi * (np.arange(_SIDES) + 0.5) / _SIDES
        self._ring = Polygon(
            radius / np.cos(np.pi / _SIDES) * np.column_stack([np.cos(angles), np.sin(angles)])
        )

    def crossed(self, starts: Floats, ends: Floats) -> Bools:
        a, b = (starts - self._origin) @ self._axes.T, (ends - self._origin) @ self._axes.T
        enters, leaves = np.zeros(len(a)), np.ones(len(a))
        if self._length:
            enters, leaves = _within(a[:, 2:], b[:, 2:], self.slack, self._length - self.slack)
        a, way = a[:, :2], (b - a)[:, :2]
        nearest = -(a * way).sum(axis=1) / np.square(way).sum(axis=1).clip(1e-300)
        nearest = np.clip(nearest, enters.clip(max=1), leaves.clip(0))
        distances = np.linalg.norm(a + nearest[:, None] * way, axis=1)
        return np.asarray((enters < leaves) & (distances < self._radius - self.slack))

    def facets(self) -> Floats:
        edges = self._ring.facets()
        own = extruded(edges, self._ring.triangles(), self._length) if self._length else edges
        return own @ self._axes + self._origin

    def outline(self) -> Floats:
        edges = self._ring.facets() * np.cos(np.pi / _SIDES)
        if self._length:
            ends = [np.dstack([edges, np.full(edges.shape[:2], z)]) for z in (0, self._length)]
            edges = np.vstack([*ends, np.stack([ends[0][::6, 0], ends[1][::6, 0]], axis=1)])
        return edges @ self._axes + self._origin


class PolygonZone(Zone):
    """In 3D it is a prism between the two `levels` of z."""

    def __init__(self, polygon: Polygon, levels: Floats | None, slack: float) -> None:
        self._polygon, self._levels, self.slack = polygon, levels, slack
        self._inside = polygon.shrunk(slack)

    def crossed(self, starts: Floats, ends: Floats) -> Bools:
        import shapely

        low, high = self._polygon.bounds
        if self._levels is not None:
            low, high = (
                np.append(low, self._levels[0] + self.slack),
                np.append(high, self._levels[1] - self.slack),
            )
        enters, leaves = _within(starts, ends, low, high)
        near = np.flatnonzero(enters < leaves)
        shares = np.column_stack([enters, leaves])[near, :, None]
        parts = (starts[near, None] + shares * (ends - starts)[near, None])[:, :, :2]
        hits = np.zeros(len(starts), dtype=bool)
        hits[near] = shapely.intersects_xy(self._inside, *parts[:, 0].T) | shapely.intersects(
            self._inside, shapely.linestrings(parts)
        )
        return hits

    def facets(self) -> Floats:
        if self._levels is None:
            return self._polygon.facets()
        depth = float(np.ptp(self._levels))
        return extruded(self._polygon.facets(), self._polygon.triangles(), depth) + np.array(
            [0, 0, self._levels[0]]
        )

    def outline(self) -> Floats:
        edges = self._polygon.outline()
        if self._levels is None:
            return edges
        ends = [np.dstack([edges, np.full(edges.shape[:2], z)]) for z in self._levels]
        return np.vstack([*ends, np.stack([ends[0][:, 0], ends[1][:, 0]], axis=1)])


class SolidZone(Zone):
    def __init__(self, triangles: Floats, slack: float) -> None:
        vertices = triangles.reshape(-1, 3)
        self._solid, self.slack = (
            Solid(vertices, np.arange(len(vertices)).reshape(-1, 3), inside=True),
            slack,
        )

    def crossed(self, starts: Floats, ends: Floats) -> Bools:
        enters, leaves = _within(starts, ends, *self._solid.bounds)
        near, hits = np.flatnonzero(enters < leaves), np.zeros(len(starts), dtype=bool)
        if len(near):
            hits[near] = self._solid.contains(starts[near]) | ~self._solid.holds(
                starts[near], ends[near]
            )
        return hits

    def facets(self) -> Floats:
        return self._solid.facets()

    def outline(self) -> Floats:
        return self._solid.outline()


class Obstructed(Domain):
    """A domain less the insides of some zones. They add no corners."""

    convex = False

    def __init__(self, domain: Domain | None, zones: Sequence[Zone], bounds: Floats) -> None:
        """Without a `domain` it is all of space."""
        self._domain, self.zones, self.bounds = domain, zones, bounds
        corners = domain.corners if domain else bounds[:0]
        self.corners = corners[self.contains(corners)]

    def contains(self, points: Floats) -> Bools:
        inside = self._domain.contains(points) if self._domain else np.ones(len(points), dtype=bool)
        return np.logical_and.reduce([inside, *(~zone.encloses(points) for zone in self.zones)])

    def holds(self, starts: Floats, ends: Floats) -> Bools:
        held = (
            self._domain.holds(starts, ends)
            if self._domain and not self._domain.convex
            else np.ones(len(starts), dtype=bool)
        )
        return np.logical_and.reduce([held, *(~zone.crossed(starts, ends) for zone in self.zones)])

    def outline(self) -> Floats:
        return np.vstack([part.outline() for part in (self._domain, *self.zones) if part])

    def facets(self) -> Floats:
        own = [self._domain.facets()] if self._domain else []
        return np.vstack([*own, *(zone.facets()[:, ::-1] for zone in self.zones)])

    def unmatched(self, mapping: Callable[[Floats], Floats]) -> Floats:
        facets = np.vstack([zone.facets() for zone in self.zones])
        depth = 0.02 * np.ptp(facets, axis=(0, 1)).min() + 5 * coincidence_distance(self.bounds)
        probes = (
            facets
            + 0.1 * (facets.mean(axis=1, keepdims=True) - facets)
            + depth * inward_normals(facets)[:, None]
        ).reshape(-1, facets.shape[2])
        lone = probes[self.contains(probes) != self.contains(mapping(probes))]
        return np.vstack([lone, self._domain.unmatched(mapping)]) if self._domain else lone
