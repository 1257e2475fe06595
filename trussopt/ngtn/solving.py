"""`solve`: run NGTN on a `Program`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from .convex import ConvexSteps
from .descending import DescendingSteps
from .loop import Run, Step, Strategy, run
from .model import Vector
from .printed import PrintedSteps
from .program import Functions, Program
from .repaired import NgtnSteps
from .residuals import Iterate
from .settings import Settings
from .sparse_model import SparseModel
from .status import Status


@dataclass(frozen=True)
class Record:
    """One iterate, in the program's own units."""

    iteration: int
    kind: str
    """Of the step that led here; "start" at first."""
    length: float
    objective: float
    violation: float
    """TER1 of (4.3): the sum of what the constraints and bounds are missed by."""
    stationarity: float
    """TER2 of (4.4): the largest entry of the Lagrangian's gradient."""
    complementarity: float
    """The largest |u_j g_j| of an inequality."""
    merit: float | None = None
    """F_h of (2.12), where the step's line search measured it."""


@dataclass(frozen=True, eq=False)
class Solution:
    """At a solution, grad f = jacobian^T `multipliers` + `bound_multipliers`."""

    status: Status
    x: Vector
    objective: float
    multipliers: Vector
    bound_multipliers: Vector
    steps: dict[str, int]
    history: list[Record]

    @property
    def iterations(self) -> int:
        return sum(self.steps.values())


Callback = Callable[[Record, Vector, Vector], bool | None]


def solve(
    program: Program,
    start: ArrayLike,
    settings: Settings | None = None,
    callback: Callback | None = None,
) -> Solution:
    """Minimise from `start`, which need not be feasible.

    `callback`(record, x, multipliers) sees every iterate, and ends the run by returning True.
    """
    settings = settings or Settings()
    history: list[Record] = []

    def monitor(step: Step) -> Iterate | Status:
        z = step.iterate.z
        history.append(_record(model, len(history), step))
        stop = callback is not None and callback(history[-1], z.x.copy(), model.multipliers(z.u))
        return Status.STOPPED if stop else step.iterate

    with np.errstate(all="ignore"), threadpool_limits(1, "blas"):
        model = SparseModel(Functions(program, start), interior=settings.algorithm != "paper")
        outcome: Run[Status] = run(
            model.start(), lambda z: _strategy(z, settings), settings.max_iterations, monitor
        )
    z = outcome.iterate.z
    return Solution(
        outcome.ending,
        z.x,
        history[-1].objective,
        model.multipliers(z.u),
        model.bound_multipliers(z.u),
        dict(outcome.steps),
        history,
    )


def _strategy(start: Iterate, settings: Settings) -> Strategy:
    if settings.algorithm == "paper":
        return PrintedSteps(start, settings)
    if settings.algorithm == "ngtn":
        return NgtnSteps(start, settings.tolerance or 1e-8)
    kind = ConvexSteps if settings.algorithm == "convex" else DescendingSteps
    return kind(start, settings.tolerance or 1e-8, settings.fallback or "trust_region")


def _record(model: SparseModel, iteration: int, step: Step) -> Record:
    iterate, scale = step.iterate, model.objective_scale
    violation = iterate.violation.copy()
    violation[model.general] /= model.row_scales
    products = (iterate.z.u * iterate.local.constraints)[iterate.pairs]
    return Record(
        iteration,
        step.kind,
        step.length,
        iterate.local.objective / scale,
        float(violation.sum()),
        float(abs(iterate.stationarity).max() / scale),
        float(abs(products).max(initial=0.0) / scale),
        step.merit,
    )
