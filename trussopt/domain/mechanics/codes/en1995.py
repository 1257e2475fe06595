"""Solid rectangular timber by EN 1995-1-1:2004+A2:2014.

The stress limits are the characteristic strengths along the grain, f_t and f_c.

    6.1.2   A k_mod f_t / gamma_M
    6.1.4   A k_mod f_c / gamma_M
    6.3.2   k_c times that, at the slenderness (A f_c / N_cr)^(1/2), with N_cr from E_0.05
"""

from typing import ClassVar

import numpy as np

from ground_structures.arrays import Floats
from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.mechanics.sections import SectionProperties

from .base import DesignCode, Resistances, critical_loads, perry_robertson

# E_0.05 over the mean modulus of softwood, and the straightness factor of solid timber.
_FIFTH_PERCENTILE, _BETA_C = 0.67, 0.2


class En1995(DesignCode):
    title = "EN 1995-1-1:2004+A2:2014"
    clauses = ("6.1.2", "6.1.4", "6.3.2")
    defaults: ClassVar = {"k_mod": 0.8, "gamma_m": 1.3}

    def resistances(
        self, sections: SectionProperties, bars: BarProperties, lengths: Floats
    ) -> Resistances:
        factor = self.factors["k_mod"] / self.factors["gamma_m"]
        squash = sections.area * bars.compression_limit
        slenderness = np.sqrt(
            squash / (_FIFTH_PERCENTILE * critical_loads(sections, bars, lengths))
        )
        return Resistances(
            factor * sections.area * bars.tension_limit,
            factor * squash,
            factor * squash * perry_robertson(slenderness, _BETA_C, 0.3),
        )

    def assumptions(self, sections: SectionProperties, bars: BarProperties) -> list[str]:
        return [
            "Solid softwood, with E_0.05 at 0.67 of the modulus, one k_mod for every case and no "
            "size factor. Displacements leave out creep and the slip of joints."
        ]
