"""Sizing and shape as one program for NGTN, with the analysis nested inside it.

    minimise    cost(p, alpha) + penalty sigma
    subject to  S(U_j(p, alpha)) <= 1 + sigma      for each utilisation U_j that is held
                sigma >= 0,   bounds on alpha,   linear limits on p that keep bars in the domain

The elastic variable sigma makes every start feasible, and ends above zero only where the limits
cannot be met nearby. S(U) is U above zero and tanh U below, so that the buckling of a thin tie, at
a utilisation far below zero, does not rule the merit function. See `elastic` for p and alpha.
"""

from functools import cached_property

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.sections import SectionProperties
from trussopt.domain.structure.frame import NEW
from trussopt.domain.structure.separating_planes import separating_planes
from trussopt.ngtn.dense_model import DenseModel
from trussopt.ngtn.residuals import Iterate

from .elastic import ElasticModel, State
from .hessian import Hessian
from .modes import FrequencyLimit, SwayLimit, stands
from .utilisations import AngleLimit, DisplacementLimit, LengthLimit, Limit, MemberLimit

# The objective at the start, and the penalty as a multiple of it.
SCALE, PENALTY = 100.0, 10.0
Held = dict[type[Limit], Ints]
"""The utilisations that a program holds, of each kind."""


def limits_of(model: ElasticModel, with_sway: bool) -> list[type[Limit]]:
    needs = model.requirements
    applies: dict[type[Limit], object] = {
        MemberLimit: len(model.scenarios.ultimate),
        DisplacementLimit: len(model.displacement_gauges) and len(model.scenarios.service),
        FrequencyLimit: len(needs.frequencies),
        SwayLimit: with_sway and needs.buckling_factor and len(model.scenarios.ultimate),
        LengthLimit: needs.min_length or np.isfinite(model.brief.ground.max_length),
        AngleLimit: needs.min_angle,
    }
    return [kind for kind, wanted in applies.items() if wanted]


def distinct_rows(limit: Limit, rows: Ints) -> Ints:
    """One of each set that symmetry makes equal, in value and in gradient."""
    if len(rows) < 2:
        return rows
    jacobian = limit.jacobian(rows)
    keys = limit.values[rows] + jacobian @ np.sin(np.arange(1.0, jacobian.shape[1] + 1) ** 2)
    return rows[np.sort(np.unique(keys.round(9), return_index=True)[1])]


class NestedProgram:
    """x = (p, alpha, sigma); or (p, sigma), if `sections` are given, one for each bar."""

    def __init__(
        self,
        start: State,
        held: Held,
        area_bounds: tuple[Floats, Floats] | None,
        reach: float,
    ) -> None:
        """Without `area_bounds` the start's sections stay. No move goes beyond `reach`."""
        self.model = model = start.model
        self.held, self.unit = held, start.cost / SCALE
        self._sections: SectionProperties | None = None if area_bounds else start.sections
        self.size = model.move_count + (model.group_count if area_bounds else 0)
        self._start, self._area_bounds = start, area_bounds
        eye = np.eye(self.size + 1)
        self.radii = np.append(np.full(self.size, 0.3 if model.move_count else 0.7), np.inf)
        """How far one step may take each variable."""
        by_p, clearances = move_limits(model, reach)
        rows, offsets = [by_p @ eye[: model.move_count], eye[-1:]], [clearances, np.zeros(1)]
        if area_bounds:
            with np.errstate(divide="ignore"):
                low, high = np.log(area_bounds)
            by_alpha, capped = eye[model.move_count : -1], np.isfinite(high)
            rows += [by_alpha, -by_alpha[capped]]
            offsets += [1e-12 - low, high[capped] + 1e-12]
        self._dense = DenseModel(self.functions, np.vstack(rows), np.concatenate(offsets))

    def start(self, gap: float) -> Iterate:
        """With about this share of the cost to gain."""
        model, x = self.model, np.zeros(self.size + 1)
        if self._area_bounds:
            low, high = np.log(self._area_bounds)
            inside = np.minimum(gap / 2, (high - low) / 3)
            alphas = np.log(model.largest_in_group(self._start.areas)) + gap / 2
            x[model.move_count : -1] = np.clip(alphas, low + inside, high - inside)
        worst = self.functions(x).constraints.min(initial=0.0)
        x[-1] = gap / 30 - 1.1 * worst
        start = self._dense.start(x, gap * SCALE, gap / 10)
        # sigma's own multiplier balances the penalty.
        position = len(start.z.u) - len(self._dense.offsets) + np.argmax(self._dense.rows[:, -1])
        start.z.u[position] = max(PENALTY * SCALE - start.z.u[:position].sum(), SCALE)
        start.z.t[position] = x[-1]
        return start

    def state(self, x: Floats) -> State:
        p = x[: self.model.move_count]
        if self._sections is not None:
            return State(self.model, self._sections, p)
        return self.model.state(np.exp(x[len(p) : -1]), p)

    def functions(self, x: Floats) -> "_Functions":
        return _Functions(self, self.state(x), float(x[-1]))


