"""What makes a truss fit to build, whatever its sections, and how to make one rigid."""

from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dsyevr

from ground_structures import bar_lengths
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.matrices import spans
from ground_structures.sightlines import distinct
from trussopt.domain.analysis.assembly import DenseAssembly, DenseDofs
from trussopt.domain.mechanics.numbering import NEW
from trussopt.domain.structure.crossings import closest_approach
from trussopt.domain.structure.truss import Truss

from .space import DesignSpace

# Bars that share no joint keep this share of the least length apart.
_CLEARANCE = 0.25
# With unit bars, no movement may meet less stiffness than this: of one joint, and of the whole.
_JOINT_STIFFNESS = 4e-3
_WHOLE_STIFFNESS = 1e-7
# A new bar must be stretched this much by a mechanism of unit size to count as holding it.
HOLDS = 0.03
# A bar is essential if the others resist under this share of a force between its ends.
_REDUNDANCY = 1e-4


def _unit_bars(truss: Truss) -> tuple[DenseAssembly, Floats]:
    """An assembly whose B gives the stretches, with springs as supports, and its K."""
    dofs = DenseDofs(truss.members, truss.supports.rigid)
    assembly = DenseAssembly(dofs, truss.directions)
    return assembly, assembly.matrix(np.ones(len(truss.members)))


def _soft_modes(K: Floats) -> Floats:
    if not len(K):
        return K
    _, modes, count, *_ = dsyevr(K, range="V", vl=-1.0, vu=10 * _WHOLE_STIFFNESS)
    return np.asarray(modes[:, :count])


def stretches_under(truss: Truss, pairs: Ints, motions: Floats) -> Floats:
    """(pairs, j), from (n, d, j) motions."""
    units = spans(truss.points, pairs) / bar_lengths(truss.points, pairs)[:, None]
    return (units[:, None] @ (motions[pairs[:, 1]] - motions[pairs[:, 0]]))[:, 0]


def essential_bars(truss: Truss) -> Bools:
    """Those without which a rigid truss would be a mechanism."""
    assembly, K = _unit_bars(truss)
    own_shares = (assembly.B * np.linalg.solve(K, assembly.B.T).T).sum(axis=1)
    return np.asarray(own_shares > 1 - _REDUNDANCY)


