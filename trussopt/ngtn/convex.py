"""Interior point steps for a convex program: u and t stay positive while mu goes to zero."""

from collections import deque
from contextlib import suppress

from trussopt.base.factorisation import SingularMatrixError

from .fallbacks import FALLBACKS
from .line_search import Trial, backtrack, longest_positive
from .loop import Step
from .model import CurvatureError, Point
from .residuals import Iterate, Merit
from .smoothing import Correctors, PathSystem, predictor_corrector, smoothed_newton
from .status import Status

# (2.17) compares with the worst of this many past merits, so that one step may go uphill.
_MEMORY = 5
# alpha = this times mu: the perturbation vanishes with the smoothing.
PERTURBATION = 1e-9
_SHORTEST = 1e-3
# In a large layout a factorisation costs some forty solves.
_CORRECTORS = Correctors(repeats=1, centrings=10, ambition=(1.5, 0.3), weights=(1.5, 1.0, 0.6, 0.3))
# If the merit cuts a step below this share, its correctors have misled it. The next step to try
# has none, and aims at this modest share of mu.
_CUT, _MODEST = 0.1, 0.4


class MeritSearch:
    """(2.17) from the longest step that keeps u and t positive."""

    def __init__(self, merit: Merit) -> None:
        self._merit = merit
        self._past: deque[float] = deque(maxlen=_MEMORY)
        self.last = 0.0
        """The merit of the last trial."""

    def __call__(
        self, iterate: Iterate, direction: Point, mu: float, shortest: float, cut: float = 0.0
    ) -> Trial:
        """None if the step would be under `shortest`, or the share `cut` of the longest."""
        measure = self._merit.at(mu)
        self._past.append(max(measure(iterate), self._merit(iterate.residual())))
        margin = min(0.05, max(mu / iterate.mu, 1e-3)) if iterate.mu else 0.0
        first = min(1.0, (1 - margin) * longest_positive(iterate, direction))
        shortest = max(shortest, cut * first)

        def measured(trial: Iterate) -> float:
            self.last = measure(trial)
            return self.last

        return backtrack(iterate, direction, measured, max(self._past), first, shortest)


class ConvexSteps:
    def __init__(self, start: Iterate, tolerance: float = 0.0, fallback: str = "gradient") -> None:
        merit = Merit(start.residual())
        self._tolerance = tolerance
        self._search = MeritSearch(merit)
        self._fallback = fallback, FALLBACKS[fallback](merit, positive=True)

    def step(self, iterate: Iterate) -> Step | Status:
        if iterate.error() <= self._tolerance:
            return Status.SOLVED
        mu, alpha, direction = iterate.mu, PERTURBATION * iterate.mu, None
        with suppress(SingularMatrixError, CurvatureError):
            system = PathSystem(iterate, alpha)
            direction, target = predictor_corrector(system, _CORRECTORS)
            if trial := self._search(iterate, direction, target, _SHORTEST, _CUT):
                return Step("predictor_corrector", *trial, self._search.last)
            change = _MODEST * mu - system.products
            direction = system.solve(iterate.stationarity, iterate.feasibility, change)
            if trial := self._search(iterate, direction, _MODEST * mu, _SHORTEST, _CUT):
                return Step("newton", *trial, self._search.last)
        with suppress(SingularMatrixError, CurvatureError):
            direction = smoothed_newton(iterate, mu, alpha)
            if trial := self._search(iterate, direction, mu, _SHORTEST):
                return Step("newton", *trial, self._search.last)
        kind, fallback = self._fallback
        trial = fallback.step(iterate, mu, direction)
        return Step(kind, *trial) if trial else Status.STALLED
