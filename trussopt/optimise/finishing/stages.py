"""The stages after the optimum, in order: simplify, brace, choose sections."""

from dataclasses import replace

from ground_structures import bar_lengths
from trussopt.base.formatting import counted
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.mechanics.stability import count_mechanisms
from trussopt.domain.problem.model import ProblemData
from trussopt.domain.result import Bracing
from trussopt.domain.structure.draft import Draft
from trussopt.formulations.base import Formulation
from trussopt.formulations.layout import LayoutFormulation
from trussopt.optimise.methods import INTERIOR
from trussopt.optimise.simplify.search import Simplifier
from trussopt.optimise.verdict import verified

from .braces import MOST_MECHANISMS
from .bracing import braced
from .catalogue import with_catalogue_sections


def finished(
    design: Design, formulation: Formulation, problem: ProblemData, control: RunControl
) -> Design:
    if problem.simplify is not None and design.status != "stopped":
        assert isinstance(formulation, LayoutFormulation)
        design = _simplified(
            design, Simplifier(design, formulation, problem.simplify, control), control
        )
    needs = design.structure.requirements
    unchosen = needs.catalogue is not None and design.sections is None
    if problem.truss is None and not formulation.elastic and (problem.design.brace or unchosen):
        # A joint in a straight run of bar holds nothing, and would hide its buckling length.
        draft = Draft.of(design.structure, design.truss).without_chains()
        if len(draft.members) < len(design.truss.members) and (
            truss := formulation.fit_draft(draft)
        ):
            design = design.changed(draft.structure, truss)
    if problem.design.brace and design.sections is None:
        design = _braced(design, formulation, control)
    if unchosen:
        design = with_catalogue_sections(design, formulation)
    with_members = formulation.elastic or design.sections is not None
    if with_members or problem.design.brace:
        return verified(design, with_members, problem.design.brace)
    return design


def _simplified(design: Design, simplifier: Simplifier, control: RunControl) -> Design:
    found = simplifier.run()
    design = replace(design, steps=design.steps + INTERIOR.counted(simplifier.steps))
    if found is not None:
        design = design.changed(found.draft.structure, found.truss)
        design = replace(design, status="locally_optimal", trade=simplifier.trade(found))
    if control.ending():
        return replace(design, status="stopped", ending=control.ending())
    if found is None:
        text = "no simpler truss was found within it, so this is the optimum. Raise it."
        return design.warned(("simplify", "max_increase"), text)
    if found.crossings:
        text = f"{counted(found.crossings, 'crossing')} got no joint, as that would cost too much."
        return design.warned(("simplify", "max_increase"), text)
    return design


def _braced(design: Design, formulation: Formulation, control: RunControl) -> Design:
    structure, before = design.structure, design.truss
    if (
        count := count_mechanisms(structure.points, before.members, structure.supports)
    ) > MOST_MECHANISMS:
        text = f"{count:,} mechanisms are too many to brace. Add a table [simplify]."
        return design.failed(("design", "brace"), text)
    if (truss := braced(structure, formulation, before, control)) is None:
        text = "braces do not fit within the limits on area and volume. Loosen those."
        return design.failed(("design", "brace"), text)
    if control.ending():
        design = replace(design, status="stopped", ending=control.ending())
    added = list(range(len(before.members), len(truss.members)))
    volume = float(truss.areas[added] @ bar_lengths(structure.points, truss.members[added]))
    design = design if truss is before else design.changed(structure, truss)
    return replace(design, bracing=Bracing(added, volume, truss.value / before.value - 1))
