"""The lightest truss that can be built."""

from dataclasses import replace

from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.result import Textbook
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.formulations.buildable import Buildable
from trussopt.formulations.sizing.brief import Brief
from trussopt.optimise.sizing.continuous import Effort
from trussopt.optimise.sizing.discrete import Chosen
from trussopt.optimise.sizing.outcome import design_of
from trussopt.optimise.sizing.search import given_model, with_range_warning

from .defaults import no_frame, with_default_rules
from .frames import FrameSearch
from .rules import Rules

# By dimensions.
EFFORT = {2: 20_000.0, 3: 66_000.0}


def optimise(structure: Structure, formulation: Buildable, control: RunControl) -> Design:
    formulation.check_feasible(structure)
    keys, effort = formulation.keys, Effort(control)
    ground = with_default_rules(structure, keys)
    brief, symmetry = Brief(ground, keys.connection_mass or 0.0), SymmetryGroup.of_brief(ground)
    given = (
        [given_model(brief).frame.with_symmetry_in(symmetry)] if len(ground.given_members) else []
    )
    edits = not given or keys.drop_members is not False
    # The user's own bars may cross, if they must stay or nothing else stands.
    for keeps_given_bars in [False] * edits + [True] * len(given):
        rules = Rules(brief, keeps_given_bars)
        search = FrameSearch(rules, effort, EFFORT[ground.points.shape[1]], symmetry)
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
