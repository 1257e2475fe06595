"""The algorithm as printed: Steps 0 to 3 of section 2.2, with the details of section 4.1."""

import numpy as np

from .complementarity import fischer_burmeister
from .fallbacks import FALLBACKS
from .line_search import Trial, backtrack
from .loop import Step
from .model import Indices, Point, Vector
from .reduced import ReducedSystem
from .residuals import Iterate, Merit
from .settings import EPSILON_1, EPSILON_2, SHORT_STEP, TAU_1, TAU_2, Settings
from .status import Status

# Conjugate gradients stop after this many iterations an unknown; the paper sets no limit.
_SWEEPS = 2
_SHORTEST = 1e-8
_PERTURBATIONS = 3


def paper_tests(iterate: Iterate) -> tuple[float, float]:
    """TER1 and TER2, the left sides of (4.3) and (4.4)."""
    return float(iterate.violation.sum()), float(abs(iterate.stationarity).max())


def index_set(xi: Vector, eta: Vector) -> Indices:
    """J_k of (2.7)."""
    return np.flatnonzero((abs(eta) >= EPSILON_1) | (abs(xi) <= EPSILON_2))


def truncated_solution(system: ReducedSystem, b: Vector, enough: float, damped: bool) -> Vector:
    """Conjugate gradients on (4.1), (M^T M + omega |M|^2) v = M^T b, until |M v - b| < `enough`."""
    damping = _norm(system, len(b)) ** 2 / len(b) ** 2 if damped else 0.0
    v, residual = np.zeros_like(b), b.copy()
    direction = descent = system.times(residual)
    square = first = descent @ descent
    for _ in range(_SWEEPS * len(b)):
        if np.linalg.norm(residual) < enough or not square > 1e-28 * first:
            break
        image = system.times(direction)
        length = square / (image @ image + damping * (direction @ direction))
        v += length * direction
        residual -= length * image
        descent = system.times(residual) - damping * v
        square, before = descent @ descent, square
        direction = descent + square / before * direction
    return v


def _norm(system: ReducedSystem, size: int) -> float:
    """|M|, by the power method."""
    v = np.random.default_rng(0).normal(size=size)
    for _ in range(15):
        v = system.times(v / np.linalg.norm(v))
    return float(np.linalg.norm(v))


class PrintedSteps:
    def __init__(self, start: Iterate, settings: Settings) -> None:
        self._settings = settings
        self._merit = Merit(start.residual())
        self._kind = settings.fallback or "gradient"
        self._fallback = FALLBACKS[self._kind](self._merit, positive=False)
        self._short = self._damped = False
        self._perturbations = 0

    def step(self, iterate: Iterate) -> Step | Status:
        if (status := self._verdict(iterate)) is not None:
            return status
        q = iterate.residual()
        if self._kind == "trust_region":
            trial = self._fallback.step(iterate, 0.0, self.newton_direction(iterate))
        else:
            small = self._merit.clipped(q).moved(q, -1.0).norm == 0  # Step 1.1
            if small and not self._short and (trial := self._newton_step(iterate)):
                return Step("newton", *trial, self._merit(trial[0].residual()))
            trial = self._fallback.step(iterate, 0.0)
            self._short = trial is not None and trial[1] <= SHORT_STEP
        if trial:
            return Step(self._kind, *trial, self._merit(trial[0].residual()))
        trial = self._perturbed(iterate)
        return Step("perturbation", *trial) if trial else Status.STALLED

    def newton_direction(self, iterate: Iterate) -> Point:
        """Step 2."""
        q, (xi, eta) = iterate.residual(), iterate.slopes()
        system = ReducedSystem(iterate, xi, eta, index_set(xi, eta))
        size = self._merit.clipped(q).norm
        share = min(0.25, size) if self._settings.truncation == "shrinking" else 0.25  # (2.15)
        solution = truncated_solution(system, system.right_side(q), share * size, self._damped)
        return system.expand(q, solution)

    def _newton_step(self, iterate: Iterate) -> Trial:
        measure = self._merit.at(0.0)
        direction, before = self.newton_direction(iterate), measure(iterate)
        found = backtrack(iterate, direction, measure, before, 1.0, _SHORTEST)
        self._short = found is None or found[1] <= SHORT_STEP
        # Section 4.1 damps the next solve after a poor direction. Damping is not kept up, since
        # a damped direction may fail the same test for that reason alone.
        self._damped = self._short and not self._damped
        return found

    def _perturbed(self, iterate: Iterate) -> Trial:
        """The remark after Step 3: grad F_h = 0 with F_h > 0 is left by a small jolt."""
        self._perturbations += 1
        if self._perturbations > _PERTURBATIONS:
            return None
        random, z = np.random.default_rng(self._perturbations), iterate.z
        jolt = Point(
            *(1e-2 * (1 + abs(part)) * random.normal(size=len(part)) for part in (z.x, z.u, z.t))
        )
        return Iterate(iterate.model, z.moved(jolt)), 1.0

    def _verdict(self, iterate: Iterate) -> Status | None:
        u, g = iterate.z.u[iterate.pairs], iterate.local.constraints[iterate.pairs]
        uncomplementary = abs(fischer_burmeister(u, g)).max(initial=0.0)
        infeasible, unstationary = paper_tests(iterate)
        if (tolerance := self._settings.tolerance) is not None:
            worst = max(infeasible, unstationary, uncomplementary)
            return Status.SOLVED if worst <= tolerance else None
        if infeasible <= TAU_1 and unstationary <= TAU_2:
            return Status.SOLVED if uncomplementary <= TAU_2 else Status.PAPER_TESTS_ONLY
        return None
