"""The picture of a problem before it is solved."""

import numpy as np
from matplotlib.figure import Figure

from ground_structures import ListedBars

from ..phrases import counted
from ..structure import Structure
from .figure import IDLE, caption, panels
from .layout import draw_bars
from .scene import Scene


def draw_setup(figure: Figure, structure: Structure) -> None:
    points, candidates = structure.points, structure.candidates
    scene = Scene(points, structure.outline, structure.fixed, structure.loads)
    dot = float(np.clip(40 / np.sqrt(len(points)), 0.5, 3))
    for case, axes in enumerate(panels(figure, len(structure.cases), scene.aspect)):
        scene.draw(axes, case, structure.cases[case], points)
        axes.plot(*scene.flat(points).T, "o", color=IDLE, ms=dot, mew=0, zorder=1)
        if isinstance(candidates, ListedBars):
            draw_bars(axes, scene, points[candidates.members()], IDLE, np.ones(candidates.count), 1)
    subtitle = f"{counted(len(points), 'node')}, {counted(candidates.count, 'candidate bar')}"
    caption(figure, structure.problem.title, subtitle, scene.legend())
