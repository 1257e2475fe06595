"""The Newton equations Q dz = -q, solved through the reduced system (2.5) to (2.11).

    H dx - A^T du     = -q_x
    -A dx + dt        = -q_u
    xi du + eta dt    = -q_t

The second row gives dt. The third gives du_j for each constraint outside J, and those rows fold
into H. What is left is M (dx, du_J) = (b_1, b_2).
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .model import Indices, Point, Reduction, Vector
from .residuals import Iterate


class ReducedSystem:
    """M at one iterate. Its factors serve any number of right-hand sides."""

    def __init__(
        self, iterate: Iterate, xi: Vector, eta: Vector, kept: Indices, alpha: float = 0.0
    ) -> None:
        self._local = iterate.local
        self._eta = eta
        eliminated = np.ones(len(xi), dtype=bool)
        eliminated[kept] = False
        self._inverse_xi = np.divide(1.0, xi, out=np.zeros_like(xi), where=eliminated)
        weights, d = eta * self._inverse_xi, xi[kept] / eta[kept]  # (2.8), (2.11)
        self.reduction = Reduction(iterate.z.u, weights, kept, d, alpha)

    @cached_property
    def solve(self) -> Callable[[Vector], Vector]:
        return self._local.factorise(self.reduction)

    def direction(self, q: Point) -> Point:
        """The dz with Q dz = -q."""
        return self.expand(q, self.solve(self.right_side(q)))

    def times(self, v: Vector) -> Vector:
        """M v, from products alone."""
        local, r = self._local, self.reduction
        dx, du = v[: len(v) - len(r.kept)], v[len(v) - len(r.kept) :]
        change = local.jacobian_times(dx)
        pull = r.weights * change
        pull[r.kept] = -du
        top = local.hessian_times(r.u, dx) + r.alpha * dx + local.transpose_times(pull)
        return np.concatenate([top, -change[r.kept] - r.d * du])

    def right_side(self, q: Point) -> Vector:
        """(2.9) and (2.10)."""
        kept = self.reduction.kept
        folded = q.t - self._eta * q.u
        b_1 = -q.x - self._local.transpose_times(folded * self._inverse_xi)
        return np.concatenate([b_1, folded[kept] / self._eta[kept]])

    def expand(self, q: Point, solution: Vector) -> Point:
        """Step 2.2: dt, and du outside J, from a solution of the reduced system."""
        dx = solution[: len(q.x)]
        dt = self._local.jacobian_times(dx) - q.u
        du = -(q.t + self._eta * dt) * self._inverse_xi
        du[self.reduction.kept] = solution[len(q.x) :]
        return Point(dx, du, dt)
