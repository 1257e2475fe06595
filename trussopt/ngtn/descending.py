"""Interior point steps, which look for a minimum of a program that need not be convex.

Each step factorises (2.5) with H + alpha I, where alpha is just large enough to make the matrix
definite along the constraints. It then takes the first of these that exists:

    curvature            away from a saddle, if alpha is large at a stationary point
    predictor_corrector  Mehrotra's, accepted by (2.17), if H needed no shift; mu falls freely
    newton               for one fixed mu, accepted by a filter (Fiacco and McCormick's scheme)
    the fallback         a descent step on the merit function F_h
    restoration          towards feasibility, if the fallback gains little

Once a predictor-corrector step fails, mu stays fixed until its barrier problem is solved, that is
until |q_mu| <= 10 mu. Only then is a predictor-corrector step tried again, or mu lowered.
"""

from contextlib import suppress

from trussopt.base.factorisation import SingularMatrixError

from .convex import PERTURBATION, MeritSearch
from .curvature import FLAT, Perturbation, curvature_step
from .fallbacks import FALLBACKS
from .filter import Filter
from .line_search import Trial
from .loop import Step
from .model import CurvatureError, Point
from .residuals import Iterate, Merit
from .restoration import Restoration
from .smoothing import Correctors, PathSystem, predictor_corrector
from .status import Status

_CORRECTORS = Correctors(repeats=2, centrings=4, ambition=(1.3, 0.2), weights=(1.0,))
# A predictor-corrector step shorter than this hands over to the filter.
_SHORTEST = 0.1
# The smoothed system counts as solved when its residual is within this many mu.
_SOLVED = 10.0
_MOST_FALLBACKS = 20
# So many steps in a row this short, at an infeasible point, count as a failure.
_MOST_CRAWLS, _CRAWL = 8, 1e-3
_FARTHEST = 1e4
_HUGE = 1e12


class DescendingSteps:
    def __init__(
        self, start: Iterate, tolerance: float, fallback: str, restoring: bool = False
    ) -> None:
        self._tolerance, self._kind, self._restoring = tolerance, fallback, restoring
        self._start = start
        self._perturbation = Perturbation()
        self._restoration: Restoration | None = None
        self._fallbacks = 0
        self._begin(start)

    def _begin(self, iterate: Iterate) -> None:
        self._merit = Merit(iterate.residual())
        self._search = MeritSearch(self._merit)
        self._fallback = FALLBACKS[self._kind](self._merit, positive=True)
        self._filter: Filter | None = None
        self._fixed_mu, self._crawled = float("inf"), 0

    def step(self, iterate: Iterate) -> Step | Status:
        if self._restoration is not None:
            return self._restoration_step(self._restoration)
        if self._unbounded(iterate):
            return Status.UNBOUNDED
        least = PERTURBATION * min(iterate.error(), 1e-3)
        convexified = self._perturbation.convexified(iterate, least, self._newton)
        if convexified is None:
            return Status.NOT_A_NUMBER
        system, direction = convexified
        alpha, fixed = system.reduced.reduction.alpha, self._filter
        solved = iterate.error() <= self._tolerance
        barrier_solved = fixed is not None and iterate.error(fixed.mu) <= _SOLVED * fixed.mu
        mu_may_fall = fixed is None or barrier_solved

        if alpha > FLAT and (solved or barrier_solved) and (trial := self._leave_saddle(system)):
            return Step("curvature", *trial)
        if solved:
            return Status.SOLVED
        with suppress(CurvatureError, SingularMatrixError):
            if mu_may_fall and alpha == least and (trial := self._predictor_corrector_step(system)):
                return Step("predictor_corrector", *trial)
            if mu_may_fall:
                self._lower_mu(iterate)
                direction = self._newton(system)
            assert self._filter is not None
            trial = self._filter.search(system, direction)
            self._crawled = self._crawled + 1 if trial and trial[1] < _CRAWL else 0
            if trial and (
                self._crawled <= _MOST_CRAWLS or iterate.violation.max(initial=0.0) < 1e-3
            ):
                return Step("newton", *trial)
        return self._recovery_step(iterate, direction)

    def _newton(self, system: PathSystem) -> Point:
        iterate = system.iterate
        mu = iterate.mu if self._filter is None else self._filter.mu
        direction = system.solve(iterate.stationarity, iterate.feasibility, mu - system.products)
        if abs(direction.x).max() > _FARTHEST * max(1.0, abs(iterate.z.x).max()):
            raise CurvatureError  # so flat that the step means nothing
        return direction

    def _predictor_corrector_step(self, system: PathSystem) -> Trial:
        found = self._search(
            system.iterate,
            *predictor_corrector(system, _CORRECTORS, self._tolerance / 100),
            _SHORTEST,
        )
        self._filter = None if found else self._filter
        return found

    def _leave_saddle(self, system: PathSystem) -> Trial:
        found = curvature_step(system, system.iterate.mu)
        if found is not None:
            self._begin(found[0])
            self._fix_mu(found[0], 1e-3)
        return found

    def _lower_mu(self, iterate: Iterate) -> None:
        """Each fixed mu is lower than the last, so the two kinds of step cannot cycle."""
        mu = min(0.2 * self._fixed_mu, max(0.8 * iterate.mu, 0.1 * min(1.0, iterate.error())))
        while iterate.error(mu) <= _SOLVED * mu and mu > self._tolerance / 20:
            mu = min(0.2 * mu, mu**1.5)
        self._fix_mu(iterate, mu)

    def _fix_mu(self, iterate: Iterate, mu: float) -> None:
        self._fixed_mu = max(mu, self._tolerance / 20)
        self._filter = Filter(iterate, self._fixed_mu)

    def _recovery_step(self, iterate: Iterate, newton: Point) -> Step | Status:
        """The fallback step; or restoration, if the point is infeasible and that gains little."""
        self._fallbacks += 1
        if self._fallbacks > _MOST_FALLBACKS:
            return Status.STALLED
        self._fix_mu(iterate, min(self._fixed_mu, 0.1))
        merit = self._merit.at(self._fixed_mu)
        trial = self._fallback.step(iterate, self._fixed_mu, newton)
        gains = trial is not None and merit(trial[0]) < 0.5 * merit(iterate)
        infeasible = iterate.violation.max(initial=0.0) > 100 * self._tolerance
        if infeasible and not gains and not self._restoring:
            self._restoration = Restoration(
                iterate, lambda start: DescendingSteps(start, self._tolerance, self._kind, True)
            )
            return self._restoration_step(self._restoration)
        return Step(self._kind, *trial) if trial else Status.STALLED

    def _restoration_step(self, restoration: Restoration) -> Step | Status:
        trial = restoration.step()
        if isinstance(trial, Status):
            return trial
        if restoration.done:
            self._begin(trial[0])
            self._fix_mu(trial[0], 0.1)
            self._restoration = None
        return Step("restoration", *trial)

    def _unbounded(self, iterate: Iterate) -> bool:
        start, size = self._start, abs(iterate.z.x).max()
        far = size > _HUGE * max(1.0, abs(start.z.x).max())
        low = iterate.local.objective < start.local.objective - (1.0 if far else _HUGE**2)
        return bool(low and iterate.violation.max(initial=0.0) <= 1e-6 * max(1.0, size))
