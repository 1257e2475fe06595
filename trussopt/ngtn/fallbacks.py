"""Steps that lower F_h where Newton's does not: Step 1.2, and the two that section 5 proposes."""

import numpy as np

from .line_search import Trial, goldstein, longest_positive
from .model import Point
from .residuals import Iterate, Merit

_SHRINKINGS = 30


class Gradient:
    """-Lambda grad F_h, with a length by (2.16). If `positive`, u and t stay above zero."""

    def __init__(self, merit: Merit, positive: bool) -> None:
        self._merit = merit
        self._positive = positive

    def step(self, iterate: Iterate, mu: float, newton: Point | None = None) -> Trial:
        gradient = self._merit.gradient(iterate, mu)
        steepest = gradient.scaled(self._merit.column_scales(iterate, mu)).scaled(-1.0)
        direction = self._allowed(iterate, self._direction(iterate, gradient, steepest))
        slope, measure = gradient.dot(direction), self._merit.at(mu)
        if not slope < 0:
            return None
        norm = direction.norm
        first = min(1.0, -0.2 * measure(iterate) * norm / slope) / norm  # section 4.1
        longest = 0.9 * longest_positive(iterate, direction) if self._positive else np.inf
        return goldstein(iterate, direction, measure, slope, first, longest)

    def _direction(self, iterate: Iterate, gradient: Point, steepest: Point) -> Point:
        return steepest

    def _allowed(self, iterate: Iterate, direction: Point) -> Point:
        """No u_j or t_j falls by more than most of itself, or it alone would set the length."""
        if not self._positive:
            return direction
        du, dt, z, pairs = direction.u.copy(), direction.t.copy(), iterate.z, iterate.pairs
        du[pairs] = np.maximum(du[pairs], -0.9 * z.u[pairs])
        dt[pairs] = np.maximum(dt[pairs], -0.9 * z.t[pairs])
        dt[: iterate.model.equalities] = 0
        return iterate.model.confined(z, Point(direction.x, du, dt))


class ConjugateGradient(Gradient):
    """Polak and Ribiere's direction, preconditioned by Lambda. Any other step restarts it."""

    _last: tuple[Point, Point, Point] | None = None
    _reached: Iterate | None = None

    def step(self, iterate: Iterate, mu: float, newton: Point | None = None) -> Trial:
        found = super().step(iterate, mu)
        self._reached = found[0] if found else None
        return found

    def _direction(self, iterate: Iterate, gradient: Point, steepest: Point) -> Point:
        direction = steepest
        if self._last is not None and iterate is self._reached:
            old_gradient, old_steepest, old_direction = self._last
            beta = steepest.dot(gradient.moved(old_gradient, -1.0)) / old_steepest.dot(old_gradient)
            mixed = steepest.moved(old_direction, max(beta, 0.0))
            direction = mixed if gradient.dot(mixed) < 0 else steepest
        self._last = gradient, steepest, direction
        return direction


class TrustRegion(Gradient):
    """Powell's dogleg on the model F_h(q + Q dz), in the norm that Lambda scales."""

    _radius = np.inf

    def step(self, iterate: Iterate, mu: float, newton: Point | None = None) -> Trial:
        merit, q, scales = self._merit, iterate.residual(mu), self._merit.column_scales(iterate, mu)
        gradient, before = merit.gradient(iterate, mu), merit(q)
        weights = Point(1 / scales.x, 1 / scales.u, 1 / scales.t)
        steepest = gradient.scaled(scales).scaled(-1.0)
        curvature = iterate.jacobian_times(steepest, mu).norm ** 2
        if not curvature > 0:
            return None
        cauchy = steepest.scaled(-gradient.dot(steepest) / curvature)
        if newton is None or not np.isfinite(newton.norm):
            newton = cauchy
        for _ in range(_SHRINKINGS):
            dogleg = _dogleg(cauchy, newton, weights, self._radius)
            size = np.sqrt(dogleg.dot(dogleg.scaled(weights)))
            direction = self._allowed(iterate, dogleg)
            predicted = before - merit(q.moved(iterate.jacobian_times(direction, mu)))
            trial = Iterate(iterate.model, iterate.z.moved(direction))
            ratio = (before - merit.at(mu)(trial)) / predicted if predicted > 0 else -1.0
            self._radius = (
                size / 4 if ratio < 0.25 else max(self._radius, 2 * size * (ratio > 0.75))
            )
            if ratio > 1e-4:
                return trial, 1.0
        self._radius = np.inf
        return None


def _dogleg(cauchy: Point, newton: Point, weights: Point, radius: float) -> Point:
    """Where the path from 0 through `cauchy` to `newton` leaves the region, or its end."""
    leg = newton.moved(cauchy, -1.0)
    a, b, c = (p.dot(r.scaled(weights)) for p, r in ((leg, leg), (leg, cauchy), (cauchy, cauchy)))
    if a + 2 * b + c <= radius**2:
        return newton
    if c >= radius**2:
        return cauchy.scaled(radius / np.sqrt(c))
    return cauchy.moved(leg, (np.sqrt(b * b + a * (radius**2 - c)) - b) / a)


FALLBACKS = {
    "gradient": Gradient,
    "conjugate_gradient": ConjugateGradient,
    "trust_region": TrustRegion,
}
