"""From the arguments of `scipy.optimize.minimize` to a `Program`, and back to its result."""

import inspect
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import fields
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import SR1, Bounds, HessianUpdateStrategy, OptimizeResult, OptimizeWarning
from scipy.sparse.linalg import LinearOperator

from .model import Vector
from .program import Program
from .scipy_pieces import Estimate, Hessian, Piece, constraint_piece, piece
from .settings import Settings
from .solving import Callback, Record, solve
from .status import Status

# Differences of differences cost n^2 evaluations: beyond this n, SR1 takes their place.
_DIFFERENCED_TWICE = 20
# Beyond this n, differences of exact gradients are taken a product at a time.
_DIFFERENCED_WHOLE = 100


def minimise(
    fun: Any,
    x0: Any,
    args: Any = (),
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Any = None,
    **options: Any,
) -> OptimizeResult:
    x0 = np.array(x0, dtype=float, ndmin=1)
    box, calls = _box(bounds, len(x0)), Counter[str]()

    def counted(name: str, function: Any) -> Any:
        def call(*arguments: Any) -> Any:
            calls[name] += 1
            return function(*arguments)

        return call if callable(function) else function

    hessian = _objective_hessian(counted("nhev", hess), counted("nhev", hessp), args)
    listed = constraints if isinstance(constraints, list | tuple) else [constraints]
    pieces = [piece(counted("nfev", fun), counted("njev", jac), hessian, args, box)]
    pieces += [constraint_piece(given, box) for given in listed if given is not None]
    lagrangian = Lagrangian(pieces, np.clip(x0, *box), box, hess)
    display, exact = options.pop("disp", False), all(p.exact for p in pieces)
    solution = solve(lagrangian.program(), x0, _settings(options, exact), _callback(callback))

    message = f"{solution.status.value.capitalize()}. {solution.status.remedy}"
    if display:
        print(f"{message} Objective {solution.objective:.8g} in {solution.iterations} iterations.")
    return OptimizeResult(
        x=solution.x,
        fun=solution.objective,
        jac=pieces[0].jacobian(solution.x).toarray().ravel(),
        success=solution.status is Status.SOLVED,
        status=99 if solution.status is Status.STOPPED else list(Status).index(solution.status),
        message=message,
        nit=solution.iterations,
        constr_violation=solution.history[-1].violation,
        v=lagrangian.weights(solution.multipliers)[1:],
        **{name: calls[name] for name in ("nfev", "njev", "nhev")},
    )


