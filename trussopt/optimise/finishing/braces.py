"""Where braces go: one for each mechanism, between the joints or through new ones."""

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.sightlines import bar_positions, distinct
from trussopt.base.run_control import RunControl
from trussopt.domain.mechanics.dofs import DegreesOfFreedom, connected_nodes
from trussopt.domain.mechanics.stability import count_mechanisms, mechanism_modes
from trussopt.domain.mechanics.statics import FactorisedStiffness
from trussopt.domain.structure.draft import Draft

MOST_MECHANISMS = 3000
_MOST_NEW_JOINTS, _MOST_SOFT = 256, 60
# A movement is nearly a mechanism if it stretches no bar by this share of what it turns one.
_SOFT = 0.02
# A new bar is worth its place if a mode strains it this many times as much as any other.
_BETTER = 5.0


class BracePlanner:
    def __init__(self, draft: Draft, control: RunControl) -> None:
        self._draft, self._control = draft, control
        self._points, self._supports = draft.points, draft.structure.supports
        self._pins = np.asarray(~self._supports.free.any(axis=1))

    def rigid(self) -> Ints:
        """The members, and then the braces.

        Where none hold every mechanism, those that hold most.
        """
        members = self._draft.members
        count = self._mechanisms(members)
        if count > MOST_MECHANISMS:
            return members
        if count:
            members = self._held(members, members[:0, 0])
        if count and self._mechanisms(members):
            members = self._through_new_joints(members)
        return members if self._mechanisms(members) else self._without_soft_modes(members)

    def against(self, members: Ints, modes: Floats) -> Ints:
        """With a new bar for each mode that one would hold far better than the bars do."""
        pairs = self._near_pairs(members, self._ends(members), 16)
        if not len(pairs) or not len(modes):
            return members
        own, new = (
            abs(self._stretches(bars, modes)) / bar_lengths(self._points, bars)[:, None]
            for bars in (members, pairs)
        )
        worth = new.max(axis=0) > _BETTER * own.max(axis=0)
        return self._with(members, pairs[new.argmax(axis=0)[worth]])

    def _mechanisms(self, members: Ints) -> int:
        return count_mechanisms(self._points, members, self._supports)

    def _stretches(self, bars: Ints, modes: Floats) -> Floats:
        return equilibrium_matrix(self._points, bars).T @ modes.reshape(len(modes), -1).T

    def _ends(self, members: Ints) -> Bools:
        """The nodes that a brace may end at."""
        ends = connected_nodes(members, len(self._points)) | self._pins
        for mirror in self._draft.structure.mirrors:
            ends &= mirror.nodes(self._points, np.flatnonzero(ends)) >= 0
        return ends

    def _with(self, members: Ints, braces: Ints) -> Ints:
        """These braces and their images come last."""
        for mirror in self._draft.structure.mirrors:
            among = np.flatnonzero(
                connected_nodes(np.vstack([members, braces]), len(self._points)) | self._pins
            )
            images = mirror.nodes(self._points, among)[braces]
            braces = np.vstack([braces, images[images.min(axis=1) >= 0]])
        if not len(braces):
            return members
        braces = distinct(braces, len(self._points))
        return np.vstack([members, braces[bar_positions(braces, members, len(self._points)) < 0]])

    def _held(self, members: Ints, joints: Ints) -> Ints:
        """One bar for each mechanism, and for each way that one of the new `joints` can move.

        In turn, it is the bar that stiffens most for its volume.
        """
        from scipy.linalg import qr

        points, count = self._points, self._mechanisms(members)
        modes = mechanism_modes(points, members, self._supports, count + 5).reshape(count + 5, -1)
        moving = np.flatnonzero(modes.any(axis=0))
        basis = np.zeros((count, points.size))
        basis[:, moving] = np.linalg.svd(modes[:, moving], full_matrices=False)[2][:count]
        loose = DegreesOfFreedom(np.column_stack([joints, joints]), [self._supports]).basis()
        basis, ends = np.vstack([basis, loose.T.toarray()]), self._ends(members)
        ends[joints], chosen = True, members[:0]
        for neighbours in (8, 24, 72, 216):
            if len(pairs := self._near_pairs(members, ends, neighbours)):
                shortness = (lengths := bar_lengths(points, pairs)).min() / lengths
                r, order = qr(
                    (self._stretches(pairs, basis) * shortness[:, None]).T, mode="r", pivoting=True
                )
                # A brace that its mechanism hardly stretches is the last resort.
                holds = abs(np.diag(r)) / shortness[order[: min(r.shape)]]
                chosen = pairs[order[: (holds > 1e-4).sum()]]
                if (holds > 2e-2).sum() == len(basis):
                    break
            if neighbours >= ends.sum() or self._control.ending():
                break
        return self._with(members, chosen)

    def _through_new_joints(self, partly: Ints) -> Ints:
        """Take ever more nodes, evenly spread; then give up each that the rest can do without."""
        members, order, count = self._draft.members, self._spread_nodes(), 1
        while not self._control.ending():
            joints = self._with_images(order[:count])
            if not self._mechanisms(braced := self._held(members, joints)):
                break
            if count >= len(order):
                return partly
            count *= 2
        else:
            return partly
        for joint in order[:count][::-1][:_MOST_SOFT]:
            fewer = np.setdiff1d(joints, self._with_images(np.array([joint])))
            if (
                len(fewer) < len(joints)
                and not self._control.ending()
                and not self._mechanisms(tried := self._held(members, fewer))
            ):
                joints, braced = fewer, tried
        return braced

    def _spread_nodes(self) -> Ints:
        """Unused nodes, each the farthest from the joints and from those before it."""
        from scipy.spatial import KDTree

        points, used = self._points, self._ends(self._draft.members)
        gaps, order = KDTree(points[used]).query(points)[0], list[int]()
        while len(order) < _MOST_NEW_JOINTS and gaps.max() > 1e-3 * self._draft.size:
            order.append(int(np.argmax(gaps * (1 + self._supports.held))))
            gaps = np.minimum(gaps, np.linalg.norm(points - points[order[-1]], axis=1))
        return np.array(order, dtype=np.intp)

    def _with_images(self, nodes: Ints) -> Ints:
        for mirror in self._draft.structure.mirrors:
            images = mirror.nodes(self._points)[nodes]
            nodes = np.union1d(nodes[images >= 0], images[images >= 0])
        return np.setdiff1d(nodes, np.append(self._draft.members, np.flatnonzero(self._pins)))

    def _without_soft_modes(self, members: Ints) -> Ints:
        """A near mechanism would turn the least load across it into huge forces."""
        random = np.random.default_rng(0)
        for _ in range(_MOST_SOFT):
            held = FactorisedStiffness(self._points, members, np.ones(len(members)), self._supports)
            mode = random.normal(size=self._points.shape)
            for _ in range(4):
                mode = held.solve(mode / (abs(mode).max() or 1.0))
            turned = np.linalg.norm(np.diff(mode[members], axis=1), axis=2).max()
            if (
                abs(self._stretches(members, mode[None])).max() >= _SOFT * turned
                or self._control.ending()
            ):
                break
            if len(braced := self.against(members, mode[None])) == len(members):
                break
            members = braced
        return members

    def _near_pairs(self, members: Ints, ends: Bools, neighbours: int) -> Ints:
        """New bars from each node to its neighbours; to the nearest only, of those in one line."""
        from scipy.spatial import KDTree

        points, nodes = self._points, np.flatnonzero(ends)
        near = nodes[KDTree(points[nodes]).query(points[nodes], min(neighbours + 1, len(nodes)))[1]]
        pairs = np.column_stack([np.repeat(nodes, near.shape[1] - 1), near[:, 1:].ravel()])
        pairs = pairs[bar_lengths(points, pairs) > 1e-6 * self._draft.size]
        ways: Floats = np.diff(points[pairs], axis=1)[:, 0] / bar_lengths(points, pairs)[:, None]
        first = np.unique(
            np.column_stack([pairs[:, 0], ways.round(6) + 0.0]), axis=0, return_index=True
        )
        pairs = distinct(pairs[first[1]], len(points))
        new = (bar_positions(pairs, members, len(points)) < 0) & ~self._pins[pairs].all(axis=1)
        return pairs[new & self._draft.allowed(pairs)]
