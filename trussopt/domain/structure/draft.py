"""A truss whose joints may move, and the edits that need no solve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.parts import connected_parts
from ground_structures.sightlines import pair_keys
from trussopt.domain.mechanics.dofs import connected_nodes

from .mirrors import bar_images
from .model import Structure, Truss
from .patches import on_patch


@dataclass(frozen=True)
class Draft:
    """Its areas and forces need not be in equilibrium: they are where a solve starts."""

    structure: Structure
    members: Ints
    areas: Floats
    forces: Floats

    @classmethod
    def of(cls, structure: Structure, truss: Truss) -> "Draft":
        return cls(structure, truss.members, truss.areas, truss.forces)

    @property
    def points(self) -> Floats:
        return self.structure.points

    @cached_property
    def lengths(self) -> Floats:
        return bar_lengths(self.points, self.members)

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.points[self.members], axis=(0, 1))))

    @cached_property
    def loaded(self) -> Bools:
        return self._with_images(np.asarray(self.structure.scenarios.loads.any(axis=(0, 2))))

    @cached_property
    def pinned(self) -> Bools:
        """Loaded and supported nodes, and their images, stay where they are."""
        return self.loaded | self._with_images(self.structure.supports.held)

    @cached_property
    def images(self) -> list[Ints]:
        """For each mirror, the image of each node that has a bar."""
        return [mirror.nodes(self.points, self.members) for mirror in self.structure.mirrors]

    def _with_images(self, marked: Bools) -> Bools:
        for images in self.images:
            marked = marked | (marked[images] & (images >= 0))
        return np.asarray(marked)

    def is_sound(self) -> bool:
        """Whether it is in the domain, symmetric as asked, and has a bar at every load."""
        structure, members = self.structure, self.members
        loaded = structure.supports.unsupported(structure.scenarios.loads).any(axis=(0, 2))
        if not len(members) or (loaded & ~connected_nodes(members, len(self.points))).any():
            return False
        if any(
            min(nodes[members].min(), bar_images(members, nodes).min()) < 0 for nodes in self.images
        ):
            return False
        return bool(self.lengths.min() > 0 and self.allowed(members).all())

    def allowed(self, members: Ints) -> Bools:
        """Which of these bars lie in the domain and are short enough."""
        if (domain := self.structure.domain) is None:
            return np.ones(len(members), dtype=bool)
        starts, ends = self.points[members.T]
        short = bar_lengths(self.points, members) <= self.structure.max_length * (1 + 1e-7)
        return short & domain.contains(starts) & domain.contains(ends) & domain.holds(starts, ends)

    def only(self, kept: Bools) -> "Draft":
        return Draft(self.structure, self.members[kept], self.areas[kept], self.forces[:, kept])

    def rejoined(self, points: Floats, members: Ints, parents: Ints | None = None) -> "Draft":
        """Bar i takes after the old bar `parents[i]`. Bars on one pair of nodes become one."""
        parents = np.arange(len(members)) if parents is None else parents
        real = members[:, 0] != members[:, 1]
        members, parents = members[real], parents[real]
        keys = pair_keys(members, len(points))
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        old = np.vstack([self.areas, self.forces])[:, parents]
        summed = np.array([np.bincount(which, row) for row in old], dtype=float)
        return Draft(
            self.structure.on(points, members[first]), members[first], summed[0], summed[1:]
        )

    def without_chains(self, kink: float = 1e-6) -> "Draft":
        """One bar for each chain of bars that is straight to `kink` radians."""
        members, areas = self.members.copy(), self.areas.copy()
        kept = np.ones(len(members), dtype=bool)
        counts = np.bincount(members.ravel(), minlength=len(self.points))
        for node in np.flatnonzero((counts == 2) & ~self.pinned):
            bars, ends = np.nonzero((members == node) & kept[:, None])
            far = members[bars, 1 - ends]
            ways = self.points[far] - self.points[node]
            ways /= np.linalg.norm(ways, axis=1, keepdims=True)
            if np.linalg.norm(ways.sum(axis=0)) <= kink and self.allowed(far[None])[0]:
                members[bars[0]], areas[bars[0]], kept[bars[1]] = far, areas[bars].max(), False
        if kept.all():
            return self
        return replace(self, areas=areas).rejoined(self.points, members[kept], np.flatnonzero(kept))

    def strays(self) -> Ints:
        """Joints that have slid onto a loaded line, each with the nearest node of that line.

        A load is shared among all the nodes of its line, so such a joint would change it.
        """
        used, found = np.unique(self.members), [self.members[:0]]
        for line in np.unique(self.structure.loaded_lines, axis=0):
            on = used[on_patch(self.points[used], line[None], 1e-6 * self.size)]
            free, own = on[~self.pinned[on]], on[self.loaded[on]]
            if len(own):
                apart = np.linalg.norm(self.points[free, None] - self.points[own], axis=2)
                found.append(np.column_stack([free, own[apart.argmin(axis=1)]]))
        return np.vstack(found)

    def mergeable(self, pairs: Ints) -> Bools:
        """A pinned node may only be given up if it is a plain support, for another like it."""
        free, loaded = self.structure.supports.free[pairs], self.loaded[pairs]
        alike = (free[:, 0] == free[:, 1]).all(axis=1) & ~loaded.any(axis=1)
        return ~self.pinned[pairs].all(axis=1) | (alike & (not self.images))

    def merged(self, pairs: Ints) -> "Draft":
        """Each cluster of these pairs becomes one node: its pinned one, or one at its centre."""
        count, points = len(self.points), self.points.copy()
        for images in self.images:
            pairs = np.vstack([pairs, images[pairs]])
        cluster = connected_parts(pairs, count)
        bulk = np.bincount(self.members.ravel(), np.repeat(self.areas, 2), count)
        target = np.arange(count)
        for number in np.unique(cluster[pairs]):
            nodes = np.flatnonzero(cluster == number)
            if self.loaded[nodes].sum() > 1:
                continue
            target[nodes] = max(nodes, key=lambda n: (self.loaded[n], self.pinned[n], bulk[n]))
            if not self.pinned[nodes].any():
                points[target[nodes[0]]] = np.average(points[nodes], axis=0, weights=bulk[nodes])
        return self.rejoined(points, target[self.members])
