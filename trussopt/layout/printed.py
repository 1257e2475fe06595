"""A design by the algorithm as printed, on (4.2) as printed, with the true gap of what it gives."""

from collections import Counter

import numpy as np

from ground_structures.arrays import Floats

from .. import ngtn
from ..errors import InputError
from ..formulations.dual import DualProgram
from ..formulations.literal import LiteralProblem
from ..formulations.state import DualState
from ..formulations.stiffness import Stiffness
from ..ngtn.residuals import Iterate
from ..problem.model import refusal
from ..structure import Structure
from ..watch import Watch
from .finishing import best_thinned
from .search import ROUNDING, Found, stopped_empty

_MOST_BARS = 20_000
_MOST_STEPS = 200


def as_printed(structure: Structure, alpha: float | None, watch: Watch) -> Found:
    alpha = 0.5 if alpha is None else alpha
    if not 0 < alpha < 1:
        raise InputError(f"alpha is {alpha}, and (4.2) needs it between 0 and 1. Try 0.5.")
    design = structure.problem.design
    plain = not (structure.loading.heavy or structure.mirrors or len(structure.supports.rollers))
    if (design.objective, design.combine) != ("stiffness", "weighted") or not plain:
        text = (
            "the paper's solver finds the least weighted compliance only, without self-weight, "
            "symmetry or inclined rollers. Use the default solver."
        )
        raise refusal(structure.problem, ("design",), text)
    if structure.candidates.count > _MOST_BARS:
        raise refusal(
            structure.problem,
            (),
            f"the paper's solver works on all {structure.candidates.count:,} candidates at once, "
            f"and takes {_MOST_BARS:,} at most. Use a coarser grid, or the default solver.",
        )
    formulation = Stiffness(structure, every_bar=True)
    dual = DualProgram(formulation, formulation.first_members)
    n, m = dual.bars.unknowns, len(dual.members)
    most = np.full(m, float(m)) if dual.room is None else dual.least + dual.room
    literal = LiteralProblem(
        dual.bars.strain_matrix(), -dual.costs[:n], m, np.column_stack([dual.least, most])
    )

    def state_at(x: Floats, multipliers: Floats) -> DualState:
        """Its tests let volumes be negative; these become very thin."""
        z = dual.point(np.append(x[:n], 1.0), np.ones(m), np.ones(m), 1.0)
        dual.split_rows(z.u)[1][0] = np.maximum(literal.volumes(multipliers) - dual.least, 1e-6)
        return DualState(Iterate(dual, z))

    def bound_at(state: DualState) -> float:
        return formulation.lower_bound(state, None) * (1 - ROUNDING) if state.work else 0.0

    def watched(record: ngtn.Record, x: Floats, multipliers: Floats) -> bool:
        state = state_at(x, multipliers)
        truss = formulation.realise(state, np.arange(m))
        watch.report(1 - bound_at(state) / truss.value if truss else 1.0, m)
        return bool(watch.ending())

    settings = ngtn.Settings(algorithm="paper", max_iterations=_MOST_STEPS)
    solution = ngtn.solve(literal.program(alpha), np.zeros(n + 1 + m), settings, watched)
    state = state_at(solution.x, solution.multipliers)
    passed = solution.status in (ngtn.Status.SOLVED, ngtn.Status.PAPER_TESTS_ONLY)
    if (truss := best_thinned(state, bound_at(state))) is None:
        raise stopped_empty(solution.status.value)
    return Found(
        truss,
        bound_at(state),
        Counter(solution.steps),
        m,
        watch.ending() or ("the paper's tests passed" if passed else solution.status.value),
        f"NGTN as printed, alpha {alpha:g}",
    )
