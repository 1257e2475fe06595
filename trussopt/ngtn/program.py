"""A sparse nonlinear program as its author writes it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .model import Vector

Matrix: TypeAlias = Any
"""A SciPy sparse matrix or a dense array."""


@dataclass(frozen=True, kw_only=True)
class Program:
    """Minimise `objective`(x) subject to `constraints`(x) >= 0 and `lower` <= x <= `upper`.

    The first `equalities` constraints must equal zero. With L(x, u) = f(x) - u . g(x), give the
    whole symmetric Hessian of L as `hessian`(x, u), or its product as `hessian_product`(x, u, v).
    """

    objective: Callable[[Vector], float]
    gradient: Callable[[Vector], ArrayLike]
    constraints: Callable[[Vector], ArrayLike] | None = None
    jacobian: Callable[[Vector], Matrix] | None = None
    hessian: Callable[[Vector, Vector], Matrix] | None = None
    hessian_product: Callable[[Vector, Vector, Vector], ArrayLike] | None = None
    equalities: int = 0
    lower: ArrayLike = -np.inf
    upper: ArrayLike = np.inf

    def __post_init__(self) -> None:
        if (self.constraints is None) != (self.jacobian is None):
            raise ValueError("give constraints and jacobian together, or neither")
        if (self.hessian is None) == (self.hessian_product is None):
            raise ValueError("give exactly one of hessian and hessian_product")
        if self.equalities < 0:
            raise ValueError(f"equalities is a count, and cannot be {self.equalities}")


class Functions:
    """A program's functions, with the shape of every answer checked."""

    def __init__(self, program: Program, start: ArrayLike) -> None:
        self.program = program
        self.start = np.array(start, dtype=float, ndmin=1)
        if self.start.ndim != 1 or not len(self.start):
            raise ValueError(f"the start must be a vector, and has shape {self.start.shape}")
        self.n = len(self.start)
        self.lower = _shaped("lower", program.lower, self.n, spread=True)
        self.upper = _shaped("upper", program.upper, self.n, spread=True)
        for index in np.flatnonzero(~(self.lower <= self.upper)):
            raise ValueError(f"the lower bound of x[{index}] is not at or below its upper bound")
        self._m: int | None = None

    def objective(self, x: Vector) -> float:
        return float(_shaped("objective", self.program.objective(x), 1)[0])

    def gradient(self, x: Vector) -> Vector:
        return _shaped("gradient", self.program.gradient(x), self.n)

    def constraints(self, x: Vector) -> Vector:
        values = () if self.program.constraints is None else self.program.constraints(x)
        self._m = np.size(values) if self._m is None else self._m
        if self._m < self.program.equalities:
            raise ValueError(
                f"equalities is {self.program.equalities}, above the {self._m} constraints"
            )
        return _shaped("constraints", values, self._m)

    def jacobian(self, x: Vector) -> sparse.csr_array:
        if self.program.jacobian is None:
            return sparse.csr_array((0, self.n))
        m = len(self.constraints(x)) if self._m is None else self._m
        return _matrix("jacobian", self.program.jacobian(x), (m, self.n))

    def hessian(self, x: Vector, u: Vector) -> sparse.csr_array:
        if self.program.hessian is not None:
            return _matrix("hessian", self.program.hessian(x, u), (self.n, self.n))
        columns = np.array([self.hessian_times(x, u, unit) for unit in np.eye(self.n)])
        return sparse.csr_array((columns + columns.T) / 2)

    def hessian_times(self, x: Vector, u: Vector, v: Vector) -> Vector:
        if self.program.hessian_product is None:
            return self.hessian(x, u) @ v
        return _shaped("hessian_product", self.program.hessian_product(x, u, v), self.n)


def _shaped(name: str, values: ArrayLike, size: int, spread: bool = False) -> Vector:
    array = np.array(values, dtype=float).ravel()
    if array.size != size and not (spread and array.size == 1):
        raise ValueError(f"{name} has {array.size} entries where {size} are needed")
    return np.full(size, array[0]) if array.size != size else array


def _matrix(name: str, values: Matrix, shape: tuple[int, int]) -> sparse.csr_array:
    matrix = values
    if not (isinstance(values, sparse.csr_array) and values.dtype == float):
        matrix = sparse.csr_array(
            values if sparse.issparse(values) else np.atleast_2d(values), dtype=float
        )
    if matrix.shape != shape:
        raise ValueError(f"{name} has shape {matrix.shape} where {shape} is needed")
    return matrix
