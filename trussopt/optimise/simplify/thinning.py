"""Before any joint moves: drop the joints that matter least, and find the layout again.

Each such layout is a convex solve on the remaining nodes, far cheaper than moving hundreds.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ground_structures import NodePairs, Nodes
from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import TrussoptError
from trussopt.base.run_control import RunControl
from trussopt.domain.structure.draft import Draft
from trussopt.domain.structure.model import Structure, Truss
from trussopt.formulations.layout import LayoutFormulation
from trussopt.optimise.layout.driver import optimise

# The share of the free joints that a round drops; halved whenever that costs too much.
_BOLDEST, _MILDEST = 0.4, 0.09
# The share of the allowance that this may spend, and what it may always spend of the value.
_SPENT, _LEAST = 0.5, 1e-3


def on_fewer_nodes(
    structure: Structure,
    formulation: LayoutFormulation,
    optimum: Truss,
    allowed: float,
    control: RunControl,
) -> Iterator[Draft]:
    """The optimum, then ever simpler layouts. They ignore min_area, which keeps every candidate."""
    keys, best = formulation.keys, optimum.value
    relaxed = type(formulation)(keys.model_copy(update={"min_area": 0.0, "tolerance": 1e-4}))
    draft = Draft.of(structure, optimum).without_chains()
    yield draft
    if keys.min_area and (truss := _layout(structure, relaxed, None, control)):
        best, draft = truss.value, Draft.of(structure, truss).without_chains()
        yield draft
    most, share = best + max(_SPENT * (allowed - optimum.value), _LEAST * best), _BOLDEST
    listed = len(structure.given_members) > 0
    while share > _MILDEST and not listed and not control.ending():
        used = np.unique(draft.members)
        free = used[~draft.pinned[used]]
        dropped = free[np.argsort(_importance(draft)[free], kind="stable")][
            : int(share * len(free))
        ]
        for images in draft.images:
            dropped = np.union1d(dropped, images[dropped])
        kept = np.setdiff1d(np.union1d(used, np.flatnonzero(draft.loaded)), dropped)
        truss = _layout(structure, relaxed, kept, control) if len(dropped) else None
        if truss is None or truss.value > most:
            share /= 2
        else:
            draft = Draft.of(structure, truss).without_chains()
            control.announce("simplifying", len(draft.members))
            yield draft


def _importance(draft: Draft) -> Floats:
    """The area that meets at each node, beside the two thickest bars, which may run through."""
    nodes, areas = draft.members.ravel(), np.repeat(draft.areas, 2)
    order = np.lexsort((-areas, nodes))
    nodes, areas = nodes[order], areas[order]
    ranks = np.arange(len(nodes)) - np.searchsorted(nodes, nodes)
    return np.asarray(np.bincount(nodes, np.where(ranks < 2, 0.02, 1.0) * areas), dtype=float)


def _layout(
    structure: Structure, formulation: LayoutFormulation, nodes: Ints | None, control: RunControl
) -> Truss | None:
    """On all pairs of these nodes, or on the structure's own candidates."""
    if nodes is not None:
        loose, overlapping = Nodes.loose(structure.points[nodes]), formulation.keys.joint_cost > 0
        candidates = NodePairs(loose, structure.max_length, structure.domain, overlapping)
        structure = replace(
            structure,
            candidates=candidates,
            scenarios=structure.scenarios.on(nodes),
            named=structure.named[nodes],
        )
    try:
        truss = optimise(structure, formulation, control.silent()).truss
    except TrussoptError:
        return None
    return truss if nodes is None else replace(truss, members=nodes[truss.members])
