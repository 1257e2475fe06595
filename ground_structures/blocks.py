"""Strains of many node pairs at once, without listing the pairs.

For nodes at x_i and x_j with displacements y_i and y_j,

    strain_ij * length_ij^2 = (y_j - y_i) . (x_j - x_i)
                            = y_i . x_i + y_j . x_j - y_i . x_j - x_i . y_j,

which is the product of two matrices with 2d + 2 columns. So is length_ij^2, with x in place of y.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints

# A block has up to this many rows and columns: 64 x 768 doubles stay in a core's cache.
TILE = 64
WIDTH = 768


class PairProduct:
    """(y_j - y_i) . (x_j - x_i) for any rows i and columns j."""

    def __init__(self, x: Floats, y: Floats) -> None:
        own, ones = np.einsum("ij,ij->i", x, y), np.ones(len(x))
        self._left = np.column_stack([y, x, own, ones])
        self._right = np.column_stack([-x, -y, ones, own])

    def block(self, rows: Ints, columns: Ints) -> Floats:
        return self._left[rows] @ self._right.take(columns, axis=0).T


@dataclass(frozen=True)
class Tiles:
    """The nodes in compact groups, so that far groups can be passed over whole."""

    groups: list[Ints]
    low: Floats
    high: Floats

    @classmethod
    def of(cls, points: Floats, nodes: Ints | None = None) -> "Tiles":
        groups = list(_halve(points, np.arange(len(points)) if nodes is None else nodes))
        low = np.array([points[group].min(axis=0) for group in groups])
        high = np.array([points[group].max(axis=0) for group in groups])
        return cls(groups, low, high)

    def near(self, tile: int, reach: float) -> Ints:
        """The nodes in later tiles, and this one, that may lie within `reach` of it."""
        gaps = np.maximum(self.low[tile:] - self.high[tile], self.low[tile] - self.high[tile:])
        near = tile + np.flatnonzero(np.linalg.norm(np.maximum(gaps, 0), axis=1) <= reach)
        return np.concatenate([self.groups[other] for other in near])


def runs(nodes: Ints) -> Iterator[Ints]:
    return (nodes[start : start + WIDTH] for start in range(0, len(nodes), WIDTH))


def _halve(points: Floats, group: Ints) -> Iterator[Ints]:
    if len(group) <= TILE:
        yield group
        return
    longest = np.ptp(points[group], axis=0).argmax()
    ordered = group[np.argsort(points[group, longest], kind="stable")]
    middle = -(-len(group) // (2 * TILE)) * TILE
    yield from _halve(points, ordered[:middle])
    yield from _halve(points, ordered[middle:])
