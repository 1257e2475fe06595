"""Negative curvature: the perturbation that hides it from Newton's step, and a step along it."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from trussopt.base.factorisation import SingularMatrixError

from .filter import infeasibility, smoothed_objective
from .line_search import Trial, reach
from .model import CurvatureError, Point
from .residuals import Iterate
from .smoothing import PathSystem

T = TypeVar("T")

_LARGEST = 1e30
# Curvature above minus this counts as none.
FLAT = 1e-6


class Perturbation:
    """alpha |x - x_k|^2 / 2 joins the objective, with alpha just large enough to make it convex."""

    def __init__(self) -> None:
        self._last = 0.0

    def convexified(
        self, iterate: Iterate, least: float, use: Callable[[PathSystem], T]
    ) -> tuple[PathSystem, T] | None:
        """The first system on which `use` meets no negative curvature, and what it gave."""
        alpha = least
        while alpha < _LARGEST:
            try:
                system = PathSystem(iterate, alpha)
                answer = use(system)
            except (CurvatureError, SingularMatrixError):
                if alpha == least:
                    alpha = max(self._last / 3, 10 * least) if self._last else 1e-4
                else:
                    alpha *= 8 if self._last else 100
            else:
                self._last = alpha if alpha > least else self._last
                return system, answer
        return None


def curvature_step(system: PathSystem, mu: float) -> Trial:
    """Leave a saddle point or a maximum, along the constraints.

    Inverse iteration with the perturbed matrix finds the direction of most negative curvature.
    """
    iterate, z = system.iterate, system.iterate.z
    dx = np.random.default_rng(0).normal(size=len(z.x))
    for _ in range(30):
        try:
            found = system.solve(-dx, np.zeros_like(z.u), np.zeros_like(system.u))
        except (CurvatureError, SingularMatrixError):
            break
        dx = found.x / np.linalg.norm(found.x)
    dt = iterate.local.jacobian_times(dx)
    held, dt[: iterate.model.equalities] = dt[: iterate.model.equalities].copy(), 0
    curvature = (
        dx @ iterate.local.hessian_times(z.u, dx) + system.u / system.t @ dt[iterate.pairs] ** 2
    )
    if not curvature < -FLAT or np.linalg.norm(held) > 1e-6:
        return None

    def lagrangian(point: Iterate) -> float:
        return smoothed_objective(point, mu) + float(z.u @ point.feasibility)

    for length in max(1.0, float(abs(z.x).max())) * 0.5 ** np.arange(1, 20):
        for sign in 1.0, -1.0:
            direction = Point(dx, np.zeros_like(z.u), dt).scaled(sign * length)
            if reach(system.t, direction.t[iterate.pairs], 0.1) < 1:
                continue
            trial = Iterate(iterate.model, z.moved(direction))
            near = infeasibility(trial) <= infeasibility(iterate) + 0.1 * length
            if near and lagrangian(trial) <= lagrangian(iterate) + 0.1 * curvature * length**2:
                return trial, float(length)
    return None
