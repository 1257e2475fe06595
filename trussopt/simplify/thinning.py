"""Before any joint moves: drop the joints that matter least, and find the layout again.

Each such layout is a convex solve on the remaining nodes, far cheaper than moving hundreds.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ground_structures import NodePairs, Nodes
from ground_structures.arrays import Floats, Ints

from ..errors import TrussoptError
from ..layout.driver import best_layout
from ..structure import Structure, Truss
from ..watch import Watch
from .draft import Draft

# The share of the free joints that a round drops; halved whenever that costs too much.
_BOLDEST, _MILDEST = 0.4, 0.09
# The share of the allowance that this may spend, and what it may always spend of the value.
_SPENT, _LEAST = 0.5, 1e-3


def on_fewer_nodes(
    structure: Structure, optimum: Truss, allowed: float, watch: Watch
) -> Iterator[Draft]:
    """The optimum, then ever simpler layouts. They ignore min_area, which keeps every candidate."""
    problem, best = structure.problem, optimum.value
    design = problem.design.model_copy(update={"min_area": 0.0, "tolerance": 1e-4})
    relaxed = replace(structure, problem=problem.model_copy(update={"design": design}))
    draft = Draft.of(structure, optimum).unchained()
    yield draft
    if problem.design.min_area and (truss := _layout(relaxed, None, watch)):
        best, draft = truss.value, Draft.of(structure, truss).unchained()
        yield draft
    most, share = best + max(_SPENT * (allowed - optimum.value), _LEAST * best), _BOLDEST
    listed = problem.truss is not None and problem.truss.members is not None
    while share > _MILDEST and not listed and not watch.ending():
        used = np.unique(draft.members)
        free = used[~draft.pinned[used]]
        dropped = free[np.argsort(_importance(draft)[free], kind="stable")][
            : int(share * len(free))
        ]
        for images in draft.images:
            dropped = np.union1d(dropped, images[dropped])
        kept = np.setdiff1d(np.union1d(used, np.flatnonzero(draft.loaded)), dropped)
        truss = _layout(relaxed, kept, watch) if len(dropped) else None
        if truss is None or truss.value > most:
            share /= 2
        else:
            draft = Draft.of(structure, truss).unchained()
            watch.announce("simplifying", len(draft.members))
            yield draft


def _importance(draft: Draft) -> Floats:
    """The area that meets at each node, beside the two thickest bars, which may run through."""
    nodes, areas = draft.members.ravel(), np.repeat(draft.areas, 2)
    order = np.lexsort((-areas, nodes))
    nodes, areas = nodes[order], areas[order]
    ranks = np.arange(len(nodes)) - np.searchsorted(nodes, nodes)
    return np.asarray(np.bincount(nodes, np.where(ranks < 2, 0.02, 1.0) * areas), dtype=float)


def _layout(structure: Structure, nodes: Ints | None, watch: Watch) -> Truss | None:
    """On all pairs of these nodes, or on the structure's own candidates."""
    if nodes is not None:
        keys, design = structure.problem.domain, structure.problem.design
        loose, longest = (
            Nodes.loose(structure.points[nodes]),
            None if keys is None else keys.max_length,
        )
        candidates = NodePairs(loose, longest, structure.domain, design.joint_cost > 0)
        structure = replace(
            structure,
            candidates=candidates,
            loading=structure.loading.on(nodes),
            named=structure.named[nodes],
        )
    try:
        truss = best_layout(structure, watch.aside()).truss
    except TrussoptError:
        return None
    return truss if nodes is None else replace(truss, members=nodes[truss.members])
