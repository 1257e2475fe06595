"""Least volume of a given truss, within elastic limits."""

from collections.abc import Iterator

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import Diagnostic
from trussopt.domain.problem.model import ProblemData
from trussopt.domain.structure.load_paths import carrying_members
from trussopt.domain.structure.model import Structure, Truss
from trussopt.formulations.base import STRESS_LIMITS, Formulation


class Sizing(Formulation):
    objective = search = "sizing"
    needs = ("youngs_modulus",)
    uses = (("design", "max_displacement"), ("design", "buckling"), ("groups",))

    def errors(self, problem: ProblemData) -> Iterator[Diagnostic]:
        yield from super().errors(problem)
        if problem.truss is None or problem.truss.members is None:
            text = (
                'sizing needs a [truss] with members. Give one, or [truss] result = "result.json".'
            )
            yield Diagnostic(("design", "objective"), text)
        limited = any(table._given(*STRESS_LIMITS) for table in (problem.material, *problem.groups))
        if not limited and self.keys.max_displacement is None and not self.keys.buckling:
            text = "a sizing design needs a limit. Give the material stress limits, or set "
            yield Diagnostic(("design",), f"{text}max_displacement.")

    def check_feasible(self, structure: Structure) -> None:
        carrying_members(structure, self.keys.min_area)

    def value(self, structure: Structure, members: Ints, areas: Floats, forces: Floats) -> float:
        return float(areas @ bar_lengths(structure.points, members))

    def fit(
        self,
        structure: Structure,
        members: Ints,
        areas: Floats,
        forces: Floats | None = None,
        keep: bool = False,
    ) -> Truss:
        return self.truss(structure, members, areas, structure.analyse(members, areas).forces)
