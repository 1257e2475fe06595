"""What each bar is made of, and what it may carry."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.sections import shape_factor, wall_ratio
from trussopt.domain.problem.ids import member_numbering
from trussopt.domain.problem.model import ProblemData

# Without a modulus, forces are those of any uniform one, and displacements are not reported.
DEFAULT_MODULUS = 1.0


@dataclass(frozen=True)
class BarProperties:
    """Each array has an entry for each bar."""

    modulus: Floats
    tension_limit: Floats
    compression_limit: Floats
    """Positive. Like the tension limit, it is infinite where none is given."""
    unit_weight: Floats
    """Force for each volume: the density times gravity. Zero where none is given."""
    shape_factor: Floats
    """The second moment over the area squared, of a bar that has no catalogue section."""
    group: Ints
    """Bars with one number from 0 share their area; -1 is no group."""

    def __getitem__(self, rows: Any) -> "BarProperties":
        return BarProperties(*(getattr(self, field.name)[rows] for field in fields(self)))

    def areas_needed(self, forces: Floats) -> Floats:
        """(k, m): the least area that keeps each force within its stress limit."""
        return np.maximum(forces / self.tension_limit, -forces / self.compression_limit) + 0.0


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
        group=np.full(len(ones), -1),
    )
    if truss is None:
        return table
    numbering = member_numbering(truss)
    for number, group in enumerate(problem.groups):
        rows = [numbering.position(name) for name in group.members]
        table.group[rows] = number
        for name in group._given("tension_limit", "compression_limit"):
            getattr(table, name)[rows] = getattr(group, name)
    return table
