"""The paper's method, with the least repair that makes it design trusses.

    Step 1   if a residual is over h_j, or the last step was short, take -Lambda grad F_h
    Step 2   otherwise solve (2.5) by truncated conjugate gradients, to (2.15)
    Step 3   the length is by (2.16) or (2.17), on the merit function (2.12)

Nothing keeps u and t positive: many change sign at every step, and only F_h shortens one. The
repairs are the smoothing and scaling of `balanced`, a preconditioner, and correctors. The smoothing
mu is one more unknown, with the equation (2 tau m mu)^(1/2) = 0. Each Newton step aims to lower it
by as much as the present residual allows.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussopt.base.factorisation import SingularMatrixError

from .balanced import UNIT, BalancedSystem
from .convex import PERTURBATION
from .fallbacks import FALLBACKS
from .kkt import conjugate_gradients
from .loop import Step
from .model import CurvatureError, Point, Vector
from .reduced import ReducedSystem
from .residuals import Iterate
from .settings import BETA, SHORT_STEP
from .status import Status

_TAU = 0.02
# mu falls to this many times the mean of the squared residuals, within these shares of itself.
_CAUTION, _LEAST, _MOST = 3.0, 0.15, 0.9
_CORRECTORS, _SHRINK, _SHORTEST = 7, 0.7, 1e-3
# Once one of a pair has fallen, phi is twice as steep in it as the matrix says.
_PHI = 0.5
_WEIGHT = 0.1
_CONJUGATE_STEPS = 4
# Gradient steps in a row, after which Newton's is tried again; and in all.
_GRADIENT_RUN, _MOST_GRADIENTS = 2, 200
# h_j shrinks with mu. Below this mu, a residual over it is no sign that the solution is far.
_NEAR = 1e-3


class _Trial(NamedTuple):
    length: float
    iterate: Iterate
    q: Point
    merit: float


class NgtnSteps:
    def __init__(self, start: Iterate, tolerance: float = 0.0) -> None:
        self._tolerance = tolerance
        largest = max(
            abs(start.stationarity).max(), abs(start.feasibility).max(initial=0.0), 1e-300
        )
        self._weight = min(_WEIGHT / UNIT, 1 / largest)
        self._short, self._run, self._gradients = False, 0, 0

    def step(self, iterate: Iterate) -> Step | Status:
        z, pairs = iterate.z, iterate.pairs
        if (
            iterate.error()
            <= self._tolerance
            >= -min(z.u[pairs].min(initial=0.0), z.t[pairs].min(initial=0.0))
        ):
            return Status.SOLVED
        if not iterate.mu:  # there are no inequalities
            iterate = Iterate(iterate.model, z, 1.0)
        system = BalancedSystem(iterate, self._weight)
        q = system.residual(iterate, iterate.mu)
        is_near = iterate.mu < _NEAR or system.is_small(q)
        newton_first = (is_near and not self._short) or self._run >= _GRADIENT_RUN
        for attempt in (self._newton, self._gradient)[:: 1 if newton_first else -1]:
            if step := attempt(system, iterate, q):
                self._run = self._run + 1 if step.kind == "gradient" else 0
                self._short = step.kind == "newton" and step.length <= SHORT_STEP
                return step
        return Status.STALLED

    def _gradient(self, system: BalancedSystem, iterate: Iterate, q: Point) -> Step | None:
        self._gradients += 1
        found = FALLBACKS["gradient"](system, positive=False).step(iterate, iterate.mu)
        if found is None or self._gradients > _MOST_GRADIENTS:
            return None
        found[0].smoothing = iterate.mu
        return Step(
            "gradient", *found, _reported(system.at(iterate.mu)(found[0]), iterate, iterate.mu)
        )

    def _newton(self, system: BalancedSystem, iterate: Iterate, q: Point) -> Step | None:
        alpha = PERTURBATION * iterate.mu
        while alpha < 1e10:
            try:
                found = _NewtonStep(system, iterate, q, alpha, self._tolerance).corrected()
            except (CurvatureError, SingularMatrixError):
                alpha = max(30 * alpha, 1e-4)
            else:
                return found and Step(
                    "newton", found.iterate, found.length, _reported(found.merit, iterate, None)
                )
        return None


def _reported(merit: float, before: Iterate, mu: float | None) -> float:
    """In units that stay the same from step to step, with the equation of `mu` if it is missing."""
    return merit * UNIT**2 * before.mu + _TAU * len(before.z.u) * (mu or 0.0)


class _NewtonStep:
    def __init__(
        self, system: BalancedSystem, iterate: Iterate, q: Point, alpha: float, tolerance: float
    ) -> None:
        self._system, self._iterate, self._q, mu = system, iterate, q, iterate.mu
        xi, eta, self._by_mu = system.slopes(iterate, mu)
        self._reduced = ReducedSystem(iterate, xi, eta, iterate.local.kept(), alpha)
        # The preconditioner is M with |u| in the Hessian, where M itself may be indefinite.
        self._reduced.reduction = replace(self._reduced.reduction, u=iterate.sizes.u)
        self._count = len(iterate.z.u[iterate.pairs])
        residual = system.merit(q)
        self._before = self._merit(residual, mu)
        spread = UNIT**2 * residual / max(self._count, 1)
        share = min(_MOST, max(_CAUTION * spread, min(_LEAST, mu**0.5)))
        self._change = min(max(share * mu, tolerance / 20), mu) - mu if self._count else 0.0
        self._gain = max(-self._change / mu, residual / self._before)
        size = system.clipped(system.scaled(q)).norm
        self._enough = min(0.25, size) * size  # (2.15), shrinking for the sake of the rate

    def _merit(self, residual: float, mu: float) -> float:
        return residual + _TAU * self._count * mu / (UNIT**2 * self._iterate.mu)

    def _solve(self, q: Point) -> Point:
        """Step 2."""
        iterate, reduced, n = self._iterate, self._reduced, len(q.x)
        u, kept = iterate.z.u, np.zeros(len(reduced.reduction.kept))

        def difference(v: Vector) -> Vector:
            return np.append(iterate.local.hessian_change(u, iterate.sizes.u, v[:n]), kept)

        def enough(residual: Vector, _: float) -> bool:
            size = self._system.scaled(Point(residual, kept, kept)).norm
            return bool(
                size < self._enough and np.linalg.norm(residual) <= 0.25 * np.linalg.norm(b)
            )

        first = reduced.solve(b := reduced.right_side(q))
        v = conjugate_gradients(reduced.solve, difference, first, enough, _CONJUGATE_STEPS)[0]
        direction = reduced.expand(q, v)
        direction.t[: iterate.model.equalities] = 0
        return direction

    def _at(self, direction: Point, length: float) -> _Trial:
        old, mu = self._iterate, self._iterate.mu + length * self._change
        trial = Iterate(old.model, old.z.moved(direction, length), mu)
        if (curve := old.local.curvilinear_correction(length * direction.x)) is not None:
            trial = Iterate(old.model, Point(trial.z.x + curve, trial.z.u, trial.z.t), mu)
        q = self._system.residual(trial, mu)
        merit = self._system.merit(q) if np.isfinite(trial.local.objective) else np.inf
        return _Trial(length, trial, q, self._merit(merit, mu))

    def _search(
        self, direction: Point, length: float, shortest: float
    ) -> tuple[_Trial | None, _Trial]:
        """(2.17); and the last trial that it refused, or else the one that it took."""
        trial = refused = self._at(direction, length)
        while trial.merit > (1 - BETA * trial.length * self._gain) * self._before:
            if trial.length * _SHRINK < shortest:
                return None, trial
            refused, trial = trial, self._at(direction, trial.length * _SHRINK)
        return trial, refused

    def corrected(self) -> _Trial | None:
        """A corrector takes away what a trial's residual has beyond the linear model's."""
        q = self._q
        direction = self._solve(Point(q.x, q.u, q.t + self._by_mu * self._change))
        best, longer = self._search(direction, 1.0, _SHORTEST)
        for _ in range(_CORRECTORS):
            if best is None or not np.isfinite(longer.merit):
                break
            missed = longer.q if longer.length == 1 else longer.q.moved(q, longer.length - 1)
            correction = self._solve(Point(missed.x, missed.u, _PHI * missed.t))
            tried = direction.moved(correction, 1 / longer.length)
            found, refused = self._search(tried, longer.length, best.length)
            if not found or found.merit >= best.merit:
                break
            direction, best, longer = tried, found, refused
        return best
