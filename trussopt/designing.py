"""`design`: from a problem to a result."""

from collections.abc import Callable

from threadpoolctl import threadpool_limits

from .errors import InputError
from .layout.printed import as_printed
from .layout.search import Search
from .problem.model import Problem
from .problem.reader import as_problem
from .reporting import report
from .result import Result
from .structure import lay_out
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
        structure = lay_out(problem)
        if solver == "paper":
            return report(structure, as_printed(structure, alpha, watch), watch)
        return report(structure, Search(structure, watch).run(), watch)
