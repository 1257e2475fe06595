"""Least weighted compliance for a given volume: problem (4.2).

    phi_i = y^T A_i y / 2 - drop_i - lambda,   y^T A_i y = the sum of the bar's squared strains

The loads t carry the square roots of the cases' weights. lambda >= 0 is added: its multiplier is
volume left unused, so any working set is feasible however tight the caps on area.
"""

from dataclasses import replace

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import PairBlock, Score

from ..ngtn.model import Point
from ..problem.tables import Design
from ..structure import Structure, Truss
from .base import Formulation
from .dual import DualProgram
from .state import DualState
from .usage import Usage
from .values import value_of

# Volumes that agree this closely are equal.
_ROUNDING = 1e-9
# Capped bars start with room for this many times the volume. With little to spare, lambda
# falls to zero and says nothing about which bars to add.
_ROOM = 4.0


class Energy(Usage):
    curved = True

    def __init__(self, v: Floats, cases: int) -> None:
        self._cases, slope = cases, v.copy()
        slope[cases:] = -1
        energy = np.einsum("ij,ij->j", v[:cases], v[:cases]) / 2
        super().__init__(energy - v[cases:].sum(axis=0), slope)

    def curvature_times(self, dv: Floats) -> Floats:
        bent = dv.copy()
        bent[self._cases :] = 0
        return bent


class Stiffness(Formulation):
    def __init__(self, structure: Structure, every_bar: bool = False) -> None:
        design, loading = structure.problem.design, structure.loading
        modulus, volume = structure.problem.material.youngs_modulus, design.volume
        assert modulus is not None and volume is not None
        super().__init__(structure, every_bar, _ROOM * volume / (design.max_area or np.inf))
        members, lengths, uniform = self.first_members, self.first_lengths, self.uniform
        self._check_volume(volume, float(lengths.sum()))
        self.volume_unit = volume / len(members)
        self.prices = np.array([float(len(members))])
        self.rows, self.offsets = np.ones((1, 1)), np.zeros(1)
        self._first_scalars = np.ones(1)

        # Start from a uniform truss, with loads that make its mean strain 1.
        roots = np.sqrt(loading.weights)[:, None, None]
        self._area = min(volume / lengths.sum(), (self.design.max_area or np.inf) / 2)
        self._area = max(self._area, self.design.min_area)
        forces = np.linalg.norm(uniform.forces * roots[:, 0], axis=0)
        typical = np.average(forces, weights=lengths)
        largest = forces.max() / (modulus * (design.min_area or 1.0))
        self._first_field = uniform.displacements * roots / (largest * self.length_unit)
        self._first_shares = 0.75 * forces / typical + 0.25
        strain_unit = typical / (modulus * self._area)
        self._compliance_unit = modulus * strain_unit**2 * self.volume_unit
        force_unit = modulus * strain_unit * self.volume_unit / self.length_unit
        self.loading = replace(
            loading,
            loads=loading.loads * roots / force_unit,
            gravity=loading.gravity * roots[:, 0] * self.volume_unit / force_unit,
        )

    def _check_volume(self, volume: float, length: float) -> None:
        """The first bars, of this total length, are all the candidates wherever it matters."""
        structure, design = self.structure, self.design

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
        raise structure.infeasible(("design", "volume"), text)

    def volume_bounds(self, lengths: Floats) -> tuple[Floats, Floats | None]:
        least, room = super().volume_bounds(lengths)
        return least, None if room is None else np.minimum(room, 2 * self.prices[-1])

    def usage(self, lengths: Floats, v: Floats) -> Usage:
        return Energy(v, len(self.loading))

    def start(self, program: DualProgram) -> Point:
        head = program.bars.head(self._first_field, self._first_scalars)
        while (
            slacks := -self.usage(program.bars.lengths, program.bars.measure(head)).value
        ).min() < 0.4:
            head[: program.bars.unknowns] /= 2
        volumes = program.bars.lengths * self.length_unit * self._area / self.volume_unit
        volumes = np.maximum(volumes * self._first_shares - program.least, 0.01)
        return program.point(head, volumes, slacks, float(np.mean(volumes * slacks)))

    def level(self, state: DualState, lengths: Floats | None = None) -> float:
        """lambda; but where weight makes more material useless, lambda falls to zero."""
        floor = 0.05 * abs(state.work) / self.prices[-1] if self.loading.heavy else 0.0
        return max(float(state.scalars[-1]), floor)

    def shares(self, state: DualState) -> Floats:
        """Each case's squared strain is divided by this."""
        return np.ones(len(self.loading))

    def score(self, state: DualState) -> Score:
        factors, level = 0.5 / self.shares(state), self.level(state)
        weighed = self.loading.heavy
        factors = factors if weighed else factors / level

        def energy(block: PairBlock) -> Floats:
            terms = (
                np.multiply(np.square(strain, out=strain), factor, out=strain)
                for strain, factor in zip(block.strains(), factors, strict=True)
            )
            total = next(terms)
            for term in terms:
                total += term
            return total

        net, price = self.less_drop(state, energy), state.scalars[-1]
        return (lambda block: 1 + (net(block) - price) / level) if weighed else energy

    def value(self, objective: float) -> float:
        return -2 * objective * self._compliance_unit

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """compliance >= 2 (t . y - S), S the most net energy that admissible volumes can hold.

        Without self-weight, the best multiple of y makes that (t . y)^2 / (2 S).
        """
        program, price = state.program, state.scalars[-1]
        energies = state.local.usage.value + price
        spare = self.prices[-1] - program.least.sum()
        room = np.full(len(energies), spare) if program.room is None else program.room
        held = program.least @ energies
        if ceiling is not None:
            energies = np.append(energies, price + (ceiling - 1) * self.level(state))
            room = np.append(room, spare)
        order = np.argsort(-energies)
        filled = np.diff(np.minimum(np.cumsum(room[order]), spare), prepend=0.0)
        held += filled @ np.maximum(energies[order], 0)
        scaled = 2 * (state.work - held) if self.loading.heavy else state.work**2 / (2 * held)
        return float(scaled * self._compliance_unit)

    @staticmethod
    def fit(
        structure: Structure,
        members: Ints,
        areas: Floats,
        forces: Floats | None = None,
        keep: bool = False,
    ) -> Truss | None:
        design, lengths = structure.problem.design, bar_lengths(structure.points, members)
        assert design.volume is not None
        # Under its own weight, a truss may be stiffer with less than the whole volume.
        volume = min(design.volume, float(areas @ lengths) if structure.loading.heavy else np.inf)
        areas = _spend(design, volume, areas, lengths)
        response = structure.respond(members, areas)
        if not response.carried.all() or areas @ lengths > design.volume * (1 + _ROUNDING):
            return None
        value = value_of(structure, members, areas, response.forces)
        return Truss(members, areas, response.forces, value)


def _spend(design: Design, volume: float, areas: Floats, lengths: Floats) -> Floats:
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
