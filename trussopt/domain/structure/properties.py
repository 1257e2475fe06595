"""From a problem's material and groups to the properties of each bar."""

import numpy as np

from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.mechanics.sections import shape_factor, wall_ratio
from trussopt.domain.problem.ids import member_numbering
from trussopt.domain.problem.model import ProblemData

# Without a modulus, forces are those of any uniform one, and displacements are not reported.
DEFAULT_MODULUS = 1.0


def member_properties(problem: ProblemData) -> BarProperties:
    """A row for each member that the problem lists, and a last one for every other bar."""
    material, truss = problem.material, problem.truss
    ones = np.ones(1 + len(truss.members or [] if truss else []))
    table = BarProperties(
        modulus=ones * (material.youngs_modulus or DEFAULT_MODULUS),
        tension_limit=ones * (material.tension_limit or np.inf),
        compression_limit=ones * (material.compression_limit or np.inf),
        unit_weight=ones * (problem._unit_weight or 0.0),
        shape_factor=ones * shape_factor(wall_ratio(problem.sections)),
        tensile_strength=ones * (material.tensile_strength or np.inf),
        buckling_length=ones.copy(),
        group=np.full(len(ones), -1),
    )
    if truss is None:
        return table
    numbering = member_numbering(truss)
    for number, group in enumerate(problem.groups):
        rows = [numbering.position(name) for name in group.members]
        table.group[rows] = -1 if group.same_section is False else number
        for name in group._given("tension_limit", "compression_limit", "buckling_length"):
            getattr(table, name)[rows] = getattr(group, name)
    return table
