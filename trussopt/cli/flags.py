"""The arguments and flags that several commands share."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from trussopt.post.export import WRITERS

OUTPUT, PICTURE, SOLID, SOLVER = "Output", "Picture", "Solids (stl, 3mf, obj)", "Solver"


def flag(
    name: str, text: str, panel: str | None = None, value: str | None = None, **more: Any
) -> Any:
    return typer.Option(
        name, help=text, rich_help_panel=panel, metavar=value, show_default=False, **more
    )


def argument(name: str, text: str, **more: Any) -> Any:
    """Whether a file can be read is for its reader to say."""
    return typer.Argument(metavar=name, help=text, show_default=False, readable=False, **more)


def out(default: str) -> Any:
    return flag(
        "--out", f"The folder to write to. Default: {default}.", OUTPUT, "DIR", readable=False
    )


def _finite(angles: tuple[float, float] | None) -> tuple[float, float] | None:
    if angles and not all(map(math.isfinite, angles)):
        raise typer.BadParameter("give two angles in degrees.")
    return angles


ProblemFile = Annotated[Path, argument("PROBLEM", "A problem file, TOML or JSON.")]
ResultFile = Annotated[Path, argument("RESULT", "A result.json, or the folder that holds it.")]
Out = Annotated[Path | None, out("NAME-out for NAME.toml")]
Export = Annotated[
    list[str] | None,
    flag("--export", f"Also write these formats: {', '.join(WRITERS)}.", OUTPUT, "EXT,..."),
]
Workers = Annotated[
    int | None, flag("--workers", "Processes. Default: one for each core.", SOLVER, "N")
]
Scheduler = Annotated[
    str | None, flag("--scheduler", "Run on this Dask cluster.", SOLVER, "ADDRESS")
]
Quiet = Annotated[bool, flag("--quiet", "Print only warnings and errors.", OUTPUT)]
NoPlot = Annotated[bool, flag("--no-plot", "Draw no picture.", PICTURE)]
Show = Annotated[bool, flag("--show", "Open the picture in a window.", PICTURE)]
View = Annotated[
    tuple[float, float] | None,
    flag(
        "--view",
        "Where a 3D truss is seen from, in degrees. Default: 20 -62.",
        PICTURE,
        "ELEVATION AZIMUTH",
        callback=_finite,
    ),
]
Deformed = Annotated[bool, flag("--deformed", "Draw the deformed shape.", PICTURE)]
History = Annotated[bool, flag("--history", "Add the convergence history.", PICTURE)]
Scale = Annotated[
    float, flag("--scale", "Multiply a solid's size; printers read millimetres.", SOLID, "S")
]
MinDiameter = Annotated[
    float, flag("--min-diameter", "Of a solid's bars, after scaling.", SOLID, "D")
]


@dataclass(frozen=True)
class OutputFlags:
    """Those of `design` and `analyze`."""

    export: list[str]
    scale: float
    min_diameter: float
    no_plot: bool
    quiet: bool
    show: bool
    view: tuple[float, float] | None
    history: bool = False
