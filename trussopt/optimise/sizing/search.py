"""The least volume of a given truss."""

from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats
from trussopt.base.errors import InputError, StoppedError
from trussopt.base.formatting import point
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.mechanics.stability import count_mechanisms
from trussopt.domain.structure.frame import Frame
from trussopt.domain.structure.load_paths import check_rigid_motions, not_carried
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.formulations.sizing.brief import Brief
from trussopt.formulations.sizing.elastic import ElasticModel, fits_dense
from trussopt.formulations.sizing.formulation import Sizing

from .continuous import Effort, Sized
from .discrete import SectionSearch
from .large import SimultaneousSizing, no_areas
from .multistart import local_optima, polished
from .outcome import design_of
from .patterns import for_every_pattern

# The effort for the starts, and for the sections.
_STARTS, _SECTIONS = 1500.0, 9000.0


def optimise(structure: Structure, formulation: Sizing, control: RunControl) -> Design:
    return for_every_pattern(
        structure, formulation, control, lambda some, _: sized(some, formulation, control)
    )


def sized(structure: Structure, formulation: Sizing, control: RunControl) -> Design:
    """For the scenarios as they are listed."""
    needs, members = structure.requirements, structure.given_members
    check_rigid_motions(structure)
    response = structure.analyse(members, np.full(len(members), needs.min_area or 1.0))
    if not response.carried.all():
        raise not_carried(structure, members, response, "bars")
    if obstacle := nested_obstacle(structure):
        if len(needs.frequencies) or np.isfinite(needs.move_ranges).any():
            key = ("design", "min_frequency") if len(needs.frequencies) else ("moves",)
            raise InputError.at(key, f"it cannot be kept to, as the truss {obstacle}")
        if structure.supports.springs is not None or structure.scenarios.has_imposed_strains:
            text = "springs, settlements and temperatures cannot be sized for, as the truss "
            raise InputError.at(("truss",), text + obstacle)
        return SimultaneousSizing(structure, control).run()

    effort, model = Effort(control), given_model(Brief(structure))
    optima = local_optima(model, effort, _STARTS)
    near = [each for each in optima[:2] if each.merit < 1.003 * optima[0].merit]
    best = min((polished(each, effort) for each in near), key=lambda s: (not s.passes, s.merit))
    if needs.catalogue is None and not best.passes:
        if control.ending():
            raise StoppedError.without_truss(control.ending())
        if Sized.demand(best.state) > 1 + 1e-6 and not len(needs.frequencies):
            raise no_areas(structure)
    design = design_of(best, formulation, effort)
    if needs.catalogue is not None:
        design = _with_sections(design, best, optima, formulation, effort)
    return with_range_warning(design, structure)


def nested_obstacle(structure: Structure) -> str:
    """Why the given truss does not suit the nested program, with the fix; or nothing."""
    members = structure.given_members
    if count_mechanisms(structure.points, members, structure.supports):
        return "has a mechanism. Add bars or supports."
    return "" if fits_dense(structure, members) else "is too large. Use fewer bars or cases."


def given_model(brief: Brief) -> ElasticModel:
    ground = brief.ground
    frame = Frame.of(ground, ground.given_members, SymmetryGroup.of_mirrors(ground))
    return ElasticModel(brief, replace(frame, points=_in_range(ground)[frame.origin]))


def _in_range(structure: Structure) -> Floats:
    low, high = structure.requirements.move_ranges[:-1].transpose(2, 0, 1)
    return np.fmin(np.fmax(structure.points, low), high)


def with_range_warning(design: Design, ground: Structure) -> Design:
    outside = np.flatnonzero((_in_range(ground) != ground.points).any(axis=1))
    if not len(outside):
        return design
    place = point(ground.points[outside[0]])
    return design.warned(("moves",), f"the joint at {place} lay outside its range, and has moved.")


def _with_sections(
    relaxed: Design, best: Sized, optima: list[Sized], formulation: Sizing, effort: Effort
) -> Design:
    """From the best continuous design, and from the next if that is another."""
    others = [each for each in optima if 1.002 < each.merit / best.merit < 1.02]
    searches = [SectionSearch(each.state, effort) for each in (best, *others[:1])]
    for search in searches:
        search.improve(patience=20, budget=effort.spent + _SECTIONS / len(searches))
    chosen = min((search.best for search in searches), key=lambda each: each.rank)
    design = design_of(chosen.sized, formulation, effort, chosen.sections)
    if design.sections is None or design.sections.names is None:
        return design
    return replace(design, optimum=relaxed.changed(design.structure, design.truss).optimum)
