"""The picture of a truss that can move without stretching a bar."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import InputError
from trussopt.base.formatting import counted
from trussopt.domain.result import ResultData

from .figure import FAINT, INK, MOVING, caption, panels
from .layout import draw_bars, scene_of
from .scene import Scene

# The largest movement, as a share of the picture's diagonal.
_MOVEMENT = 0.05


def draw_mechanisms(figure: Figure, result: ResultData, view: tuple[float, float] | None) -> None:
    stability = result.stability
    if stability.motion is None:
        raise InputError("this truss has no mechanism to draw. Draw its layout.")
    text = f"{counted(stability.mechanisms, 'mechanism')} that these loads do not set going"
    text += ", drawn as one mixture" * (stability.mechanisms > 1)
    draw_motion(figure, scene_of(result, view), result.members, np.array(stability.motion), 0, text)


def draw_motion(
    figure: Figure, scene: Scene, members: Ints, motion: Floats, case: int, text: str
) -> None:
    moved, ones = scene.nodes + _MOVEMENT * scene.size * motion, np.ones(len(members))
    scene.include(moved[None])
    axes = panels(figure, 1, scene.aspect)[0]
    scene.draw(axes, case, "", moved)
    draw_bars(axes, scene, scene.nodes[members], FAINT, ones, 1)
    draw_bars(axes, scene, moved[members], INK, 1.2 * ones, 2)
    free = np.linalg.norm(motion, axis=1) > 1e-3
    axes.plot(*scene.flat(moved[free]).T, "o", color=MOVING, ms=5, zorder=3)
    legend = [
        Line2D([], [], color=FAINT, label="at rest"),
        Line2D([], [], color=MOVING, marker="o", ls="", label="free to move"),
    ]
    caption(figure, scene.problem.title, text, [*legend, *scene.legend()])
