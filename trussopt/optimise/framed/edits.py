"""Random small changes to a plan. They keep its symmetry, and keep its straight chords straight."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.parts import connected_parts
from trussopt.domain.mechanics.numbering import NEW
from trussopt.domain.structure.truss import Truss
from trussopt.optimise.buildable.space import DesignSpace

from .plan import Plan

# As shares of the mean length of a bar.
_STEPS = (0.02, 0.05, 0.05, 0.1, 0.1, 0.18, 0.3)


class NoEditError(Exception):
    """The plan has no place for this kind of change."""


def chord_neighbours(plan: Plan) -> dict[int, list[int]]:
    """For each joint that a chord runs through, the joints before and after it."""
    ends = plan.truss.members.sum(axis=1)
    joints = (joint for joint in plan.framing.joints if len(joint.chord) == 2)
    return {joint.node: (ends[list(joint.chord)] - joint.node).tolist() for joint in joints}


def straight_joints(plan: Plan) -> Bools:
    found = np.zeros(len(plan.truss.points), dtype=bool)
    found[[joint.node for joint in plan.framing.joints if joint.is_straight]] = True
    return found


def _run_ends(neighbours: dict[int, list[int]], inner: Bools, joint: int) -> list[int]:
    ends = []
    for next_joint in neighbours[joint]:
        last = joint
        while inner[next_joint] and last in neighbours[next_joint] and next_joint != joint:
            last, next_joint = next_joint, sum(neighbours[next_joint]) - last
        ends.append(next_joint)
    return ends


def relaid(plan: Plan, points: Floats, inner: Bools) -> Plan:
    """At these points, with the `inner` joints put on the lines between the others of their chords.

    Each keeps its place along the axis that its chord follows most, so that posts stay upright.
    """
    neighbours = chord_neighbours(plan)
    placed = points.copy()
    for joint in np.flatnonzero(inner).tolist():
        start, end = points[_run_ends(neighbours, inner, joint)]
        axis = abs(end - start).argmax()
        if span := (end - start)[axis]:
            placed[joint] = start + (end - start) * (points[joint] - start)[axis] / span
    return replace(plan, truss=replace(plan.truss, points=placed))


class Editor:
    def __init__(self, space: DesignSpace, keeps_shape: bool, seed: int = 0) -> None:
        structure = space.structure
        self._space = space
        self._random = np.random.default_rng(seed)
        self._signs = _leaning(space)
        restraints = structure.requirements.restraints
        is_welded = structure.requirements.welding is not None
        has_room = not keeps_shape and structure.domain is not None
        weights: dict[Callable[[Plan], Plan], float] = {
            self._shifted: 4 * has_room,
            self._aligned: 1.5 * has_room * is_welded,
            self._deepened: 1.5 * has_room,
            self._kinked: 2 * has_room,
            self._straightened: 1 * has_room,
            self._merged: 2.5 * has_room,
            self._divided: 0.3 * has_room,
            self._flipped: 1.5 * (not keeps_shape),
            self._spliced: 1.2 * is_welded,
            self._restrained: 2 * (restraints is not None and restraints.mass is not None),
        }
        self._kinds = [kind for kind, weight in weights.items() if weight]
        self._weights = np.array([weights[kind] for kind in self._kinds])

    @property
    def is_idle(self) -> bool:
        return not self._kinds

    def edited(self, plan: Plan) -> Plan | None:
        """By one change, or sometimes two."""
        count = 1 + (self._random.random() < 0.25)
        chances = self._weights / self._weights.sum()
        try:
            for kind in self._random.choice(len(chances), count, p=chances):
                plan = self._kinds[kind](plan)
                truss = plan.truss
                if truss.lengths.min() < 1e-4 * truss.size or truss.bar_images.min() < 0:
                    return None
        except NoEditError:
            return None
        return plan

    # Chance goes by place, so that a problem and its mirror image get the same changes.

    def _pick(self, places: Floats, among: Bools | Ints | list[int]) -> int:
        numbers = np.arange(len(places))[among]
        if not len(numbers):
            raise NoEditError
        keys = np.round(places[numbers] * self._signs / self._space.size + 0.1234567, 6)
        return int(numbers[np.lexsort(keys.T)[self._random.integers(len(numbers))]])

    def _pick_bar(self, truss: Truss, among: Bools) -> int:
        return self._pick(truss.points[truss.members].mean(axis=1), among)

    def _step(self, truss: Truss, way: Floats | None = None) -> Floats:
        """Along this direction, or along an axis."""
        if way is None:
            way = np.diag(self._signs)[self._random.integers(len(self._signs))]
        share = self._random.choice(_STEPS) * self._random.choice([-1, 1])
        return np.asarray(way * share * truss.lengths.mean())

    # Moves of joints

    def _movable(self, truss: Truss) -> Bools:
        return (truss.origin == NEW) | np.isin(truss.origin, self._space.optional)

    @staticmethod
    def _inner(plan: Plan) -> Bools:
        return np.asarray(straight_joints(plan) & (plan.truss.origin == NEW))

    def _moved(self, plan: Plan, joints: list[int], step: Floats, inner: Bools) -> Plan:
        """With their images. A support goes to the nearest other place for one."""
        truss, space = plan.truss, self._space
        assert space.structure.domain is not None
        points, origin = truss.points.copy(), truss.origin.copy()
        for joint in joints:
            images = truss.joint_images[:, joint]
            orbit = truss.symmetry.orbit(truss.points[[joint]] + step)[:, 0]
            place = orbit[images == joint].mean(axis=0).clip(*space.structure.domain.bounds)
            points[images] = truss.symmetry.orbit(place[None])[:, 0]
        supports = space.structure.points[space.optional]
        for joint in np.flatnonzero(
            (origin != NEW) & (points != truss.points).any(axis=1)
        ).tolist():
            nearest = np.linalg.norm(supports - points[joint], axis=1).argmin()
            origin[joint] = space.optional[nearest]
            points[joint] = supports[nearest]
        placed = origin[origin != NEW]
        found = relaid(plan, points, inner)
        if len(set(placed.tolist())) < len(placed) or np.allclose(
            found.truss.points, truss.points, rtol=0, atol=1e-7 * space.size
        ):
            raise NoEditError
        return replace(found, truss=replace(found.truss, origin=origin))

    def _shifted(self, plan: Plan) -> Plan:
        truss, inner = plan.truss, self._inner(plan)
        joint = self._pick(truss.points, self._movable(truss))
        way = None
        if inner[joint] or self._random.random() < 0.3:
            others = chord_neighbours(plan)[joint] if inner[joint] else _neighbours(truss, joint)
            way = truss.points[self._pick(truss.points, others)] - truss.points[joint]
            way /= np.linalg.norm(way)
        return self._moved(plan, [joint], self._step(truss, way), inner)

    def _aligned(self, plan: Plan) -> Plan:
        """A joint goes to its nearest regular place, or now and then to the next."""
        truss, axis = plan.truss, plan.span_axis
        joint = self._pick(
            truss.points, plan.irregular if plan.irregular.any() else truss.origin == NEW
        )
        offsets = plan.regular_places(joint) - truss.points[joint, axis]
        offsets = offsets[abs(offsets) > 1e-6 * truss.size]
        if not len(offsets):
            raise NoEditError
        nearest = np.argsort(abs(offsets) - 1e-9 * offsets * self._signs[axis])[:2]
        step = np.zeros(len(self._signs))
        step[axis] = offsets[nearest[-int(self._random.random() < 0.3)]]
        return self._moved(plan, [joint], step, self._inner(plan))

    def _deepened(self, plan: Plan) -> Plan:
        """A whole chord moves."""
        truss = plan.truss
        movable = self._movable(truss)
        chords = connected_parts(truss.members[plan.framing.is_chord], len(truss.points))
        own = movable & (chords == chords[self._pick(truss.points, movable)])
        way = np.diag(self._signs)[np.ptp(truss.points[own], axis=0).argmin()]
        joints = np.flatnonzero(own).tolist()
        return self._moved(plan, joints, self._step(truss, way), self._inner(plan))

    def _kinked(self, plan: Plan) -> Plan:
        """A chord turns at one of its joints, as that or an end of the chord moves."""
        truss, inner = plan.truss, self._inner(plan)
        joint = self._pick(truss.points, inner)
        inner[truss.joint_images[:, joint]] = False
        ends = _run_ends(chord_neighbours(plan), inner, joint)
        way = np.diag(self._signs)[np.ptp(truss.points[ends], axis=0).argmin()]
        movable = self._movable(truss)
        moved = self._pick(truss.points, [each for each in (joint, *ends) if movable[each]])
        return self._moved(plan, [moved], 1.5 * self._step(truss, way), inner)

    def _straightened(self, plan: Plan) -> Plan:
        truss, inner = plan.truss, self._inner(plan)
        kinks = [j for j in chord_neighbours(plan) if truss.origin[j] == NEW and not inner[j]]
        inner[truss.joint_images[:, self._pick(truss.points, kinks)]] = True
        return relaid(plan, truss.points, inner)

    # Changes of bars

    def _merged(self, plan: Plan) -> Plan:
        """The two ends of a bar of a chord become one joint."""
        truss = plan.truss
        is_new = truss.origin == NEW
        bar = self._pick_bar(truss, plan.framing.is_chord & is_new[truss.members].any(axis=1))
        parts = connected_parts(truss.members[truss.bar_images[:, bar]], len(truss.points))
        points, numbers = truss.points.copy(), np.arange(len(parts))
        for part in np.flatnonzero(np.bincount(parts) > 1):
            own = np.flatnonzero(parts == part)
            fixed = own[~is_new[own]]
            if len(fixed) > 1:
                raise NoEditError
            kept = fixed if len(fixed) else own
            points[kept[0]] = truss.points[kept].mean(axis=0)
            numbers[own] = kept[0]
        added = plan.added.copy()
        added[numbers[plan.added]] = True
        merged = replace(plan, truss=replace(truss, points=points, added_restraints=added))
        return _rebuilt(merged, numbers[truss.members], np.arange(len(truss.members)))

    def _divided(self, plan: Plan) -> Plan:
        """A bar of a chord gets a joint at its middle, and a brace to it."""
        truss = plan.truss
        bar = self._pick_bar(truss, plan.framing.is_chord)
        apex = self._pick(truss.points, _apexes(truss, bar))
        bars, first = np.unique(truss.bar_images[:, bar], return_index=True)
        middles = len(truss.points) + np.arange(len(bars))
        members = truss.members.copy()
        members[bars, 1] = middles
        others = np.append(truss.members[bars, 1], truss.joint_images[first, apex])
        brace = np.flatnonzero((truss.members == apex).any(axis=1) & ~plan.framing.is_chord)
        parents = [*range(len(members)), *bars, *np.resize([*brace[:1], bar][:1], len(bars))]
        grown = Plan(
            truss.with_joints(truss.points[truss.members[bars]].mean(axis=1)),
            np.append(plan.spliced, np.zeros(len(bars), dtype=bool)),
            plan.rows,
        )
        members = np.vstack([members, np.column_stack([np.tile(middles, 2), others])])
        return _rebuilt(grown, members, np.array(parents))

    def _flipped(self, plan: Plan) -> Plan:
        """A panel gets its other diagonal."""
        truss = plan.truss
        bar = self._pick_bar(truss, ~plan.framing.is_chord)
        apexes = _apexes(truss, bar)
        if len(apexes) != 2:
            raise NoEditError
        members = truss.members.copy()
        members[truss.bar_images[:, bar]] = truss.joint_images[:, apexes]
        return _rebuilt(plan, members, np.arange(len(members)))

    # Splices and restraints

    def _toggled(self, plan: Plan, marked: Bools, possible: Bools) -> Bools:
        """With one more, or one fewer, or with one moved along its chord."""
        truss = plan.truss
        marked = marked & possible
        action = self._random.choice(["add", "remove", "move"]) if marked.any() else "add"
        joint = self._pick(truss.points, possible & ~marked if action == "add" else marked)
        marked[truss.joint_images[:, joint]] = action == "add"
        if action == "move":
            near = chord_neighbours(plan).get(joint) or _neighbours(truss, joint)
            joint = self._pick(truss.points, [each for each in near if possible[each]])
            marked[truss.joint_images[:, joint]] = True
        return marked

    def _spliced(self, plan: Plan) -> Plan:
        return replace(plan, spliced=self._toggled(plan, plan.spliced, straight_joints(plan)))

    def _restrained(self, plan: Plan) -> Plan:
        return plan.restrained_at(self._toggled(plan, plan.added, loose_joints(plan.truss)))


def loose_joints(truss: Truss) -> Bools:
    """Those that nothing holds out of the plane, unless the design asks for it."""
    return ~truss.given_restraints & ~truss.supports.held


def _neighbours(truss: Truss, joint: int) -> list[int]:
    own = truss.members[(truss.members == joint).any(axis=1)]
    return list((own.sum(axis=1) - joint).tolist())


def _apexes(truss: Truss, bar: int) -> list[int]:
    """Of the triangles that it is a side of."""
    first, second = (set(_neighbours(truss, end)) for end in truss.members[bar])
    return sorted(first & second)


def _rebuilt(plan: Plan, members: Ints, parents: Ints) -> Plan:
    """With these bars, each with the section of its parent. Those that repeat or vanish go."""
    truss = plan.truss
    kept = np.unique(np.sort(members), axis=0, return_index=True)[1]
    kept = kept[members[kept, 0] != members[kept, 1]]
    if not len(kept):
        raise NoEditError
    structure = truss.structure
    if structure.given_count and not DesignSpace(structure).allowed(truss, members[kept]).all():
        raise NoEditError
    grown = truss.only(np.arange(0)).with_bars(members[kept])
    grown = replace(grown, added_restraints=plan.added & loose_joints(grown))
    rows = None if plan.rows is None else plan.rows[parents[kept]]
    return Plan(grown.compact(), plan.spliced[grown.connected], rows)


def _leaning(space: DesignSpace) -> Floats:
    """For each axis, 1 or -1: a sign that turns over if the problem is mirrored."""
    structure = space.structure
    offsets = (structure.points - structure.symmetry.centre) / space.size
    sizes = np.linalg.norm(structure.scenarios.loads, axis=2)
    weights = np.arange(1, len(sizes) + 1) ** 0.5 @ sizes
    lean = weights @ offsets / (weights.sum() or 1.0)
    lean -= 0.37 * offsets[structure.supports.held].mean(axis=0)
    return np.where(lean < -1e-6, -1.0, 1.0)
