"""The Fischer-Burmeister function (2.3), smoothed by mu >= 0.

    phi(u, t) = r - (u + t),   r = sqrt(u^2 + t^2 + 2 mu)

is zero exactly when u >= 0, t >= 0 and u t = mu. Each formula avoids the difference of two nearly
equal numbers, which near a solution would leave no digits.
"""

import numpy as np

from .model import Vector


def fischer_burmeister(u: Vector, t: Vector, mu: float | Vector = 0.0) -> Vector:
    r = np.sqrt(u * u + t * t + 2 * mu)
    total = u + t
    return np.asarray(np.divide(2 * (mu - u * t), r + total, out=r - total, where=total > 0))


def derivatives(u: Vector, t: Vector, mu: float | Vector = 0.0) -> tuple[Vector, Vector]:
    """xi = d phi / d u and eta = d phi / d t.

    At u = t = mu = 0, where phi has no derivative, they take their limits along u = t.
    """
    r = np.sqrt(u * u + t * t + 2 * mu)
    corner = r == 0
    if corner.any():
        return derivatives(u + corner, t + corner, mu)

    def slope(own: Vector, other: Vector) -> Vector:
        squares = -(other * other + 2 * mu)
        return np.asarray(np.divide(squares, r * (r + own), out=own / r - 1, where=own > 0))

    return slope(u, t), slope(t, u)
