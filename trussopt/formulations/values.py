"""What each objective measures of a truss."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints

from ..structure import Structure


def compliances(structure: Structure, members: Ints, areas: Floats, forces: Floats) -> Floats:
    """Weight x compliance for each case, from elastic forces."""
    flexibilities = bar_lengths(structure.points, members) / areas
    modulus = structure.problem.material.youngs_modulus or 1.0
    return structure.loading.weights * (forces**2 @ flexibilities) / modulus


def value_of(structure: Structure, members: Ints, areas: Floats, forces: Floats) -> float:
    design = structure.problem.design
    if design.objective != "stiffness":
        return float(areas @ (bar_lengths(structure.points, members) + design.joint_cost))
    each = compliances(structure, members, areas, forces)
    return float(np.max(each) if design.combine == "worst" else np.sum(each))
