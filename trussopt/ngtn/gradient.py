"""Step 1.2: the scaled negative gradient of the merit function."""

import numpy as np

from .line_search import Found, goldstein, longest_positive
from .model import Point
from .residuals import Iterate, Merit

_PROBES = 8


def column_scales(iterate: Iterate, mu: float) -> Point:
    """Lambda: 1 / max(1, |Q e_j|^2).

    For a vector v of random signs the mean of (Q^T v)_j^2 is |Q e_j|^2, so products suffice.
    """
    random, z = np.random.default_rng(0), iterate.z
    squares = [np.zeros_like(part) for part in (z.x, z.u, z.t)]
    for _ in range(_PROBES):
        signs = Point(*(random.choice([-1.0, 1.0], len(part)) for part in squares))
        product = iterate.transposed_jacobian_times(signs, mu)
        for total, part in zip(squares, (product.x, product.u, product.t), strict=True):
            total += part**2 / _PROBES
    return Point(*(1 / np.maximum(1.0, total) for total in squares))


def gradient_step(iterate: Iterate, merit: Merit, mu: float) -> Found:
    """A step along -Lambda grad F_h that keeps u and t positive."""
    gradient, scales = merit.gradient(iterate, mu), column_scales(iterate, mu)
    direction = Point(-scales.x * gradient.x, -scales.u * gradient.u, -scales.t * gradient.t)
    # A falling u_j or t_j slows in proportion as it nears zero, or it alone would set the step.
    for change, value in ((direction.u, iterate.z.u), (direction.t, iterate.z.t)):
        np.maximum(change[iterate.pairs], -value[iterate.pairs], out=change[iterate.pairs])
    slope = gradient.dot(direction)
    if not slope < 0:
        return None

    def measure(trial: Iterate) -> float:
        return merit(trial.residual(mu))

    norm = np.sqrt(direction.dot(direction))
    first = min(1.0, -0.2 * measure(iterate) * norm / slope) / norm  # section 4.1
    longest = 0.9 * longest_positive(iterate, direction)
    return goldstein(iterate, direction, measure, slope, first, longest)
