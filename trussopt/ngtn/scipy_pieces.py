"""SciPy's ways to state an objective or a constraint, each as a function with two derivatives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import (
    HessianUpdateStrategy,
    LinearConstraint,
    NonlinearConstraint,
)

from .model import Vector

Hessian = Callable[[Vector, Vector], Any]
"""(x, weights) -> the weighted sum of the rows' Hessians, as anything that has `@`."""


@dataclass
class Piece:
    """`low` <= `values`(x) <= `high`."""

    values: Callable[[Vector], Vector]
    jacobian: Callable[[Vector], Any]
    hessian: Hessian | None
    exact: bool = True
    """Whether `jacobian` was given."""
    low: Any = -np.inf
    high: Any = np.inf


def piece(
    fun: Any, jac: Any, hessian: Hessian | None, args: Any, box: tuple[Vector, Vector]
) -> Piece:
    """The user's functions get a copy of x, and never one a rounding beyond a bound."""

    def values(x: Vector) -> Vector:
        return np.asarray(fun(np.clip(x, *box), *args), dtype=float).ravel()

    if callable(jac):
        return Piece(values, lambda x: _rows(jac(np.clip(x, *box), *args)), hessian)
    return Piece(values, lambda x: _rows(_differences(values, x, *box)), hessian, exact=False)


def constraint_piece(given: Any, box: tuple[Vector, Vector]) -> Piece:
    if isinstance(given, dict):
        kind = str(given.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in given:
            raise ValueError("a constraint dict needs a 'fun', and a 'type' of 'eq' or 'ineq'")
        found = piece(given["fun"], given.get("jac"), None, given.get("args", ()), box)
        found.low, found.high = 0.0, 0.0 if kind == "eq" else np.inf
        return found
    if isinstance(given, LinearConstraint):
        matrix, flat = sparse.csr_array(given.A), sparse.csr_array((len(box[0]),) * 2)
        found = Piece(lambda x: matrix @ x, lambda x: matrix, lambda x, v: flat)
    elif isinstance(given, NonlinearConstraint):
        hessian = (lambda x, v: given.hess(x.copy(), v.copy())) if callable(given.hess) else None
        found = piece(given.fun, given.jac, hessian, (), box)
    else:
        raise TypeError(f"a {type(given).__name__} is not a constraint that SciPy defines")
    if np.any(given.keep_feasible):
        raise ValueError("NGTN keeps bounds feasible, but not constraints: drop keep_feasible")
    found.low, found.high = given.lb, given.ub
    return found


def _rows(matrix: Any) -> sparse.csr_array:
    return sparse.csr_array(
        matrix if sparse.issparse(matrix) else np.atleast_2d(matrix), dtype=float
    )


def _differences(
    values: Callable[[Vector], Vector], x: Vector, lower: Vector, upper: Vector, step: float = 6e-6
) -> Vector:
    """Second-order differences that stay within the bounds: one-sided beside one.

    The column of a fixed variable is zero.
    """
    here, columns = values(x), []
    for i, (below, above) in enumerate(zip(x - lower, upper - x, strict=True)):
        h = step * max(1.0, abs(x[i]))
        central = min(below, above) >= h
        h = h if central else min(h, max(below, above) / 2) * (1 if above >= below else -1)
        if not abs(h) > 1e-14 * max(1.0, abs(x[i])):
            columns.append(0 * here)
            continue
        near, far = x.copy(), x.copy()
        near[i], far[i] = np.clip(
            x[i] + h * np.array([1, -1 if central else 2]), lower[i], upper[i]
        )
        first, second = values(near) - here, values(far) - here
        columns.append((first - second if central else 4 * first - second) / (2 * h))
    return np.column_stack(columns)


class Estimate:
    """The Hessian of the pieces that gave none: by differences, or by a quasi-Newton update.

    `gradient`(x, u) is their part of the Lagrangian's gradient.
    """

    def __init__(
        self,
        gradient: Callable[[Vector, Vector], Vector],
        box: tuple[Vector, Vector],
        update: HessianUpdateStrategy | None,
    ) -> None:
        self._gradient, self._box, self._update = gradient, box, update
        self._last: Vector | None = None
        if update is not None:
            update.initialize(len(box[0]), "hess")

    def matrix(self, x: Vector, u: Vector) -> Vector:
        if self._update is None:
            columns = _differences(lambda y: self._gradient(y, u), x, *self._box, 1e-4)
            return (columns + columns.T) / 2
        if self._last is not None and (x != self._last).any():
            change = self._gradient(x, u) - self._gradient(self._last, u)
            if change.any():
                self._update.update(x - self._last, change)
        self._last = x
        return self._update.get_matrix()

    def along(self, x: Vector, u: Vector) -> Callable[[Vector], Vector]:
        """Products, at one gradient each."""
        here = self._gradient(x, u)

        def times(v: Vector) -> Vector:
            h = 1e-7 * max(1.0, abs(x).max()) / max(abs(v).max(), 1e-300)
            # Each variable steps the way that it has room for.
            fits = np.clip(x + h * v, *self._box) == x + h * v
            product = (self._gradient(np.where(fits, x + h * v, x), u) - here) / h
            if not fits.all():
                product += (
                    here - self._gradient(np.where(fits, x, np.clip(x - h * v, *self._box)), u)
                ) / h
            return product

        return times
