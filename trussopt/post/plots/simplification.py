"""The optimum beside the simplified truss, and what each bar fewer has cost."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from trussopt.base.errors import InputError
from trussopt.base.formatting import counted
from trussopt.domain.result import ResultData, Trade
from trussopt.post.text.summary import value_text

from .figure import COMPRESSION, IDLE, INK, caption, panels
from .layout import draw_bars, line_widths, scene_of


def draw_simplification(
    figure: Figure, result: ResultData, view: tuple[float, float] | None
) -> None:
    optimum, problem = result.optimum, result.problem
    if optimum is None or result.trade is None:
        raise InputError(
            "this truss was not simplified. Add a table [simplify] and design it again."
        )
    scene = scene_of(result, view)
    *grid, last = panels(figure, 2, scene.aspect, footer=True)
    trusses = {
        "before": (
            np.array(optimum.nodes)[optimum.members],
            np.array(optimum.areas),
            optimum.value,
        ),
        "after": (result.nodes[result.members], result.areas, result.value),
    }
    for axes, (name, (ends, areas, value)) in zip(grid, trusses.items(), strict=True):
        scene.draw(axes, 0, f"{name}: {counted(len(areas), 'bar')}, {value_text(problem, value)}")
        draw_bars(axes, scene, ends, INK, line_widths(axes, ends, areas), 2)
    _draw_trade(last, result, result.trade, optimum.value)
    caption(figure, problem.title, "simplification", scene.legend())


def _draw_trade(axes: Axes, result: ResultData, trade: list[Trade], best: float) -> None:
    allowed = 100 * (result.problem.simplify.max_increase if result.problem.simplify else 0.0)
    points = np.array([(each.bars, 100 * (each.value / best - 1)) for each in trade])
    axes.semilogx(
        *points[points[:, 1] <= 3 * allowed + 1].T, color=INK, marker=".", label="best tried"
    )
    axes.plot(*points[[each.chosen for each in trade]].T, "o", color=COMPRESSION, label="chosen")
    axes.axhline(allowed, color=IDLE, ls="--", lw=0.8, label="max_increase")
    axes.set(
        xlabel="bars, with joints at crossings",
        ylabel=f"{result.problem._measure.name}\nover the optimum [%]",
    )
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(frameon=False)
