"""The lightest finished truss: its layout, its joints and its catalogue sections."""

from collections.abc import Iterator

from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import Diagnostic, InputError
from trussopt.domain.problem.model import Measure, ProblemData
from trussopt.domain.structure.model import Structure

from .base import STRESS_LIMITS
from .estimates import Estimate
from .sizing.formulation import ElasticFormulation

_MOST_BARS = 1000


class Buildable(ElasticFormulation):
    objective = search = "buildable"
    needs = ("youngs_modulus", *STRESS_LIMITS)
    uses = (*ElasticFormulation.uses, ("design", "connection_mass"))

    @property
    def measure(self) -> Measure:
        quantity = self.keys.minimise or "mass"
        return Measure(quantity + " with connections" * bool(self.keys.connection_mass), quantity)

    def errors(self, problem: ProblemData) -> Iterator[Diagnostic]:
        yield from super().errors(problem)
        if problem.sections.catalogue is None:
            text = 'a buildable design needs it. Add one, such as "chs-cold", or a CSV file.'
            yield Diagnostic(("sections", "catalogue"), text)
        if self.keys.minimise == "volume" and self.keys.connection_mass:
            text = 'a mass cannot be added to a volume. Remove it, or minimise "mass".'
            yield Diagnostic(("design", "connection_mass"), text)
        if problem.moves and problem.domain is not None:
            text = "in a [domain], every joint without a load or support moves freely. Remove it."
            yield Diagnostic(("moves",), text)

    def estimate(self, structure: Structure) -> Estimate:
        """Its search has a fixed effort, once it has a frame on all the loaded joints."""
        scenarios, d = structure.scenarios, structure.points.shape[1]
        joints = int(scenarios.loads.any(axis=(0, 2)).sum())
        bars = len(structure.given_members) or 2 * d * joints
        if bars > _MOST_BARS:
            text = (
                f"a buildable truss would have some {bars:,} bars, and the limit is "
                f"{_MOST_BARS:,}. "
            )
            raise InputError.at(
                ("load_cases",), f"{text}Put the loads on fewer joints, as every = 3 does."
            )
        first, memory = 4e-9 * len(scenarios) * bars**3, 2e8 + 300 * len(scenarios) * bars**2
        return Estimate((25 if d == 2 else 90) + 30 * first, memory, first, memory)

    def connection(self, structure: Structure) -> float:
        """What each bar adds to the value: `connection_mass` of the first material."""
        first, mass = structure.material, self.keys.connection_mass
        if not mass or not first.unit_weight:
            return 0.0
        return float(mass * structure.requirements.kilogram / first.unit_weight * first.price)

    def value(self, structure: Structure, members: Ints, areas: Floats, forces: Floats) -> float:
        bars = super().value(structure, members, areas, forces)
        return bars + self.connection(structure) * len(members)
