"""The lightest truss that can be built."""

from dataclasses import replace
from functools import partial

import numpy as np

from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.result import Textbook
from trussopt.domain.structure.frame import NEW, Frame
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.formulations.buildable import Buildable
from trussopt.formulations.sizing.brief import Brief
from trussopt.optimise.sizing.continuous import Effort
from trussopt.optimise.sizing.discrete import Chosen
from trussopt.optimise.sizing.outcome import design_of
from trussopt.optimise.sizing.patterns import for_every_pattern
from trussopt.optimise.sizing.search import given_model, with_range_warning

from .defaults import no_frame, with_default_rules
from .frames import FrameSearch
from .rules import Rules

# By dimensions.
EFFORT = {2: 20_000.0, 3: 66_000.0}
# The share of that for each further round of load patterns.
_AGAIN = 0.12


def optimise(structure: Structure, formulation: Buildable, control: RunControl) -> Design:
    formulation.check_feasible(structure)
    ground = with_default_rules(structure, formulation.keys)
    search = partial(_searched, formulation, control, SymmetryGroup.of_brief(ground))
    return for_every_pattern(ground, formulation, control, search)


def _searched(
    formulation: Buildable,
    control: RunControl,
    symmetry: SymmetryGroup,
    ground: Structure,
    earlier: Design | None,
) -> Design:
    """An `earlier` design, for fewer scenarios, keeps its frame."""
    brief, effort = Brief(ground, formulation.connection(ground)), Effort(control)
    given, allowance = list[Frame](), EFFORT[ground.points.shape[1]]
    if earlier is not None:
        frame = Frame.of(earlier.structure, earlier.truss.members, symmetry)
        origin = np.where(frame.origin < len(ground.points), frame.origin, NEW)
        given, allowance = [replace(frame, origin=origin)], _AGAIN * allowance
    elif len(ground.given_members):
        given = [given_model(brief).frame]
    given = [frame.with_symmetry_in(symmetry) for frame in given]
    edits = not given or (formulation.keys.drop_members is not False and earlier is None)
    listed = bool(len(ground.given_members))
    # The user's own bars may cross, if they must stay or nothing else stands.
    for keeps_given_bars in [False] * (edits or not listed) + [True] * listed:
        rules = Rules(brief, keeps_given_bars)
        search = FrameSearch(rules, effort, allowance, symmetry)
        if chosen := search.with_sections(search.relaxed(given, edits)):
            design = design_of(chosen.sized, formulation, effort, chosen.sections)
            design = replace(design, textbook=search.textbook and _record(*search.textbook))
            if rules.has_crossings(chosen.sized.model.frame):
                design = design.warned(("truss", "members"), "some of these cross without a joint.")
            return with_range_warning(design, ground)
    raise no_frame(ground, control)


def _record(name: str, chosen: Chosen) -> Textbook:
    state, frame = chosen.sized.state, chosen.sized.model.frame
    return Textbook(
        name, state.cost, frame.points.tolist(), frame.members.tolist(), state.areas.tolist()
    )
