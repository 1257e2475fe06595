"""A small dense program with inequalities only, at a fraction of a sparse one's cost a step.

g = (the program's own constraints, rows @ x + offsets)
"""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from .model import CurvatureError, Evaluation, Point, Reduction, Vector
from .residuals import Iterate


class DenseFunctions(Protocol):
    """The program at one x."""

    objective: float
    constraints: Vector

    @property
    def gradient(self) -> Vector: ...

    @property
    def jacobian(self) -> Vector: ...

    def hessian(self, u: Vector) -> Vector:
        """Of f - u . g."""


F = TypeVar("F", bound=DenseFunctions)


class DenseModel(Generic[F]):
    equalities = 0

    def __init__(self, functions_at: Callable[[Vector], F], rows: Vector, offsets: Vector) -> None:
        self.functions_at, self.rows, self.offsets = functions_at, rows, offsets

    def evaluate(self, x: Vector) -> "DenseEvaluation[F]":
        return DenseEvaluation(self, x)

    def confined(self, z: Point, direction: Point) -> Point:
        return direction

    def start(self, x: Vector, gap: float, least_slack: float) -> Iterate:
        """On the central path if x is inside the constraints, with u . t = `gap`."""
        t = np.fmax(self.evaluate(x).constraints, least_slack)
        return Iterate(self, Point(x, gap / len(t) / t, t))


class DenseEvaluation(Evaluation, Generic[F]):
    def __init__(self, model: DenseModel[F], x: Vector) -> None:
        self._rows, self.functions = model.rows, model.functions_at(x)
        self.objective = self.functions.objective
        self.constraints = np.concatenate(
            [self.functions.constraints, model.rows @ x + model.offsets]
        )
        self._hessian_at: tuple[Vector, Vector] | None = None
        self._matrix_at: tuple[Vector, Vector] | None = None

    @property
    def gradient(self) -> Vector:
        return self.functions.gradient

    @cached_property
    def _jacobian(self) -> Vector:
        return np.concatenate([self.functions.jacobian, self._rows])

    def _hessian(self, u: Vector) -> Vector:
        if self._hessian_at is None or self._hessian_at[0] is not u:
            self._hessian_at = u, self.functions.hessian(u[: len(u) - len(self._rows)])
        return self._hessian_at[1]

    def jacobian_times(self, dx: Vector) -> Vector:
        return self._jacobian @ dx

    def transpose_times(self, u: Vector) -> Vector:
        return u @ self._jacobian

    def hessian_times(self, u: Vector, dx: Vector) -> Vector:
        return self._hessian(u) @ dx

    def factorise(self, reduction: Reduction) -> Callable[[Vector], Vector]:
        """J is empty, so M is H, which must be positive definite. Cholesky's factors tell."""
        if self._matrix_at is None or not np.array_equal(self._matrix_at[0], reduction.weights):
            folded = self._jacobian.T @ (self._jacobian * reduction.weights[:, None])
            self._matrix_at = reduction.weights, self._hessian(reduction.u) + folded
        matrix = self._matrix_at[1].copy()
        matrix.flat[:: len(matrix) + 1] += reduction.alpha + 1e-15 * abs(matrix.diagonal())
        factor, failed = dpotrf(matrix, overwrite_a=True)
        if failed or not np.isfinite(factor[-1, -1]):
            raise CurvatureError
        return lambda b: dpotrs(factor, b)[0]
