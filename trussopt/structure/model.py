"""What a problem is once its places have become nodes."""

from dataclasses import dataclass

from ground_structures import Candidates
from ground_structures.arrays import Bools, Floats

from ..problem.model import Problem


@dataclass(frozen=True)
class Structure:
    """In the user's units, for n nodes in d dimensions and k load cases."""

    problem: Problem
    candidates: Candidates
    outline: Floats
    """(e, 2, d) segments that draw the domain; none for a given truss."""
    fixed: Bools
    """(n, d)."""
    cases: list[str]
    weights: Floats
    """(k,)."""
    loads: Floats
    """(k, n, d)."""
    warnings: list[str]

    @property
    def points(self) -> Floats:
        return self.candidates.points
