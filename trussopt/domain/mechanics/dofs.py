"""Degrees of freedom: the displacements that are unknown, and their order."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.assembly import NodalFrames, StiffnessPattern

from .supports import Supports


def connected_nodes(members: Ints, node_count: int) -> Bools:
    """Which nodes have a bar."""
    return np.bincount(members.ravel(), minlength=node_count) > 0


class DegreesOfFreedom:
    """The free displacements of the nodes that have a bar, in k scenarios with these supports.

    They run over nodes, then each node's local axes, then scenarios, so that a node's unknowns lie
    together. A field is (k, n, d), on the problem's axes.
    """

    def __init__(self, members: Ints, supports: Sequence[Supports]) -> None:
        self._members, self._supports = members, supports
        self._inclined = any(len(each.rollers) for each in supports)
        free = np.array([each.free for each in supports])
        self._shape = free.shape
        self._free = np.moveaxis(free & connected_nodes(members, free.shape[1])[:, None], 0, -1)
        self._slots = np.moveaxis(np.arange(free.size).reshape(free.shape), 0, -1)[self._free]
        self.size = len(self._slots)

    @property
    def nodes(self) -> Ints:
        """The node of each."""
        return np.nonzero(self._free)[0]

    def expand(self, values: Floats) -> Floats:
        """The field with these values."""
        field = np.zeros(self._shape)
        field.ravel()[self._slots] = values
        if self._inclined:
            field = np.array([s.to_global(y) for s, y in zip(self._supports, field, strict=True)])
        return field

    def restrict(self, field: Floats) -> Floats:
        """The transpose of `expand`."""
        if self._inclined:
            field = np.array([s.to_local(y) for s, y in zip(self._supports, field, strict=True)])
        return field.ravel()[self._slots]

    def values_of(self, field: Floats) -> Floats:
        """The inverse of `expand`."""
        return self.restrict(field)

    def assemble(self, blocks: Floats) -> sparse.csc_array:
        """See `StiffnessPattern.assemble`."""
        return self.pattern.assemble(blocks, self.frames)

    def basis(self) -> sparse.csr_array:
        """`expand` as a (k n d, size) matrix."""
        k, n, d = self._shape
        axes = np.tile(np.eye(d), (k, n, 1, 1))
        for own, supports in zip(axes, self._supports, strict=True):
            own[supports.frames[0]] = supports.frames[1].mT
        blocks = axes.reshape(-1, d, d), np.arange(k * n), np.arange(k * n + 1)
        whole = sparse.bsr_array(blocks).tocsr()
        whole.eliminate_zeros()
        return whole[:, self._slots]

    @cached_property
    def frames(self) -> NodalFrames:
        k, _, d = self._shape
        nodes = np.unique(np.concatenate([supports.rollers for supports in self._supports]))
        axes = np.zeros((len(nodes), d, k, d, k))
        for case, supports in enumerate(self._supports):
            axes[:, :, case, :, case] = np.eye(d)
            axes[np.searchsorted(nodes, supports.frames[0]), :, case, :, case] = supports.frames[1]
        return nodes, axes.reshape(len(nodes), d * k, d * k)

    @cached_property
    def pattern(self) -> StiffnessPattern:
        return StiffnessPattern(self._members, self._free.reshape(len(self._free), -1))
