"""The elastic response of a frame without mechanisms, as a function of its design.

The design is theta = (p, alpha): moves of the joints, and the log of each linked group's area.
For a bar with span s, length l, area a and relative end displacement e,

    P = s . e,     force N = E a P / l^2,     K = sum kappa (s . de)^2,     kappa = E a / l^3

Springs add to K's diagonal. A settlement adds e_0 to e, and a thermal strain t takes t s from it.
Matrices are dense: m bars, n joints, d dimensions, f free displacements, k scenarios, and v entries
of theta. A name that starts with D is a derivative, with theta on its last axis.
"""

from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from ground_structures.arrays import Floats, Ints
from ground_structures.matrices import spans
from ground_structures.parts import connected_parts
from trussopt.domain.mechanics.sections import SectionProperties
from trussopt.domain.structure.frame import NEW, Frame
from trussopt.domain.structure.model import Structure

from .brief import Brief


def fits_dense(structure: Structure, members: Ints) -> bool:
    """Whether the derivatives of these bars' forces are small enough for dense matrices."""
    return len(members) <= 700 and len(structure.scenarios) * len(members) ** 2 <= 1e7


class ElasticModel:
    """What does not change with theta."""

    def __init__(self, brief: Brief, frame: Frame) -> None:
        self.brief, self.frame, self.requirements = brief, frame, brief.requirements
        self.scenarios, self.bars = brief.ground.scenarios, brief.bars(frame)
        self.volume_costs = self.bars.price
        self.groups = _linked_groups(frame, self.bars.group)
        self.group_count = int(self.groups.max()) + 1
        self.spans = spans(frame.points, frame.members)

        joint, axis = np.nonzero(brief.free[frame.origin])
        self.basis = np.zeros((*frame.points.shape, len(joint)))
        """(n, d, f): the joints' displacements from the free ones."""
        self.basis[joint, :, np.arange(len(joint))] = brief.local_axes[frame.origin[joint], axis]
        first, second = self.basis[frame.members.T]
        self.difference, self.mean = second - first, (first + second) / 2
        """(m, d, f): a bar's relative and mean end displacement."""
        self.loads = np.tensordot(brief.loads[:, frame.origin], self.basis, 2)
        self.springs = np.diag(brief.springs[frame.origin][joint, axis])
        self.imposed: tuple[Floats, Floats] | None = None
        """(k, m, d) e_0 and (k, m, 1) t."""
        if self.scenarios.has_imposed_strains:
            ends = brief.settlements[:, frame.origin[frame.members]]
            thermal = np.outer(self.scenarios.temperatures, self.bars.expansion)
            self.imposed = ends[:, :, 1] - ends[:, :, 0], thermal[:, :, None]
        self.lumped_gravity = None
        """(k, m, f): the loads from a unit weight of each bar."""
        if self.scenarios.has_self_weight:
            self.lumped_gravity = np.einsum("kd,mdf->kmf", self.scenarios.gravity, self.mean)

    @cached_property
    def moves(self) -> Floats:
        """(n, d, moves). A joint and its images move together, by the mean bar length for p = 1."""
        frame, (n, d) = self.frame, self.frame.points.shape
        ranges = self.requirements.move_ranges[frame.origin]
        movable = (frame.origin == NEW)[:, None] | np.isfinite(ranges[:, :, 0])
        movable &= self.brief.joints_move
        images, matrices, columns = frame.joint_images, frame.symmetry.matrices, []
        for joint in np.flatnonzero(movable.any(axis=1) & (images.min(axis=0) == np.arange(n))):
            # Its stabiliser's mean is the projection on the directions that keep its symmetry.
            allowed = np.diag(movable[joint] * 1.0)
            projection = allowed @ matrices[images[:, joint] == joint].mean(axis=0) @ allowed
            sizes, directions = np.linalg.eigh(projection)
            column = np.zeros((n, d, (sizes > 0.999).sum()))
            column[images[:, joint]] = matrices @ directions[:, sizes > 0.999]
            columns.append(column)
        return np.concatenate([np.zeros((n, d, 0)), *columns], axis=2) * frame.lengths.mean()

    @property
    def move_count(self) -> int:
        return int(self.moves.shape[2])

    @cached_property
    def Ds(self) -> Floats:
        first, second = self.moves[self.frame.members.T]
        return np.concatenate([second - first, np.zeros((*self.spans.shape, self.group_count))], 2)

    @cached_property
    def Dalpha(self) -> Floats:
        return np.eye(self.move_count + self.group_count)[self.move_count + self.groups]

    @cached_property
    def displacement_gauges(self) -> Floats:
        """(r, f): each limited component of displacement, over its limit."""
        limits = self.requirements.displacement_limits[self.frame.origin]
        limited = np.isfinite(limits) & self.basis.any(axis=2)
        return self.basis[limited] / limits[limited][:, None]

    def largest_in_group(self, values: Floats) -> Floats:
        largest = np.full(self.group_count, -np.inf)
        np.maximum.at(largest, self.groups, values)
        return largest

    def state(self, areas: Floats, p: Floats | None = None) -> "State":
        """With these areas of the groups."""
        return State(self, self.requirements.sections_of(areas[self.groups], self.bars), p)


def _linked_groups(frame: Frame, listed: Ints) -> Ints:
    leaders = frame.bar_images.min(axis=0)
    if listed.max() < 0:
        return np.unique(leaders, return_inverse=True)[1]
    bars = np.arange(len(leaders))
    _, first, which = np.unique(listed, return_index=True, return_inverse=True)
    partners = np.concatenate([leaders, np.where(listed >= 0, first[which], bars)])
    return connected_parts(np.column_stack([np.tile(bars, 2), partners]), len(bars))


