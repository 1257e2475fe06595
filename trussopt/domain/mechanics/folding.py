"""Mirror symmetry and antisymmetry, so that a half, a quarter or an eighth stands for the whole.

If a mirror keeps the candidates and the supports, and keeps or reverses each scenario's loads, then
some optimal displacements are their own mirror image, or its reverse. Among those, a bar and its
images have one constraint. So the program needs one bar of each set, whose volume is that of all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures.arrays import Floats, Ints
from ground_structures.assembly import StiffnessPattern

from .dofs import DegreesOfFreedom
from .supports import Supports


@dataclass(frozen=True, eq=False)
class Folding:
    """A group of g reflections, the identity first."""

    images: Ints
    """(g, n), of the nodes."""
    axis_signs: Floats
    """(g, d)."""
    case_signs: Floats
    """(g, k): -1 where a scenario is antisymmetric."""
    supports: Supports
    """The true ones, less any that only stops a slide which the symmetry rules out."""

    @cached_property
    def leaders(self) -> Ints:
        """For each node, the one of its images that has the unknowns."""
        return self.images.min(axis=0)

    @cached_property
    def factors(self) -> Floats:
        """(k, n, d): a displacement over its leader's. It is zero where a plane forbids it."""
        signs = self.case_signs[:, :, None, None] * self.axis_signs[:, None, None]
        leading = (self.images == self.leaders)[:, None, :, None]
        return (signs * leading).sum(axis=0) / leading.sum(axis=0)

    def keys(self, pairs: Ints) -> Ints:
        """(g, m): a number for each image of each bar."""
        ends = self.images[:, pairs]
        return ends.min(axis=2) * self.images.shape[1] + ends.max(axis=2)

    def leading(self, pairs: Ints) -> Ints:
        """The one bar that stands for each of these."""
        return np.column_stack(np.divmod(self.keys(pairs).min(axis=0), self.images.shape[1]))

    def unfolded(self, pairs: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """Every image; the bar that it is of; its share of that bar; and its (k, m) signs."""
        keys, first = np.unique(self.keys(pairs), return_index=True)
        element, parents = np.divmod(first, len(pairs))
        members = np.column_stack(np.divmod(keys, self.images.shape[1]))
        return members, parents, 1 / np.bincount(parents)[parents], self.case_signs[element].T


class FoldedDegrees(DegreesOfFreedom):
    """Those of the leaders. Fields are still on every node."""

    def __init__(self, members: Ints, folding: Folding) -> None:
        own: Sequence[Supports] = [
            replace(folding.supports, fixed=folding.supports.fixed | (factors == 0))
            for factors in folding.factors
        ]
        super().__init__(folding.leaders[members], own)
        self._folding, self._ends = folding, members
        numbers = np.full(self._shape, -1)
        numbers.ravel()[self._slots] = np.arange(self.size)
        own_numbers = numbers[:, folding.leaders].ravel()
        self._spots = np.flatnonzero(own_numbers >= 0)
        self._numbers, self._signs = own_numbers[self._spots], folding.factors.ravel()[self._spots]

    def expand(self, values: Floats) -> Floats:
        field = np.zeros(self._shape)
        field.ravel()[self._spots] = self._signs * values[self._numbers]
        return field

    def restrict(self, field: Floats) -> Floats:
        return np.bincount(self._numbers, self._signs * field.ravel()[self._spots]).astype(float)

    def values_of(self, field: Floats) -> Floats:
        return self.restrict(field) / np.bincount(self._numbers)

    def basis(self) -> sparse.csr_array:
        shape = int(np.prod(self._shape)), self.size
        return sparse.csr_array((self._signs, (self._spots, self._numbers)), shape=shape)

    @cached_property
    def pattern(self) -> StiffnessPattern:
        """A bar between a node and its own image has no block off the diagonal."""
        members = self._members.copy()
        own = members[:, 0] == members[:, 1]
        members[own, 1] = (members[own, 0] + 1) % len(self._free)
        return StiffnessPattern(members, self._free.reshape(len(self._free), -1))

    def assemble(self, blocks: Floats) -> sparse.csc_array:
        at_nodes = np.moveaxis(self._folding.factors, 0, -1).reshape(len(self._free), -1)
        first, second = at_nodes[self._ends.T]
        a, b, across = (
            blocks * (left[:, :, None] * right[:, None])
            for left, right in ((first, first), (second, second), (-first, second))
        )
        if (own := self._members[:, 0] == self._members[:, 1]).any():
            a[own] += b[own] + across[own] + across[own].mT
            b[own] = across[own] = 0
        return self.pattern.assemble_parts(a, b, across)
