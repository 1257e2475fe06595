"""Sizing that may remove bars.

A thin bar still has its limits, so no continuous program finds the truss without it. The search
over frames does, among the given bars.
"""

from trussopt.base.errors import InfeasibleError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.formulations.sizing.brief import Brief
from trussopt.formulations.sizing.elastic import fits_dense
from trussopt.formulations.sizing.formulation import Sizing
from trussopt.optimise.sizing import search as sizing
from trussopt.optimise.sizing.continuous import Effort
from trussopt.optimise.sizing.multistart import area_floors, polished
from trussopt.optimise.sizing.outcome import design_of
from trussopt.optimise.sizing.patterns import for_every_pattern

from .frames import FrameSearch
from .rules import Rules

_EFFORT = 8000.0


def optimise(structure: Structure, formulation: Sizing, control: RunControl) -> Design:
    return for_every_pattern(
        structure, formulation, control, lambda some, _: _better(some, formulation, control)
    )


def _better(structure: Structure, formulation: Sizing, control: RunControl) -> Design:
    """The better of that search's truss and the one with every bar."""
    try:
        whole = sizing.sized(structure, formulation, control)
    except InfeasibleError:
        if (found := _search(structure, formulation, Effort(control), 0.0)) is None:
            raise
        return found
    if not fits_dense(structure, structure.given_members):
        return whole.warned(
            ("design", "drop_members"), "the truss is too large, so every bar stays."
        )
    found = _search(
        structure, formulation, Effort(control, steps=whole.steps), whole.truss.areas.max()
    )
    return found if found and found.truss.value < whole.truss.value * (1 + 1e-4) else whole


def _search(
    structure: Structure, formulation: Sizing, effort: Effort, area: float
) -> Design | None:
    """`area` is a large one, if any is known. None unless a truss passes."""
    brief = Brief(structure)
    model, rules = sizing.given_model(brief), Rules(brief, keeps_given_bars=True)
    least = 1e-3 * area if rules.fault(model.frame) else area_floors(model)[0]
    if not max(least, structure.requirements.min_area) > 0 or effort.control.ending():
        return None
    search = FrameSearch(rules, effort, _EFFORT, SymmetryGroup.of_mirrors(structure), least)
    solved = search.relaxed([model.frame])
    if structure.requirements.catalogue is not None:
        chosen = search.with_sections(solved)
        best, sections = (chosen.sized, chosen.sections) if chosen else (None, None)
    else:
        passing = [sized for each in solved[:4] if (sized := polished(each, effort)).passes]
        # Of two that weigh the same, the one with fewer bars.
        best = min(passing, key=lambda s: s.merit * (1 + 1e-4 * len(s.state.areas)), default=None)
        sections = None
    if best is None or not best.passes:
        return None
    return sizing.with_range_warning(design_of(best, formulation, effort, sections), structure)
