"""Pictures of a problem that has no result: as it is set up, and as it collapses."""

import numpy as np
from matplotlib.figure import Figure

from ground_structures import ListedBars
from ground_structures.arrays import Floats
from trussopt.base.formatting import counted
from trussopt.domain.problem.model import ProblemData
from trussopt.domain.structure.model import Structure

from .figure import IDLE, MOST_PANELS, caption, panels
from .layout import draw_bars
from .mechanism import draw_motion
from .scene import Scene


def draw_setup(figure: Figure, problem: ProblemData, structure: Structure) -> None:
    points, candidates = structure.points, structure.candidates
    scene, names = _scene(problem, structure), structure.scenarios.names[:MOST_PANELS]
    dot = float(np.clip(40 / np.sqrt(len(points)), 0.5, 3))
    for case, axes in enumerate(panels(figure, len(names), scene.aspect)):
        scene.draw(axes, case, names[case])
        axes.plot(*scene.flat(points).T, "o", color=IDLE, ms=dot, mew=0, zorder=1)
        if isinstance(candidates, ListedBars):
            draw_bars(axes, scene, points[candidates.members()], IDLE, np.ones(candidates.count), 1)
    subtitle = f"{counted(len(points), 'node')}, {counted(candidates.count, 'candidate bar')}"
    caption(figure, problem.title, subtitle, scene.legend())


def draw_collapse(
    figure: Figure, problem: ProblemData, structure: Structure, case: int, motion: Floats
) -> None:
    text = f"the mechanism that '{structure.scenarios.names[case]}' sets going"
    draw_motion(
        figure, _scene(problem, structure), structure.candidates.members(), motion, case, text
    )


def _scene(problem: ProblemData, structure: Structure) -> Scene:
    loads = structure.scenarios.loads
    return Scene(problem, structure.points, structure.outline, structure.supports, loads)
