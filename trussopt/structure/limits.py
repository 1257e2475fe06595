"""The stress limits of each member, and which members share one area."""

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.parts import connected_parts

from ..problem.ids import member_numbering
from ..problem.materials import Material
from ..problem.model import Problem
from ..problem.tables import Group
from .mirrors import bar_images
from .model import Structure


def _grouped(problem: Problem) -> list[list[int]]:
    if problem.truss is None:
        return []
    numbering = member_numbering(problem.truss)
    return [[numbering.position(name) for name in group.members] for group in problem.groups]


def member_limits(problem: Problem, count: int) -> Floats:
    """(2, count): in tension and in compression; infinite where none is given."""
    limits = np.full((2, count), np.inf)
    tables: list[Material | Group] = [problem.material, *problem.groups]
    for table, members in zip(tables, [list(range(count)), *_grouped(problem)], strict=True):
        for row, limit in zip(limits, (table.tension_limit, table.compression_limit), strict=True):
            if limit is not None:
                row[members] = limit
    return limits


def utilisations(stresses: Floats, limits: Floats) -> Floats:
    """(k, m): each stress over its limit."""
    return np.maximum(stresses / limits[0], -stresses / limits[1]) + 0.0


def families(structure: Structure, members: Ints) -> Ints:
    """A number from 0 for each bar, equal where a group or a mirror ties their areas."""
    ties = [(bar, bars[0]) for bars in _grouped(structure.problem) for bar in bars]
    for mirror in structure.mirrors:
        images = bar_images(members, mirror.nodes(structure.points, members))
        ties += [(bar, int(image)) for bar, image in enumerate(images) if image >= 0]
    parts = connected_parts(np.array(ties, dtype=np.intp).reshape(-1, 2), len(members))
    return np.unique(parts, return_inverse=True)[1]
