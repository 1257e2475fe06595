"""`design`: from a problem to a result."""

from collections.abc import Callable

from threadpoolctl import threadpool_limits

from trussopt.base.errors import InputError
from trussopt.base.run_control import Progress, RunControl
from trussopt.formulations import formulation_for
from trussopt.optimise.searches import optimum

from .assembly import assemble_result
from .problem import Problem, as_problem, prepared
from .result import Result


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
    A truss that fails a check which the problem asks for has the status "failed_checks".
    Raises `InputError` for a wrong problem, and `InfeasibleError` if no truss can carry the loads.
    """
    problem = as_problem(problem)
    if solver not in ("default", "paper"):
        raise InputError(f"there is no solver {solver!r}. Use 'default' or 'paper'.")
    if alpha is not None and solver != "paper":
        raise InputError("alpha belongs to the paper's solver. Choose that solver, or drop alpha.")
    control = RunControl(problem.design.time_limit, progress)
    # BLAS's idle threads spin on the cores that the factorisation and the pricing need.
    warnings: list[str] = []
    with (
        control.catching_interrupts(),
        threadpool_limits(1, "blas"),
        problem._source.locating(warnings),
    ):
        (structure, warnings[:]), formulation = prepared(problem), formulation_for(problem.design)
        formulation.check_fits(structure, control)
        if solver == "paper":
            from trussopt.optimise.layout.printed import optimise_as_printed

            found = optimise_as_printed(structure, formulation, alpha, control)
        else:
            found = optimum(structure, formulation, control)
        found = found.judged(problem.design.tolerance)
        asked = problem.simplify or problem.design.brace or structure.requirements.catalogue
        if asked or formulation.elastic:
            from trussopt.optimise.finishing.stages import finished

            found = finished(found, formulation, problem, control)
        return assemble_result(problem, found, structure, warnings, control)
