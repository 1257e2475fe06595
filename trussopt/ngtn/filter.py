"""A line search that goes downhill in the objective, where (2.17) accepts any stationary point.

A step must lower either the infeasibility theta = |t - g|_1 or the smoothed objective
psi = f - mu sum log t, and not return to a pair that an earlier step improved on. The tests and
their constants are Waechter and Biegler's (Math. Program. 106, 2006).
"""

import numpy as np

from .line_search import Trial, reach
from .model import Point
from .residuals import Iterate
from .smoothing import PathSystem

_CORRECTIONS = 3
_SHORTEST = 1e-7
# u_j t_j stays within this factor of mu.
_SPREAD = 1e10


def infeasibility(iterate: Iterate) -> float:
    return float(abs(iterate.feasibility).sum())


def smoothed_objective(iterate: Iterate, mu: float) -> float:
    return iterate.local.objective - mu * float(np.log(iterate.z.t[iterate.pairs]).sum())


def longest_step(system: PathSystem, direction: Point, mu: float) -> float:
    return reach(system.t, direction.t[system.iterate.pairs], min(0.01, mu))


def trial_point(system: PathSystem, direction: Point, length: float, mu: float) -> Iterate:
    """The multipliers of the inequalities take the longest step of their own."""
    pairs, du = system.iterate.pairs, direction.u[system.iterate.pairs]
    z = system.iterate.z.moved(direction, length)
    u, centre = system.u + reach(system.u, du, min(0.01, mu)) * du, mu / z.t[pairs]
    z.u[pairs] = np.clip(u, centre / _SPREAD, centre * _SPREAD)
    trial = Iterate(system.iterate.model, z)
    # A constraint with more room than its slack says lowers both theta and psi for nothing.
    z.t[pairs] = np.fmax(z.t[pairs], trial.local.constraints[pairs])
    return trial


class Filter:
    def __init__(self, start: Iterate, mu: float) -> None:
        self.mu = mu
        size = max(1.0, infeasibility(start))
        self._small = 1e-4 * size
        self._barred = [(1e4 * size, -np.inf)]

    def search(self, system: PathSystem, direction: Point) -> Trial:
        iterate, pairs = system.iterate, system.iterate.pairs
        slope = (
            iterate.local.gradient @ direction.x - self.mu * (direction.t[pairs] / system.t).sum()
        )
        length = first = longest_step(system, direction, self.mu)
        while length >= _SHORTEST * first:
            trial = trial_point(system, direction, length, self.mu)
            if self._accepts(iterate, trial, length, slope):
                return trial, length
            if length == first and (found := self._corrected(system, trial, length, slope)):
                return found
            length /= 2
        return None

    def _corrected(self, system: PathSystem, trial: Iterate, first: float, slope: float) -> Trial:
        """Correct the step to follow curved constraints."""
        iterate, length = system.iterate, first
        missed, before = iterate.feasibility, np.inf
        for _ in range(_CORRECTIONS):
            if not infeasibility(iterate) <= infeasibility(trial) < 0.99 * before:
                break
            missed, before = length * missed + trial.feasibility, infeasibility(trial)
            direction = system.solve(iterate.stationarity, missed, self.mu - system.products)
            length = longest_step(system, direction, self.mu)
            trial = trial_point(system, direction, length, self.mu)
            if self._accepts(iterate, trial, first, slope):
                return trial, length
        return None

    def _accepts(self, old: Iterate, new: Iterate, length: float, slope: float) -> bool:
        theta, psi = infeasibility(old), smoothed_objective(old, self.mu)
        new_theta, new_psi = infeasibility(new), smoothed_objective(new, self.mu)
        if not np.isfinite(new_theta + new_psi):
            return False
        new_psi -= 1e-14 * max(abs(psi), 1.0)
        if any(new_theta >= a and new_psi >= b for a, b in self._barred):
            return False
        if theta <= self._small and slope < 0 and length * (-slope) ** 2.3 > theta**1.1:
            return bool(new_psi <= psi + 1e-8 * length * slope)
        corner = (1 - 1e-5) * theta, psi - 1e-8 * theta
        if new_theta >= corner[0] and new_psi > corner[1]:
            return False
        self._barred.append(corner)
        return True
