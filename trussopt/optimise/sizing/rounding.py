"""The lightest catalogue section that passes, for each bar of a truss whose forces are known."""

from collections.abc import Callable

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.structure.requirements import Requirements

_ROUNDING = 1e-6


class SectionTable:
    """The resistances of each section of the catalogue, as each of m bars."""

    def __init__(
        self, requirements: Requirements, bars: BarProperties, lengths: Floats, groups: Ints
    ) -> None:
        assert requirements.catalogue is not None
        self.areas, self._most = requirements.catalogue.areas, requirements.max_sections
        self._lengths, self._groups = lengths, groups
        sections = requirements.catalogue.sections[:, None]
        self._resistances = requirements.resistances(sections, bars, lengths)

    def utilisations(self, forces: Floats) -> Floats:
        """(sections, m), under (k, m) forces."""
        tension, compression = forces.max(axis=0, initial=0.0), -forces.min(axis=0, initial=0.0)
        resistances = self._resistances
        return np.maximum(tension / resistances.tension, compression / resistances.compression)

    def lightest(self, forces: Floats, least: Floats, earliest: Ints | int = 0) -> Ints:
        """For each bar, a section of at least this area and position that its whole group passes.

        Where there is none, it is the one that fails by least.
        """
        shortfall = np.maximum(
            self.utilisations(forces), least * (1 - _ROUNDING) / self.areas[:, None]
        )
        shortfall[np.arange(len(self.areas))[:, None] < earliest * np.ones(len(least))] = np.inf
        shared = np.ones((self._groups.max() + 1, len(self.areas)))
        np.maximum.at(shared, self._groups, shortfall.T)
        return self._among_few(shared)[self._groups]

    def _among_few(self, shortfall: Floats) -> Ints:
        """While there are over max_sections, give up the one that is missed least."""
        lengths = np.bincount(self._groups, self._lengths)

        def best_of(allowed: Bools) -> Ints:
            return np.where(allowed, shortfall, np.inf).argmin(axis=1)

        def loss(chosen: Ints) -> tuple[float, float]:
            return shortfall[range(len(chosen)), chosen].max(), float(self.areas[chosen] @ lengths)

        chosen, every = best_of(np.ones(len(self.areas), dtype=bool)), np.arange(len(self.areas))
        while self._most is not None and len(used := np.unique(chosen)) > self._most:
            chosen = min((best_of(np.isin(every, used) & (every != one)) for one in used), key=loss)
        return chosen

    def grown(self, chosen: Ints, analyse: Callable[[Ints], tuple[Floats, Floats | float]]) -> Ints:
        """Sections change the forces and the weight, so choose again until none changes.

        `analyse` gives the ultimate forces, and what the limits on the truss as a whole ask of each
        bar's area, or of all, as a factor. Bars only grow, so this ends.
        """
        while True:
            forces, whole = analyse(chosen)
            growth = np.where(whole > 1 + 1e-9, np.minimum(whole, 2.0) + 2 * _ROUNDING, 1.0)
            before, chosen = chosen, self.lightest(forces, self.areas[chosen] * growth, chosen)
            if np.array_equal(before, chosen):
                return chosen
