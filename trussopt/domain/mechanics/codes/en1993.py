"""Steel members by EN 1993-1-1:2005+A1:2014. The stress limits are the yield strength f_y.

    6.2.3   N_t = A f_y / gamma_M0
    6.2.4   N_c = A f_y / gamma_M0
    6.3.1   N_b = chi A f_y / gamma_M1,   at the slenderness (A f_y / N_cr)^(1/2)

They hold up to class 3. By Table 5.2, with epsilon^2 = 235 MPa / f_y, that is d / t <= 90 epsilon^2
for a tube, and c / t <= 42 epsilon for a flat wall, of width c = b - 3 t.
"""

from typing import ClassVar

import numpy as np

from ground_structures.arrays import Floats
from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.mechanics.sections import SectionProperties

from .base import DesignCode, Resistances, critical_loads, perry_robertson, unknown_walls


class En1993(DesignCode):
    title = "EN 1993-1-1:2005+A1:2014"
    clauses = ("6.2.3", "6.2.4", "6.3.1")
    defaults: ClassVar = {"gamma_m0": 1.0, "gamma_m1": 1.0}

    def resistances(
        self, sections: SectionProperties, bars: BarProperties, lengths: Floats
    ) -> Resistances:
        squash = sections.area * bars.compression_limit
        slenderness = np.sqrt(squash / critical_loads(sections, bars, lengths))
        chi = perry_robertson(slenderness, sections.imperfection, 0.2)
        epsilon_squared = 235 * self.megapascal / bars.compression_limit
        flat = np.maximum(sections.width, sections.depth) - 3 * sections.wall
        class_3 = (sections.over_wall(sections.diameter) <= 90 * epsilon_squared) & (
            sections.over_wall(flat) <= 42 * np.sqrt(epsilon_squared)
        )
        return Resistances(
            sections.area * bars.tension_limit / self.factors["gamma_m0"],
            class_3 * squash / self.factors["gamma_m0"],
            chi * squash / self.factors["gamma_m1"],
        )

    def assumptions(self, sections: SectionProperties, bars: BarProperties) -> list[str]:
        return [
            "Sections of class 4 are not used. Tension is on the gross section, with no holes.",
            *unknown_walls(sections),
        ]
