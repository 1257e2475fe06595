"""A start from the answer to a similar problem.

That answer is out of equilibrium under the new loads, and interior steps jam on it. NGTN's steps
may take volumes and slacks through zero, so they go on from it at a small smoothing.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ground_structures import NodePairs
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.sightlines import bar_positions, distinct
from trussopt.formulations.layout import Dual
from trussopt.formulations.problem_4_2 import DualProgram
from trussopt.formulations.state import DualState, central_point
from trussopt.ngtn.model import Point

# The answer is the first iterate within this gap. Later ones lack bars that a change needs.
KEPT_AT = 0.01
# Bars with more slack than this are not handed on.
_IDLE = 0.3
# A uniform truss has this share of the start. Every relative volume and slack is raised by `_LIFT`.
_UNIFORM, _LIFT = 0.1, 0.03
# If a load has moved by more of the shortest bars' lengths than this, a new start is quicker.
_MOVED = 1.5


@dataclass(frozen=True)
class LastAnswer:
    """In terms that hold for any scaling and any symmetry."""

    points: Floats
    fixed: Bools
    loaded: Bools
    """Of shape (scenarios, nodes)."""
    members: Ints
    volumes: Floats
    field: Floats

    @classmethod
    def of(cls, dual: Dual, state: DualState) -> Self | None:
        if not may_start_warm(dual) or (field := dual.unit_field(state)) is None:
            return None
        near = np.flatnonzero(state.slacks < _IDLE)
        members, parents, shares, _ = dual.unfolded(state.program.members[near])
        volumes, structure = state.volumes[near[parents]] * shares, dual.structure
        return cls(
            structure.points, structure.supports.fixed, _loaded(dual), members, volumes, field
        )

    def suits(self, dual: Dual) -> bool:
        """Whether it has the same nodes and supports, and loads on or beside the same nodes."""
        points, loaded = dual.structure.points, _loaded(dual)
        if not (
            np.array_equal(points, self.points)
            and np.array_equal(dual.structure.supports.fixed, self.fixed)
            and loaded.shape == self.loaded.shape
            and np.vdot(dual.scenarios.loads, self.field) > 0
        ):
            return False
        reach = _MOVED * dual.length_unit
        return all(
            (np.linalg.norm(points[before] - point, axis=1) <= reach).any()
            for now, before in zip(loaded, self.loaded, strict=True)
            for point in points[now & ~before]
        )

    def start(self, dual: Dual) -> tuple[DualProgram, Point]:
        """On the dual's first bars, and after them those of its own that are still candidates."""
        candidates, count, first = dual.structure.candidates, len(self.points), dual.first_members
        assert isinstance(candidates, NodePairs)
        admitted = candidates.admits(np.sort(self.members))
        old = self.members[admitted]
        old = old if dual.folding is None else dual.folding.leading(old)
        others = distinct(old, count)
        members = np.vstack([first, others[bar_positions(others, first, count) < 0]])
        places = bar_positions(old, members, count)
        volumes = np.bincount(places, self.volumes[admitted], len(members))

        program = DualProgram(dual, members)
        shared, slacks, unit, total = dual.near(program, self.field)
        uniform = dual.first_volumes(program)
        volumes = (1 - _UNIFORM) * volumes / self.volumes.sum() + _UNIFORM * uniform / uniform.sum()
        volumes += _LIFT / len(members)
        volumes *= total / volumes.sum()
        slacks = (np.maximum(slacks, 0) + _LIFT) * unit / (1 + program.p_count)
        return program, central_point(program, shared, volumes, slacks, np.mean(volumes * slacks))


def may_start_warm(dual: Dual) -> bool:
    structure = dual.structure
    return (
        dual.is_plain
        and dual.has_unit_field
        and isinstance(structure.candidates, NodePairs)
        and not any(each.removed for each in structure.scenarios)
    )


def _loaded(dual: Dual) -> Bools:
    return np.asarray(dual.structure.scenarios.loads.any(axis=2))
