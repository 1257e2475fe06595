"""What the solver asks of a program (1.1): minimise f(x) subject to g(x) >= 0.

Symbols, here and throughout the package:

    x  (n,)    variables             f  ()    objective
    u  (m,)    multipliers           g  (m,)  constraints; the first p are equalities
    t  (m,)    slacks, t = g(x)      A  (m, n)  Jacobian of g
    L = f - u . g, (2.1)             alpha      the perturbation of (4.2), centred on the iterate
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


class CurvatureError(ArithmeticError):
    """H is not positive definite along the constraints, so a Newton step need not go downhill."""


@dataclass(frozen=True)
class Point:
    """z = (x, u, t), or a direction in that space."""

    x: Vector
    u: Vector
    t: Vector

    def moved(self, direction: "Point", length: float = 1.0) -> "Point":
        d = direction
        if length == 1:
            return Point(self.x + d.x, self.u + d.u, self.t + d.t)
        return Point(self.x + length * d.x, self.u + length * d.u, self.t + length * d.t)

    def scaled(self, factor: "float | Point") -> "Point":
        f = (factor.x, factor.u, factor.t) if isinstance(factor, Point) else (factor,) * 3
        return Point(f[0] * self.x, f[1] * self.u, f[2] * self.t)

    @property
    def norm(self) -> float:
        return float(np.sqrt(self.dot(self)))

    def dot(self, other: "Point") -> float:
        return float(self.x @ other.x + self.u @ other.u + self.t @ other.t)


@dataclass(frozen=True)
class Reduction:
    """The ingredients of the matrix M of (2.5):

    M = [[H, -A_J^T], [-A_J, -diag(d)]],   H = Hessian of L + alpha I + A^T diag(weights) A

    where J is `kept`, and `weights` is zero on J.
    """

    u: Vector
    weights: Vector
    kept: Indices
    d: Vector
    alpha: float


class Evaluation(ABC):
    """A program at one x: its values, products with its derivatives, and its Newton matrix."""

    objective: float
    constraints: Vector

    @property
    @abstractmethod
    def gradient(self) -> Vector: ...

    @abstractmethod
    def jacobian_times(self, dx: Vector) -> Vector:
        """A dx."""

    @abstractmethod
    def transpose_times(self, u: Vector) -> Vector:
        """A^T u."""

    @abstractmethod
    def hessian_times(self, u: Vector, dx: Vector) -> Vector:
        """The Hessian of L, times dx."""

    @abstractmethod
    def factorise(self, reduction: Reduction) -> Callable[[Vector], Vector]:
        """A function that solves M v = b. Either may raise `CurvatureError`."""

    def hessian_change(self, u: Vector, before: Vector, dx: Vector) -> Vector:
        """The Hessian of L at u less that at `before`, times dx."""
        return self.hessian_times(u, dx) - self.hessian_times(before, dx)

    def kept(self) -> Indices:
        """J for the default steps: the equalities, and any row too long to fold into H."""
        return np.empty(0, dtype=np.intp)

    def column_squares(self, u: Vector) -> Vector:
        """|Q e_j|^2 for the columns of x, estimated from products.

        For a vector v of random signs, the mean of (Q^T v)_j^2 is |Q e_j|^2.
        """
        random, n = np.random.default_rng(0), len(self.gradient)
        products = [
            self.hessian_times(u, random.choice([-1.0, 1.0], n))
            + self.transpose_times(random.choice([-1.0, 1.0], len(u)))
            for _ in range(8)
        ]
        return np.mean(np.square(products), axis=0)

    def row_squares(self) -> Vector:
        """|grad g_j|^2, estimated likewise."""
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (8, len(self.gradient)))
        return np.mean([self.jacobian_times(row) ** 2 for row in signs], axis=0)

    def curvilinear_correction(self, dx: Vector) -> Vector | None:
        """A term of second order to add to a step, if the program is more linear along a curve."""
        return None

    def second_order(self, dx: Vector, du: Vector) -> tuple[Vector, Vector] | None:
        """What a step adds to grad L and to t - g beyond first order, if that is known."""
        return None


class Model(Protocol):
    """A program, as the solver sees it."""

    @property
    def equalities(self) -> int:
        """p, the number of leading constraints that are g_j(x) = 0."""

    def evaluate(self, x: Vector) -> Evaluation: ...

    def confined(self, z: Point, direction: Point) -> Point:
        """A fallback's direction, changed so that x stays where the program is defined."""
