"""What layout optimisation asks of an objective that is convex in the bar volumes."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.pricing import Score
from ground_structures.sightlines import pair_keys
from trussopt.base.run_control import Sketch
from trussopt.domain.analysis.load_paths import carrying_members
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.structure.folds import folding_of
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss
from trussopt.ngtn.model import Point

from .base import Formulation
from .estimates import Estimate, layout_estimate
from .operator import nodal_weight_work
from .problem_4_2 import Coefficients, DualProgram
from .state import DualState, central_point

if TYPE_CHECKING:
    from .geometry.program import GeometryProgram
    from .geometry.terms import Geometry, Terms

_LEAST_SLACK = 0.2

# Beyond this many candidates, interior steps are often far faster.
NGTN_UP_TO = 10_000_000


class Near(NamedTuple):
    """A program at given displacements."""

    shared: Floats
    slacks: Floats
    """How far each bar's score is below 1."""
    unit: Floats | float
    """Of a slack, in the program."""
    volume: float
    """Of all bars together, if the displacements are right."""


class Assessment(ABC):
    """How far scenarios go with a truss: 1 is what it is for, and infinity is a mechanism."""

    @abstractmethod
    def overload(self, scenario: Scenario) -> tuple[Floats, float]:
        """The forces, and how far it goes, or a little more."""

    @abstractmethod
    def bound(
        self, scenario: Scenario, free: Bools, acting: Bools, enough: float
    ) -> tuple[float, Bools, int]:
        """For the patterns in which the `free` optional loads are either way, and the others as
        `acting` says: a bound on how far any goes, a bad one of them, and the free load that
        matters most. It need not look for a bound below `enough`.
        """

    def most_boxes(self, loads: int) -> int:
        """How many such bounds are worth their time, for so many optional loads."""
        return 20_000

    def suspects(self, scenario: Scenario, patterns: Bools) -> list[tuple[Bools, float]]:
        """The few that are likely to go furthest, of these patterns and any near them.

        Each has a bound on how far it goes, and the highest comes first.
        """
        return []


class LayoutFormulation(Formulation):
    search = "layout"

    def estimate(self, structure: Structure) -> Estimate:
        fewer = self.equivalent_scenarios(structure.scenarios)
        cases = min(len(structure.scenarios), 6) if fewer is None else max(len(fewer), 1)
        cases = (
            12 if structure.requirements.fail_safe or structure.scenarios.has_patterns else cases
        )
        return layout_estimate(structure, cases, every_bar=self.keys.min_area > 0)

    def check_feasible(self, structure: Structure) -> None:
        self.dual(structure)

    @abstractmethod
    def dual(self, structure: Structure, every_bar: bool = False, folded: bool = False) -> "Dual":
        """Raises `InfeasibleError` if no candidates will do. If `folded`, it uses any symmetry."""

    def is_reversible(self, structure: Structure) -> bool:
        """Whether a truss is as good when all its loads are reversed."""
        return True

    def suits_ngtn(self, structure: Structure) -> bool:
        """Whether the default solver starts with the paper's method: see docs/benchmarks.md."""
        return not structure.scenarios.has_self_weight and structure.candidates.count <= NGTN_UP_TO

    def states_4_2(self, structure: Structure) -> bool:
        """Whether its program is problem (4.2) itself."""
        return False

    def equivalent_scenarios(self, scenarios: Scenarios) -> Scenarios | None:
        """As few scenarios as give every truss the same value. None if only the worst counts."""
        return None

    @abstractmethod
    def assessment(self, truss: Truss) -> "Assessment":
        """Of a truss in scenarios that it was not designed for."""

    def scaled(self, truss: Truss, factor: float) -> Truss | None:
        """The truss, changed to take an overload of this factor in every scenario, if it can be."""
        return None

    def mirrored_weights(self, weights: Floats, images: Ints) -> Floats:
        """The scenarios' weights for a symmetric truss. Scenario i has the image `images[i]`."""
        return (weights + np.bincount(images, weights[: len(images)], len(weights))) / 2

    @abstractmethod
    def geometry_terms(self, geometry: "Geometry", prices: Floats) -> "Terms":
        """The objective and its limits while joints move. `prices` multiply each bar's volume."""

    def geometry_program(
        self, truss: Truss, anchor: float, prices: Floats | None = None
    ) -> "GeometryProgram":
        """With `prices`, bars may fall below min_area."""
        from .geometry.program import GeometryProgram
        from .geometry.terms import Geometry

        geometry, min_area = Geometry(truss), self.keys.min_area if prices is None else 0.0
        terms = self.geometry_terms(
            geometry, np.ones(len(truss.areas)) if prices is None else prices
        )
        limits = geometry.size_limits(min_area, self.keys.max_area)
        return GeometryProgram(geometry, terms, limits, anchor)


