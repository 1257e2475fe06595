"""From a sized frame to a design on its ground structure."""

from dataclasses import replace

import numpy as np

from ground_structures.arrays import Ints
from ground_structures.sightlines import bar_positions
from trussopt.domain.design import Design
from trussopt.domain.structure.frame import NEW
from trussopt.formulations.base import Formulation

from .continuous import Effort, Sized


def design_of(
    sized: Sized, formulation: Formulation, effort: Effort, sections: Ints | None = None
) -> Design:
    """`sections` are the groups' positions in the catalogue. Given bars keep their order."""
    model, ground = sized.model, sized.model.brief.ground
    frame, digits = model.frame, 10 - int(np.ceil(np.log10(np.ptp(ground.points, axis=0).max())))
    # A joint that moved to the boundary lies on it, and not a rounding error beyond.
    stayed = (frame.points == ground.points[frame.origin]) & (frame.origin != NEW)[:, None]
    points = np.where(stayed, frame.points, frame.points.round(digits - 1) + 0.0)
    structure, members = replace(frame, points=points).on(ground)
    if len(ground.given_members):
        given = bar_positions(members, ground.given_members, len(ground.points))
        order, members = np.argsort(given), ground.given_members[np.sort(given)]
    else:
        places = structure.points[members].mean(axis=1).round(9)
        members = members[order := np.lexsort(places.T[::-1])]
    areas = sized.state.areas[order]
    truss = formulation.truss(structure, members, areas, structure.analyse(members, areas).forces)
    catalogue = ground.requirements.catalogue
    return Design(
        structure,
        truss,
        ending=effort.control.ending() or ("solved" if sized.converged else "stalled"),
        steps=effort.steps,
        solver={"method": "NGTN", "working_bars": len(members)},
        sections=catalogue.take(sections[model.groups][order])
        if catalogue and sections is not None
        else None,
    )
