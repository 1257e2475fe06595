"""What a sized truss must keep to, and how near an analysis comes to it."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats
from trussopt.domain.mechanics.stability import euler_loads
from trussopt.domain.mechanics.statics import Response
from trussopt.domain.structure.model import Structure


class Limits:
    def __init__(self, structure: Structure) -> None:
        needs, scenarios = structure.requirements, structure.scenarios
        self.members = structure.candidates.members()
        self.lengths = bar_lengths(structure.points, self.members)
        self.linked_groups = structure.linked_groups(self.members)
        self.bars = structure.bars(self.members)
        self.costs = self.lengths * self.bars.price
        self.displacements = needs.displacement_limits[:-1]
        self.max_area, cases = needs.max_area, np.arange(len(scenarios))
        self._ultimate, self._service = (
            np.isin(cases, scenarios.ultimate),
            np.isin(cases, scenarios.service),
        )
        factor = self.bars.shape_factor if needs.member_buckling else np.array(np.inf)
        self.euler = euler_loads(
            self.bars.modulus, factor, self.bars.buckling_length * self.lengths
        )
        """Each bar's Euler load over its area squared."""

    def growth(self, areas: Floats, response: Response) -> tuple[Floats, Floats]:
        """The factors on area that would meet the limits if the forces stayed as they are.

        First (k, m) for each bar's stress and buckling, then (k,) for the displacements.
        """
        stresses = self._ultimate[:, None] * response.forces / areas
        buckled = np.sqrt(np.maximum(-stresses, 0) / (self.euler * areas))
        moved = self._service * abs(response.displacements / self.displacements).max(axis=(1, 2))
        return np.maximum(self.bars.areas_needed(stresses), buckled), moved

    def demand(self, areas: Floats, response: Response) -> Floats:
        """(k,): the largest of those factors in each case."""
        bars, moved = self.growth(areas, response)
        return np.maximum(bars.max(axis=1), moved)

    def shared(self, areas: Floats) -> Floats:
        """Each bar takes the largest area in its group."""
        largest = np.zeros(self.linked_groups.max() + 1)
        np.maximum.at(largest, self.linked_groups, areas)
        return largest[self.linked_groups]
