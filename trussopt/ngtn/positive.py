"""The default way to take a step: u and t stay positive while the smoothing goes to zero."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress

from ..factorisation import SingularMatrixError
from .gradient import gradient_step
from .line_search import Found, backtrack, longest_positive
from .model import Point
from .residuals import Iterate, Merit
from .smoothing import predictor_corrector, smoothed_newton

# (2.17) compares with the worst of this many past merits, so that one step may go uphill.
_MEMORY = 5
# alpha = this times mu: the perturbation vanishes with the smoothing.
_PERTURBATION = 1e-9
_SHORTEST = 1e-3


class PositiveSteps:
    """Offers steps from the boldest to the safest. The loop takes the first that exists."""

    def __init__(self, start: Iterate) -> None:
        self._merit = Merit(start.residual())
        self._past: deque[float] = deque(maxlen=_MEMORY)

    def attempts(self, iterate: Iterate) -> Iterator[tuple[str, Found]]:
        alpha = _PERTURBATION * iterate.mu
        with suppress(SingularMatrixError):
            direction, target = predictor_corrector(iterate, alpha)
            yield "predictor_corrector", self._search(iterate, direction, target)
        with suppress(SingularMatrixError):
            direction = smoothed_newton(iterate, iterate.mu, alpha)
            yield "newton", self._search(iterate, direction, iterate.mu)
        yield "gradient", gradient_step(iterate, self._merit, iterate.mu)

    def _search(self, iterate: Iterate, direction: Point, mu: float) -> Found:
        def measure(trial: Iterate) -> float:
            return self._merit(trial.residual(mu))

        self._past.append(max(measure(iterate), self._merit(iterate.residual())))
        margin = min(0.05, max(mu / iterate.mu, 1e-3))
        first = min(1.0, (1 - margin) * longest_positive(iterate, direction))
        return backtrack(iterate, direction, measure, max(self._past), first, _SHORTEST)