class GeometryRules:
    def __init__(self, space: DesignSpace, keeps_given_bars: bool = False) -> None:
        """With `keeps_given_bars` the user's own bars may cross and meet as they do."""
        self.space = space
        self._requirements = space.structure.requirements
        self._keeps_given_bars = keeps_given_bars
        self.clearance = max(_CLEARANCE * self._requirements.min_length, 1e-6 * space.size)
        self.needs_redundancy = bool(self._requirements.fail_safe) and not keeps_given_bars

    def fault(self, truss: Truss) -> str | None:
        """What is wrong with it, other than what moving its joints or sizing it could mend."""
        fault = self.fault_when_intact(truss)
        if fault is None and self.needs_redundancy and essential_bars(truss).any():
            return "it cannot lose a bar"
        return fault

    def fault_when_intact(self, truss: Truss) -> str | None:
        space = self.space
        if not len(truss.members) or space.is_required[truss.origin].sum() < len(space.required):
            return "a load or support has no bar"
        if np.count_nonzero(truss.bars.existing_area) != len(space.existing.members):
            return "an existing member is gone"
        if truss.bar_images.min() < 0:
            return "it is not symmetric"
        if not space.holds(truss):
            return "it leaves the domain"
        if not self._is_rigid(truss):
            return "it is a mechanism"
        if not self._keeps_given_bars and self.has_crossings(truss):
            return "bars cross"
        return "a joint lies on a loaded line" if self._on_loaded_line(truss) else None

    def has_crossings(self, truss: Truss) -> bool:
        """Existing members may cross each other."""
        new = truss.members[truss.bars.existing_area == 0]
        return bool(self._clashes(truss, new, truss.members).any())

    def _is_rigid(self, truss: Truss) -> bool:
        if not truss.supports.free.any():
            return False
        assembly, K = _unit_bars(truss)
        if not assembly.is_definite(K - _WHOLE_STIFFNESS * np.eye(len(K))):
            return False
        if self._keeps_given_bars:
            return True
        basis = truss.supports.rigid.basis
        held = np.eye(basis.shape[1]) - basis @ basis.mT
        own = (basis.reshape(-1, len(K)) @ K).reshape(basis.shape) @ basis.mT if len(K) else 0
        return bool(np.linalg.eigvalsh(own + held).min() >= _JOINT_STIFFNESS)

    def _clashes(self, truss: Truss, these: Ints, those: Ints) -> Bools:
        """For each of `these`, whether it passes too near one of `those` without a joint."""
        a, b = truss.points[these], truss.points[those]
        near = ~_meetings(these, those).any(axis=0)
        # Their bounding boxes must overlap.
        middles, others = ((each[:, 0] + each[:, 1]).T.copy() for each in (a, b))
        sizes, other_sizes = (abs(each[:, 0] - each[:, 1]).T.copy() for each in (a, b))
        reach = sizes[:, :, None] + (other_sizes + 2 * self.clearance)[:, None]
        near &= (abs(middles[:, :, None] - others[:, None]) <= reach).all(axis=0)
        first, second = np.nonzero(near)
        if not len(first):
            return np.zeros(len(these), dtype=bool)
        gaps = closest_approach(a[first], b[second])[1]
        return np.bincount(first[gaps < self.clearance], minlength=len(these)) > 0

    def _on_loaded_line(self, truss: Truss) -> bool:
        """A line's load is shared among all the joints on it, so a new one would change it."""
        gaps = distances_from(self._loaded_lines, truss.points[truss.origin == NEW])
        return bool((gaps < 1e-3 * self.space.size).any())

    @cached_property
    def _loaded_lines(self) -> Floats:
        return np.unique(self.space.structure.loaded_lines, axis=0)

    def _fits(self, truss: Truss, pairs: Ints, members: Ints) -> Bools:
        """Which pairs neither clash with `members` nor lie nearly along one of them."""
        if self._keeps_given_bars or not len(members):
            return np.ones(len(pairs), dtype=bool)
        new, old = (
            spans(truss.points, bars) / bar_lengths(truss.points, bars)[:, None]
            for bars in (pairs, members)
        )
        meet = _meetings(pairs, members).astype(np.int8)
        signs = meet[0] - meet[1] - meet[2] + meet[3]
        # Joints will move, so half the least angle is enough.
        sharpest = np.cos(np.radians(max(self._requirements.min_angle / 2, 1.0)))
        same = meet.sum(axis=0) == 2
        fits = np.asarray(~((signs * (new @ old.T) > sharpest) & ~same).any(axis=1))
        fits[fits] = ~self._clashes(truss, pairs[fits], members)
        return fits

    def with_bar(self, truss: Truss, pair: Ints) -> Truss | None:
        """With this bar and its images, if they fit."""
        orbit = distinct(truss.joint_images[:, pair], len(truss.points))
        fits = self._fits(truss, pair[None], np.vstack([truss.members, orbit]))[0]
        return truss.with_bars(orbit) if fits else None

    def completed(self, truss: Truss, pairs: Ints, costs: Floats) -> Truss | None:
        """With the cheapest of these bars, in turn, that hold a mechanism; if they hold all."""
        truss, mechanisms = self.stiffened(truss, pairs, costs)
        return None if mechanisms.shape[2] else truss

    def stiffened(self, truss: Truss, pairs: Ints, costs: Floats) -> tuple[Truss, Floats]:
        """As far as it can be `completed`, and the (n, d, j) mechanisms that are left."""
        mechanisms = truss.supports.rigid.basis @ _soft_modes(_unit_bars(truss)[1])
        pairs = pairs[np.argsort(costs, kind="stable")]
        stretches = stretches_under(truss, pairs, mechanisms)
        while mechanisms.shape[2]:
            holding = np.linalg.norm(stretches, axis=1) > HOLDS
            pairs, stretches = pairs[holding], stretches[holding]
            if not len(pairs):
                break
            grown = self.with_bar(truss, pairs[0])
            if grown is None:
                fitting = self._fits(truss, pairs[:40], truss.members)
                kept = np.append(np.flatnonzero(fitting[1:]) + 1, np.arange(40, len(pairs)))
                pairs, stretches = pairs[kept], stretches[kept]
                continue
            added = stretches_under(truss, grown.members[len(truss.members) :], mechanisms)
            _, sizes, mixtures = np.linalg.svd(added)
            left = mixtures[(sizes > HOLDS / 3).sum() :].T
            truss = grown
            mechanisms = mechanisms @ left
            stretches = stretches @ left
        return truss, mechanisms


def distances_from(lines: Floats, points: Floats) -> Floats:
    """(points, lines), for (lines, 2, d) segments."""
    offsets = points[:, None] - lines[:, 0]
    along = lines[:, 1] - lines[:, 0]
    shares = ((offsets * along).sum(axis=2) / (along**2).sum(axis=1)).clip(0, 1)
    return np.asarray(np.linalg.norm(offsets - shares[:, :, None] * along, axis=2))


def _meetings(these: Ints, those: Ints) -> Bools:
    """(4, these, those): whether they share a joint, as ends 0 and 0, 0 and 1, 1 and 0, 1 and 1."""
    own, others = these.T.copy(), those.T.copy()
    return np.asarray(own[:, None, :, None] == others[:, None]).reshape(4, len(these), len(those))
