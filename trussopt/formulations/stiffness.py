"""Least weighted compliance for a given volume: problem (4.2).

    y^T A_i y = the sum over the cases of the bar's strain squared,   phi_i = y^T A_i y / 2 - lambda

The loads t carry the square roots of the cases' weights. lambda >= 0 is added: its multiplier is
volume left unused, so any working set is feasible however tight the caps on area.
"""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import PairBlock, Score

from ..ngtn.model import Point
from ..statics import ElasticTruss
from ..structure import Structure
from ..structure.stability import infeasible
from .base import Formulation, Truss
from .dual import DualProgram, DualState
from .usage import Usage

# Volumes that agree this closely are equal, and the least room between bounds is this share.
_ROUNDING = 1e-9
# Capped bars start with room for this many times the volume. With little to spare, lambda
# falls to zero and says nothing about which bars to add.
_ROOM = 4.0


class Energy(Usage):
    def __init__(self, v: Floats) -> None:
        self.value = np.einsum("ij,ij->j", v[:-1], v[:-1]) / 2 - v[-1]
        self.slope = v.copy()
        self.slope[-1] = -1

    def curvature_times(self, dv: Floats) -> Floats:
        bent = dv.copy()
        bent[-1] = 0
        return bent


class Stiffness(Formulation):
    def __init__(self, structure: Structure, every_bar: bool = False) -> None:
        design = structure.problem.design
        modulus, volume = structure.problem.material.youngs_modulus, design.volume
        assert modulus is not None and volume is not None
        super().__init__(structure, every_bar, _ROOM * volume / (design.max_area or np.inf))
        members, lengths, uniform = self.first_members, self.first_lengths, self.uniform
        self._check_volume(volume, float(lengths.sum()))
        self._modulus, self._volume = modulus, volume
        self.volume_unit = volume / len(members)
        self.prices = np.array([float(len(members))])
        self.rows, self.offsets = np.ones((1, 1)), np.zeros(1)

        # Start from a uniform truss, with loads that make its mean strain 1.
        roots = np.sqrt(structure.weights)[:, None, None]
        self._area = min(volume / lengths.sum(), (self.design.max_area or np.inf) / 2)
        self._area = max(self._area, self.design.min_area)
        forces = np.linalg.norm(uniform.forces * roots[:, 0], axis=0)
        typical = np.average(forces, weights=lengths)
        self._first_field = uniform.displacements * roots / (forces.max() * self.length_unit)
        self._first_shares = 0.75 * forces / typical + 0.25
        strain_unit = typical / (modulus * self._area)
        self._compliance_unit = modulus * strain_unit**2 * self.volume_unit
        self._displacement_units = strain_unit * self.length_unit / roots
        force_unit = modulus * strain_unit * self.volume_unit / self.length_unit
        self.loads = structure.loads * roots / force_unit

    def _check_volume(self, volume: float, length: float) -> None:
        """The first bars, of this total length, are all the candidates wherever it matters."""
        structure, design = self.structure, self.design
        every = f"with all {structure.candidates.count:,} candidate bars at"
        if design.min_area * length > volume * (1 + _ROUNDING):
            cause = f"{every} min_area the volume is already {design.min_area * length:.6g}"
            fix = "Raise volume, lower min_area or use fewer candidates."
        elif design.max_area and design.max_area * length < volume * (1 - _ROUNDING):
            cause = f"{every} max_area the volume is only {design.max_area * length:.6g}"
            fix = "Lower volume or raise max_area."
        else:
            return
        text = f"the area bounds cannot meet a volume of {volume:g}: {cause}. {fix}"
        raise infeasible(structure, ("design", "volume"), text)

    def volume_bounds(self, lengths: Floats) -> tuple[Floats, Floats | None]:
        least, room = super().volume_bounds(lengths)
        # The bounds may leave one design only. The solver needs an interior, however thin.
        give = 3 * _ROUNDING * least
        return least - give, None if room is None else np.minimum(room + give, 2 * self.prices[0])

    def usage(self, lengths: Floats, v: Floats, extras: Floats) -> Usage:
        return Energy(v)

    def start(self, program: DualProgram) -> Point:
        head = program.bars.head(self._first_field, np.ones(1))
        slacks = -Energy(program.bars.measure(head)).value
        volumes = program.bars.lengths * self.length_unit * self._area / self.volume_unit
        volumes = np.maximum(volumes * self._first_shares - program.least, 0.01)
        return program.point(head, volumes, slacks, float(np.mean(volumes * slacks)))

    def level(self, state: DualState) -> float:
        return float(state.scalars[0])

    def score(self, state: DualState) -> Score:
        factor = 0.5 / self.level(state)

        def energy(block: PairBlock) -> Floats:
            squares = (np.square(strain, out=strain) for strain in block.strains())
            total = next(squares)
            for square in squares:
                total += square
            return np.multiply(total, factor, out=total)

        return energy

    def value(self, objective: float) -> float:
        return -2 * objective * self._compliance_unit

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        """compliance >= (t . y)^2 / (2 S), S the most energy that admissible volumes can hold."""
        program, level = state.program, self.level(state)
        energies = state.local.usage.value + level
        spare = self.prices[0] - program.least.sum()
        room = np.full(len(energies), spare) if program.room is None else program.room
        held = program.least @ energies
        if ceiling is not None:
            energies, room = np.append(energies, ceiling * level), np.append(room, spare)
        order = np.argsort(-energies)
        filled = np.diff(np.minimum(np.cumsum(room[order]), spare), prepend=0.0)
        held += filled @ energies[order]
        return float(state.work**2 / (2 * held) * self._compliance_unit)

    def displacements(self, state: DualState) -> Floats:
        return np.asarray(state.field * self._displacement_units)

    def realise(self, state: DualState, kept: Ints, near: Floats | None) -> Truss | None:
        structure, members = self.structure, state.program.members[kept]
        lengths = bar_lengths(structure.points, members)
        areas = self._spend(state.volumes[kept] * self.volume_unit / lengths, lengths)
        stiffnesses = self._modulus * areas / lengths
        truss = ElasticTruss(structure.points, members, stiffnesses, structure.fixed)
        response = truss.respond(structure.loads, near)
        if not response.carried.all():
            return None
        compliances = (response.forces**2 / stiffnesses).sum(axis=1)
        value = float(structure.weights @ compliances)
        return Truss(members, areas, response.forces, response.displacements, value)

    def _spend(self, areas: Floats, lengths: Floats) -> Floats:
        """Scale what the areas have above `min_area` until they use the volume or reach the cap."""
        low, high = self.design.min_area, self.design.max_area or np.inf
        above = np.maximum(areas - low, _ROUNDING * areas)
        spare = max(self._volume - low * lengths.sum(), 0.0)
        capped = np.zeros(len(areas), dtype=bool)
        while not capped.all():
            left = spare - ((high - low) * lengths[capped]).sum()
            areas = low + above * left / (above @ (lengths * ~capped))
            if not (areas[~capped] > high).any():
                break
            capped |= areas > high
        return np.where(capped, high, areas)