class Lagrangian:
    """The objective, then the constraints, with each finite side of a constraint as one row."""

    def __init__(
        self, pieces: list[Piece], x: Vector, box: tuple[Vector, Vector], hess: Any
    ) -> None:
        self._pieces, self._box = pieces, box
        sizes = [len(p.values(x)) for p in pieces[1:]]
        self._ends = np.cumsum(sizes, dtype=int)
        low, high = (
            np.concatenate([[], *(np.broadcast_to(s, n) for s, n in zip(side, sizes, strict=True))])
            for side in ([p.low for p in pieces[1:]], [p.high for p in pieces[1:]])
        )
        if (low > high).any():
            raise ValueError("a constraint's lower limit is above its upper limit")
        equal = low == high
        above, below = np.isfinite(low) & ~equal, np.isfinite(high) & ~equal
        eye = sparse.eye_array(len(low), format="csr")
        self._sides = sparse.vstack([eye[equal], eye[above], -eye[below]], format="csr")
        self._offsets = np.concatenate([low[equal], low[above], -high[below]])
        self._equalities = int(equal.sum())

        missing = [p for p in pieces if p.hessian is None]
        update = hess if isinstance(hess, HessianUpdateStrategy) else None
        if update is None and len(x) > _DIFFERENCED_TWICE and not all(p.exact for p in missing):
            update = SR1()
        self._estimate = Estimate(self._missing_gradient, box, update) if missing else None
        self._by_products = bool(missing) and update is None and len(x) > _DIFFERENCED_WHOLE
        self._by_products |= any(
            isinstance(b, LinearOperator) for b in self._given_hessians(x, 0 * self._offsets)
        )
        self._terms: tuple[Vector, Vector, list[Callable[[Vector], Vector]]] | None = None

    def weights(self, u: Vector) -> list[Vector]:
        """Each piece's factors in the Lagrangian, with the signs of SciPy's trust-constr."""
        return [np.ones(1), *np.split(-(u @ self._sides), self._ends)[:-1]]

    def program(self) -> Program:
        objective, *constraints = self._pieces
        none = sparse.csr_array((0, len(self._box[0])))
        return Program(
            objective=lambda x: objective.values(x).item(),
            gradient=lambda x: objective.jacobian(x).toarray(),
            constraints=lambda x: (
                self._sides @ np.concatenate([[], *(p.values(x) for p in constraints)])
                - self._offsets
            ),
            jacobian=lambda x: (
                self._sides @ sparse.vstack([none, *(p.jacobian(x) for p in constraints)])
            ),
            hessian=None if self._by_products else self._hessian,
            hessian_product=self._product if self._by_products else None,
            equalities=self._equalities,
            lower=self._box[0],
            upper=self._box[1],
        )

    def _given_hessians(self, x: Vector, u: Vector) -> list[Any]:
        pairs = zip(self._pieces, self.weights(u), strict=True)
        return [p.hessian(x, w) for p, w in pairs if p.hessian is not None]

    def _missing_gradient(self, x: Vector, u: Vector) -> Vector:
        pairs = zip(self._pieces, self.weights(u), strict=True)
        return np.sum([w @ p.jacobian(x) for p, w in pairs if p.hessian is None], axis=0)

    def _hessian(self, x: Vector, u: Vector) -> Any:
        parts = self._given_hessians(x, u) + (
            [self._estimate.matrix(x, u)] if self._estimate else []
        )
        return sum(sparse.csr_array(p if sparse.issparse(p) else np.atleast_2d(p)) for p in parts)

    def _product(self, x: Vector, u: Vector, v: Vector) -> Vector:
        if self._terms is None or (x != self._terms[0]).any() or (u != self._terms[1]).any():
            terms = [hessian.dot for hessian in self._given_hessians(x, u)]
            self._terms = x, u, terms + ([self._estimate.along(x, u)] if self._estimate else [])
        return np.sum([np.ravel(term(v)) for term in self._terms[2]], axis=0)


def _objective_hessian(hess: Any, hessp: Any, args: Any) -> Hessian | None:
    if callable(hess):
        return lambda x, _: hess(x.copy(), *args)
    if callable(hessp):
        return lambda x, _: LinearOperator(
            (len(x),) * 2, lambda v: hessp(x.copy(), v.copy(), *args), dtype=float
        )
    return None


def _box(bounds: Any, n: int) -> tuple[Vector, Vector]:
    if bounds is None:
        bounds = Bounds()
    if not isinstance(bounds, Bounds):
        bounds = Bounds(
            [-np.inf if low is None else low for low, _ in bounds],
            [np.inf if high is None else high for _, high in bounds],
        )
    if np.size(bounds.lb) not in (1, n):
        raise ValueError(f"there are bounds for {np.size(bounds.lb)} variables, and x0 has {n}")
    return np.full(n, bounds.lb, dtype=float), np.full(n, bounds.ub, dtype=float)


def _settings(options: dict[str, Any], exact: bool) -> Settings:
    names = {"maxiter": "max_iterations", "tol": "tolerance"} | {
        f.name: f.name for f in fields(Settings)
    }
    if unknown := sorted(set(options) - set(names)):
        warnings.warn(
            f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, stacklevel=5
        )
    # Differenced gradients are too rough for the usual tolerance.
    chosen: dict[str, Any] = {} if exact else {"tolerance": 1e-6}
    chosen |= {names[k]: v for k, v in options.items() if k in names and v is not None}
    return Settings(**chosen)


def _callback(given: Any) -> Callback | None:
    if given is None:
        return None
    try:
        parameters = inspect.signature(given).parameters
    except ValueError:  # a built-in, such as list.append on older Pythons
        parameters = MappingProxyType({})
    needed = [
        p for p in parameters.values() if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD
    ]

    def call(record: Record, x: Vector, _: Vector) -> bool:
        if not record.iteration:
            return False
        state = OptimizeResult(
            x=x,
            fun=record.objective,
            nit=record.iteration,
            constr_violation=record.violation,
            optimality=record.stationarity,
        )
        try:
            if list(parameters) == ["intermediate_result"]:
                given(intermediate_result=state)
            elif len(needed) == 2:  # as trust-constr calls it, and True ends the run
                return bool(given(x.copy(), state))
            else:
                given(x)
        except StopIteration:
            return True
        return False

    return call
