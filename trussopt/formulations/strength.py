"""Least material within the stress limits, by plastic design: the linear kin of (4.2).

    phi_i = sum over the cases of max(tension limit x strain, -compression limit x strain)
            - drop_i - cost_i,          cost_i = 1 + joint_cost / l_i

y is a virtual displacement, and there are no scalars. A bar's "effort" is phi_i + cost_i.
"""

from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import PairBlock, Score

from ..ngtn.model import Point
from ..structure import Structure, Truss
from .bars import Bars
from .base import Formulation
from .dual import DualProgram
from .overload import more_bars
from .plastic import areas_needed, plastic_truss, stress_limits
from .state import DualState
from .usage import Usage

# A truss that needs this many times the material of a weightless one cannot bear its weight.
HEAVIEST = 1e5


class Strength(Formulation):
    limits: tuple[float, float]

    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        problem, lengths = structure.problem, self.first_lengths
        tension, compression = stress_limits(problem)
        self._stress_unit = float(np.sqrt(tension * compression))
        self.limits = tension / self._stress_unit, -compression / self._stress_unit
        areas = np.maximum(areas_needed(problem, self.uniform.forces), self.design.min_area)
        self.volume_unit = float(np.mean(areas * lengths))
        self.weightless = float(areas @ (lengths + self.design.joint_cost))
        """The value of a fair truss that has no weight."""
        self._first_volumes = (0.75 * areas + 0.25 * areas.mean()) * lengths / self.volume_unit
        self.prices, self.rows, self.offsets = np.zeros(0), np.zeros((0, 0)), np.zeros(0)
        per_force = self.length_unit / (self._stress_unit * self.volume_unit)
        self.loading = replace(
            structure.loading,
            loads=structure.loading.loads * per_force,
            gravity=structure.loading.gravity * per_force * self.volume_unit,
        )

    def costs(self, lengths: Floats) -> Floats:
        return 1 + self.design.joint_cost / self.length_unit / lengths

    def efforts(self, v: Floats) -> Floats:
        k = len(self.loading)
        plastic = np.maximum(self.limits[0] * v[:k], self.limits[1] * v[:k])
        return plastic.sum(axis=0) - v[k:].sum(axis=0)

    def efforts_of(self, members: Ints, field: Floats) -> tuple[Floats, Floats]:
        """The efforts and the scaled lengths of any bars."""
        bars = Bars(self.points, members, self.loading, 0)
        return self.efforts(bars.measure(bars.head(field, self.prices))), bars.lengths

    def usage(self, lengths: Floats, v: Floats) -> Usage:
        k, slope = len(self.loading), np.zeros_like(v)
        slope[k:] = -1
        return Usage(-self.costs(lengths) - v[k:].sum(axis=0), slope)

    def start(self, program: DualProgram) -> Point:
        bars = program.bars
        head, costs = bars.head(self.uniform.displacements, self.prices), self.costs(bars.lengths)
        efforts = self.efforts(bars.measure(head))
        factor = 0.5 / abs(efforts / costs).max()
        slacks = (costs - factor * efforts) / (1 + program.extras)
        first = self._first_volumes
        volumes = np.append(first, np.full(len(slacks) - len(first), first.mean()))
        volumes = np.maximum(volumes - program.least, 0.01)
        return program.point(factor * head, volumes, slacks, float(np.mean(volumes * slacks)))

    def level(self, state: DualState, lengths: Floats) -> Floats:
        return self.costs(lengths)

    def score(self, state: DualState) -> Score:
        (upper, lower), joint = self.limits, self.design.joint_cost

        def yielded(strain: Floats) -> Floats:
            if upper == -lower:  # then both are 1
                return np.abs(strain, out=strain)
            return np.maximum(upper * strain, lower * strain, out=strain)

        def plastic(block: PairBlock) -> Floats:
            terms = map(yielded, block.strains())
            total = next(terms)
            for term in terms:
                total += term
            return total

        net = self.less_drop(state, plastic)
        return (lambda b: net(b) / (1 + joint / np.sqrt(b.squared_lengths))) if joint else net

    def value(self, objective: float) -> float:
        return -objective * self.volume_unit

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """value >= t . y - sum of volume_i phi_i at its largest, for a multiple of y.

        The multiple is one at which no bar without a cap has phi_i > 0.
        """
        program, efforts = state.program, self.efforts(state.local.v)
        costs, outside = self.costs(program.bars.lengths), max(ceiling or 0.0, 1e-30)

        def bound(multiple: float) -> float:
            phi = multiple * efforts - costs
            capped = 0.0 if program.room is None else program.room @ np.maximum(phi, 0)
            return float(multiple * state.work - program.least @ phi - capped)

        multiples = [1 / max(float((efforts / costs).max()), outside)]
        if program.room is not None:
            multiples.append(1 / max(1.0, outside))
        return max(map(bound, multiples)) * self.volume_unit

    def relief(self, state: DualState, stuck: bool) -> Ints | None:
        program = state.program
        if program.room is None and not self.loading.heavy:
            return None
        most = HEAVIEST * self.weightless
        if program.room is not None:
            full = (program.least + program.room) @ self.costs(program.bars.lengths)
            most = min(most, float(full) * self.volume_unit)
        if not stuck and self.lower_bound(state, None) <= most:
            return None
        return more_bars(self, state, HEAVIEST * self.weightless)

    def forces(self, state: DualState) -> Floats:
        program = state.program
        u = program.split_rows(state.iterate.z.u)[1]
        moments = self.limits[0] * u[program.pulled] + self.limits[1] * u[program.pushed]
        return (
            moments
            / program.bars.lengths
            * (self._stress_unit * self.volume_unit / self.length_unit)
        )

    @staticmethod
    def fit(
        structure: Structure,
        members: Ints,
        areas: Floats,
        forces: Floats | None = None,
        keep: bool = False,
    ) -> Truss | None:
        return plastic_truss(structure, members, areas, forces, keep)
