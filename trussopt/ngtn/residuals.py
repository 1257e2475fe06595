"""The system q(z) = 0 of (2.2), its Jacobian Q of (2.4), and the merit function F_h of (2.12).

q = (grad L, t - g, phi(u, t)) is held in a `Point`, as its x, u and t. For an equality constraint
phi_j = -t_j, which leaves u_j free.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .complementarity import derivatives, fischer_burmeister
from .model import Model, Point, Vector


class Iterate:
    """A point z, with the program evaluated there."""

    def __init__(self, model: Model, z: Point, smoothing: float | None = None) -> None:
        """`smoothing` is the mu that z was made for, if its u and t may have any sign."""
        self.model, self.z, self.smoothing = model, z, smoothing
        self.local = model.evaluate(z.x)
        self.pairs = slice(model.equalities, None)
        """The constraints whose u and t are complementary."""

    @cached_property
    def stationarity(self) -> Vector:
        return self.local.gradient - self.local.transpose_times(self.z.u)

    @cached_property
    def feasibility(self) -> Vector:
        return self.z.t - self.local.constraints

    @cached_property
    def mu(self) -> float:
        """The smoothing: at an interior point, the mean of u_j t_j."""
        if self.smoothing is not None:
            return self.smoothing
        u, t = self.z.u[self.pairs], self.z.t[self.pairs]
        return float(u @ t) / max(len(u), 1)

    @cached_property
    def sizes(self) -> Point:
        """z with positive u and t of about their true sizes, to scale by and to read a design from.

        One that is negative, or that makes u t far less than mu, is of a size that mu / the other
        bounds from below.
        """
        if (mu := self.smoothing) is None:
            return self.z
        u, t = self.z.u.copy(), self.z.t.copy()
        signs, a, b = (
            (u[self.pairs] > 0, t[self.pairs] > 0),
            abs(u[self.pairs]) + 1e-150,
            abs(t[self.pairs]) + 1e-150,
        )
        a, b = (
            np.where(signs[0] | ~signs[1], a, np.maximum(a, mu / b)),
            np.where(signs[1] | ~signs[0], b, np.maximum(b, mu / a)),
        )
        lift = np.sqrt(
            np.where(signs[0] | signs[1], np.maximum(0.05 * mu / (a * b), 1), mu / (a * b))
        )
        u[self.pairs], t[self.pairs] = a * lift, b * lift
        return Point(self.z.x, u, t)

    def residual(self, mu: float = 0.0) -> Point:
        """q(z)."""
        phi = -self.z.t
        phi[self.pairs] = fischer_burmeister(self.z.u[self.pairs], self.z.t[self.pairs], mu)
        return Point(self.stationarity, self.feasibility, phi)

    def slopes(self, mu: float | Vector = 0.0) -> tuple[Vector, Vector]:
        """xi and eta, the diagonals of Phi_1 and Phi_2."""
        xi, eta = np.zeros_like(self.z.u), -np.ones_like(self.z.u)
        xi[self.pairs], eta[self.pairs] = derivatives(
            self.z.u[self.pairs], self.z.t[self.pairs], mu
        )
        return xi, eta

    @cached_property
    def violation(self) -> Vector:
        """By how much each constraint is missed."""
        missed = abs(self.local.constraints)
        missed[self.pairs] *= self.local.constraints[self.pairs] < 0
        return missed

    def error(self, mu: float = 0.0) -> float:
        """The largest Kuhn-Tucker residual, with large multipliers allowed large rounding."""
        u, t = self.z.u, self.z.t
        size = max(1.0, abs(u).sum() / (100 * max(len(u), 1)))
        parts = (self.stationarity / size, self.feasibility, (u * t - mu)[self.pairs] / size)
        return float(abs(np.concatenate(parts)).max())

    def jacobian_times(self, d: Point, mu: float) -> Point:
        """Q d."""
        xi, eta = self.slopes(mu)
        return Point(
            self.local.hessian_times(self.z.u, d.x) - self.local.transpose_times(d.u),
            d.t - self.local.jacobian_times(d.x),
            xi * d.u + eta * d.t,
        )

    def transposed_jacobian_times(self, v: Point, mu: float) -> Point:
        """Q^T v."""
        xi, eta = self.slopes(mu)
        return Point(
            self.local.hessian_times(self.z.u, v.x) - self.local.transpose_times(v.u),
            xi * v.t - self.local.jacobian_times(v.x),
            v.u + eta * v.t,
        )


class Merit:
    """F_h: quadratic in each q_j up to h_j and linear beyond, so no large residual rules alone."""

    def __init__(self, start: Point) -> None:
        # Section 4.1, with the absolute value that it leaves out.
        self.h = Point(*(np.maximum(2.5, 1e-3 * abs(part)) for part in (start.x, start.u, start.t)))

    def clipped(self, q: Point) -> Point:
        """q_h of (2.13)."""
        h = self.h
        return Point(np.clip(q.x, -h.x, h.x), np.clip(q.u, -h.u, h.u), np.clip(q.t, -h.t, h.t))

    def __call__(self, q: Point) -> float:
        q_h = self.clipped(q)
        value = q_h.dot(q) - q_h.dot(q_h) / 2
        return value if np.isfinite(value) else np.inf

    def at(self, mu: float) -> Callable[[Iterate], float]:
        """F_h of the system with this smoothing, as a function of the iterate."""
        return lambda z: self(z.residual(mu)) if np.isfinite(z.local.objective) else np.inf

    def gradient(self, iterate: Iterate, mu: float) -> Point:
        """(2.13)."""
        return iterate.transposed_jacobian_times(self.clipped(iterate.residual(mu)), mu)

    def column_scales(self, iterate: Iterate, mu: float) -> Point:
        """Lambda of Step 1.2: 1 / max(1, |Q e_j|^2)."""
        xi, eta = iterate.slopes(mu)
        squares = (
            iterate.local.column_squares(iterate.z.u),
            iterate.local.row_squares() + xi**2,
            1 + eta**2,
        )
        return Point(*(1 / np.maximum(1.0, part) for part in squares))
