"""When no step will do, look for a less infeasible point:

minimise |v|^2 / 2  subject to  g(x) + v >= 0  and the bounds on x.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from .loop import Step, Strategy, advance
from .model import Vector
from .program import Functions, Program
from .residuals import Iterate
from .sparse_model import SparseModel
from .status import Status


class Restoration:
    """That program's run, a step at a time."""

    def __init__(self, start: Iterate, strategy_at: Callable[[Iterate], Strategy]) -> None:
        assert isinstance(start.model, SparseModel)
        self._model = start.model
        self._wanted = 0.1 * np.linalg.norm(start.violation)
        general, g = self._model.general, start.local.constraints
        v = -np.sign(g[general]) * start.violation[general]
        functions = Functions(
            _elastic(self._model, 1 / abs(v).max()), np.concatenate([start.z.x, v])
        )
        self._iterate = SparseModel(functions, interior=True).start(functions.start)
        self._strategy = strategy_at(self._iterate)
        self.done = False

    def step(self) -> tuple[Iterate, float] | Status:
        """The next point of the original program, with fresh multipliers."""
        step = advance(self._strategy, self._iterate)
        if not isinstance(step, Step):
            return Status.LOCALLY_INFEASIBLE if step is Status.SOLVED else step
        self._iterate = step.iterate
        reached = self._model.start(step.iterate.z.x[: self._model.functions.n])
        self.done = bool(np.linalg.norm(reached.violation) <= self._wanted)
        return reached, step.length


def _elastic(model: SparseModel, weight: float) -> Program:
    given, n, scales = model.functions, model.functions.n, model.row_scales
    free, eye = np.full(len(scales), np.inf), sparse.eye_array(len(scales))

    # The objective's share of the Hessian is taken out by a difference.
    def hessian(x: Vector, u: Vector) -> sparse.sparray:
        of_constraints = given.hessian(x[:n], scales * u) - given.hessian(x[:n], 0 * u)
        return sparse.block_diag([of_constraints, weight * eye])

    def product(x: Vector, u: Vector, d: Vector) -> Vector:
        both = [given.hessian_times(x[:n], factor * u, d[:n]) for factor in (scales, 0.0)]
        return np.concatenate([both[0] - both[1], weight * d[n:]])

    return Program(
        objective=lambda x: weight * float(x[n:] @ x[n:]) / 2,
        gradient=lambda x: np.concatenate([np.zeros(n), weight * x[n:]]),
        constraints=lambda x: scales * given.constraints(x[:n]) + x[n:],
        jacobian=lambda x: sparse.hstack([sparse.diags_array(scales) @ given.jacobian(x[:n]), eye]),
        hessian=hessian if given.program.hessian else None,
        hessian_product=None if given.program.hessian else product,
        equalities=given.program.equalities,
        lower=np.concatenate([given.lower, -free]),
        upper=np.concatenate([given.upper, free]),
    )
