"""Before any joint moves, drop the thin bars that the rest can do without almost for nothing."""

from contextlib import suppress
from dataclasses import replace

from ..errors import TrussoptError
from ..layout.driver import best_layout
from ..structure import Structure, Truss
from ..watch import Watch
from .draft import Draft

_CUTS = (3e-2, 1e-2, 3e-3, 1e-3, 1e-4)
# The share of the allowance that this may spend.
_SPENT = 0.05


def thinned_start(structure: Structure, optimum: Truss, allowed: float, watch: Watch) -> Draft:
    """With min_area every candidate is in the optimum, so the layout is found again without it."""
    problem = structure.problem
    design = problem.design.model_copy(update={"min_area": 0.0, "tolerance": 1e-5})
    relaxed = replace(structure, problem=problem.model_copy(update={"design": design}))
    truss = optimum
    if problem.design.min_area:
        truss = best_layout(relaxed, watch.aside()).truss
    draft = Draft.of(structure, truss)
    for cut in _CUTS:
        kept = draft.without_hairs(cut).members
        if len(kept) > 0.9 * len(draft.members) or watch.ending():
            break
        with suppress(TrussoptError):
            fewer = best_layout(relaxed.on(structure.points, kept), watch.aside()).truss
            if fewer.value <= truss.value + _SPENT * (allowed - optimum.value):
                return Draft.of(structure, fewer)
    return draft
