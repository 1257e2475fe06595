"""A layout problem on a grid of twice the spacing, whose displacements are a start for its own."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from ground_structures import NodePairs, Nodes
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.mechanics.supports import Supports

from .model import Structure


def coarsened(structure: Structure) -> tuple[Structure, sparse.csr_array] | None:
    """With the (n, coarse n) matrix that interpolates from it; None if it would miss a part."""
    candidates, domain, points = structure.candidates, structure.domain, structure.points
    supports, scenarios = structure.supports, structure.scenarios
    plain = all(each.supports is supports and not each.removed for each in scenarios)
    if not (isinstance(candidates, NodePairs) and domain and plain) or len(supports.rollers):
        return None
    if (divisions := (candidates.divisions + 1) // 2).min() < 2:
        return None
    low, spacing = points.min(axis=0), np.ptp(points, axis=0) / divisions
    cells = np.indices(tuple(divisions + 1)).reshape(len(low), -1).T
    cells = cells[domain.contains(low + cells * spacing)]
    numbers = np.full(divisions + 1, -1)
    numbers[tuple(cells.T)] = np.arange(len(cells))

    places = ((points - low) / spacing).round(9)
    first = np.minimum(places.astype(np.intp), divisions - 1)
    corners = first + np.array([*product((0, 1), repeat=len(low))])[:, None]
    columns = numbers[tuple(np.moveaxis(corners, 2, 0))]
    weights = (1 - abs(places - corners)).prod(axis=2) * (columns >= 0)
    if not weights.sum(axis=0).all():
        return None
    weights /= weights.sum(axis=0)
    fixed = np.zeros(cells.shape, dtype=bool)
    nearest = np.nonzero(weights >= weights.max(axis=0) - 1e-9)
    np.logical_or.at(fixed, columns[nearest], supports.fixed[nearest[1]])
    used = np.nonzero(weights)
    shape = len(points), len(cells)
    between = sparse.csr_array((weights[used], (used[1], columns[used])), shape=shape)

    held = Supports(fixed, supports.rollers, supports.normals)
    loaded = (
        replace(s, loads=between.T @ s.loads, supports=held, optional=None) for s in scenarios
    )
    longest = max(structure.max_length, 1.01 * float(np.linalg.norm(spacing)))
    coarse = replace(
        structure,
        candidates=NodePairs(Nodes(low + cells * spacing, cells), longest, domain),
        scenarios=Scenarios(loaded),
        named=np.zeros(len(cells), dtype=bool),
    )
    return (
        (coarse, between)
        if held.unsupported(coarse.scenarios.loads).any(axis=(1, 2)).all()
        else None
    )
