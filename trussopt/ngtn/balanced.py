"""The system q(z) = 0 of (2.2), smoothed, and scaled for one step.

(2.3) is not scale invariant, and the u_j and t_j of a truss span many powers of ten. So each pair
enters it as (u s, t / s), with the s that makes the two alike at the start of the step, in units of
the root of mu. That changes no solution: phi is zero just where u, t > 0 and u t = mu.
"""

from collections.abc import Callable

import numpy as np

from .complementarity import derivatives
from .model import Point, Vector
from .residuals import Iterate, Merit

# h_j of (2.12), for every scaled equation; and phi's unit, in roots of mu.
H, UNIT = 2.5, 50.0


class BalancedSystem(Merit):
    def __init__(self, iterate: Iterate, weight: float) -> None:
        """`weight` scales the equations of stationarity and feasibility."""
        self._pairs, self._weight = iterate.pairs, weight
        self._s = np.sqrt(iterate.sizes.t[self._pairs] / iterate.sizes.u[self._pairs])
        self._unit = UNIT * np.sqrt(iterate.mu)
        self.h = Point(np.array(H), np.array(H), np.array(H))

    def residual(self, iterate: Iterate, mu: float) -> Point:
        """q, with phi balanced, and in the program's units."""
        z, phi = iterate.z, -iterate.z.t
        u, t = z.u[self._pairs] * self._s, z.t[self._pairs] / self._s
        # u and t are alike, so (2.3) as printed loses no digits. A step spends much time here.
        r = np.square(u, out=phi[self._pairs])
        u += t
        r += np.square(t, out=t)
        r += 2 * mu
        np.sqrt(r, out=r)
        r -= u
        return Point(iterate.stationarity, iterate.feasibility, phi)

    def slopes(self, iterate: Iterate, mu: float) -> tuple[Vector, Vector, Vector]:
        """Those of phi in u, t and mu."""
        u, t = iterate.z.u[self._pairs] * self._s, iterate.z.t[self._pairs] / self._s
        xi, eta, by_mu = np.zeros((3, len(iterate.z.u))) - [[0.0], [1.0], [0.0]]
        own = derivatives(u, t, mu)
        xi[self._pairs], eta[self._pairs] = own[0] * self._s, own[1] / self._s
        by_mu[self._pairs] = 1 / np.sqrt(u * u + t * t + 2 * mu)
        return xi, eta, by_mu

    def scaled(self, q: Point) -> Point:
        return Point(self._weight * q.x, self._weight * q.u, q.t / self._unit)

    def merit(self, q: Point) -> float:
        """F_h of `scaled(q)`."""
        total = 0.0
        for part, scale in ((q.x, self._weight), (q.u, self._weight), (q.t, 1 / self._unit)):
            squares, h = float(part @ part), H / scale
            if squares > h * h:
                clipped = part.clip(-h, h)
                squares = float(2 * (clipped @ part) - clipped @ clipped)
            total += scale**2 * squares / 2
        return total if np.isfinite(total) else np.inf

    def is_small(self, q: Point) -> bool:
        """Step 1.1."""
        scaled = self.scaled(q)
        return all(abs(part).max(initial=0.0) <= H for part in (scaled.x, scaled.u, scaled.t))

    def at(self, mu: float) -> Callable[[Iterate], float]:
        return lambda z: (
            self.merit(self.residual(z, mu)) if np.isfinite(z.local.objective) else np.inf
        )

    def gradient(self, iterate: Iterate, mu: float) -> Point:
        v = self.scaled(self.clipped(self.scaled(self.residual(iterate, mu))))
        (xi, eta, _), local = self.slopes(iterate, mu), iterate.local
        return Point(
            local.hessian_times(iterate.z.u, v.x) - local.transpose_times(v.u),
            xi * v.t - local.jacobian_times(v.x),
            v.u + eta * v.t,
        )

    def column_scales(self, iterate: Iterate, mu: float) -> Point:
        """With u and t in the units of phi, where the floor of 1 applies."""
        (xi, eta, _), local, square = self.slopes(iterate, mu), iterate.local, self._weight**2
        s = np.ones(len(xi))
        s[self._pairs] = self._s
        return Point(
            1 / np.maximum(square * local.column_squares(iterate.z.u), square),
            1
            / np.maximum(
                square * local.row_squares() + (xi / self._unit) ** 2, (s / self._unit) ** 2
            ),
            1 / np.maximum(square + (eta / self._unit) ** 2, 1 / (s * self._unit) ** 2),
        )
