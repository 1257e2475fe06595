"""What a sized truss must keep to, and how near an analysis comes to it."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats

from ..mechanics.sections import shape_factor, wall_ratio
from ..mechanics.stability import euler_loads
from ..mechanics.statics import Response
from ..structure import Structure
from ..structure.limits import families, member_limits, utilisations


class Limits:
    def __init__(self, structure: Structure) -> None:
        problem = structure.problem
        self.members = structure.candidates.members()
        self.lengths = bar_lengths(structure.points, self.members)
        self.families = families(structure, self.members)
        self.stresses = member_limits(problem, len(self.members))
        self.displacement = problem.design.max_displacement or np.inf
        self.modulus = problem.material.youngs_modulus or 1.0
        factor = shape_factor(wall_ratio(problem.sections)) if problem.design.buckling else np.inf
        self.euler = euler_loads(self.modulus, np.array(factor), self.lengths)
        """Each bar's Euler load over its area squared."""

    def growth(self, areas: Floats, response: Response) -> tuple[Floats, Floats]:
        """The factors on area that would meet the limits if the forces stayed as they are.

        First (k, m) for each bar's stress and buckling, then (k,) for the displacements.
        """
        stresses = response.forces / areas
        buckled = np.sqrt(np.maximum(-stresses, 0) / (self.euler * areas))
        moved = abs(response.displacements).max(axis=(1, 2)) / self.displacement
        return np.maximum(utilisations(stresses, self.stresses), buckled), moved

    def demand(self, areas: Floats, response: Response) -> Floats:
        """(k,): the largest of those factors in each case."""
        bars, moved = self.growth(areas, response)
        return np.maximum(bars.max(axis=1), moved)

    def shared(self, areas: Floats) -> Floats:
        """Each bar takes the largest area in its family."""
        largest = np.zeros(self.families.max() + 1)
        np.maximum.at(largest, self.families, areas)
        return largest[self.families]
