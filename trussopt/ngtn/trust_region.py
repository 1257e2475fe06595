"""Interior steps for a program whose linearisation holds only nearby, such as a truss's shape.

The variables and constraints must be scaled to about 1. No variable moves by more than its radius,
and no step may break a constraint by much, so the iterates stay near the feasible set. The
smoothing mu falls at every step, by more after a step that went well.
"""

import numpy as np

from .curvature import Perturbation
from .filter import infeasibility, longest_step, smoothed_objective, trial_point
from .line_search import reach
from .loop import Step
from .model import CurvatureError, Point, Vector
from .residuals import Iterate
from .smoothing import PathSystem
from .status import Status

_VIOLATION = 0.5
# After a step at least this long, that left at most this infeasibility, mu falls to this share.
_SCHEDULE = ((0.99, 2e-3, 0.03), (0.8, 0.05, 0.1), (0.4, 0.2, 0.3), (0.0, np.inf, 0.6))
_HALVINGS, _CAUTION = 12, 3.0


class TrustRegionSteps:
    def __init__(self, tolerance: float, radii: Vector) -> None:
        """`radii` has one for each variable."""
        self._tolerance, self._radii = tolerance, radii
        self._perturbation, self._length, self._mu = Perturbation(), 0.5, 0.0
        self._objective, self._perturbed = -np.inf, 0.0

    def step(self, iterate: Iterate) -> Step | Status:
        if iterate.error() <= self._tolerance:
            return Status.SOLVED
        missed = abs(iterate.feasibility).max()
        share = next(s for length, most, s in _SCHEDULE if self._length >= length and missed < most)
        typical = min(iterate.mu, 3 * float(np.median(iterate.z.u * iterate.z.t)))
        # While the objective still falls fast, a small mu would only shorten the steps.
        fall = min(
            _CAUTION * (self._objective - iterate.local.objective) / len(iterate.z.u), typical
        )
        self._mu = max(share * typical, fall * (self._perturbed > 1e-6), self._tolerance / 20)
        self._objective = iterate.local.objective
        convexified = self._perturbation.convexified(iterate, 1e-9, self._newton)
        if convexified is None:
            return Status.NOT_A_NUMBER
        self._perturbed = convexified[0].reduced.reduction.alpha
        return self._search(convexified[0], self._mehrotra(*convexified))

    def _size(self, direction: Point) -> float:
        return float(abs(direction.x / self._radii).max(initial=1e-300))

    def _newton(self, system: PathSystem) -> Point:
        iterate = system.iterate
        change = self._mu - system.products
        direction = system.solve(iterate.stationarity, iterate.feasibility, change)
        if self._size(direction) > 2:
            raise CurvatureError  # a larger perturbation shortens it, as Levenberg's does
        return direction

    def _mehrotra(self, system: PathSystem, newton: Point) -> Point:
        """With his corrector, if that lets the step go further."""

        def room(direction: Point) -> float:
            return reach(system.t, direction.t) * reach(system.u, direction.u)

        if (before := room(newton)) >= 0.9:
            return newton
        iterate, change = system.iterate, self._mu - system.products - before * newton.u * newton.t
        corrected = system.solve(iterate.stationarity, iterate.feasibility, change)
        return corrected if room(corrected) > before else newton

    def _longest(self, system: PathSystem, direction: Point) -> float:
        return min(longest_step(system, direction, self._mu), 1 / self._size(direction))

    def _search(self, system: PathSystem, direction: Point) -> Step | Status:
        """Halve the step; but first try a second-order correction, for curved constraints."""
        iterate, mu, length = system.iterate, self._mu, self._longest(system, direction)
        weights = 1.3 * (system.u + direction.u.clip(0))
        for halvings in range(_HALVINGS):
            trial, self._length = trial_point(system, direction, length, mu), length
            if self._accepts(iterate, trial, weights):
                return Step("newton", trial, length)
            if not halvings and np.isfinite(trial.feasibility).all():
                curved = (trial.feasibility - (1 - length) * iterate.feasibility) / length
                missed = iterate.feasibility + curved
                corrected = system.solve(iterate.stationarity, missed, mu - system.products)
                self._length = min(length, self._longest(system, corrected))
                if self._length > length / 2:
                    trial = trial_point(system, corrected, self._length, mu)
                    if self._accepts(iterate, trial, weights):
                        return Step("newton", trial, self._length)
            length /= 2
        return Status.STALLED

    def _accepts(self, old: Iterate, new: Iterate, weights: Vector) -> bool:
        """If the objective, the infeasibility or Powell's penalty function of the two falls."""
        before, after = abs(old.feasibility), abs(new.feasibility)
        if not after.max() <= max(_VIOLATION, before.max()):
            return False
        objective = smoothed_objective(old, self._mu)
        rise = smoothed_objective(new, self._mu) - objective - 1e-12 * abs(objective)
        penalty = min(float(weights @ (after - before)), 0.0)
        return bool(rise + penalty < 0 or infeasibility(new) < 0.9 * infeasibility(old))
