"""The stages after the optimum, in order: simplify, brace, choose sections."""

from dataclasses import replace

from ground_structures import bar_lengths

from ..mechanics.stability import count_mechanisms
from ..phrases import counted
from ..problem.lines import Key
from ..problem.source import Complaint
from ..records import Bracing
from ..reporting import Outcome
from ..simplify.draft import Draft
from ..simplify.search import Simplifier
from ..watch import Watch
from .bracing import MOST_MECHANISMS, braced
from .catalogue import from_catalogue


def made_buildable(outcome: Outcome, watch: Watch) -> Outcome:
    problem = outcome.structure.problem
    if problem.simplify is not None and outcome.status != "stopped":
        outcome = _simplified(outcome, watch)
    if problem.truss is None and (problem.design.brace or problem.sections.catalogue):
        # A joint in a straight run of bar holds nothing, and would hide its buckling length.
        draft = Draft.of(outcome.structure, outcome.truss).unchained()
        if len(draft.members) < len(outcome.truss.members) and (truss := draft.fitted()):
            outcome = outcome.changed(draft.structure, truss)
    if problem.design.brace:
        outcome = _braced(outcome)
    if problem.sections.catalogue is not None:
        truss, sections = from_catalogue(outcome.structure, outcome.truss)
        outcome = replace(outcome.changed(outcome.structure, truss), sections=sections)
        if not problem.design.brace and (count := _mechanisms(outcome)):
            text = f"the truss has {counted(count, 'mechanism')}, so its joints do not hold the "
            text += "bars as the Euler check assumes. Set brace = true in [design]."
            outcome = _warned(outcome, ("sections",), text)
    return outcome


def _simplified(outcome: Outcome, watch: Watch) -> Outcome:
    simplifier = Simplifier(outcome.structure, outcome.truss, watch)
    found = simplifier.run()
    outcome = replace(outcome, steps=outcome.steps + simplifier.steps)
    if found is not None:
        outcome = outcome.changed(found.draft.structure, found.truss)
        outcome = replace(outcome, status="locally_optimal", trade=simplifier.trade(found))
    if watch.ending():
        return replace(outcome, status="stopped", ending=watch.ending())
    if found is None:
        text = "no simpler truss was found within it, so this is the optimum. Raise it."
        return _warned(outcome, ("simplify", "max_increase"), text)
    if found.crossings:
        text = f"{counted(found.crossings, 'crossing')} got no joint, as that would cost too much."
        return _warned(outcome, ("simplify", "max_increase"), text)
    return outcome


def _braced(outcome: Outcome) -> Outcome:
    structure, before = outcome.structure, outcome.truss
    truss = braced(structure, before)
    if truss is None:
        text = "braces do not fit within the limits on area and volume. Loosen those."
        return _warned(outcome, ("design", "brace"), text)
    added = list(range(len(before.members), len(truss.members)))
    volume = float(truss.areas[added] @ bar_lengths(structure.points, truss.members[added]))
    outcome = outcome.changed(structure, truss) if added else outcome
    outcome = replace(outcome, bracing=Bracing(added, volume, truss.value / before.value - 1))
    if not (left := _mechanisms(outcome)):
        return outcome
    if left > MOST_MECHANISMS:
        text = f"{left:,} mechanisms are too many to brace. Add a table [simplify]."
    else:
        text = f"no bar between the joints can hold {counted(left, 'mechanism')}. Add supports."
    return _warned(outcome, ("design", "brace"), text)


def _mechanisms(outcome: Outcome) -> int:
    structure = outcome.structure
    return count_mechanisms(structure.points, outcome.truss.members, structure.supports)


def _warned(outcome: Outcome, key: Key, text: str) -> Outcome:
    structure = outcome.structure
    warning = structure.problem._source.located(Complaint(key, text))
    return replace(outcome, structure=replace(structure, warnings=[*structure.warnings, warning]))
