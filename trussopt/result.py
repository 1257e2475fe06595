"""A designed truss, with its proof and everything needed to draw and export it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .files import PathLike
from .problem.model import Problem
from .records import Bracing, ChosenSection, Optimum, Stability, Trade

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """The keys of result.json as attributes, for n nodes, m members, k cases and d dimensions."""

    status: str
    objective: str
    value: float
    volume: float
    mass: float | None
    """In kilograms, if the problem has units and the material a weight."""
    lower_bound: float | None
    gap: float | None
    nodes: NDArray[np.float64]
    """(n, d)."""
    members: NDArray[np.intp]
    """(m, 2)."""
    areas: NDArray[np.float64]
    node_ids: list[str] | None
    member_ids: list[str] | None
    cases: list[str]
    weights: NDArray[np.float64]
    self_weight: NDArray[np.float64]
    """(k,): the factor on the bars' weight, which `loads` leaves out."""
    forces: NDArray[np.float64]
    """(k, m), tension positive."""
    utilisation: NDArray[np.float64] | None
    """(m,): the largest stress over its limit."""
    displacements: NDArray[np.float64] | None
    """(k, n, d), like `reactions` and `loads`."""
    reactions: NDArray[np.float64]
    loads: NDArray[np.float64]
    fixed: NDArray[np.bool_]
    """(n, d): the axes along which each node is held."""
    rollers: NDArray[np.intp]
    """(r,) nodes, each also held along its row of the (r, d) `normals`."""
    normals: NDArray[np.float64]
    outline: NDArray[np.float64]
    """(e, 2, d) segments that draw the domain."""
    stability: Stability
    optimum: Optimum | None
    trade: list[Trade] | None
    bracing: Bracing | None
    sections: list[ChosenSection] | None
    candidates: int
    solver: dict[str, Any]
    warnings: list[str]
    problem: Problem

    @property
    def lengths(self) -> NDArray[np.float64]:
        return np.asarray(np.linalg.norm(np.diff(self.nodes[self.members], axis=1)[:, 0], axis=1))

    @property
    def stresses(self) -> NDArray[np.float64]:
        """(k, m), tension positive."""
        return self.forces / self.areas

    def __repr__(self) -> str:
        return f"<Result {self.status}: value {self.value:.6g}, {len(self.members)} members>"

    def summary(self) -> str:
        """The lines that `trussopt design` prints."""
        from .summary import summarise

        return summarise(self)

    def save(self, path: PathLike) -> None:
        """Write the result as JSON."""
        from .result_file import write

        write(self, Path(path))

    def export(self, path: PathLike, *, min_diameter: float = 0.0, scale: float = 1.0) -> list[str]:
        """Write the truss in the format that the extension names, and give any warnings.

        A solid is multiplied by `scale`, and its bars are then at least `min_diameter` thick.
        """
        from .export import Options, export

        return export(self, Path(path), Options(min_diameter, scale))

    def plot(
        self,
        path: PathLike | None = None,
        *,
        deformed: bool = False,
        history: bool = False,
        cases: Sequence[str] | None = None,
        view: tuple[float, float] | None = None,
        kind: str = "layout",
        show: bool = False,
    ) -> "Figure":
        """Draw the truss, a panel for each case, and save it if a path is given.

        `deformed` draws the displaced shape, and `history` adds the solver's convergence. `view` is
        the elevation and azimuth of a 3D picture in degrees. `show` opens a window. The other kinds
        are "simplification" (before, after and the trade) and "mechanism".
        """
        from .plots.figure import deliver
        from .plots.kinds import drawing

        return deliver(drawing(self, kind, deformed, history, cases, view), path, show)


def load_result(path: PathLike) -> Result:
    """Read a result.json."""
    from .result_file import read

    return read(Path(path))
