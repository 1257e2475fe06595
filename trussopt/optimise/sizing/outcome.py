"""From a sized frame to a design on its ground structure."""

from dataclasses import replace

import numpy as np

from ground_structures.arrays import Ints
from ground_structures.sightlines import bar_positions
from trussopt.domain.design import Design
from trussopt.domain.structure.frame import NEW
from trussopt.formulations.base import Formulation
from trussopt.optimise.methods import INTERIOR

from .continuous import Effort, Sized


def design_of(
    sized: Sized, formulation: Formulation, effort: Effort, sections: Ints | None = None
) -> Design:
    """`sections` are the groups' positions in the catalogue. Given bars keep their order."""
    model, ground = sized.model, sized.model.brief.ground
    frame, points = model.frame, model.frame.points
    # A joint that moved to the bounding box lies on it, and not a rounding error beyond.
    for side in ground.domain.bounds if ground.domain else ():
        on_side = abs(points - side) < 1e-9 * frame.lengths.mean()
        points = np.where(on_side & (frame.origin == NEW)[:, None], side, points)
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
        steps=INTERIOR.counted(effort.steps),
        solver={"method": INTERIOR.name, "working_bars": len(members)},
        sections=catalogue.take(sections[model.groups][order])
        if catalogue and sections is not None
        else None,
    )
