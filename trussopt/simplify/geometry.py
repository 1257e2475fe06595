"""Geometry optimisation: the joints' places, the areas and the forces, as one program for NGTN.

In the unknowns of `unknowns`, with L = s . s, a bar has

    area alpha L^(1/2),   volume alpha L,   end forces +-rho s,   compliance rho^2 L / alpha

so equilibrium is bilinear and the stress limits are linear. Every other term is a multiple of one
of those three, or of L. A row of the program is a sparse mixture of these "measures" of the bars.
"""

import numpy as np
from scipy import sparse

from ground_structures.arrays import Bools, Floats

from ..formulations.plastic import stress_limits
from ..mechanics.statics import Freedoms
from ..ngtn import Program
from .draft import Draft
from .measures import Measures
from .unknowns import Unknowns

# The objective at the start, for each bar. Against it NGTN's first smoothing is small.
_WEIGHT = 30.0
# Newton's method loses rho^2 / alpha near alpha = 0, so one solve shrinks a bar by this at most.
_SHRINKING = 20.0


class GeometryProgram:
    """`anchor` pulls the joints to their start, and settles those that could slide at no cost.

    `prices` multiply the volume of each bar, and with them bars may fall below min_area.
    """

    def __init__(self, draft: Draft, anchor: float, prices: Floats | None = None) -> None:
        self._draft, self._design = draft, draft.structure.problem.design
        self.unknowns = unknowns = Unknowns(draft)
        self._measures = measures = Measures(
            len(draft.forces), len(draft.areas), draft.points.shape[1]
        )
        self._rows: list[sparse.sparray] = []
        self._offsets: list[Floats] = []
        self._first = measures.values(*unknowns.bars(unknowns.start))
        equalities = self._equilibrium()
        self._bounds(prices is None)
        prices = np.ones(len(draft.areas)) if prices is None else prices
        worst = self._design.objective == "stiffness" and self._design.combine == "worst"
        bounded = self._design.min_area or self._design.max_area or draft.structure.loading.heavy
        # For one case, the stiffest truss is the lightest at equal limits, which is easier to find.
        plastic = self._design.objective == "strength" or (len(draft.forces) == 1 and not bounded)
        worst = worst and not plastic
        costs = self._strength(prices) if plastic else self._stiffness(prices, worst)
        self._costs = costs * _WEIGHT * len(prices) / (costs @ self._first or 1.0)
        self._mixtures = sparse.vstack(self._rows, format="csr")
        boundary, clearances = unknowns.boundary()
        self._offset = np.concatenate([*self._offsets, clearances])

        # The last unknown is the worst compliance, above each of the last k mixtures.
        self.start = np.append(unknowns.start, [1.0] * worst)
        size, k, mixed = len(self.start), len(draft.forces), self._mixtures.shape[0]
        self._own = sparse.eye_array(len(unknowns.start), size, format="csr")
        self._to_bars = unknowns.to_bars @ self._own
        ceiling = sparse.lil_array((mixed, size))
        ceiling[mixed - k :, -1] = worst * len(prices)
        self._linear = sparse.vstack([ceiling, boundary @ self._own], format="csr")
        self._mixtures.resize((self._linear.shape[0], len(self._first)))
        self._slope = np.append(np.zeros(size - worst), [_WEIGHT * len(prices)] * worst)
        self._anchors = anchor * (np.arange(size) < unknowns.moving)
        lower = np.append(unknowns.lower, [-np.inf] * worst)
        self._plastic = plastic
        if not plastic:
            lower[unknowns.alphas] = unknowns.start[unknowns.alphas] / _SHRINKING
        self.program = Program(
            objective=self._objective,
            gradient=lambda x: self._costs @ self._slopes(x) + self._slope + self._anchors * x,
            constraints=lambda x: (
                self._mixtures @ self._values(x) + self._linear @ x + self._offset
            ),
            jacobian=lambda x: self._mixtures @ self._slopes(x) + self._linear,
            hessian=self._hessian,
            equalities=equalities,
            lower=lower,
            upper=np.append(unknowns.upper, [np.inf] * worst),
        )
        self._sloped: tuple[Floats, sparse.csr_array] | None = None

    def draft(self, x: Floats) -> Draft:
        return self.unknowns.draft(self._own @ x)

    def vanished(self, x: Floats) -> Bools:
        """The bars that the solution would do without."""
        alphas, first = (self.unknowns.bars(self._own @ at)[1] for at in (x, self.start))
        if self._plastic:
            return np.asarray(alphas < 1e-5 * self.unknowns.units)
        return np.asarray(alphas < 1.02 * first / _SHRINKING)

    def _require(self, rows: sparse.sparray, offsets: Floats | float) -> None:
        self._rows.append(rows)
        self._offsets.append(np.broadcast_to(offsets, rows.shape[:1]))

    def _equilibrium(self) -> int:
        draft, unknowns, measures = self._draft, self.unknowns, self._measures
        loading, (n, d), m = draft.structure.loading, draft.points.shape, len(draft.members)
        places = draft.members.ravel(), np.repeat(np.arange(m), 2)
        ends = sparse.csr_array((np.tile([-1.0, 1.0], m), places), shape=(n, m))
        free = Freedoms(draft.points, draft.members, draft.structure.supports).basis().T
        volumes = measures.pick("volume") * (unknowns.area * unknowns.length / unknowns.force)
        for case, (loads, gravity) in enumerate(zip(loading.loads, loading.gravity, strict=True)):
            pulls = sparse.kron(ends, sparse.eye_array(d)) @ measures.pick("end force", case)
            weights = sparse.kron(abs(ends) / 2, gravity[:, None]) @ volumes
            self._require(free @ (pulls - weights), -(free @ loads.ravel()) / unknowns.force)
        return int(free.shape[0] * len(loading))

    def _bounds(self, with_least: bool) -> None:
        design, unknowns, keys = self._design, self.unknowns, self._draft.structure.problem.domain
        areas = self._measures.pick("area")
        if design.min_area and with_least:
            self._require(areas, -design.min_area / unknowns.area)
        if design.max_area is not None:
            self._require(-areas * unknowns.area / design.max_area, 1.0)
        if keys is not None and keys.max_length is not None:
            squares = self._measures.pick("square") * (unknowns.length / keys.max_length) ** 2
            self._require(-squares, 1 + 1e-8)

    def _strength(self, prices: Floats) -> Floats:
        unknowns, pick = self.unknowns, self._measures.pick
        scale = sparse.diags_array(1 / unknowns.units)
        limits = (unknowns.force / unknowns.area,) * 2
        if self._design.objective == "strength":
            limits = stress_limits(self._draft.structure.problem)
        for sign, limit in zip((-1, 1), limits, strict=True):
            per_force = unknowns.force / (limit * unknowns.area)
            for case in range(len(self._draft.forces)):
                self._require(scale @ (pick("alpha") + sign * per_force * pick("rho", case)), 0.0)
        return prices @ (pick("volume") + pick("area") * self._design.joint_cost / unknowns.length)

    def _stiffness(self, prices: Floats, worst: bool) -> Floats:
        unknowns, pick, m = self.unknowns, self._measures.pick, len(prices)
        volumes = pick("volume") @ self._first
        allowed = (self._design.volume or 0.0) / (unknowns.area * unknowns.length)
        allowed *= np.average(prices, weights=volumes)
        self._require(sparse.csr_array(-m / allowed * prices[None]) @ pick("volume"), float(m))
        weights = self._draft.structure.loading.weights
        each = np.array([np.full(m, w) @ pick("compliance", c) for c, w in enumerate(weights)])
        if worst:
            self._require(sparse.csr_array(-m * each / (each @ self._first).max()), 0.0)
        return each.sum(axis=0) * (not worst)

    def _values(self, x: Floats) -> Floats:
        return self._measures.values(*self.unknowns.bars(x[: len(self.unknowns.start)]))

    def _objective(self, x: Floats) -> float:
        return float(self._costs @ self._values(x) + self._slope @ x + self._anchors @ x**2 / 2)

    def _slopes(self, x: Floats) -> sparse.csr_array:
        if self._sloped is None or not np.array_equal(self._sloped[0], x):
            local = self._measures.slopes(*self.unknowns.bars(x[: len(self.unknowns.start)]))
            self._sloped = x.copy(), local @ self._to_bars
        return self._sloped[1]

    def _hessian(self, x: Floats, u: Floats) -> sparse.csr_array:
        bars = self.unknowns.bars(x[: len(self.unknowns.start)])
        local = self._measures.curvature(self._costs - u @ self._mixtures, *bars)
        return self._to_bars.T @ (local @ self._to_bars) + sparse.diags_array(self._anchors)
