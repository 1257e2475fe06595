"""What makes a frame fit to build, whatever its sections, and how to make one rigid."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dpotrf

from ground_structures import bar_lengths
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.matrices import spans
from ground_structures.sightlines import bar_positions, distinct
from trussopt.domain.structure.crossings import closest_approach
from trussopt.domain.structure.frame import NEW, Frame
from trussopt.formulations.sizing.brief import Brief

# Bars that share no joint keep this share of the least length apart.
_CLEARANCE = 0.25
# With unit bars, no movement may meet less stiffness than this: of one joint, and of the whole.
_JOINT_STIFFNESS, _WHOLE_STIFFNESS = 4e-3, 1e-7
# A new bar must be stretched this much by a mechanism of unit size to count as holding it.
_HOLDS = 0.03


class Rules:
    def __init__(self, brief: Brief, keeps_given_bars: bool = False) -> None:
        """With `keeps_given_bars` the user's own bars may cross and meet as they do."""
        self.brief, ground = brief, brief.ground
        self._keeps_given_bars = keeps_given_bars
        self.size = float(np.linalg.norm(np.ptp(ground.points, axis=0)))
        self.clearance = max(_CLEARANCE * brief.requirements.min_length, 1e-6 * self.size)
        held, needs = ground.supports.held, brief.requirements
        self._loose = brief.free & (brief.springs == 0)
        """The displacements that only bars can hold."""
        loaded = ground.supports.unsupported(ground.scenarios.loads).any(axis=(0, 2))
        required = loaded | (needs.masses[:-1] > 0) & ground.supports.free.any(axis=1)
        if ground.domain is not None:
            required |= ground.named & (held | ground.scenarios.loads.any(axis=(0, 2)))
            limits = needs.displacement_limits
            required |= ground.named & (limits[:-1] < limits[-1]).any(axis=1)
        self.required = np.flatnonzero(required)
        """The nodes that must be joints."""
        self.optional = np.flatnonzero(~required & (held | (ground.domain is None)))
        """The other nodes that may be. A frame in a domain has new joints too."""

    def allowed(self, frame: Frame, pairs: Ints) -> Bools:
        """Which of these bars between the frame's joints the problem allows."""
        ground, ends = self.brief.ground, frame.origin[pairs]
        useful = np.asarray(self.brief.free[ends].any(axis=(1, 2)))
        if len(ground.given_members):
            return useful & (bar_positions(ends, ground.given_members, len(ground.points)) >= 0)
        useful &= bar_lengths(frame.points, pairs) > 1e-6 * self.size
        if ground.domain is None or ground.domain.convex:
            return useful
        return useful & ground.domain.holds(*frame.points[pairs.T])

    def fault(self, frame: Frame) -> str | None:
        """What is wrong with it, other than what moving its joints or sizing it could mend."""
        if not len(frame.members) or not np.isin(self.required, frame.origin).all():
            return "a load or support has no bar"
        if frame.bar_images.min() < 0:
            return "it is not symmetric"
        if not self.lies_inside(frame):
            return "it leaves the domain"
        if not self._is_rigid(frame):
            return "it is a mechanism"
        if not self._keeps_given_bars and self.has_crossings(frame):
            return "bars cross"
        return "a joint lies on a loaded line" if self._on_loaded_line(frame) else None

    def lies_inside(self, frame: Frame) -> bool:
        domain = self.brief.ground.domain
        return domain is None or bool(
            domain.contains(frame.points).all() and self.allowed(frame, frame.members).all()
        )

    def has_crossings(self, frame: Frame) -> bool:
        return bool(self._clashes(frame, frame.members, frame.members).any())

    def _cosines(self, frame: Frame, pairs: Ints) -> Floats:
        """(pairs, n, d): each bar's stretch for each free displacement, on the joints' own axes."""
        units = spans(frame.points, pairs) / bar_lengths(frame.points, pairs)[:, None]
        rows = np.zeros((len(pairs), *frame.points.shape))
        rows[np.arange(len(pairs))[:, None], pairs] = units[:, None] * [[-1], [1]]
        if len(self.brief.ground.supports.rollers):
            rows = np.einsum("nij,pnj->pni", self.brief.local_axes[frame.origin], rows)
        return rows

    def _is_rigid(self, frame: Frame) -> bool:
        free, rows = self._loose[frame.origin], self._cosines(frame, frame.members)
        matrix = rows[:, free].T @ rows[:, free]
        if (
            not self.brief.free[frame.origin].any()
            or dpotrf(matrix - _WHOLE_STIFFNESS * np.eye(len(matrix)))[1]
        ):
            return False
        own = (rows * free).transpose(1, 2, 0)
        blocks = own @ own.mT + ~free[:, None] * np.eye(free.shape[1])
        return self._keeps_given_bars or bool(np.linalg.eigvalsh(blocks).min() >= _JOINT_STIFFNESS)

    def _clashes(self, frame: Frame, these: Ints, those: Ints) -> Bools:
        """For each of `these`, whether it passes too near one of `those` without a joint."""
        a, b = frame.points[these], frame.points[those]
        near = ~_meetings(these, those).any(axis=0)
        for (a0, a1), (b0, b1) in zip(a.T, b.T, strict=True):
            near &= np.minimum(a0, a1)[:, None] <= np.maximum(b0, b1) + self.clearance
            near &= np.maximum(a0, a1)[:, None] >= np.minimum(b0, b1) - self.clearance
        first, second = np.nonzero(near)
        if not len(first):
            return np.zeros(len(these), dtype=bool)
        gaps = closest_approach(a[first], b[second])[1]
        return np.bincount(first[gaps < self.clearance], minlength=len(these)) > 0

    def _on_loaded_line(self, frame: Frame) -> bool:
        """A line's load is shared among all the joints on it, so a new one would change it."""
        lines, new = self._loaded_lines, frame.points[frame.origin == NEW]
        offsets, along = new[:, None] - lines[:, 0], lines[:, 1] - lines[:, 0]
        shares = ((offsets * along).sum(axis=2) / (along**2).sum(axis=1)).clip(0, 1)
        return bool(
            (np.linalg.norm(offsets - shares[:, :, None] * along, axis=2) < 1e-3 * self.size).any()
        )

    @cached_property
    def _loaded_lines(self) -> Floats:
        return np.unique(self.brief.ground.loaded_lines, axis=0)

    def _fits(self, frame: Frame, pairs: Ints, members: Ints) -> Bools:
        """Which pairs neither clash with `members` nor lie nearly along one of them."""
        if self._keeps_given_bars or not len(members):
            return np.ones(len(pairs), dtype=bool)
        units = [
            spans(frame.points, bars) / bar_lengths(frame.points, bars)[:, None]
            for bars in (pairs, members)
        ]
        meet = _meetings(pairs, members).astype(np.int8)
        signs = meet[0] - meet[1] - meet[2] + meet[3]
        # Joints will move, so half the least angle is enough.
        sharpest = np.cos(np.radians(max(self.brief.requirements.min_angle / 2, 1.0)))
        same = meet.sum(axis=0) == 2
        fits = np.asarray(~((signs * (units[0] @ units[1].T) > sharpest) & ~same).any(axis=1))
        fits[fits] = ~self._clashes(frame, pairs[fits], members)
        return fits

    def open_pairs(self, frame: Frame) -> Ints:
        """The bars that could be added, one of each set of images."""
        n = len(frame.points)
        pairs = np.column_stack(np.triu_indices(n, 1))
        images = np.sort(frame.joint_images[:, pairs], axis=2)
        pairs = pairs[(images[:, :, 0] * n + images[:, :, 1]).min(axis=0) == pairs @ [n, 1]]
        if len(frame.members):
            pairs = pairs[bar_positions(pairs, frame.members, n) < 0]
        pairs = pairs[bar_lengths(frame.points, pairs) <= 1.3 * self.brief.ground.max_length]
        return pairs[self.allowed(frame, pairs)]

    def with_bars(self, frame: Frame, pair: Ints) -> Frame | None:
        """With this bar and its images, if they fit."""
        orbit = distinct(frame.joint_images[:, pair], len(frame.points))
        members = np.vstack([frame.members, orbit])
        return (
            replace(frame, members=members) if self._fits(frame, pair[None], members)[0] else None
        )

    def completed(self, frame: Frame, pairs: Ints, costs: Floats) -> Frame | None:
        """With the cheapest of these bars, in turn, that hold a mechanism; if they hold all."""
        free = self._loose[frame.origin]
        rows = self._cosines(frame, frame.members)[:, free]
        sizes, modes = np.linalg.eigh(rows.T @ rows)
        mechanisms = modes[:, sizes < 10 * _WHOLE_STIFFNESS]
        pairs = pairs[np.argsort(costs, kind="stable")]
        stretches = self._cosines(frame, pairs)[:, free] @ mechanisms
        while mechanisms.shape[1]:
            holding = np.linalg.norm(stretches, axis=1) > _HOLDS
            pairs, stretches = pairs[holding], stretches[holding]
            if not len(pairs):
                return None
            if (grown := self.with_bars(frame, pairs[0])) is None:
                fitting = self._fits(frame, pairs[:40], frame.members)
                kept = np.append(np.flatnonzero(fitting[1:]) + 1, np.arange(40, len(pairs)))
                pairs, stretches = pairs[kept], stretches[kept]
                continue
            added = self._cosines(frame, grown.members[len(frame.members) :])[:, free] @ mechanisms
            _, sizes, mixtures = np.linalg.svd(added)
            left = mixtures[(sizes > _HOLDS / 3).sum() :].T
            frame, mechanisms, stretches = grown, mechanisms @ left, stretches @ left
        return frame


def _meetings(these: Ints, those: Ints) -> Bools:
    """(4, these, those): whether they share a joint, as ends 0 and 0, 0 and 1, 1 and 0, 1 and 1."""
    return np.array([own[:, None] == other for own in these.T for other in those.T])