class Dual(Coefficients):
    """(4.2) for one objective and structure, scaled so that the unknowns are near 1 at first."""

    volume_unit: float
    has_unit_field = True
    """Whether displacements alone say where a solve should start."""

    def __init__(
        self,
        formulation: LayoutFormulation,
        structure: Structure,
        total_length: float,
        folded: bool,
    ) -> None:
        """The first bars are short ones of this total length."""
        self.formulation, self.structure, self.keys = formulation, structure, formulation.keys
        self.first_members, self.uniform = carrying_members(
            structure, self.keys.min_area, np.inf if self.keys.min_area > 0 else total_length
        )
        self.length_unit = float(np.median(bar_lengths(structure.points, self.first_members)))
        self.first_forces, materials = self.uniform.forces, structure.materials
        self.is_plain = len(materials.price) == 1 and not materials.cables.any()
        """Whether its bars are all alike, weightless, and of any area."""
        self.is_plain &= not (
            self.keys.min_area or self.keys.max_area or len(structure.existing_ids)
        )
        self.is_plain &= not structure.scenarios.has_self_weight
        if folded and self.is_plain:
            alike = formulation.is_reversible(structure)
            self.folding = folding_of(structure, may_reverse=alike)
        if self.folding is not None:
            leading = self.folding.leading(self.first_members)
            keys = pair_keys(leading, len(structure.points))
            _, first, counts = np.unique(keys, return_index=True, return_counts=True)
            self.first_members = leading[first]
            self.first_forces = self.first_forces[:, first] * counts
        self.first_lengths = bar_lengths(structure.points, self.first_members)
        self.points = structure.points / self.length_unit

    def per_area(self, members: Ints, lengths: Floats) -> Floats:
        """The program's volume of a unit area of each bar, from the program's lengths."""
        return lengths * self.length_unit / self.volume_unit

    def volume_bounds(self, members: Ints, lengths: Floats) -> tuple[Floats, Floats | None]:
        per_area, high = self.per_area(members, lengths), self.keys.max_area
        existing = self.structure.properties.existing_area[self.structure.bar_ids(members)]
        low = np.maximum(self.keys.min_area, existing)
        # The bounds may leave one design only. The solver needs an interior, however thin.
        slack = 3e-9 * low
        return (low - slack) * per_area, None if high is None else (
            np.maximum(high - low, 0) + slack
        ) * per_area

    def less_self_weight_work(self, state: DualState, work: Score, weight: float = 1.0) -> Score:
        if not self.scenarios.has_self_weight:
            return work
        halves = nodal_weight_work(state.field, self.scenarios.gravity) * weight / 2
        return lambda block: work(block) - halves[block.nodes[0]] - halves[block.nodes[1]]

    def restart_members(self, state: DualState, stuck: bool) -> Ints | None:
        """If the working bars cannot meet the limits, more bars to start again from.

        Raises `InfeasibleError` if no bars can.
        """
        return None

    @abstractmethod
    def start(self, program: DualProgram) -> Point: ...

    @abstractmethod
    def first_volumes(self, program: DualProgram) -> Floats:
        """They follow a uniform truss's forces, so they are near equilibrium."""

    def start_at(self, program: DualProgram, shared: Floats, slacks: Floats) -> Point:
        """With the first volumes. Each bar's slack is shared among its rows."""
        volumes = np.maximum(self.first_volumes(program) - program.L, 0.01)
        slacks = slacks / (1 + program.p_count)
        return central_point(program, shared, volumes, slacks, float(np.mean(volumes * slacks)))

    @abstractmethod
    def unit_field(self, state: DualState) -> Floats | None:
        """Its displacements on a scale that any grid shares, if `near` can use them."""

    @abstractmethod
    def near(self, program: DualProgram, field: Floats) -> Near:
        """At a `unit_field`."""

    def start_near(self, program: DualProgram, field: Floats) -> Point:
        shared, slacks, unit, _ = self.near(program, field)
        return self.start_at(program, shared, np.maximum(slacks, _LEAST_SLACK) * unit)

    @abstractmethod
    def scores(self, state: DualState) -> list[Score]:
        """For each material, how hard a candidate would work: at 1 its constraint is just met."""

    def of_material(self, pairs: Ints, material: int) -> Ints:
        """As members of a program."""
        if len(self.structure.materials.price) == 1:
            return pairs
        return np.column_stack([pairs, np.full(len(pairs), material)])

    @abstractmethod
    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """A value that no truss beats, if no other candidate scores over `ceiling`."""

    def forces(self, state: DualState) -> Floats | None:
        """The bars' forces, where the areas alone do not settle them."""
        return None

    def unfolded(self, members: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """The bars that these stand for: see `Folding.unfolded`."""
        if self.folding is not None:
            return self.folding.unfolded(members)
        return members, np.arange(len(members)), np.ones(len(members)), np.ones((1, len(members)))

    def sketch(self, state: DualState) -> Sketch:
        """Without the bars that are too thin to see."""
        program = state.program
        areas = state.volumes / self.per_area(program.members, program.A.lengths)
        seen = np.flatnonzero(
            state.volumes / program.A.lengths > 2e-3 * (state.volumes / program.A.lengths).max()
        )
        members, parents, shares, signs = self.unfolded(program.members[seen, :2])
        used, members = np.unique(members, return_inverse=True)
        signs, areas = signs[0] * np.sign(state.local.phi.v[0, seen[parents]]), areas[seen[parents]]
        nodes = self.structure.points[used]
        return Sketch(nodes, members.reshape(-1, 2), areas * shares, signs, state.estimate)

    def truss(self, state: DualState, kept: Ints) -> Truss | None:
        """Of the program's bars `kept`, or None if they cannot carry the loads."""
        program, forces = state.program, self.forces(state)
        areas = state.volumes / self.per_area(program.members, program.A.lengths)
        members, parents, shares, signs = self.unfolded(program.members[kept])
        forces = None if forces is None else forces[:, kept[parents]] * shares * signs
        truss = Truss.of(self.structure, members, areas[kept[parents]] * shares, forces)
        return self.formulation.fit(truss)
