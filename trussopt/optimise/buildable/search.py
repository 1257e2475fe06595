"""The lightest truss that can be built."""

from dataclasses import replace
from functools import partial

from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.result import Textbook
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.buildable import Buildable
from trussopt.optimise.sizing.batches import width_for
from trussopt.optimise.sizing.budget import WorkBudget
from trussopt.optimise.sizing.candidate import Candidate
from trussopt.optimise.sizing.outcome import design_of
from trussopt.optimise.sizing.patterns import for_every_pattern
from trussopt.optimise.sizing.search import given_truss

from .defaults import no_truss, with_default_rules
from .geometry_rules import GeometryRules
from .space import DesignSpace
from .stages import StagedSearch
from .symmetry import natural_symmetry

# The work of a search, by its dimensions.
EFFORT = {2: 2_200.0, 3: 11_000.0}
# The share of that for each further round of load patterns.
_AGAIN = 0.12


def optimise(structure: Structure, formulation: Buildable, control: RunControl) -> Design:
    formulation.check_feasible(structure)
    structure = with_default_rules(structure, formulation.keys)
    search = partial(_searched, formulation, control, natural_symmetry(structure))
    return for_every_pattern(structure, formulation, control, search)


def _searched(
    formulation: Buildable,
    control: RunControl,
    symmetry: SymmetryGroup,
    structure: Structure,
    earlier: Design | None,
) -> Design:
    """An `earlier` design, for fewer scenarios, keeps its topology."""
    budget = WorkBudget(control)
    effort = formulation.keys.effort or 1
    allowance = EFFORT[structure.points.shape[1]] * effort
    given: list[Truss] = []
    if earlier is not None:
        given = [replace(earlier.truss, structure=structure).compact()]
        allowance *= _AGAIN
    elif structure.given_count:
        given = [given_truss(structure)]
    given = [truss.with_symmetry_in(symmetry) for truss in given]
    edits = not given or (formulation.keys.drop_members is not False and earlier is None)
    is_listed = structure.given_count > 0
    # The user's own bars may cross, if they must stay or nothing else stands.
    for keeps_given_bars in [False] * (edits or not is_listed) + [True] * is_listed:
        rules = GeometryRules(DesignSpace(structure), keeps_given_bars)
        search = StagedSearch(rules, budget, allowance, symmetry, width=width_for(effort))
        best = search.with_sections(search.relaxed(given, edits))
        if best is None:
            continue
        design = design_of(best, formulation, budget)
        design = replace(design, textbook=search.textbook and _record(*search.textbook))
        if rules.has_crossings(best.truss):
            design = design.warned(("truss", "members"), "some of these cross without a joint.")
        return design
    raise no_truss(structure, control)


def _record(name: str, form: Candidate) -> Textbook:
    truss = form.truss
    drawn = truss.points.tolist(), truss.members.tolist(), truss.areas.tolist()
    return Textbook(name, form.response.cost, *drawn)
