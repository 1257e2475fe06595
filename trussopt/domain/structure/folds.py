"""Finds the mirrors of a layout problem that let a part of it stand for the whole."""

from dataclasses import replace

import numpy as np

from ground_structures import NodePairs
from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.folding import Folding

from .model import Structure

# On fewer nodes, folding saves nothing.
_LEAST_NODES = 120


def folding_of(structure: Structure, may_reverse: bool) -> Folding | None:
    """`may_reverse` is whether a bar does as well in compression as in tension."""
    candidates, scenarios, supports = structure.candidates, structure.scenarios, structure.supports
    plain = not len(supports.rollers)
    plain &= all(each.supports is supports and not each.removed for each in scenarios)
    (n, d), loads = structure.points.shape, supports.unsupported(scenarios.loads)
    if not isinstance(candidates, NodePairs) or not plain or n < _LEAST_NODES:
        return None
    found = Folding(np.arange(n)[None], np.ones((1, d)), np.ones((1, len(loads))), supports)
    for axis, signs in enumerate(1 - 2 * np.eye(d)):
        if (images := _images(structure.points, axis)) is None:
            continue
        mirrored, slight = loads[:, images] * signs, 1e-12 * abs(loads).max(axis=(1, 2))
        kept, turned = (abs(mirrored - s * loads).max(axis=(1, 2)) <= slight for s in (1, -1))
        fixed = found.supports.fixed.copy()
        if kept.all() and fixed[:, axis].sum() == 1:  # a pin and a roller: the pin takes no thrust
            fixed[:, axis] = False
        loaded_alike = (kept | (turned & may_reverse)).all()
        if loaded_alike and (fixed[images] == fixed).all() and candidates.is_kept_by(images):
            found = Folding(
                np.vstack([found.images, images[found.images]]),
                np.vstack([found.axis_signs, found.axis_signs * signs]),
                np.vstack([found.case_signs, found.case_signs * np.where(kept, 1, -1)]),
                replace(supports, fixed=fixed),
            )
    return found if len(found.images) > 1 else None


def _images(points: Floats, axis: int) -> Ints | None:
    """In the middle plane across that axis, if every node has one there to within rounding."""
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    mirrored, size = centred * (1 - 2 * np.eye(points.shape[1])[axis]), abs(centred).max()
    own, others = (np.lexsort(np.rint(p / size * 1e7 + 0.123).T) for p in (centred, mirrored))
    images = np.empty(len(points), dtype=np.intp)
    images[others] = own
    matched = abs(centred[images] - mirrored).max() <= 1e-12 * size
    return images if matched and (images != np.arange(len(points))).any() else None
