"""What the rest of the product asks of an objective."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import Diagnostic, Key
from trussopt.base.formatting import counted
from trussopt.base.run_control import RunControl
from trussopt.domain.problem import tables
from trussopt.domain.problem.model import Measure, ProblemData
from trussopt.domain.structure.model import Structure, Truss

from .estimates import Estimate

if TYPE_CHECKING:
    from trussopt.domain.structure.draft import Draft

STRESS_LIMITS = ("tension_limit", "compression_limit")
_TO_SIZE = 'Remove it, then size the result with objective = "sizing".'
_TO_BUILD = 'Remove it, or use objective = "buildable".'
# Keys that only some objectives can keep to, each with the fix for the others.
_SPECIAL: dict[Key, str] = {
    ("design", "joint_cost"): "Only a strength design has it. Remove it.",
    ("design", "max_displacement"): _TO_SIZE,
    ("design", "buckling"): _TO_SIZE,
    ("groups",): _TO_SIZE,
    ("simplify",): "Remove it: only a stiffness or strength design is simplified.",
    ("design", "min_frequency"): _TO_SIZE,
    ("design", "drop_members"): "Remove it: a layout drops the bars that it does not need.",
    ("displacement_limits",): _TO_SIZE,
    ("moves",): _TO_SIZE,
    ("design", "minimise"): 'It minimises compliance. Remove it, or use objective = "strength".',
    (
        "design",
        "fail_safe",
    ): 'Only plastic design shares forces after a failure. Use objective = "strength".',
    ("existing",): 'Only a strength layout adds to what stands. Use objective = "strength".',
    **{("design", name): _TO_BUILD for name in ("connection_mass", "min_length", "min_angle")},
}
# Keys that mean nothing to most objectives, and do no harm.
_HARMLESS: tuple[Key, ...] = (("design", "volume"), ("design", "combine"))


class Formulation(ABC):
    """One objective, with the limits in the problem's [design] table."""

    objective: ClassVar[str]
    """Its name in a problem file."""
    search: ClassVar[str]
    """The search in `trussopt.optimise` that solves it."""
    needs: ClassVar[tuple[str, ...]]
    """Keys of the material."""
    uses: ClassVar[tuple[Key, ...]]
    """Of the keys that only some objectives use."""

    elastic: ClassVar[bool] = False
    """Whether its truss must pass an elastic analysis."""

    def __init__(self, keys: tables.Design) -> None:
        self.keys = keys

    @classmethod
    def applies(cls, keys: tables.Design) -> bool:
        return keys.objective == cls.objective

    @property
    def measure(self) -> Measure:
        quantity = self.keys.minimise or "volume"
        return Measure(quantity, quantity)

    def errors(self, problem: ProblemData) -> Iterator[Diagnostic]:
        """The keys that a design lacks, and those that it cannot keep to."""
        design, needs = f"a {self.objective} design", {}
        if problem.sections.catalogue or problem.sections.areas:
            needs = dict.fromkeys(("youngs_modulus", *STRESS_LIMITS), "choosing from a catalogue")
        for name, who in (needs | dict.fromkeys(self.needs, design)).items():
            yield from (
                Diagnostic(key, f"{who} needs it. Add it.") for key in problem._lacking(name)
            )
        if (quantity := self.measure.dimension) in ("mass", "cost", "carbon"):
            if problem.units is None:
                text = 'a mass in kg needs them. Add a table [units] with, say, length = "m" and '
                yield Diagnostic(("units",), f'{text}force = "kN".')
            for name in ["density", *[quantity] * (quantity != "mass")]:
                text = f"{design} of least {quantity} needs it. Add it."
                yield from (Diagnostic(key, text) for key in problem._lacking(name))
        for name in () if self.elastic else ("load_cases", "combinations"):
            for index, case in enumerate(getattr(problem, name)):
                if case.limit_state == "service":
                    text = f"{design} has no displacement limit to check it by. {_TO_SIZE}"
                    yield Diagnostic((name, index, "limit_state"), text)
        for key, fix in _SPECIAL.items():
            if key not in self.uses and problem._sets(key):
                yield Diagnostic(key, f"{design} cannot keep to it. {fix}")

    def warnings(self, problem: ProblemData) -> Iterator[Diagnostic]:
        """The keys that have no effect."""
        for key in _HARMLESS:
            if key not in self.uses and problem._sets(key):
                yield Diagnostic(key, f"a {self.objective} design does not use it.")
        sections, design = problem.sections, problem.design
        chooses, buckles = sections.catalogue or sections.areas, self.elastic or design.brace
        needs = {
            ("design", "max_sections"): (chooses, "a catalogue"),
            ("sections", "check"): (chooses or self.elastic, "a catalogue"),
            ("design", "min_buckling_factor"): (chooses or buckles, "brace or a catalogue"),
            ("masses",): (design.min_frequency, "min_frequency"),
        }
        for key, (met, other) in needs.items():
            if not met and problem._sets(key):
                yield Diagnostic(key, f"it has no effect without {other}.")
        if problem.combinations and any(case.weight != 1 for case in problem.load_cases):
            text = "the combinations are what is designed for, so only their weights count."
            yield Diagnostic(("load_cases",), text)

    def analysed_as(self, problem: ProblemData) -> str:
        """The objective whose value an analysis of this problem reports."""
        return self.objective

    @abstractmethod
    def estimate(self, structure: Structure) -> Estimate: ...

    def check_fits(self, structure: Structure, control: RunControl) -> Estimate:
        """Raises an error if the design cannot fit in the time limit, or in memory."""
        estimate, nodes = self.estimate(structure), counted(len(structure.points), "node")
        estimate.require(control, f"{nodes} and {counted(len(structure.scenarios), 'case')}")
        return estimate

    @abstractmethod
    def check_feasible(self, structure: Structure) -> None:
        """Raises the `InfeasibleError` that a design would raise before its first step."""

    @abstractmethod
    def value(self, structure: Structure, members: Ints, areas: Floats, forces: Floats) -> float:
        """What is minimised."""

    def truss(self, structure: Structure, members: Ints, areas: Floats, forces: Floats) -> Truss:
        return Truss(members, areas, forces, self.value(structure, members, areas, forces))

    @abstractmethod
    def fit(
        self,
        structure: Structure,
        members: Ints,
        areas: Floats,
        forces: Floats | None = None,
        keep: bool = False,
    ) -> Truss | None:
        """A truss near these areas and forces that is in equilibrium, if one is found.

        With `keep`, bars without force stay.
        """

    def fit_draft(self, draft: "Draft") -> Truss | None:
        if not draft.is_sound():
            return None
        return self.fit(draft.structure, draft.members, draft.areas, draft.forces, keep=True)
