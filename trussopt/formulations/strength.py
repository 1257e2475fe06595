"""Least material within the stress limits, by plastic design: the linear kin of (4.2).

    phi_i = sum over the cases of max(tension limit x strain, -compression limit x strain)
            - (self-weight work)_i - cost_i,          cost_i = 1 + joint_cost / l_i

y is a virtual displacement, and there are no scalars. A bar's "effort" is phi_i + cost_i.

A material's volume is measured by its price, so that only its limits and its weight differ from
another's. A bar that has failed has no limits in that scenario. An existing bar is one whose least
volume L_i is paid for already.
"""

from typing import TYPE_CHECKING

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import Score, Strained
from ground_structures.sightlines import among, bar_positions, distinct, pair_keys
from trussopt.base.errors import InfeasibleError
from trussopt.domain.cost import Cost
from trussopt.domain.problem.model import Measure
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss
from trussopt.ngtn.model import Point

from .bar_constraint import BarConstraint
from .base import STRESS_LIMITS, NothingToAddError
from .layout import Assessment, Dual, LayoutFormulation, Near
from .operator import BarOperator
from .plastic import plastic_design
from .problem_4_2 import DualProgram
from .state import DualState

if TYPE_CHECKING:
    from .geometry.terms import Geometry, Terms

# A truss that needs this many times the material of a weightless one cannot bear its weight.
HEAVIEST = 1e5


class Strength(LayoutFormulation):
    objective = "strength"
    needs = STRESS_LIMITS

    @property
    def measure(self) -> Measure:
        name, dimension = super().measure
        return Measure(f"{name} with joints" if self.keys.joint_cost else name, dimension)

    def dual(
        self, structure: Structure, every_bar: bool = False, folded: bool = False
    ) -> "StrengthDual":
        return StrengthDual(self, structure, every_bar, folded)

    def cost(self, structure: Structure) -> Cost:
        return Cost(joint_length=self.keys.joint_cost)

    def fit(self, truss: Truss, keep: bool = False) -> Truss | None:
        found = plastic_design(truss, (self.keys.min_area, self.keys.max_area or np.inf), keep)
        return None if found is None else self.valued(found, found.forces)

    def is_reversible(self, structure: Structure) -> bool:
        return bool(structure.material.tension_limit == structure.material.compression_limit)

    def assessment(self, truss: Truss) -> Assessment:
        from .plastic_assessment import PlasticAssessment

        return PlasticAssessment(truss)

    def scaled(self, truss: Truss, factor: float) -> Truss | None:
        if truss.areas.max() * factor > (self.keys.max_area or np.inf):
            return None
        return self.fit(truss.sized(truss.areas * factor), keep=True)

    def geometry_terms(self, geometry: "Geometry", prices: Floats) -> "Terms":
        bars = geometry.truss.bars
        limits = bars.tension_limit, bars.compression_limit
        return geometry.least_volume(prices, limits, self.keys.joint_cost)


