"""Least weighted compliance for a given volume: problem (4.2).

    phi_i = y^T A_i y / 2 - lambda - (self-weight work)_i

The loads t carry the square roots of the cases' weights. lambda >= 0 is added: its multiplier is
volume left unused, so any working set is feasible however tight the caps on area.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import Score, Strained
from trussopt.base.errors import Diagnostic, InfeasibleError
from trussopt.domain.analysis.sparse import analyse
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.problem import tables
from trussopt.domain.problem.model import Measure, ProblemData
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss
from trussopt.ngtn.model import Point

from .bar_constraint import BarConstraint
from .capabilities import imposed
from .layout import Assessment, Dual, LayoutFormulation, Near
from .operator import BarOperator
from .problem_4_2 import DualProgram, StrainEnergy
from .state import DualState

if TYPE_CHECKING:
    from .geometry.terms import Geometry, Terms

# Volumes that agree this closely are equal.
_ROUNDING = 1e-9
# Capped bars start with room for this many times the volume. With little to spare, lambda
# falls to zero and says nothing about which bars to add.
_ROOM = 4.0


class Stiffness(LayoutFormulation):
    objective = "stiffness"
    needs = ("youngs_modulus",)

    @property
    def measure(self) -> Measure:
        return Measure("compliance", "work")

    def errors(self, problem: ProblemData) -> Iterator[Diagnostic]:
        yield from super().errors(problem)
        if self.keys.volume is None:
            text = "a stiffness design needs the volume of material. Add it."
            yield Diagnostic(("design", "volume"), text)

    def states_4_2(self, structure: Structure) -> bool:
        return self.keys.combine != "worst" and not structure.scenarios.has_self_weight

    def analysed_as(self, problem: ProblemData) -> str:
        """The value of a strength design, its volume, needs no modulus and no work of loads."""
        undefined = problem._lacking("youngs_modulus") or imposed(problem)
        return "strength" if undefined or self.keys.minimise else self.objective

    def dual(
        self, structure: Structure, every_bar: bool = False, folded: bool = False
    ) -> "StiffnessDual":
        return StiffnessDual(self, structure, every_bar, folded)

    def value(self, truss: Truss) -> float:
        return float(truss.compliances().sum())

    def fit(self, truss: Truss, keep: bool = False) -> Truss | None:
        keys = self.keys
        assert keys.volume is not None
        # Under its own weight, a truss may be stiffer with less than the whole volume.
        spent = truss.volume if truss.scenarios.has_self_weight else np.inf
        truss = truss.sized(_spend(keys, min(keys.volume, spent), truss.areas, truss.lengths))
        response = analyse(truss)
        if not response.carried.all() or truss.volume > keys.volume * (1 + _ROUNDING):
            return None
        return self.valued(truss, response.forces)

    def equivalent_scenarios(self, scenarios: Scenarios) -> Scenarios | None:
        return independent_scenarios(scenarios)

    def assessment(self, truss: Truss) -> Assessment:
        from .compliance import ComplianceAssessment

        return ComplianceAssessment(truss)

    def scaled(self, truss: Truss, factor: float) -> Truss | None:
        """The truss stays, and is that much less stiff in its worst scenario."""
        return replace(truss, value=truss.value * factor)

    def geometry_terms(self, geometry: "Geometry", prices: Floats) -> "Terms":
        keys, scenarios = self.keys, geometry.truss.scenarios
        if len(scenarios) > 1 or keys.min_area or keys.max_area or scenarios.has_self_weight:
            return geometry.least_compliance(prices, keys.volume or 0.0, keys.combine == "worst")
        # For one case, the stiffest truss is the lightest at equal limits, which is easier to find.
        stress = geometry.unknowns.force / geometry.unknowns.area
        return geometry.least_volume(prices, (stress, stress), 0.0)


class StiffnessDual(Dual):
    def __init__(
        self, formulation: Stiffness, structure: Structure, every_bar: bool, folded: bool
    ) -> None:
        design, scenarios, material = formulation.keys, structure.scenarios, structure.material
        modulus, volume = float(material.modulus), design.volume
        assert volume is not None
        total_length = _ROOM * volume / (design.max_area or np.inf)
        super().__init__(formulation, structure, np.inf if every_bar else total_length, folded)
        members, lengths, uniform = self.first_members, self.first_lengths, self.uniform
        self._check_volume(volume, float(lengths.sum()))
        self.volume_unit = volume / len(members)
        self.prices = np.array([float(len(members))])
        self.rows, self.offsets = np.ones((1, 1)), np.zeros(1)
        self._first_scalars = np.ones(1)

        # Start from a uniform truss, with loads that make its mean strain 1.
        roots = np.sqrt(scenarios.weights)[:, None, None]
        self._area = min(volume / lengths.sum(), (self.keys.max_area or np.inf) / 2)
        self._area = max(self._area, self.keys.min_area)
        forces = np.linalg.norm(self.first_forces * roots[:, 0], axis=0)
        typical = np.average(forces, weights=lengths)
        largest = np.linalg.norm(uniform.forces * roots[:, 0], axis=0).max() / (
            modulus * (design.min_area or 1.0)
        )
        self._first_field = uniform.displacements * roots / (largest * self.length_unit)
        self._first_shares = 0.75 * forces / typical + 0.25
        strain_unit = typical / (modulus * self._area)
        self._compliance_unit = modulus * strain_unit**2 * self.volume_unit
        force_unit = modulus * strain_unit * self.volume_unit / self.length_unit
        weights = scenarios.gravity * material.unit_weight
        self.scenarios = scenarios.with_forces(
            scenarios.loads * roots / force_unit,
            weights * roots[:, 0] * self.volume_unit / force_unit,
        )

    def _check_volume(self, volume: float, length: float) -> None:
        """The first bars, of this total length, are all the candidates wherever it matters."""
        structure, design = self.structure, self.keys

        def every() -> str:
            return f"with all {structure.candidates.count:,} candidate bars at"

        if design.min_area * length > volume * (1 + _ROUNDING):
            cause = f"{every()} min_area the volume is already {design.min_area * length:.6g}"
            fix = "Raise volume, lower min_area or use fewer candidates."
        elif design.max_area and design.max_area * length < volume * (1 - _ROUNDING):
            cause = f"{every()} max_area the volume is only {design.max_area * length:.6g}"
            fix = "Lower volume or raise max_area."
        else:
            return
        text = f"the area bounds cannot meet a volume of {volume:g}: {cause}. {fix}"
        raise InfeasibleError.at(("design", "volume"), text)

    def volume_bounds(self, members: Ints, lengths: Floats) -> tuple[Floats, Floats | None]:
        least, volume_range = super().volume_bounds(members, lengths)
        return least, None if volume_range is None else np.minimum(
            volume_range, 2 * self.prices[-1]
        )

    def phi(self, bars: BarOperator, shared: Floats) -> BarConstraint:
        return StrainEnergy(bars, shared)

    def start(self, program: DualProgram) -> Point:
        shared = program.bars.shared_unknowns(self._first_field, self._first_scalars)
        while (slacks := -self.phi(program.bars, shared).value).min() < 0.4:
            shared[: program.bars.dofs.size] /= 2
        return self.start_at(program, shared, slacks)

    def first_volumes(self, program: DualProgram) -> Floats:
        volumes = program.A.lengths * self.length_unit * self._area / self.volume_unit
        shares = np.pad(self._first_shares, (0, len(volumes) - len(self._first_shares)), "mean")
        return np.asarray(volumes * shares)

    def unit_field(self, state: DualState) -> Floats | None:
        usable = self.has_unit_field and state.scalars[0] > 0
        return state.field * self.length_unit / np.sqrt(state.scalars[0]) if usable else None

    def near(self, program: DualProgram, field: Floats) -> Near:
        volume, y = self.prices[-1], field / self.length_unit
        root = float(np.vdot(self.scenarios.loads, y)) / (2 * volume)
        shared = program.bars.shared_unknowns(root * y, np.array([root**2]))
        return Near(shared, -self.phi(program.bars, shared).value / root**2, root**2, volume)

    def phi_unit(self, lengths: Floats | None, scalars: Floats, work: float) -> float:
        """lambda; but where weight makes more material useless, lambda falls to zero."""
        floor = 0.05 * abs(work) / self.prices[-1] if self.scenarios.has_self_weight else 0.0
        return max(float(scalars[-1]), floor, 1e-12)

    def shares(self, state: DualState) -> Floats:
        """Each case's squared strain is divided by this."""
        return np.ones(len(self.scenarios))

    def scores(self, state: DualState) -> list[Score]:
        factors, level = 0.5 / self.shares(state), self.phi_unit(None, state.scalars, state.work)
        weighed = self.scenarios.has_self_weight
        factors = factors if weighed else factors / level

        def energy(block: Strained) -> Floats:
            terms = (
                np.multiply(np.square(strain, out=strain), factor, out=strain)
                for strain, factor in zip(block.strains(), factors, strict=True)
            )
            total = next(terms)
            for term in terms:
                total += term
            return total

        net, price = self.less_self_weight_work(state, energy), state.scalars[-1]
        return [(lambda block: 1 + (net(block) - price) / level) if weighed else energy]

    def value(self, objective: float) -> float:
        return -2 * objective * self._compliance_unit

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """compliance >= 2 (t . y - S), S the most net energy that admissible volumes can hold.

        Without self-weight, the best multiple of y makes that (t . y)^2 / (2 S).
        """
        program, price = state.program, state.scalars[-1]
        energies = state.local.phi.value + price
        spare = self.prices[-1] - program.L.sum()
        volume_range = (
            np.full(len(energies), spare) if program.volume_range is None else program.volume_range
        )
        held = program.L @ energies
        if ceiling is not None:
            energies = np.append(
                energies, price + (ceiling - 1) * self.phi_unit(None, state.scalars, state.work)
            )
            volume_range = np.append(volume_range, spare)
        order = np.argsort(-energies)
        filled = np.diff(np.minimum(np.cumsum(volume_range[order]), spare), prepend=0.0)
        held += filled @ np.maximum(energies[order], 0)
        scaled = (
            2 * (state.work - held)
            if self.scenarios.has_self_weight
            else state.work**2 / (2 * held)
        )
        return float(scaled * self._compliance_unit)


