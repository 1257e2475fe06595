"""`check`: lay a problem out and look at it, without solving it."""

from typing import TYPE_CHECKING

from .designing import prepared
from .files import PathLike
from .formulations import formulation_for
from .phrases import counted, listed
from .problem.model import Problem
from .problem.reader import as_problem
from .structure import Structure
from .structure.load_paths import carrying_members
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
            "supports": counted(int(structure.supports.held.sum()), "node"),
            "load cases": listed(structure.loading.names),
        }
        return table(structure.problem.title, rows)

    def plot(self, path: PathLike | None = None, *, show: bool = False) -> "Figure":
        """Draw the domain, nodes, supports and loads, and save them if a path is given."""
        from .plots.figure import deliver
        from .plots.setup import draw_setup

        return deliver(lambda figure: draw_setup(figure, self._structure), path, show)

    def _verify(self) -> None:
        design = self._structure.problem.design
        (carrying_members if design.objective == "sizing" else formulation_for(design))(
            self._structure
        )


def check(problem: Problem) -> Check:
    """Raise the errors that `design` would raise before its first step, or describe the problem."""
    found = Check(prepared(as_problem(problem)))
    found._verify()
    return found
