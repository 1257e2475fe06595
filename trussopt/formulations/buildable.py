"""The lightest finished truss: its layout, its joints and its catalogue sections."""

from collections.abc import Iterator

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import Diagnostic
from trussopt.domain.problem.model import Measure, ProblemData
from trussopt.domain.structure.model import Structure

from .base import STRESS_LIMITS
from .sizing.formulation import ElasticFormulation


class Buildable(ElasticFormulation):
    objective = search = "buildable"
    needs = ("youngs_modulus", *STRESS_LIMITS)
    uses = (*ElasticFormulation.uses, ("design", "connection_mass"))

    @property
    def measure(self) -> Measure:
        return Measure("mass with connections" if self.keys.connection_mass else "mass", "mass")

    def errors(self, problem: ProblemData) -> Iterator[Diagnostic]:
        yield from super().errors(problem)
        if problem.sections.catalogue is None:
            text = 'a buildable design needs it. Add one, such as "chs-cold", or a CSV file.'
            yield Diagnostic(("sections", "catalogue"), text)
        if problem.units is None:
            text = 'a mass in kg needs them. Add a table [units] with, say, length = "m" and '
            yield Diagnostic(("units",), f'{text}force = "kN".')
        if problem._unit_weight is None:
            yield Diagnostic(("material", "density"), "a buildable design needs it. Add it.")
        if problem.moves and problem.domain is not None:
            text = "in a [domain], every joint without a load or support moves freely. Remove it."
            yield Diagnostic(("moves",), text)

    def value(self, structure: Structure, members: Ints, areas: Floats, forces: Floats) -> float:
        weight = structure.bars(members).unit_weight @ (
            areas * bar_lengths(structure.points, members)
        )
        return float(
            weight / structure.requirements.kilogram
            + (self.keys.connection_mass or 0.0) * len(members)
        )
