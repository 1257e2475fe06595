"""The pictures of a sweep: the trade-off, and a contact sheet of its layouts."""

import textwrap
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from trussopt.base.formatting import counted, printable
from trussopt.domain.result import ResultData
from trussopt.post.text.columns import shown
from trussopt.post.text.summary import value_text

from .figure import COMPRESSION, INK, LOAD, MOVING, TENSION, caption, panels
from .layout import bar_colours, draw_bars, line_widths, scene_of

MOST_LAYOUTS = 64
_COLOURS = (TENSION, COMPRESSION, LOAD, MOVING, "#E69F00", "#56B4E9", INK)

Row = dict[str, Any]


def draw_trade_off(
    figure: Figure, title: str, rows: Sequence[Row], keys: list[str], label: str
) -> None:
    """The value and the bars against the first key, with a line for each choice of the others."""
    figure.set_size_inches(9, 4.2)
    grid, series = figure.subplots(1, 2), defaultdict(list)
    for row in rows:
        series[", ".join(f"{key} = {shown(row[key])}" for key in keys[1:])].append(row)
    numeric = all(type(row[keys[0]]) in (int, float) for row in rows)
    for number, (name, own) in enumerate(series.items()):
        own = sorted(own, key=lambda row: row[keys[0]]) if numeric else own
        across = [row[keys[0]] if numeric else shown(row[keys[0]]) for row in own]
        style = {"color": _COLOURS[number % 7], "marker": "os^Dv"[number % 5], "label": name}
        for axes, column in zip(grid, ("value", "bars"), strict=True):
            axes.plot(across, [np.nan if r[column] is None else r[column] for r in own], **style)
    grid[0].set(xlabel=printable(keys[0]), ylabel=label)
    grid[1].set(xlabel=printable(keys[0]), ylabel="bars", ylim=(0, None))
    if 1 < len(series) <= 12:
        handles, names = grid[0].get_legend_handles_labels()
        figure.legend(handles, names, loc="outside lower center", ncols=2, frameon=False)
    failed = sum(row["value"] is None for row in rows)
    figure.suptitle(
        printable(title)[:100] + f" ({failed} of {len(rows)} gave no truss)" * bool(failed),
        fontsize=10,
    )


def draw_contact_sheet(
    figure: Figure,
    title: str,
    rows: Sequence[Row],
    keys: list[str],
    load: Callable[[Row], ResultData | None],
) -> None:
    """Each truss is coloured by its first case."""
    results = [load(row) for row in rows[:MOST_LAYOUTS]]
    scenes = [scene_of(result, None) if result else None for result in results]
    grid = panels(
        figure, len(results), float(np.median([s.aspect for s in scenes if s] or [0.6])) + 0.1
    )
    for axes, row, result, scene in zip(grid, rows, results, scenes, strict=False):
        lines = [
            ", ".join(f"{key.split('.')[-1]} {shown(row[key])}" for key in keys),
            row["status"],
        ]
        if result and scene:
            ends = result.nodes[result.members]
            scene.draw(axes, 0, "", dimensions=False)
            draw_bars(
                axes, scene, ends, bar_colours(result)[0], line_widths(axes, ends, result.areas), 2
            )
            lines[1] = f"{result.problem._measure.name} {value_text(result.problem, result.value)}"
            lines[1] += ", stopped" * (result.status == "stopped")
        axes.set_axis_off()
        axes.set_title(
            "\n".join([*textwrap.wrap(f"{row['design']}: {lines[0]}", 42, max_lines=2), lines[1]]),
            fontsize=8,
        )
    first = f"the first {MOST_LAYOUTS} of " * (len(rows) > MOST_LAYOUTS)
    kinds = {"tension": TENSION, "compression": COMPRESSION}
    legend = [Line2D([], [], color=colour, lw=3, label=name) for name, colour in kinds.items()]
    caption(figure, title, first + counted(len(rows), "design"), [*legend])
