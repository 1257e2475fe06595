"""How a run ends."""

from enum import Enum


class Status(Enum):
    SOLVED = "solved"
    ITERATION_LIMIT = "iteration limit"
    STALLED = "stalled"
    LOCALLY_INFEASIBLE = "locally infeasible"
    UNBOUNDED = "unbounded"
    NOT_A_NUMBER = "not a number"
    STOPPED = "stopped"
    PAPER_TESTS_ONLY = "paper's tests only"

    @property
    def remedy(self) -> str:
        """What happened, and what to try."""
        return _REMEDIES[self]


_REMEDIES = {
    Status.SOLVED: "The Kuhn-Tucker conditions hold to the tolerance.",
    Status.ITERATION_LIMIT: (
        "The iterations ran out. Raise max_iterations, start nearer a solution, or scale the "
        "variables to be near 1."
    ),
    Status.STALLED: (
        "No step makes progress. Test the derivatives with check_derivatives, or loosen the "
        "tolerance."
    ),
    Status.LOCALLY_INFEASIBLE: (
        "No nearby point misses the constraints by less. Try another start, or look for "
        "constraints that contradict each other."
    ),
    Status.UNBOUNDED: (
        "The objective falls without limit over feasible points. Add the missing bound or "
        "constraint."
    ),
    Status.NOT_A_NUMBER: (
        "A function or derivative is not finite at the last point. Start where all are defined, "
        "and add bounds that keep x there."
    ),
    Status.STOPPED: "The callback ended the run. Start again from x to go on.",
    Status.PAPER_TESTS_ONLY: (
        "Tests (4.3) and (4.4) pass, but a multiplier is negative or belongs to a slack "
        "constraint, so this is no Kuhn-Tucker point. Use the default algorithm."
    ),
}