class StrengthDual(Dual):
    def __init__(
        self, formulation: Strength, structure: Structure, every_bar: bool, folded: bool
    ) -> None:
        materials, scenarios = structure.materials, structure.scenarios
        # Short cables may carry nothing, and no analysis of bars would tell.
        super().__init__(
            formulation, structure, np.inf if every_bar or materials.cables.all() else 0.0, folded
        )
        self._cost_ratio = materials.price / materials.price[0]
        tension, compression = (
            materials.tension_limit / self._cost_ratio,
            materials.compression_limit / self._cost_ratio,
        )
        best = float(tension.max()), float(compression.max() or tension.max())
        self._stress_unit = float(np.sqrt(best[0] * best[1]))
        self._limits = tension / self._stress_unit, -compression / self._stress_unit

        forces, lengths = self.first_forces, self.first_lengths
        areas = np.maximum(
            np.maximum(forces / best[0], -forces / best[1]).max(axis=0), self.keys.min_area
        )
        self.volume_unit = float(np.mean(areas * lengths))
        self._value_unit = self.volume_unit * float(materials.price[0])
        self.weightless = float(areas @ (lengths + self.keys.joint_cost) * materials.price[0])
        """The value of a fair truss that has no weight."""
        volumes = (0.75 * areas + 0.25 * areas.mean()) * lengths / self.volume_unit
        self._first_volumes = np.tile(volumes, structure.new_materials) / structure.new_materials
        self.first_members = self._of_every_material(self._with_special(self.first_members))

        self.prices, self.rows, self.offsets = np.zeros(0), np.zeros((0, 0)), np.zeros(0)
        per_force = self.length_unit / (self._stress_unit * self.volume_unit)
        self._weights = materials.unit_weight / self._cost_ratio * per_force * self.volume_unit
        self.scenarios = scenarios.with_forces(scenarios.loads * per_force, scenarios.gravity)
        self._only_cables = bool(materials.cables.all())
        ids = structure.existing_ids
        existing = structure.properties[ids]
        lengths = bar_lengths(structure.points, structure.listed_members[ids])
        volumes = existing.existing_area * (lengths + self.keys.joint_cost)
        self._paid = formulation.cost(structure).gross(existing, volumes)

    def _with_special(self, pairs: Ints) -> Ints:
        """With the bars that pricing must never meet: those that exist, or fail in a scenario."""
        structure = self.structure
        special = [scenario.removed for scenario in structure.scenarios if scenario.removed]
        special += structure.listed_members[structure.existing_ids].tolist()
        if not special:
            return pairs
        others = distinct(np.array(special), len(self.points))
        return np.vstack([pairs, others[bar_positions(others, pairs, len(self.points)) < 0]])

    def _of_every_material(self, pairs: Ints) -> Ints:
        """That a new bar may be of; and then, where they exist already, of the other materials."""
        structure = self.structure
        members = [self.of_material(pairs, kind) for kind in range(structure.new_materials)]
        kinds = structure.properties.material[structure.existing_ids]
        for kind in range(structure.new_materials, len(self._cost_ratio)):
            old = structure.listed_members[structure.existing_ids[kinds == kind]]
            there = bar_positions(old, pairs, len(self.points)) >= 0
            members.append(self.of_material(old[there], kind))
        return np.vstack(members)

    def _own(self, values: Floats, members: Ints) -> Floats:
        """Of each bar's material, or one for all."""
        return values[members[:, 2]] if members.shape[1] == 3 else values[0]

    def limits(self, members: Ints) -> tuple[Floats, Floats]:
        absent = self.scenarios.absent(members)
        upper, lower = (
            self._own(each, members) * (1.0 if absent is None else ~absent) for each in self._limits
        )
        return upper, lower

    def per_area(self, members: Ints, lengths: Floats) -> Floats:
        return super().per_area(members, lengths) * self._own(self._cost_ratio, members)

    def costs(self, lengths: Floats) -> Floats:
        return 1 + self.keys.joint_cost / self.length_unit / lengths

    def efforts(self, program: DualProgram, v: Floats) -> Floats:
        k, (upper, lower) = len(self.scenarios), program.limits
        weights = self._own(self._weights, program.members)
        return np.maximum(upper * v[:k], lower * v[:k]).sum(axis=0) - weights * v[k:].sum(axis=0)

    def phi(self, bars: BarOperator, shared: Floats) -> BarConstraint:
        """Without the p, which the program adds."""
        v, weights = bars.apply(shared), self._own(self._weights, bars.members)
        gradient = np.zeros_like(v)
        gradient[bars.cases :] = -weights
        return BarConstraint(
            v, -self.costs(bars.A.lengths) - weights * v[bars.cases :].sum(axis=0), gradient
        )

    def start(self, program: DualProgram) -> Point:
        bars, costs = program.bars, self.costs(program.A.lengths)
        shared = bars.shared_unknowns(self.uniform.displacements, self.prices)
        efforts = self.efforts(program, bars.apply(shared))
        factor = 0.5 / abs(efforts / costs).max()
        return self.start_at(program, factor * shared, costs - factor * efforts)

    def first_volumes(self, program: DualProgram) -> Floats:
        first = self._first_volumes
        return np.append(first, np.full(len(program.members) - len(first), first.mean()))

    def unit_field(self, state: DualState) -> Floats | None:
        return state.field * self.length_unit

    def near(self, program: DualProgram, field: Floats) -> Near:
        bars, costs, y = program.bars, self.costs(program.A.lengths), field / self.length_unit
        shared = bars.shared_unknowns(y, self.prices)
        slacks = 1 - self.efforts(program, bars.apply(shared)) / costs
        return Near(shared, slacks, costs, float(np.vdot(self.scenarios.loads, y) / costs.mean()))

    def phi_unit(self, lengths: Floats, scalars: Floats, work: float) -> Floats:
        return self.costs(lengths)

    def scores(self, state: DualState) -> list[Score]:
        materials = list(zip(*self._limits, self._weights, strict=True))
        return [self._score(state, *each) for each in materials[: self.structure.new_materials]]

    def _score(self, state: DualState, upper: float, lower: float, weight: float) -> Score:
        joint = self.keys.joint_cost

        def yielded(strain: Floats) -> Floats:
            if upper == -lower == 1:
                return np.abs(strain, out=strain)
            return np.maximum(upper * strain, lower * strain, out=strain)

        def plastic(block: Strained) -> Floats:
            terms = map(yielded, block.strains())
            total = next(terms)
            for term in terms:
                total += term
            return total

        net = self.less_self_weight_work(state, plastic, weight)
        return (lambda b: net(b) / (1 + joint / np.sqrt(b.squared_lengths))) if joint else net

    def value(self, objective: float) -> float:
        return -objective * self._value_unit - self._paid

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """value >= t . y - sum of volume_i phi_i at its largest, for a multiple of y.

        The multiple is one at which no bar without a cap has phi_i > 0.
        """
        program, efforts = state.program, self.efforts(state.program, state.local.phi.v)
        costs, outside = self.costs(program.A.lengths), max(ceiling or 0.0, 1e-30)

        def bound(multiple: float) -> float:
            phi = multiple * efforts - costs
            capped = (
                0.0 if program.volume_range is None else program.volume_range @ np.maximum(phi, 0)
            )
            return float(multiple * state.work - program.L @ phi - capped)

        multiples = [1 / max(float((efforts / costs).max()), outside)]
        if program.volume_range is not None:
            multiples.append(1 / max(1.0, outside))
        return max(map(bound, multiples)) * self._value_unit - self._paid

    def restart_members(self, state: DualState, stuck: bool) -> Ints | None:
        program = state.program
        if (
            self._paid
            and 0
            < float(state.iterate.sizes.u @ state.iterate.sizes.t) * self._value_unit
            < 1e-7 * self.weightless
            > state.estimate / 10
        ):
            raise NothingToAddError
        if program.volume_range is None and not (
            self.scenarios.has_self_weight or self._only_cables
        ):
            return None
        most = HEAVIEST * self.weightless
        if program.volume_range is not None:
            full = (program.L + program.volume_range) @ self.costs(program.A.lengths)
            most = min(most, float(full) * self._value_unit)
        if not stuck and self.lower_bound(state, None) <= most:
            return None
        return self._resisting_members(state)

    def _resisting_members(self, state: DualState) -> Ints | None:
        """The working bars and as many more, or None if there are no more.

        The working bars cannot meet the limits, so the program is unbounded and y tends to a
        collapse mechanism: the loads do more work on it than the bars can absorb. Either some
        candidates resist that mechanism, or it proves that no truss exists.
        """
        members, count = state.program.members, len(self.points)

        def keys(bars: Ints) -> Ints:
            return pair_keys(bars[:, :2], count) + count**2 * bars[:, 2:].sum(axis=1)

        known = np.sort(keys(members))
        best, scores, absorbed, ceiling = members[:0], np.empty(0), 0.0, 0.0
        for block in map(self._of_every_material, filter(len, self.structure.candidates.blocks())):
            other = DualProgram(self, block)
            shared = other.bars.shared_unknowns(state.field, self.prices)
            efforts = self.efforts(other, other.bars.apply(shared))
            absorbed += float(other.L @ efforts)
            if other.volume_range is not None:
                absorbed += float(other.volume_range @ np.maximum(efforts, 0))
            new = ~among(keys(block), known) & (efforts > 0)
            best = np.vstack([best, block[new]])
            scores = np.append(scores, (efforts / self.costs(other.A.lengths))[new])
            if len(best) > len(members):
                top = np.argpartition(-scores, len(members))[: len(members)]
                best, scores = best[top], scores[top]
            ceiling = float(scores.max(initial=ceiling))
        self._refuse_collapse(state, absorbed, ceiling)
        return np.vstack([members, best]) if len(best) else None

    def _refuse_collapse(self, state: DualState, absorbed: float, ceiling: float) -> None:
        cap, weighed = self.keys.max_area, self.scenarios.has_self_weight
        if cap is not None and absorbed < state.work * (1 - 1e-9):
            share = np.ceil(1e3 * max(absorbed, 0.0) / state.work) / 10
            raise InfeasibleError.at(
                ("design", "max_area"),
                f"with every candidate bar up to {cap:g} in area, no truss carries the loads"
                f"{' and its own weight' * weighed} within the stress limits: it could take "
                f"{share:g}% of the loads at most. Raise max_area or the limits, or add nodes or "
                "supports.",
            )
        if self._only_cables and self.lower_bound(state, ceiling) > HEAVIEST * self.weightless:
            text = (
                "cables alone cannot carry the loads to these supports. Add a material that takes "
            )
            raise InfeasibleError.at(("material",), f"{text}compression, or supports to hang from.")
        if weighed and (bound := self.lower_bound(state, ceiling)) > HEAVIEST * self.weightless:
            raise InfeasibleError.at(
                ("material",),
                "the span is too long for the truss's own weight: any truss would need over "
                f"{bound / self.weightless:.0e} times the material that the loads alone call for. "
                "Use a lighter or stronger material, a shorter span or a deeper domain.",
            )

    def forces(self, state: DualState) -> Floats:
        program = state.program
        u = program.split_rows(state.iterate.z.u)[1]
        upper, lower = program.limits
        moments = upper * u[program.tension_rows] + lower * u[program.compression_rows]
        return (
            moments / program.A.lengths * (self._stress_unit * self.volume_unit / self.length_unit)
        )
