"""The picture of a result."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter, MaxNLocator

from ground_structures.arrays import Floats

from ..errors import InputError
from ..phrases import counted, suggestion
from ..result import Result
from ..summary import value_name, verdict
from .figure import COMPRESSION, FAINT, IDLE, INK, TENSION, caption, panels
from .scene import Scene

# Line widths in points.
_THICKEST, _THINNEST = 6.0, 0.25
# The largest displacement is drawn as this share of the picture's diagonal.
_DEFLECTION = 0.06


def draw_result(
    figure: Figure,
    result: Result,
    deformed: bool,
    history: bool,
    names: Sequence[str] | None,
    view: tuple[float, float] | None,
) -> None:
    cases = _chosen(result, names)
    scene = Scene(result.nodes, result.outline, result.fixed, result.loads, view)
    subtitle = (
        f"{value_name(result)} {result.value:.5g}, {counted(len(result.members), 'bar')}, "
        f"{verdict(result)}"
    )
    shapes = np.broadcast_to(result.nodes, result.loads.shape)
    if deformed:
        if result.displacements is None:
            raise InputError(
                "this result has no displacements. Give the material a youngs_modulus."
            )
        factor = _DEFLECTION * scene.size / np.linalg.norm(result.displacements, axis=2).max()
        factor = float(f"{factor:.2g}")
        shapes = shapes + factor * result.displacements
        scene.include(shapes)
        subtitle += f"; displacements drawn {factor:g} times"

    grid = panels(figure, len(cases), scene.aspect, footer=history)
    scale = min(1.0, max(figure.get_size_inches() * grid[0].get_position().size) / 5.5)
    widths = np.maximum(
        _THICKEST * scale * _boldness(result) * result.areas / result.areas.max(), _THINNEST
    )
    colours = _colours(result)
    for axes, case in zip(grid, cases, strict=False):
        scene.draw(axes, case, result.cases[case] if len(result.cases) > 1 else "", shapes[case])
        if deformed:
            draw_bars(axes, scene, result.nodes[result.members], FAINT, np.minimum(widths, 0.6), 1)
        draw_bars(axes, scene, shapes[case][result.members], colours[case], widths, 2)
    if history:
        _draw_history(grid[-1], result)

    kinds = {"tension": TENSION, "compression": COMPRESSION, "no force": IDLE}
    legend: list[Artist] = [
        Line2D([], [], color=colour, lw=3, label=name)
        for name, colour in kinds.items()
        if colour != IDLE or (colours[cases] == IDLE).any()
    ]
    caption(figure, result.problem.title, subtitle, legend + scene.legend())


def draw_bars(
    axes: Axes, scene: Scene, ends: Floats, colours: object, widths: Floats, layer: int
) -> None:
    """Far bars first in 3D; in 2D thin ones first, so that the thick ones stay whole."""
    order = np.argsort(scene.depth(ends.mean(axis=1)) if scene.spatial else widths, kind="stable")
    lines = LineCollection(
        list(scene.flat(ends[order])),
        colors=list(np.broadcast_to(np.asarray(colours), len(ends))[order]),
        linewidths=widths[order],
        capstyle="round",
        zorder=layer,
    )
    axes.add_collection(lines, autolim=False)


def _boldness(result: Result) -> float:
    """Thinner lines where many bars are thick, or they would merge into a blot."""
    ink = result.lengths @ result.areas / result.areas.max()
    return float(min(1.0, np.sqrt(5 * np.linalg.norm(np.ptp(result.nodes, axis=0)) / ink)))


def _colours(result: Result) -> np.typing.NDArray[np.str_]:
    stresses = result.stresses
    idle = abs(stresses) <= 1e-3 * abs(stresses).max(axis=1, keepdims=True)
    return np.where(idle, IDLE, np.where(stresses > 0, TENSION, COMPRESSION))


def _chosen(result: Result, names: Sequence[str] | None) -> list[int]:
    names = [names] if isinstance(names, str) else names or result.cases
    for name in names:
        if name not in result.cases:
            raise InputError(f"there is no case '{name}'. {suggestion(name, result.cases)}")
    return [result.cases.index(name) for name in names]


def _draw_history(axes: Axes, result: Result) -> None:
    history = result.solver.get("history", [])
    axes.semilogy([max(step["gap"], 1e-12) for step in history], color=INK, marker=".")
    axes.axhline(result.problem.design.tolerance, color=IDLE, ls="--", lw=0.8)
    axes.set(xlabel="step", ylabel="estimated gap (dashed: tolerance)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(LogFormatter(labelOnlyBase=True))
    bars = axes.twinx()
    bars.plot([step["working_bars"] for step in history], color=TENSION)
    bars.set_ylabel("working bars", color=TENSION)
    bars.set_ylim(bottom=0)
