"""`check`: lay a problem out and look at it, without solving it."""

from typing import TYPE_CHECKING

from .files import PathLike
from .formulations import FORMULATIONS
from .phrases import counted
from .problem.model import Problem
from .problem.reader import as_problem
from .structure import Structure, lay_out
from .summary import table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Check:
    """A problem on its ground structure."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.nodes = structure.points
        self.candidates = structure.candidates.count
        self.warnings = structure.warnings

    def summary(self) -> str:
        """The lines that `trussopt check` prints."""
        structure = self._structure
        rows = {
            "nodes": f"{len(self.nodes):,} in {self.nodes.shape[1]}D",
            "candidates": f"{self.candidates:,}",
            "supports": counted(int(structure.fixed.any(axis=1).sum()), "node"),
            "load cases": ", ".join(structure.cases),
        }
        return table(structure.problem.title, rows)

    def plot(self, path: PathLike | None = None, *, show: bool = False) -> "Figure":
        """Draw the domain, nodes, supports and loads, and save them if a path is given."""
        from .plots.figure import deliver
        from .plots.setup import draw_setup

        return deliver(lambda figure: draw_setup(figure, self._structure), path, show)

    def _verify(self) -> None:
        FORMULATIONS[self._structure.problem.design.objective](self._structure)


def check(problem: Problem) -> Check:
    """Raise the errors that `design` would raise before its first step, or describe the problem."""
    found = Check(lay_out(as_problem(problem)))
    found._verify()
    return found
