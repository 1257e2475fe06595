"""A design by the algorithm as printed, on (4.2) as printed, with the true gap of what it gives."""

from collections import Counter

import numpy as np

from ground_structures.arrays import Floats
from trussopt import ngtn
from trussopt.base.errors import InputError, StoppedError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.structure.model import Structure
from trussopt.formulations.base import Formulation
from trussopt.formulations.problem_4_2 import DualProgram, as_printed
from trussopt.formulations.state import DualState, central_point
from trussopt.formulations.stiffness import Stiffness
from trussopt.ngtn.residuals import Iterate

from .search import ROUNDING
from .thin_bars import best_unfinished

_MOST_BARS = 20_000
_MOST_STEPS = 200


def optimise_as_printed(
    structure: Structure, formulation: Formulation, alpha: float | None, control: RunControl
) -> Design:
    alpha = 0.5 if alpha is None else alpha
    if not 0 < alpha < 1:
        raise InputError(f"alpha is {alpha}, and (4.2) needs it between 0 and 1. Try 0.5.")
    special = structure.scenarios.has_self_weight or structure.mirrors
    if type(formulation) is not Stiffness or special or len(structure.supports.rollers):
        raise InputError.at(
            ("design",),
            "the paper's solver finds the least weighted compliance only, without self-weight, "
            "symmetry or inclined rollers. Use the default solver.",
        )
    if structure.candidates.count > _MOST_BARS:
        raise InputError.at(
            (),
            f"the paper's solver works on all {structure.candidates.count:,} candidates at once, "
            f"and takes {_MOST_BARS:,} at most. Use a coarser grid, or the default solver.",
        )

    dual = formulation.dual(structure, every_bar=True)
    scaled = DualProgram(dual, dual.first_members)
    n, m, L = scaled.bars.dofs.size, len(scaled.members), scaled.L
    U = np.full(m, float(m)) if scaled.volume_range is None else L + scaled.volume_range

    def state_at(x: Floats, u: Floats) -> DualState:
        """Its tests let volumes be negative; these become very thin."""
        z = central_point(scaled, np.append(x[:n], 1.0), np.ones(m), np.ones(m), 1.0)
        scaled.split_rows(z.u)[1][0] = np.maximum(u[::2] * L + u[1::2] * U - L, 1e-6)
        return DualState(Iterate(scaled, z))

    def bound_at(state: DualState) -> float:
        return dual.lower_bound(state, None) * (1 - ROUNDING) if state.work else 0.0

    def after_step(record: ngtn.Record, x: Floats, multipliers: Floats) -> bool:
        state = state_at(x, multipliers)
        truss = dual.truss(state, np.arange(m))
        control.report(1 - bound_at(state) / truss.value if truss else 1.0, m)
        return bool(control.ending())

    program = as_printed(scaled.bars, -scaled.costs[:n], m, L, U, alpha)
    settings = ngtn.Settings(algorithm="paper", max_iterations=_MOST_STEPS)
    solution = ngtn.solve(program, np.zeros(n + 1 + m), settings, after_step)
    state = state_at(solution.x, solution.multipliers)
    passed = solution.status in (ngtn.Status.SOLVED, ngtn.Status.PAPER_TESTS_ONLY)
    if (truss := best_unfinished(dual, state, bound_at(state))) is None:
        raise StoppedError.without_truss(solution.status.value)
    return Design(
        structure,
        truss,
        lower_bound=bound_at(state),
        ending=control.ending()
        or ("the paper's tests passed" if passed else solution.status.value),
        steps=Counter(solution.steps),
        solver={"method": f"NGTN as printed, alpha {alpha:g}", "working_bars": m},
    )
