"""Small changes to a frame. Each is made to a joint or bar and to all its images at once."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.sightlines import bar_positions, distinct
from trussopt.domain.structure.frame import NEW, Frame
from trussopt.domain.structure.symmetry_group import nearest_within

from .rules import Rules


class Editor:
    """It proposes changes at random. What a change leaves loose is braced by short bars."""

    def __init__(self, rules: Rules, random: np.random.Generator) -> None:
        self._rules, self._random, ground = rules, random, rules.brief.ground
        edits: dict[Callable[[Frame, Floats], Frame | None], float] = {
            self._exchange_bar: 4.0,
            self._remove_bar: 1.0,
            self._add_bar: 0.7,
            self._remove_joint: 1.5,
        }
        if ground.domain is not None:
            edits |= {self._merge_joints: 1.5, self._split_bar: 2.5, self._split_joint: 2.0}
        if len(rules.optional):
            edits |= {self._move_to_node: 1.0, self._add_node: 0.7}
        self._edits, self._odds = list(edits), np.array([*edits.values()]) / sum(edits.values())

    def edited(self, frame: Frame, volumes: Floats) -> Frame | None:
        """`volumes` are those of its bars. None if the change that was drawn cannot be made."""
        edit = self._edits[self._random.choice(len(self._edits), p=self._odds)]
        changed = edit(frame, volumes)
        return None if changed is None else changed.compact()

    def _draw(self, odds: Floats | Bools) -> int | None:
        total = np.cumsum(odds)
        return (
            int(np.searchsorted(total, self._random.random() * total[-1], "right"))
            if odds.any()
            else None
        )

    def _braced(self, frame: Frame, barred: Ints | None = None) -> Frame | None:
        """`barred` pairs are not used."""
        if frame.joint_images.min() < 0:
            return None
        pairs = self._rules.open_pairs(frame)
        if barred is not None:
            pairs = pairs[bar_positions(pairs, barred, len(frame.points)) < 0]
        costs = bar_lengths(frame.points, pairs) * self._random.lognormal(0, 0.35, len(pairs))
        return self._rules.completed(frame, pairs, costs)

    def _without_bar(self, frame: Frame, bar: int | None) -> tuple[Frame, Ints]:
        gone = np.isin(np.arange(len(frame.members)), frame.bar_images[:, bar])
        return replace(frame, members=frame.members[~gone]), frame.members[gone]

    def _exchange_bar(self, frame: Frame, volumes: Floats) -> Frame | None:
        rest, gone = self._without_bar(frame, self._draw(np.sqrt(frame.lengths**2 / volumes)))
        braced = self._braced(rest, gone)
        return self._add_bar(rest, volumes) if braced is rest else braced

    def _remove_bar(self, frame: Frame, volumes: Floats) -> Frame | None:
        """Joints that it leaves loose go too, if they may."""
        frame = self._without_bar(frame, self._draw(frame.lengths / volumes))[0]
        free = self._rules.brief.free[frame.origin].sum(axis=1)
        removable = ~np.isin(frame.origin, self._rules.required)
        while len(frame.members):
            counts = np.bincount(frame.members.ravel(), minlength=len(frame.points))
            loose = removable & (counts > 0) & (counts <= free)
            if not loose.any():
                return frame
            frame = replace(frame, members=frame.members[~loose[frame.members].any(axis=1)])
        return None

    def _add_bar(self, frame: Frame, volumes: Floats) -> Frame | None:
        pairs = self._rules.open_pairs(frame)
        costs = bar_lengths(frame.points, pairs) * self._random.lognormal(0, 0.5, len(pairs))
        tried = (self._rules.with_bars(frame, pair) for pair in pairs[np.argsort(costs)[:4]])
        return next(filter(None, tried), None)

    def _removable(self, frame: Frame) -> Bools:
        return ~np.isin(frame.origin, self._rules.required)

    def _remove_joint(self, frame: Frame, volumes: Floats) -> Frame | None:
        if (joint := self._draw(self._removable(frame))) is None:
            return None
        kept = ~np.isin(np.arange(len(frame.points)), frame.joint_images[:, joint])
        members = (np.cumsum(kept) - 1)[frame.members[kept[frame.members].all(axis=1)]]
        return (
            self._braced(Frame(frame.points[kept], members, frame.origin[kept], frame.symmetry))
            if kept.sum() > 1
            else None
        )

    def _merge_joints(self, frame: Frame, volumes: Floats) -> Frame | None:
        """A bar shrinks to nothing: to its fixed end, or to its middle."""
        new = frame.origin[frame.members] == NEW
        if (bar := self._draw(new.any(axis=1) / frame.lengths**2)) is None:
            return None
        ends = frame.members[bar] if new[bar, 0] else frame.members[bar, ::-1]
        place = frame.points[ends].mean(axis=0) if new[bar].all() else frame.points[ends[1]]
        points, places = frame.points.copy(), frame.symmetry.orbit(place[None])[:, 0]
        moving = frame.joint_images[:, ends[: 1 + new[bar].all()]]
        # A joint with several images of the bar goes to the middle of them all.
        for joint in np.unique(moving):
            points[joint] = places[(moving == joint).any(axis=1)].mean(axis=0)
        return self._welded(replace(frame, points=points))

    def _welded(self, frame: Frame) -> Frame | None:
        """Joints at one place become one, a node of the ground structure if any is."""
        order = np.argsort(frame.origin == NEW, kind="stable")
        together = (
            np.square(frame.points[:, None] - frame.points[order]).sum(axis=2)
            <= frame.symmetry.same**2
        )
        members = order[together.argmax(axis=1)][frame.members]
        members = distinct(members[members[:, 0] != members[:, 1]], len(frame.points))
        if not len(members):
            return None
        frame = replace(frame, members=members).compact()
        useful = self._rules.allowed(frame, frame.members)
        return self._braced(replace(frame, members=frame.members[useful]))

    def _with_joint(
        self, frame: Frame, place: Floats, neighbours: Ints, origin: Ints | None = None
    ) -> Frame:
        """A joint and its images, which may coincide, with bars to those of `neighbours`."""
        places, n = frame.symmetry.orbit(place[None])[:, 0], len(frame.points)
        own = np.repeat(n + np.arange(len(places)), len(neighbours))
        bars = np.column_stack([own, frame.joint_images[:, neighbours].ravel()])
        origin = np.full(len(places), NEW) if origin is None else origin
        return Frame(
            np.vstack([frame.points, places]),
            np.vstack([frame.members, bars]),
            np.append(frame.origin, origin),
            frame.symmetry,
        )

    def _split_bar(self, frame: Frame, volumes: Floats) -> Frame | None:
        """A joint in the middle of a bar halves its buckling length."""
        bar = self._draw(volumes * frame.lengths)
        ends = frame.members[bar]
        return self._welded(
            self._with_joint(
                self._without_bar(frame, bar)[0], frame.points[ends].mean(axis=0), ends
            )
        )

    def _split_joint(self, frame: Frame, volumes: Floats) -> Frame | None:
        """The bars on one side of a joint go to a new joint on that side."""
        joint = self._draw(np.bincount(frame.members.ravel()).astype(float) ** 2) or 0
        bars, end = np.nonzero(frame.members == joint)
        others = frame.members[bars, 1 - end]
        ways = frame.points[others] - frame.points[joint]
        units = ways / frame.lengths[bars, None]
        side = units @ (
            units[self._random.integers(len(bars))] + 0.5 * self._random.normal(size=ways.shape[1])
        )
        taken = np.argsort(-side)[: self._random.integers(2, max(len(bars), 3))]
        gone = np.isin(np.arange(len(frame.members)), frame.bar_images[:, bars[taken]])
        place = frame.points[joint] + self._random.uniform(0.25, 0.5) * ways[taken].mean(axis=0)
        rest = replace(frame, members=frame.members[~gone])
        return self._welded(self._with_joint(rest, place, np.append(others[taken], joint)))

    def _node_near(self, frame: Frame, place: Floats) -> Ints | None:
        """The images of an unused node that may be a joint."""
        points = self._rules.brief.ground.points
        unused = np.setdiff1d(self._rules.optional, frame.origin)
        if not len(unused):
            return None
        distances = np.linalg.norm(points[unused] - place, axis=1) + 1e-3 * self._rules.size
        node = unused[np.argmin(distances * self._random.lognormal(0, 0.5, len(unused)))]
        images = nearest_within(
            points[unused], frame.symmetry.orbit(points[[node]])[:, 0], frame.symmetry.same
        )
        return unused[images] if images.min() >= 0 else None

    def _move_to_node(self, frame: Frame, volumes: Floats) -> Frame | None:
        """A joint's bars go to another support, or to another given node."""
        if (joint := self._draw(np.isin(frame.origin, self._rules.optional))) is None:
            return None
        if (nodes := self._node_near(frame, frame.points[joint])) is None:
            return None
        bars, end = np.nonzero(frame.members == joint)
        taken = self._random.random(len(bars)) < self._random.choice([0.5, 1.0])
        gone = np.isin(np.arange(len(frame.members)), frame.bar_images[:, bars[taken]])
        rest, place = (
            replace(frame, members=frame.members[~gone]),
            self._rules.brief.ground.points[nodes[0]],
        )
        return self._welded(
            self._with_joint(rest, place, frame.members[bars, 1 - end][taken], nodes)
        )

    def _add_node(self, frame: Frame, volumes: Floats) -> Frame | None:
        joint = self._random.integers(len(frame.points), size=1)
        if (nodes := self._node_near(frame, frame.points[joint[0]])) is None:
            return None
        return self._welded(
            self._with_joint(frame, self._rules.brief.ground.points[nodes[0]], joint, nodes)
        )
