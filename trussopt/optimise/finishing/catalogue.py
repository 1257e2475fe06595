"""Catalogue sections for a truss whose joints and areas were optimised without them."""

from dataclasses import replace

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.base.formatting import point
from trussopt.domain.design import Design
from trussopt.domain.structure.verification import Verification
from trussopt.formulations.base import Formulation
from trussopt.optimise.sizing.rounding import SectionTable
from trussopt.optimise.sizing.sway import sway_growth, weak_modes


def with_catalogue_sections(design: Design, formulation: Formulation) -> Design:
    """Each bar takes the lightest section that passes and is no thinner than it was."""
    structure, truss = design.structure, design.truss
    members, catalogue = truss.members, structure.requirements.catalogue
    assert catalogue is not None
    lengths, groups = bar_lengths(structure.points, members), structure.linked_groups(members)
    table = SectionTable(structure.requirements, structure.bars(members), lengths, groups)

    def analyse(chosen: Ints) -> tuple[Floats, Floats | float]:
        found, areas = (
            Verification(structure, members, catalogue.sections[chosen]),
            catalogue.areas[chosen],
        )
        if not found.response.carried.all():
            return 0 * found.forces, 0.0
        if found.mechanisms:
            return found.forces, found.growth(with_sway=False)
        swaying = sway_growth(structure, members, areas, *weak_modes(structure, members, areas))
        return found.forces, np.maximum(found.growth(with_sway=False), swaying)

    first = table.lightest(truss.forces[structure.scenarios.ultimate], truss.areas)
    sections = catalogue.take(table.grown(first, analyse))
    response = structure.analyse(members, sections.areas)
    if not response.carried.all():
        text = "the weight of the sections would set the unbraced truss moving, so this is the "
        return design.failed(
            ("sections",), f"{text}optimum, without them. Set brace = true in [design]."
        )
    if (
        over := table.utilisations(truss.forces[structure.scenarios.ultimate]).min(axis=0)
    ).max() > 1 + 1e-6:
        start, end = map(point, structure.points[members[over.argmax()]])
        text = f"no section will do for the bar from {start} to {end}: the strongest is used "
        text += (
            f"{over.max():.3g} times. This is the truss without sections. Allow larger sections."
        )
        return design.failed(("sections", "catalogue"), text)
    sized = formulation.truss(structure, members, sections.areas, response.forces)
    return replace(design.changed(structure, sized), sections=sections)
