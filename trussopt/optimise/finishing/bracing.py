"""Light bars that take away a truss's mechanisms."""

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions, distinct
from trussopt.domain.mechanics.dofs import connected_nodes
from trussopt.domain.mechanics.stability import buckling_factor, count_mechanisms, mechanism_modes
from trussopt.domain.structure.draft import Draft
from trussopt.domain.structure.model import Structure, Truss
from trussopt.formulations.base import Formulation

# A brace has the first of these shares of the thickest bar at its ends with which the truss does
# not sway under its loads; or, if none will do, the lightest.
_SHARES = (0.01, 0.02, 0.04, 0.08, 0.16, 0.32)
MOST_MECHANISMS = 3000


def braced(structure: Structure, formulation: Formulation, truss: Truss) -> Truss | None:
    """The braces come last among its members. None if the limits leave no room for them."""
    braces = _braces(Draft.of(structure, truss))
    if not len(braces):
        return truss
    design, members = formulation.keys, np.vstack([truss.members, braces])
    thickest = np.zeros(len(structure.points))
    np.maximum.at(thickest, truss.members.ravel(), np.repeat(truss.areas, 2))
    forces = np.pad(truss.forces, [(0, 0), (0, len(braces))])
    tried = []
    for share in _SHARES:
        light = np.clip(share * thickest[braces].max(axis=1), design.min_area, design.max_area)
        areas = np.append(truss.areas, light)
        if fitted := formulation.fit(structure, members, areas, forces, keep=True):
            tried.append(fitted)
        if tried and _stands(structure, tried[-1]):
            return tried[-1]
    return next(iter(tried), None)


def _stands(structure: Structure, truss: Truss) -> bool:
    points, supports, members = structure.points, structure.supports, truss.members
    if not structure.has_modulus or count_mechanisms(points, members, supports):
        return True  # heavier braces would show nothing
    stiffnesses = structure.stiffnesses(members, truss.areas)
    forces = structure.analyse(members, truss.areas).forces
    found = buckling_factor(points, members, supports, stiffnesses, forces)
    return found is None or found[0] >= 1


def _braces(draft: Draft) -> Ints:
    """One bar for each mechanism: in turn, the one that stiffens most for its volume."""
    from scipy.linalg import qr

    points, supports = draft.points, draft.structure.supports
    count = count_mechanisms(points, draft.members, supports)
    if not 0 < count <= MOST_MECHANISMS:
        return draft.members[:0]
    modes = mechanism_modes(points, draft.members, supports, count + 5).reshape(count + 5, -1)
    moving = np.flatnonzero(modes.any(axis=0))
    basis = np.zeros((points.size, count))
    basis[moving] = np.linalg.svd(modes[:, moving], full_matrices=False)[2][:count].T
    ends = connected_nodes(draft.members, len(points)) | ~supports.free.any(axis=1)
    for mirror in draft.structure.mirrors:
        images = mirror.nodes(points, np.flatnonzero(ends))
        ends &= images >= 0
    chosen = draft.members[:0]
    for neighbours in (8, 24, 72, 216):
        pairs = _near_pairs(draft, np.flatnonzero(ends), neighbours)
        lengths = bar_lengths(points, pairs)
        stretches = equilibrium_matrix(points, pairs).T @ basis
        if len(pairs):
            r, order = qr(
                (stretches * (lengths.min() / lengths)[:, None]).T, mode="r", pivoting=True
            )
            # A brace that its mechanism hardly stretches is the last resort.
            holds = abs(np.diag(r)) * (lengths / lengths.min())[order[: min(r.shape)]]
            chosen = pairs[order[: (holds > 1e-4).sum()]]
            if (holds > 2e-2).sum() == count:
                break
    for mirror in draft.structure.mirrors:
        chosen = np.vstack([chosen, mirror.nodes(points, np.flatnonzero(ends))[chosen]])
    return distinct(chosen, len(points))


def _near_pairs(draft: Draft, nodes: Ints, neighbours: int) -> Ints:
    """New bars from each node to its neighbours; to the nearest only, of those in one line."""
    from scipy.spatial import KDTree

    points = draft.points
    near = nodes[KDTree(points[nodes]).query(points[nodes], min(neighbours + 1, len(nodes)))[1]]
    pairs = np.column_stack([np.repeat(nodes, near.shape[1] - 1), near[:, 1:].ravel()])
    ways: Floats = np.diff(points[pairs], axis=1)[:, 0] / bar_lengths(points, pairs)[:, None]
    first = np.unique(
        np.column_stack([pairs[:, 0], ways.round(6) + 0.0]), axis=0, return_index=True
    )
    pairs = distinct(pairs[first[1]], len(points))
    return pairs[(bar_positions(pairs, draft.members, len(points)) < 0) & draft.allowed(pairs)]
