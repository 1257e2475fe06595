"""The default steps, which look for a minimum of a program that need not be convex.

While the curvature is right and (2.17) accepts them, they are the convex program's steps. When one
fails, mu is held and a filter takes over until the smoothed system is solved for that mu.
"""

from collections.abc import Iterator
from contextlib import suppress

from ..factorisation import SingularMatrixError
from .convex import PERTURBATION, MeritSearch
from .curvature import FLAT, Perturbation, curvature_step
from .fallbacks import FALLBACKS
from .filter import Filter
from .line_search import Found
from .model import CurvatureError, Point
from .residuals import Iterate, Merit
from .restoration import Restoration
from .smoothing import PathSystem, predictor_corrector
from .status import Status

# A bold step shorter than this hands over to the filter.
_SHORTEST = 0.1
# The smoothed system counts as solved when its residual is within this many mu.
_SOLVED = 10.0
_MOST_FALLBACKS = 20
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
        self._held = float("inf")

    def attempts(self, iterate: Iterate) -> Iterator[tuple[str, Found] | Status]:
        if self._restoration is not None:
            yield self._restored()
        if self._unbounded(iterate):
            yield Status.UNBOUNDED
        least = PERTURBATION * min(iterate.error(), 1e-3)
        found = self._perturbation.convexified(iterate, least, self._newton)
        if found is None:
            yield Status.NOT_A_NUMBER
            return
        system, direction = found
        alpha, held = system.reduced.reduction.alpha, self._filter
        solved = iterate.error() <= self._tolerance
        settled = held is not None and iterate.error(held.mu) <= _SOLVED * held.mu

        if alpha > FLAT and (solved or settled):
            yield "curvature", self._leave_saddle(system)
        if solved:
            yield Status.SOLVED
        with suppress(CurvatureError, SingularMatrixError):
            if alpha == least and (held is None or settled):
                yield "predictor_corrector", self._bold(system)
            if held is None or settled:
                self._lower_mu(iterate)
                direction = self._newton(system)
            assert self._filter is not None
            yield "newton", self._filter.search(system, direction)
        yield from self._recoveries(iterate, direction)

    def _newton(self, system: PathSystem) -> Point:
        iterate = system.iterate
        mu = iterate.mu if self._filter is None else self._filter.mu
        direction = system.solve(iterate.stationarity, iterate.feasibility, mu - system.products)
        if abs(direction.x).max() > _FARTHEST * max(1.0, abs(iterate.z.x).max()):
            raise CurvatureError  # so flat that the step means nothing
        return direction

    def _bold(self, system: PathSystem) -> Found:
        found = self._search(
            system.iterate, *predictor_corrector(system, self._tolerance / 100), _SHORTEST
        )
        self._filter = None if found else self._filter
        return found

    def _leave_saddle(self, system: PathSystem) -> Found:
        found = curvature_step(system, system.iterate.mu)
        if found is not None:
            self._begin(found[0])
            self._hold(found[0], 1e-3)
        return found

    def _lower_mu(self, iterate: Iterate) -> None:
        """Each hold is at a lower mu than the last, so bold and careful steps cannot cycle."""
        mu = min(0.2 * self._held, max(0.8 * iterate.mu, 0.1 * min(1.0, iterate.error())))
        while iterate.error(mu) <= _SOLVED * mu and mu > self._tolerance / 20:
            mu = min(0.2 * mu, mu**1.5)
        self._hold(iterate, mu)

    def _hold(self, iterate: Iterate, mu: float) -> None:
        self._held = max(mu, self._tolerance / 20)
        self._filter = Filter(iterate, self._held)

    def _recoveries(self, iterate: Iterate, newton: Point) -> Iterator[tuple[str, Found] | Status]:
        """The fallback step; or restoration, if the point is infeasible and that gains little."""
        self._fallbacks += 1
        if self._fallbacks > _MOST_FALLBACKS:
            return
        self._hold(iterate, min(self._held, 0.1))
        measure = self._merit.at(self._held)
        found = self._fallback.step(iterate, self._held, newton)
        gains = found is not None and measure(found[0]) < 0.5 * measure(iterate)
        infeasible = iterate.violation.max(initial=0.0) > 100 * self._tolerance
        if infeasible and not gains and not self._restoring:
            self._restoration = Restoration(
                iterate, lambda start: DescendingSteps(start, self._tolerance, self._kind, True)
            )
            yield self._restored()
        yield self._kind, found

    def _restored(self) -> tuple[str, Found] | Status:
        assert self._restoration is not None
        found = self._restoration.step()
        if isinstance(found, Status):
            return found
        if self._restoration.done:
            self._begin(found[0])
            self._hold(found[0], 0.1)
            self._restoration = None
        return "restoration", found

    def _unbounded(self, iterate: Iterate) -> bool:
        start, size = self._start, abs(iterate.z.x).max()
        far = size > _HUGE * max(1.0, abs(start.z.x).max())
        low = iterate.local.objective < start.local.objective - (1.0 if far else _HUGE**2)
        return bool(low and iterate.violation.max(initial=0.0) <= 1e-6 * max(1.0, size))
