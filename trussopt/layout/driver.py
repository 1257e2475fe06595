"""The best layout of a structure, whatever its cases and symmetry."""

from dataclasses import replace

from ..formulations import formulation_for
from ..structure import Structure
from ..watch import Watch
from .cases import search_cases
from .search import Found, stopped_empty
from .symmetry import doubled


def best_layout(structure: Structure, watch: Watch) -> Found:
    if not structure.mirrors:
        return search_cases(structure, watch)
    both = doubled(structure)
    found = search_cases(both.structure, watch)
    members, areas, forces = both.averaged(found.truss)
    fit = formulation_for(structure.problem.design).fit
    truss = fit(structure, members, areas, forces[: len(structure.loading)], keep=True)
    if truss is None:
        raise stopped_empty(found.ending)
    return replace(found, truss=truss)
