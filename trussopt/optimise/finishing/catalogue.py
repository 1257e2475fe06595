"""Catalogue sections for a truss whose joints and areas were optimised without them."""

from dataclasses import replace

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.domain.design import Design
from trussopt.domain.structure.verification import Verification
from trussopt.formulations.base import Formulation
from trussopt.optimise.sizing.rounding import SectionTable


def with_catalogue_sections(design: Design, formulation: Formulation) -> Design:
    """Each bar takes the lightest section that passes and is no thinner than it was."""
    structure, truss = design.structure, design.truss
    members, catalogue = truss.members, structure.requirements.catalogue
    assert catalogue is not None
    lengths, groups = bar_lengths(structure.points, members), structure.linked_groups(members)
    table = SectionTable(structure.requirements, structure.bars(members), lengths, groups)

    def analyse(chosen: Ints) -> tuple[Floats, float]:
        found = Verification(structure, members, catalogue.sections[chosen])
        return (
            (found.forces, found.growth())
            if found.response.carried.all()
            else (0 * found.forces, 0.0)
        )

    first = table.lightest(truss.forces[structure.scenarios.ultimate], truss.areas)
    sections = catalogue.take(table.grown(first, analyse))
    response = structure.analyse(members, sections.areas)
    if not response.carried.all():
        text = "the weight of the sections would set the unbraced truss moving, so this is the "
        return design.failed(
            ("sections",), f"{text}optimum, without them. Set brace = true in [design]."
        )
    sized = formulation.truss(structure, members, sections.areas, response.forces)
    return replace(design.changed(structure, sized), sections=sections)
