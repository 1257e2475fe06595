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


@dataclass(frozen=True)
class Point:
    """z = (x, u, t), or a direction in that space."""

    x: Vector
    u: Vector
    t: Vector

    def moved(self, direction: "Point", length: float = 1.0) -> "Point":
        d = direction
        return Point(self.x + length * d.x, self.u + length * d.u, self.t + length * d.t)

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
    gradient: Vector
    constraints: Vector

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
        """A function that solves M v = b."""

    def second_order(self, dx: Vector, du: Vector) -> tuple[Vector, Vector] | None:
        """What a step adds to grad L and to t - g beyond first order, if that is known."""
        return None


class Model(Protocol):
    """A program, as the solver sees it."""

    @property
    def equalities(self) -> int:
        """p, the number of leading constraints that are g_j(x) = 0."""

    def evaluate(self, x: Vector) -> Evaluation: ...
