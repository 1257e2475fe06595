"""Step 3: the two rules for the length of a step."""

from collections.abc import Callable

import numpy as np

from .model import Point, Vector
from .residuals import Iterate
from .settings import BETA, EPSILON_3, EPSILON_4

Measure = Callable[[Iterate], float]
Trial = tuple[Iterate, float] | None

_TRIALS = 40


def reach(values: Vector, changes: Vector, margin: float = 0.0) -> float:
    """The longest step up to 1 that leaves every value the share `margin` of itself."""
    return 1 / max(1.0, float(-(changes / values).min(initial=0.0)) / (1 - margin))


def longest_positive(iterate: Iterate, direction: Point) -> float:
    """The step at which the first u_j or t_j of a complementary pair reaches zero."""
    z, pairs = iterate.z, iterate.pairs
    fastest = -min(
        (direction.u[pairs] / z.u[pairs]).min(initial=0.0),
        (direction.t[pairs] / z.t[pairs]).min(initial=0.0),
    )
    return 1 / float(fastest) if fastest > 0 else np.inf


def backtrack(
    iterate: Iterate,
    direction: Point,
    measure: Measure,
    reference: float,
    first: float,
    shortest: float,
) -> Trial:
    """(2.17): halve the step until F(z + a dz) <= (1 - beta a) `reference`."""
    length = first
    while length >= shortest:
        z = iterate.z.moved(direction, length)
        if (correction := iterate.local.curvilinear_correction(length * direction.x)) is not None:
            z = Point(z.x + correction, z.u, z.t)
        trial = Iterate(iterate.model, z)
        if measure(trial) <= (1 - BETA * length) * reference:
            return trial, length
        length /= 2
    return None


def goldstein(
    iterate: Iterate, direction: Point, measure: Measure, slope: float, first: float, longest: float
) -> Trial:
    """(2.16): (1 - eps_3) a slope <= F(z + a dz) - F(z) <= eps_4 a slope, by bisection.

    `slope` is the derivative along `direction`, where the paper has -|grad F|^2.
    """
    start = measure(iterate)
    low, high, length = 0.0, np.inf, min(first, longest)
    best: Trial = None
    for _ in range(_TRIALS):
        trial = Iterate(iterate.model, iterate.z.moved(direction, length))
        change = measure(trial) - start
        if change > EPSILON_4 * length * slope:
            high = length
        else:
            best, low = (trial, length), length
            if change >= (1 - EPSILON_3) * length * slope or length >= longest:
                break
        length = (low + high) / 2 if np.isfinite(high) else min(2 * length, longest)
    return best