class _Functions:
    def __init__(self, program: NestedProgram, state: State, sigma: float) -> None:
        self._program, self._state = program, state
        self._every = [(kind(state), rows) for kind, rows in program.held.items()]
        self._limits = [(limit, rows) for limit, rows in self._every if len(rows)]
        values = np.concatenate([[], *(limit.values[rows] for limit, rows in self._limits)])
        self._tanh = np.tanh(np.minimum(values, 0))
        self._slopes = 1 - self._tanh**2
        self.constraints = 1 + sigma - np.maximum(values, 0) - self._tanh
        self.objective = state.cost / program.unit + PENALTY * SCALE * sigma
        self._costs = state.model.volume_costs * state.volumes / program.unit

    def overlooks(self, margin: float) -> bool:
        """Whether a limit that is not held is further over than those that are, by `margin`."""
        held = max([1.0, *(limit.values[rows].max() for limit, rows in self._limits)])
        if any(limit.values.max(initial=0.0) > held + margin for limit, _ in self._every):
            return True
        return SwayLimit not in self._program.held and not stands(self._state)

    @cached_property
    def gradient(self) -> Floats:
        own = (self._costs @ self._state.Dlog_volume)[: self._program.size]
        return np.append(own, PENALTY * SCALE)

    @cached_property
    def _DU(self) -> Floats:
        parts = (limit.jacobian(rows) for limit, rows in self._limits)
        return np.concatenate([self._state.model.Dalpha[:0], *parts])

    @cached_property
    def jacobian(self) -> Floats:
        jacobian = np.ones((len(self._slopes), self._program.size + 1))
        jacobian[:, :-1] = -self._slopes[:, None] * self._DU[:, : self._program.size]
        return jacobian

    def hessian(self, u: Floats) -> Floats:
        hessian, weights, start = Hessian(self._state), u * self._slopes, 0
        hessian.add_monomials(self._costs, 1, 1)
        hessian.add_products(-weights * self._tanh, self._DU, self._DU)
        for limit, rows in self._limits:
            limit.add_hessian(rows, weights[start : start + len(rows)], hessian)
            start += len(rows)
        size = self._program.size
        whole = np.zeros((size + 1, size + 1))
        whole[:-1, :-1] = hessian.matrix()[:size, :size]
        return whole


def move_limits(model: ElasticModel, reach: float) -> tuple[Floats, Floats]:
    """Rows and offsets, with rows @ p + offsets >= 0."""
    frame, domain, count = model.frame, model.brief.ground.domain, model.move_count
    if not count:
        return np.zeros((0, 0)), np.zeros(0)
    unit, (_n, d) = frame.lengths.mean(), frame.points.shape
    farthest = reach * abs(model.moves).sum(axis=2).max(axis=1)
    if domain is None or domain.convex:
        normals, heights = model.brief.hull
        joints, plane = np.nonzero(np.outer(frame.origin == NEW, np.ones(len(normals))))
        normals = normals[plane]
        clearances = (frame.points[joints] * normals).sum(axis=1) - heights[plane]
    else:
        planes = separating_planes(domain, frame.points, frame.members, farthest)
        joints, normals, clearances = planes.nodes, planes.normals, planes.clearances

    ranges = model.requirements.move_ranges[frame.origin]
    ranged, axis, side = np.nonzero(np.isfinite(ranges))
    signs = 1.0 - 2 * side
    joints, normals = (
        np.append(joints, ranged),
        np.vstack([normals, signs[:, None] * np.eye(d)[axis]]),
    )
    clearances = np.append(
        clearances, signs * (frame.points[ranged, axis] - ranges[ranged, axis, side])
    )

    rows = (normals[:, None] @ model.moves[joints])[:, 0] / unit
    offsets = clearances / unit + 1e-10
    binding = np.flatnonzero(
        (abs(rows).sum(axis=1) > 1e-9) & (offsets < reach * abs(rows).sum(axis=1))
    )
    keys = offsets[binding] + rows[binding] @ np.sin(np.arange(1.0, count + 1) ** 2)
    once = binding[np.unique(keys.round(9), return_index=True)[1]]
    box = np.vstack([np.eye(count), -np.eye(count)])
    return np.vstack([rows[once], box]), np.append(offsets[once], np.full(2 * count, reach))
