"""`design`: from a problem to a result."""

from collections.abc import Callable
from dataclasses import replace

from threadpoolctl import threadpool_limits

from .errors import InputError
from .layout.driver import best_layout
from .layout.search import Found
from .problem.model import Problem
from .problem.needs import check_needs
from .problem.reader import as_problem
from .reporting import Outcome, report
from .result import Result
from .structure import Structure, lay_out
from .watch import Progress, Watch


def design(
    problem: Problem,
    *,
    progress: Callable[[Progress], None] | None = None,
    solver: str = "default",
    alpha: float | None = None,
) -> Result:
    """The best truss for `problem`. `progress` is called at every step.

    `solver="paper"` runs NGTN as printed, with the perturbation `alpha` (0.5 unless given).
    The time limit and a first Ctrl-C give the best truss so far, with the status "stopped".
    Raises `InputError` for a wrong problem, and `InfeasibleError` if no truss can carry the loads.
    """
    problem = as_problem(problem)
    if solver not in ("default", "paper"):
        raise InputError(f"there is no solver {solver!r}. Use 'default' or 'paper'.")
    if alpha is not None and solver != "paper":
        raise InputError("alpha belongs to the paper's solver. Choose that solver, or drop alpha.")
    watch = Watch(problem.design.time_limit, progress)
    # BLAS's idle threads spin on the cores that the factorisation and the pricing need.
    with watch.catching_interrupts(), threadpool_limits(1, "blas"):
        structure = prepared(problem)
        found = _optimised(structure, solver, alpha, watch)
        outcome = _judged(structure, found)
        if problem.simplify or problem.design.brace or problem.sections.catalogue:
            from .building.stages import made_buildable

            outcome = made_buildable(outcome, watch)
        record = {"method": found.method, "working_bars": found.working_bars}
        if found.governing is not None:
            record["governing_cases"] = found.governing
        return report(outcome, structure, record, watch)


def prepared(problem: Problem) -> Structure:
    warnings = check_needs(problem)
    structure = lay_out(problem)
    return replace(structure, warnings=structure.warnings + warnings)


def _optimised(structure: Structure, solver: str, alpha: float | None, watch: Watch) -> Found:
    if solver == "paper":
        from .layout.printed import as_printed

        return as_printed(structure, alpha, watch)
    if structure.problem.design.objective == "sizing":
        from .sizing.search import Sizing

        return Sizing(structure, watch).run()
    return best_layout(structure, watch)


def _judged(structure: Structure, found: Found) -> Outcome:
    """Only a bound makes a truss optimal."""
    bound, status, ending = found.lower_bound, "stopped", found.ending
    if bound is None:
        status = "locally_optimal" if ending == "solved" else status
    elif 1 - bound / found.truss.value <= structure.problem.design.tolerance:
        status, ending = "optimal", "solved"
    elif ending == "solved":
        ending = "rounding"
    return Outcome(structure, found.truss, status, bound, ending, found.steps)
