"""A design from (4.2) as printed, perturbation and all, with the true gap of what it gives."""

from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats
from trussopt import ngtn
from trussopt.base.errors import InputError, StoppedError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.structure.model import Structure
from trussopt.formulations.layout import LayoutFormulation
from trussopt.formulations.problem_4_2 import DualProgram, as_printed
from trussopt.formulations.state import DualState, central_point
from trussopt.ngtn.residuals import Iterate
from trussopt.optimise.methods import INTERIOR, NGTN

from .attempt import ROUNDING
from .thin_bars import best_unfinished

_MOST_BARS = 500_000
_CONVERGED = "the perturbed problem is solved"
_SETTINGS = {
    "paper": ngtn.Settings(algorithm="paper", max_iterations=200),
    "ngtn": ngtn.Settings(algorithm="ngtn", max_iterations=400),
    "interior": ngtn.Settings(algorithm="convex", max_iterations=400),
}


def solve_perturbed(
    structure: Structure, formulation: LayoutFormulation, control: RunControl
) -> Design:
    """The default solver takes the paper's method, and interior steps if that does not converge."""
    if not formulation.states_4_2(structure):
        text = (
            "problem (4.2) is the least weighted compliance without self-weight, and only it has "
        )
        raise InputError.at(("design",), f"{text}an alpha, or the paper's solver. Use another.")
    if structure.candidates.count > _MOST_BARS:
        text = f"problem (4.2) as printed holds all {structure.candidates.count:,} candidates at "
        raise InputError.at((), f"{text}once, and the limit is {_MOST_BARS:,}. Use a coarser grid.")
    if control.solver != "default":
        return _solved(structure, formulation, control, control.solver)
    design = _solved(structure, formulation, control, "ngtn")
    if design.ending == _CONVERGED or control.ending():
        return design
    again = _solved(structure, formulation, control, "interior")
    return replace(again, steps=design.steps + again.steps, solver=design.solver)


def _solved(
    structure: Structure, formulation: LayoutFormulation, control: RunControl, solver: str
) -> Design:
    alpha, method = control.alpha or 0.5, INTERIOR if solver == "interior" else NGTN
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
        control.report(
            1 - bound_at(state) / truss.value if truss else 1.0,
            m,
            method.kind(record.kind),
            record.merit,
        )
        return bool(control.ending())

    program = as_printed(scaled.bars, -scaled.costs[:n], m, L, U, alpha)
    solution = ngtn.solve(program, np.zeros(n + 1 + m), _SETTINGS[solver], after_step)
    state = state_at(solution.x, solution.multipliers)
    endings = {
        ngtn.Status.SOLVED: _CONVERGED,
        ngtn.Status.PAPER_TESTS_ONLY: "the paper's tests passed",
    }
    name = "NGTN as printed" if solver == "paper" else method.name
    if (truss := best_unfinished(dual, state, bound_at(state))) is None:
        raise StoppedError.without_truss(solution.status.value)
    return Design(
        truss,
        lower_bound=bound_at(state),
        ending=control.ending() or endings.get(solution.status, solution.status.value),
        steps=method.counted(solution.steps),
        solver={
            "method": f"{name}, alpha {alpha:g}",
            "working_bars": m,
            "perturbed_value": dual.value(solution.objective),
        },
    )
