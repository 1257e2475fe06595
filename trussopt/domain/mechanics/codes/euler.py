"""The stress limits and the Euler load of a straight bar, with no safety factor."""

from typing import ClassVar

from ground_structures.arrays import Floats
from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.mechanics.sections import SectionProperties

from .base import DesignCode, Resistances, critical_loads


class Euler(DesignCode):
    title = "stress limits and Euler buckling"
    clauses = ("tension limit", "compression limit", "Euler")
    defaults: ClassVar = {}

    def resistances(
        self, sections: SectionProperties, bars: BarProperties, lengths: Floats
    ) -> Resistances:
        return Resistances(
            sections.area * bars.tension_limit,
            sections.area * bars.compression_limit,
            critical_loads(sections, bars, lengths),
        )

    def assumptions(self, sections: SectionProperties, bars: BarProperties) -> list[str]:
        return ["This is no building-code check: it has no safety factors and no imperfections."]
