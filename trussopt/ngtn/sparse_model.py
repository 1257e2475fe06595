"""A `Program` as the solver sees it: scaled, and with its bounds as constraints.

g = (fixed variables, the program's constraints, lower bounds, upper bounds)
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from trussopt.base.factorisation import Factoriser

from .kkt import iterative_solver, newton_matrix, refined_solver
from .model import Evaluation, Indices, Point, Reduction, Vector
from .program import Functions
from .residuals import Iterate

# The objective and each constraint are scaled down until their first gradient is at most this.
_STEEPEST = 100.0
# The start moves this share of its size, or of its range, inside its bounds.
_INSIDE = 1e-2
# A row with more entries would make H dense, so it stays in J.
_LONG_ROW = 60
# Up to this many variables, a Hessian given as a product is built column by column.
_SMALL = 100


class SparseModel:
    """If `interior`, the program is scaled and the iterates stay strictly inside its bounds."""

    def __init__(self, functions: Functions, interior: bool) -> None:
        self.functions = functions
        self.factoriser = Factoriser(indefinite=True)
        lower, upper = functions.lower, functions.upper
        fixed = lower == upper
        self._groups = [
            np.flatnonzero(g)
            for g in (fixed, np.isfinite(lower) & ~fixed, np.isfinite(upper) & ~fixed)
        ]
        self._bounded = np.concatenate(self._groups)
        self._signs = np.repeat([1.0, 1.0, -1.0], [len(group) for group in self._groups])
        self._limits = np.where(self._signs > 0, lower[self._bounded], upper[self._bounded])
        count = len(self._bounded)
        self._bound_rows = sparse.csr_array(
            (self._signs, self._bounded, np.arange(count + 1)), shape=(count, functions.n)
        )
        self._interior = interior
        self._x0 = _inside(functions.start, lower, upper) if interior else functions.start

        m = len(functions.constraints(self._x0))
        self.general = slice(int(fixed.sum()), int(fixed.sum()) + m)
        """Where the program's own constraints lie in g."""
        self.equalities = self.general.start + functions.program.equalities
        self.objective_scale, self.row_scales = 1.0, np.ones(m)
        if interior:
            self.objective_scale = float(_scale(abs(functions.gradient(self._x0)).max()))
            if m:
                self.row_scales = _scale(
                    abs(functions.jacobian(self._x0)).max(axis=1).toarray().ravel()
                )

    def evaluate(self, x: Vector) -> "SparseEvaluation":
        return SparseEvaluation(self, x)

    def start(self, x: Vector | None = None) -> Iterate:
        x = self._x0 if x is None else x
        g = self.evaluate(x).constraints
        u, t = np.full_like(g, 1.0 if self._interior else 0.1), g.copy()
        if self._interior:
            t[self.general] = np.maximum(abs(g[self.general]), 1.0)
        u[: self.equalities] = t[: self.equalities] = 0
        return Iterate(self, Point(x, u, t))

    def confined(self, z: Point, direction: Point) -> Point:
        """The slack of a bound moves with its variable, which keeps x inside."""
        lower, upper = self.functions.lower, self.functions.upper
        dx, dt = np.clip(direction.x, 0.9 * (lower - z.x), 0.9 * (upper - z.x)), direction.t.copy()
        dt[self.general.stop :] = (self._bound_rows @ dx)[self.general.start :]
        return Point(dx, direction.u, dt)

    def with_bounds(self, x: Vector, general: Vector) -> Vector:
        bounds, split = self._signs * (x[self._bounded] - self._limits), self.general.start
        return np.concatenate([bounds[:split], self.row_scales * general, bounds[split:]])

    def with_bound_rows(self, general: sparse.csr_array) -> sparse.csr_array:
        split, count = self.general.start, len(self._bounded)
        scaled = general.data * np.repeat(self.row_scales, np.diff(general.indptr))
        data, indices = (
            np.concatenate([bounds[:split], own, bounds[split:]])
            for bounds, own in ((self._signs, scaled), (self._bounded, general.indices))
        )
        sizes = [
            np.arange(split),
            split + general.indptr[:-1],
            len(scaled) + np.arange(split, count + 1),
        ]
        shape = general.shape[0] + count, general.shape[1]
        return sparse.csr_array((data, indices, np.concatenate(sizes)), shape=shape)

    def multipliers(self, u: Vector) -> Vector:
        """Those of the program's own constraints, in its own units."""
        return u[self.general] * self.row_scales / self.objective_scale

    def bound_multipliers(self, u: Vector) -> Vector:
        """For each variable: positive at a lower bound, negative at an upper one."""
        return np.delete(u, self.general) @ self._bound_rows / self.objective_scale


