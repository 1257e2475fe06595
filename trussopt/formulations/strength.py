"""Least material within the stress limits, by plastic design: the linear kin of (4.2).

    phi_i = sum over the cases of max(tension limit x strain, -compression limit x strain)
            - (self-weight work)_i - cost_i,          cost_i = 1 + joint_cost / l_i

y is a virtual displacement, and there are no scalars. A bar's "effort" is phi_i + cost_i.
"""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import PairBlock, Score
from ground_structures.sightlines import among, pair_keys
from trussopt.base.errors import InfeasibleError
from trussopt.domain.problem.model import Measure
from trussopt.domain.structure.model import Structure, Truss
from trussopt.ngtn.model import Point

from .bar_constraint import BarConstraint
from .base import STRESS_LIMITS
from .geometry.terms import Geometry, Terms
from .layout import Dual, LayoutFormulation
from .operator import BarOperator
from .plastic import plastic_design, safe_forces
from .problem_4_2 import DualProgram
from .state import DualState, central_point

# A truss that needs this many times the material of a weightless one cannot bear its weight.
HEAVIEST = 1e5


class Strength(LayoutFormulation):
    objective = "strength"
    needs = STRESS_LIMITS
    uses = (("design", "joint_cost"), ("simplify",))

    @property
    def measure(self) -> Measure:
        return Measure("volume with joints" if self.keys.joint_cost else "volume", "volume")

    def dual(self, structure: Structure, every_bar: bool = False) -> "StrengthDual":
        return StrengthDual(self, structure, every_bar)

    def value(self, structure: Structure, members: Ints, areas: Floats, forces: Floats) -> float:
        return float(areas @ (bar_lengths(structure.points, members) + self.keys.joint_cost))

    def fit(
        self,
        structure: Structure,
        members: Ints,
        areas: Floats,
        forces: Floats | None = None,
        keep: bool = False,
    ) -> Truss | None:
        bounds = self.keys.min_area, self.keys.max_area or np.inf
        found = plastic_design(structure, bounds, members, areas, forces, keep)
        return None if found is None else self.truss(structure, *found)

    def overload(self, structure: Structure, truss: Truss) -> tuple[Floats, Floats]:
        return safe_forces(structure, truss.members, truss.areas)

    def geometry_terms(self, geometry: Geometry, prices: Floats) -> Terms:
        bars = geometry.draft.structure.bars(geometry.draft.members)
        limits = bars.tension_limit, bars.compression_limit
        return geometry.least_volume(prices, limits, self.keys.joint_cost)


class StrengthDual(Dual):
    limits: tuple[float, float]

    def __init__(self, formulation: Strength, structure: Structure, every_bar: bool) -> None:
        super().__init__(formulation, structure, np.inf if every_bar else 0.0)
        material, lengths, scenarios = structure.material, self.first_lengths, structure.scenarios
        tension, compression = float(material.tension_limit), float(material.compression_limit)
        self._stress_unit = float(np.sqrt(tension * compression))
        self.limits = tension / self._stress_unit, -compression / self._stress_unit
        areas = np.maximum(
            material.areas_needed(self.uniform.forces).max(axis=0), self.keys.min_area
        )
        self.volume_unit = float(np.mean(areas * lengths))
        self.weightless = float(areas @ (lengths + self.keys.joint_cost))
        """The value of a fair truss that has no weight."""
        self._first_volumes = (0.75 * areas + 0.25 * areas.mean()) * lengths / self.volume_unit
        self.prices, self.rows, self.offsets = np.zeros(0), np.zeros((0, 0)), np.zeros(0)
        per_force = self.length_unit / (self._stress_unit * self.volume_unit)
        weights = scenarios.gravity * material.unit_weight
        self.scenarios = scenarios.with_forces(
            scenarios.loads * per_force, weights * per_force * self.volume_unit
        )

    def costs(self, lengths: Floats) -> Floats:
        return 1 + self.keys.joint_cost / self.length_unit / lengths

    def efforts(self, v: Floats) -> Floats:
        k = len(self.scenarios)
        plastic = np.maximum(self.limits[0] * v[:k], self.limits[1] * v[:k])
        return plastic.sum(axis=0) - v[k:].sum(axis=0)

    def phi(self, bars: BarOperator, shared: Floats) -> BarConstraint:
        """Without the p, which the program adds."""
        v = bars.apply(shared)
        gradient = np.zeros_like(v)
        gradient[bars.cases :] = -1
        return BarConstraint(v, -self.costs(bars.A.lengths) - v[bars.cases :].sum(axis=0), gradient)

    def start(self, program: DualProgram) -> Point:
        bars = program.bars
        shared, costs = (
            bars.shared_unknowns(self.uniform.displacements, self.prices),
            self.costs(bars.A.lengths),
        )
        efforts = self.efforts(bars.apply(shared))
        factor = 0.5 / abs(efforts / costs).max()
        slacks = (costs - factor * efforts) / (1 + program.p_count)
        first = self._first_volumes
        volumes = np.append(first, np.full(len(slacks) - len(first), first.mean()))
        volumes = np.maximum(volumes - program.L, 0.01)
        return central_point(
            program, factor * shared, volumes, slacks, float(np.mean(volumes * slacks))
        )

    def phi_unit(self, lengths: Floats, scalars: Floats, work: float) -> Floats:
        return self.costs(lengths)

    def score(self, state: DualState) -> Score:
        (upper, lower), joint = self.limits, self.keys.joint_cost

        def yielded(strain: Floats) -> Floats:
            if upper == -lower:  # then both are 1
                return np.abs(strain, out=strain)
            return np.maximum(upper * strain, lower * strain, out=strain)

        def plastic(block: PairBlock) -> Floats:
            terms = map(yielded, block.strains())
            total = next(terms)
            for term in terms:
                total += term
            return total

        net = self.less_self_weight_work(state, plastic)
        return (lambda b: net(b) / (1 + joint / np.sqrt(b.squared_lengths))) if joint else net

    def value(self, objective: float) -> float:
        return -objective * self.volume_unit

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """value >= t . y - sum of volume_i phi_i at its largest, for a multiple of y.

        The multiple is one at which no bar without a cap has phi_i > 0.
        """
        program, efforts = state.program, self.efforts(state.local.phi.v)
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
        return max(map(bound, multiples)) * self.volume_unit

    def restart_members(self, state: DualState, stuck: bool) -> Ints | None:
        program = state.program
        if program.volume_range is None and not self.scenarios.has_self_weight:
            return None
        most = HEAVIEST * self.weightless
        if program.volume_range is not None:
            full = (program.L + program.volume_range) @ self.costs(program.A.lengths)
            most = min(most, float(full) * self.volume_unit)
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
        known = np.sort(pair_keys(members, count))
        best, scores, absorbed, ceiling = members[:0], np.empty(0), 0.0, 0.0
        for block in filter(len, self.structure.candidates.blocks()):
            other = DualProgram(self, block)
            shared = other.bars.shared_unknowns(state.field, self.prices)
            efforts = self.efforts(other.bars.apply(shared))
            absorbed += float(other.L @ efforts)
            if other.volume_range is not None:
                absorbed += float(other.volume_range @ np.maximum(efforts, 0))
            new = ~among(pair_keys(block, count), known) & (efforts > 0)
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
        moments = (
            self.limits[0] * u[program.tension_rows] + self.limits[1] * u[program.compression_rows]
        )
        return (
            moments / program.A.lengths * (self._stress_unit * self.volume_unit / self.length_unit)
        )