class State:
    """The response at one theta. If K is singular, it is not a number."""

    def __init__(
        self, model: ElasticModel, sections: SectionProperties, p: Floats | None = None
    ) -> None:
        self.model, self.sections, self.areas = model, sections, sections.area
        self.spans = model.spans if p is None else model.spans + model.Ds[:, :, : len(p)] @ p
        self.squares = np.einsum("md,md->m", self.spans, self.spans)
        self.lengths = np.sqrt(self.squares)
        self.volumes = self.areas * self.lengths
        self.cost = float(model.volume_costs @ self.volumes) + model.brief.fixed_cost(model.frame)
        self.kappa = model.bars.modulus * self.areas / (self.squares * self.lengths)
        self.B = (self.spans[:, None] @ model.difference)[:, 0]
        """(m, f): P from the displacements."""
        self.K = self.B.T @ (self.kappa[:, None] * self.B) + model.springs
        self._factor, failed = dpotrf(self.K)
        self.singular = bool(failed) or not np.isfinite(self._factor[-1, -1])
        loads = model.loads
        if model.lumped_gravity is not None:
            loads = loads + (model.bars.unit_weight * self.volumes) @ model.lumped_gravity
        self.P_0: Floats | float = 0.0
        """(k, m): P before the joints move."""
        if model.imposed is not None:
            self.P_0 = ((model.imposed[0] - model.imposed[1] * self.spans) * self.spans).sum(axis=2)
            loads = loads - (self.kappa * self.P_0) @ self.B
        self.y = self.solve(loads.T).T * (np.nan if self.singular else 1.0)
        self.P = self.y @ self.B.T + self.P_0
        self.forces = self.kappa * self.lengths * self.P

    def solve(self, loads: Floats) -> Floats:
        """K^-1 times (f, any)."""
        return dpotrs(self._factor, loads)[0]

    def relative(self, y: Floats) -> Floats:
        """(j, m, d): e, for (j, f) displacements."""
        m, d, f = self.model.difference.shape
        return (y @ self.model.difference.reshape(m * d, f).T).reshape(-1, m, d)

    def along_moves(self, vectors: Floats) -> Floats:
        """(j, m, v): (j, m, d) vectors . Ds."""
        return (vectors.swapaxes(0, 1) @ self.model.Ds).swapaxes(0, 1)

    def geometric(self, densities: Floats) -> Floats:
        """(j, f, v): the change of the nodal forces of bars with fixed (j, m) force densities."""
        model, (m, d, f) = self.model, self.model.difference.shape
        moved = (densities[:, :, None, None] * model.Ds).reshape(len(densities), m * d, -1)
        return model.difference.reshape(m * d, f).T @ moved

    def springs_derivative(self, kappa: Floats, Dkappa: Floats, y: Floats) -> Floats:
        """(j, f, v): that of B^T diag(kappa) B y, for fixed (j, f) displacements y."""
        DP = self.along_moves(self.relative(y)) if self.model.move_count else 0.0
        return self._pulls_derivative(kappa, Dkappa, y @ self.B.T, DP)

    def _pulls_derivative(
        self, kappa: Floats, Dkappa: Floats, P: Floats, DP: Floats | float
    ) -> Floats:
        """That of B^T diag(kappa) P."""
        stretched = P[:, :, None] * Dkappa
        if not self.model.move_count:
            return self.B.T @ stretched
        return self.B.T @ (stretched + kappa[:, None] * DP) + self.geometric(kappa * P)

    @cached_property
    def _DP_at_fixed_y(self) -> Floats | float:
        if not self.model.move_count:
            return 0.0
        e = self.relative(self.y)
        if self.model.imposed is not None:
            e += self.model.imposed[0] - 2 * self.model.imposed[1] * self.spans
        return self.along_moves(e)

    @cached_property
    def Dlog_length(self) -> Floats:
        return self.along_moves((self.spans / self.squares[:, None])[None])[0]

    @cached_property
    def Dlog_volume(self) -> Floats:
        return self.model.Dalpha + self.Dlog_length

    @cached_property
    def Dlog_kappa(self) -> Floats:
        return self.model.Dalpha - 3 * self.Dlog_length

    @cached_property
    def Dy(self) -> Floats:
        """(k, f, v), by differentiating K y = loads."""
        model = self.model
        Dkappa = self.kappa[:, None] * self.Dlog_kappa
        change = self._pulls_derivative(self.kappa, Dkappa, self.P, self._DP_at_fixed_y)
        if model.lumped_gravity is not None:
            weights = model.bars.unit_weight * self.volumes
            change -= model.lumped_gravity.mT @ (weights[:, None] * self.Dlog_volume)
        k, f, v = change.shape
        return -self.solve(change.swapaxes(0, 1).reshape(f, k * v)).reshape(f, k, v).swapaxes(0, 1)

    @cached_property
    def DP(self) -> Floats:
        """(k, m, v)."""
        return self.B @ self.Dy + self._DP_at_fixed_y

    @cached_property
    def Dforces(self) -> Floats:
        by_stiffness = self.forces[:, :, None] * (self.Dlog_kappa + self.Dlog_length)
        return (self.kappa * self.lengths)[:, None] * self.DP + by_stiffness