def _scale(steepness: Vector) -> Vector:
    return _STEEPEST / np.clip(np.nan_to_num(steepness), _STEEPEST, 1e10)


def _inside(x: Vector, lower: Vector, upper: Vector) -> Vector:
    def margin(bound: Vector) -> Vector:
        size = np.maximum(1.0, abs(np.where(np.isfinite(bound), bound, 0.0)))
        return _INSIDE * np.minimum(size, upper - lower)

    return np.clip(x, lower + margin(lower), upper - margin(upper))


class SparseEvaluation(Evaluation):
    def __init__(self, model: SparseModel, x: Vector) -> None:
        self._model, self._functions, self._x = model, model.functions, x
        self.objective = model.objective_scale * self._functions.objective(x)
        self.constraints = model.with_bounds(x, self._functions.constraints(x))
        self._matrix_free = self._functions.program.hessian is None and len(x) > _SMALL
        self._matrix: tuple[Reduction, sparse.csc_array] | None = None
        self._hessians: list[tuple[Vector, sparse.csr_array]] = []

    @cached_property
    def gradient(self) -> Vector:
        return self._model.objective_scale * self._functions.gradient(self._x)

    @cached_property
    def jacobian(self) -> sparse.csr_array:
        return self._model.with_bound_rows(self._functions.jacobian(self._x))

    @cached_property
    def _transposed(self) -> sparse.csc_array:
        return self.jacobian.T

    def hessian(self, u: Vector) -> sparse.csr_array:
        if not any(known is u for known, _ in self._hessians):
            matrix = self._functions.hessian(self._x, self._model.multipliers(u))
            self._hessians = [*self._hessians[-1:], (u, self._model.objective_scale * matrix)]
        return next(matrix for known, matrix in self._hessians if known is u)

    def jacobian_times(self, dx: Vector) -> Vector:
        return self.jacobian @ dx

    def transpose_times(self, u: Vector) -> Vector:
        return self._transposed @ u

    def hessian_times(self, u: Vector, dx: Vector) -> Vector:
        if not self._matrix_free:
            return self.hessian(u) @ dx
        product = self._functions.hessian_times(self._x, self._model.multipliers(u), dx)
        return self._model.objective_scale * product

    def kept(self) -> Indices:
        kept = np.diff(self.jacobian.indptr) > _LONG_ROW
        kept[: self._model.equalities] = True
        return np.flatnonzero(kept)

    def column_squares(self, u: Vector) -> Vector:
        if self._matrix_free:
            return super().column_squares(u)
        return self.hessian(u).power(2).sum(axis=0) + self.jacobian.power(2).sum(axis=0)

    def row_squares(self) -> Vector:
        return self.jacobian.power(2).sum(axis=1)

    def factorise(self, reduction: Reduction) -> Callable[[Vector], Vector]:
        factoriser, u = self._model.factoriser, reduction.u
        if self._matrix_free:
            return iterative_solver(
                lambda v: self.hessian_times(u, v), self.jacobian, reduction, factoriser
            )
        # A search for the least alpha changes nothing else.
        known = self._matrix
        if not (known and known[0].u is u and _alike(known[0], reduction)):
            self._matrix = known = (
                reduction,
                newton_matrix(self.hessian(u), self.jacobian, reduction),
            )
        return refined_solver(known[1], reduction, factoriser)


def _alike(a: Reduction, b: Reduction) -> bool:
    return all(map(np.array_equal, (a.weights, a.kept), (b.weights, b.kept)))
