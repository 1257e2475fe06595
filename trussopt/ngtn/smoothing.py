"""Newton directions that follow the smoothed system q_mu(z) = 0 down to mu = 0.

With u, t > 0, each pair solves phi = 0 for its own smoothing mu_j = u_j t_j. There
r = u + t and d phi / d mu = 1 / (u + t). The Newton equation that moves every mu_j to a common
target is (2.4) with xi and eta taken at mu_j, and (target - mu_j) / (u_j + t_j) in place of phi_j.
"""

from dataclasses import dataclass

import numpy as np

from .line_search import longest_positive, reach
from .model import Point, Vector
from .reduced import ReducedSystem
from .residuals import Iterate

# Centring pulls each u_j t_j to within this factor of the target.
_SPREAD = 10.0


@dataclass(frozen=True)
class Correctors:
    """The further solves that one factorisation is worth."""

    repeats: int
    """Of Mehrotra's corrector."""
    centrings: int
    ambition: tuple[float, float]
    """A centring aims at this multiple of the step's length, plus this."""
    weights: tuple[float, ...]
    """The multiples of a centring that are tried, as Colombo and Gondzio do."""


class PathSystem:
    """The Newton equations at one iterate, with each pair at its own smoothing."""

    def __init__(self, iterate: Iterate, alpha: float) -> None:
        self.iterate = iterate
        self.u, self.t = iterate.z.u[iterate.pairs], iterate.z.t[iterate.pairs]
        self.products = self.u * self.t
        self.reduced = ReducedSystem(
            iterate, *iterate.slopes(self.products), iterate.local.kept(), alpha
        )

    def solve(self, q_x: Vector, q_u: Vector, change: Vector) -> Point:
        """The step that removes q_x and q_u, and changes each mu_j by `change`."""
        phi = np.concatenate([np.zeros(self.iterate.model.equalities), change / (self.u + self.t)])
        direction = self.reduced.direction(Point(q_x, q_u, phi))
        direction.t[: self.iterate.model.equalities] = 0  # even where they cannot all be met
        return direction


def predictor_corrector(
    system: PathSystem, correctors: Correctors, least: float = 0.0
) -> tuple[Point, float]:
    """A direction from several solves, and the mu it aims at, which is `least` or more."""
    iterate, solve, products = system.iterate, system.solve, system.products
    u, t, pairs = system.u, system.t, iterate.pairs

    def products_after(direction: Point, length: float) -> Vector:
        return (u + length * direction.u[pairs]) * (t + length * direction.t[pairs])

    # Mehrotra's predictor aims at mu = 0. The further it gets, the lower the real target.
    q_x, q_u = iterate.stationarity, iterate.feasibility
    predictor = solve(q_x, q_u, -products)
    if not len(u):
        return predictor, 0.0
    du, dt = predictor.u[pairs], predictor.t[pairs]
    reach_u, reach_t = reach(u, du), reach(t, dt)
    predicted = float((u + reach_u * du) @ (t + reach_t * dt)) / len(u)
    target = max(least, iterate.mu * min(1.0, max(predicted / iterate.mu, 1e-3) ** 2))

    def corrected(trial: Point, in_gradient: float, in_slacks: float) -> Point:
        """Aim at the target, allowing for the second-order terms that `trial` reveals."""
        change = target - products - trial.u[pairs] * trial.t[pairs]
        if (second_order := iterate.local.second_order(trial.x, trial.u)) is None:
            return solve(q_x, q_u, change)
        return solve(q_x + in_gradient * second_order[0], q_u + in_slacks * second_order[1], change)

    direction = corrected(predictor, reach_u * reach_t, reach_t**2)
    length = longest_positive(iterate, direction)
    for _ in range(correctors.repeats):
        again = corrected(direction, min(1.0, length), min(1.0, length))
        longer = longest_positive(iterate, again)
        if longer < 0.9 * min(1.0, length):
            break
        direction, length = again, longer

    # Gondzio's correctors: a few outlying pairs cut the step short, so move just those.
    factor, added = correctors.ambition
    for _ in range(correctors.centrings):
        if length > 0.9:
            break
        hoped = products_after(direction, min(1.0, factor * length + added))
        wanted = np.clip(hoped, target / _SPREAD, target * _SPREAD)
        change = np.maximum(wanted - hoped, -target * _SPREAD)
        centring = solve(np.zeros_like(q_x), np.zeros_like(q_u), change)
        trials = (direction.moved(centring, weight) for weight in correctors.weights)
        longer, centred = max(
            ((longest_positive(iterate, trial), trial) for trial in trials),
            key=lambda each: each[0],
        )
        if longer < 1.01 * length:
            break
        direction, length = centred, longer
    return direction, target


def smoothed_newton(iterate: Iterate, mu: float, alpha: float) -> Point:
    """Step 2 for q_mu itself. By Lemma 3.1 it is a descent direction of F_h."""
    system = ReducedSystem(iterate, *iterate.slopes(mu), iterate.local.kept(), alpha)
    direction = system.direction(iterate.residual(mu))
    direction.t[: iterate.model.equalities] = 0
    return direction