def independent_scenarios(scenarios: Scenarios) -> Scenarios:
    """As few scenarios as have the same weighted compliance on every truss.

    That sum is unchanged by an orthogonal mixing of the weighted loads, and a singular value
    decomposition finds the mixing that makes most of them zero.
    """
    mixed = []
    for supports in dict.fromkeys(scenarios.supports):
        part = Scenarios(each for each in scenarios if each.supports is supports)
        roots = np.sqrt(part.weights)
        columns = [supports.unsupported(part.loads).reshape(len(part), -1), part.gravity]
        table = np.hstack([c[:, c.any(axis=0)] / (abs(c).max() or 1.0) for c in columns])
        mixing, sizes, _ = np.linalg.svd(roots[:, None] * table, full_matrices=False)
        for row in mixing[:, sizes > 1e-13 * sizes.max(initial=0.0)].T * roots:
            name, loads = part.names[abs(row).argmax()], np.tensordot(row, part.loads, 1)
            mixed.append(Scenario(name, 1.0, loads, row @ part.gravity, supports))
    return Scenarios(mixed)


def _spend(design: tables.Design, volume: float, areas: Floats, lengths: Floats) -> Floats:
    """Scale what the areas have above `min_area` until they use the volume or reach the cap."""
    low, high = design.min_area, design.max_area or np.inf
    above = np.maximum(areas - low, _ROUNDING * areas)
    spare = max(volume - low * lengths.sum(), 0.0)
    capped = np.zeros(len(areas), dtype=bool)
    while not capped.all():
        left = spare - ((high - low) * lengths[capped]).sum()
        areas = low + above * left / (above @ (lengths * ~capped))
        if not (areas[~capped] > high).any():
            break
        capped |= areas > high
    return np.where(capped, high, areas)
