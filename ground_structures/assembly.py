"""Sparse symmetric matrices with the pattern of a stiffness matrix.

Each node has `s` unknowns, and each bar couples the unknowns of its two ends. The pattern is worked
out once for a set of bars. After that a matrix is one sparse product and one gather.
"""

import numpy as np
from scipy import sparse

from .arrays import Bools, Floats, Ints

NodalFrames = tuple[Ints, Floats]
"""Nodes whose unknowns lie along axes of their own, and those axes as the rows of (t, s, s)."""


class StiffnessPattern:
    """The lower triangle, in compressed columns, over the free unknowns.

    The (m, 2) `members` may repeat a pair. `free` (nodes, s) marks the unknowns that are kept.
    """

    def __init__(self, members: Ints, free: Bools) -> None:
        count, s = free.shape
        bars = len(members)
        self._incidence = sparse.csc_array(
            (np.ones(2 * bars), members.ravel(), np.arange(0, 2 * bars + 1, 2)), shape=(count, bars)
        )
        self._members, self._merged = members, None
        keys = np.minimum(*members.T) * count + np.maximum(*members.T)
        if not np.diff(np.sort(keys)).all():
            _, first, which = np.unique(keys, return_index=True, return_inverse=True)
            self._merged = sparse.csc_array((np.ones(bars), which, np.arange(bars + 1)))
            members = members[first]
        # Lay the number of each block entry where its value will go. The rows of the upper
        # triangle are the columns of the lower one.
        low = np.concatenate([np.arange(count), np.minimum(members[:, 0], members[:, 1])])
        high = np.concatenate([np.arange(count), np.maximum(members[:, 0], members[:, 1])])
        self._low, self._high = low, high
        order = np.argsort(low * count + high)
        low, high = low[order], high[order]
        numbers = (order * s * s + 1)[:, None, None] + np.arange(s * s).reshape(s, s)
        starts = np.searchsorted(low, np.arange(count + 1))
        numbers[starts[:-1]] *= np.triu(np.ones((s, s), dtype=np.intp))
        whole = np.asarray(free.all(axis=1))
        held = np.flatnonzero(~(whole[low] & whole[high]))
        numbers[held] *= free[low[held], :, None] & free[high[held], None, :]
        upper = sparse.bsr_array((numbers, high, starts), shape=(count * s, count * s)).tocsr()
        upper.eliminate_zeros()

        kept = free.ravel()
        self.size = int(kept.sum())
        self._source = upper.data - 1
        self._indices = (np.cumsum(kept, dtype=np.int32) - 1)[upper.indices]
        self._indptr = np.append(upper.indptr[:-1][kept], upper.nnz).astype(np.int32)

    def assemble(self, blocks: Floats, frames: NodalFrames | None = None) -> sparse.csc_array:
        """Sum [[k, -k], [-k, k]] over the bars, for symmetric `blocks` k of shape (m, s, s).

        Every diagonal entry is stored, and comes first in its column.
        """
        flat = blocks.reshape(len(blocks), -1)
        across = flat if self._merged is None else self._merged @ flat
        return self._matrix(np.concatenate([self._incidence @ flat, -across]), frames)

    def assemble_whole(self, blocks: Floats, frames: NodalFrames | None = None) -> sparse.csc_array:
        """The same for any symmetric `blocks` of shape (m, 2, s, 2, s), with the ends in turn."""
        return self.assemble_parts(
            blocks[:, 0, :, 0], blocks[:, 1, :, 1], blocks[:, 0, :, 1], frames
        )

    def assemble_parts(
        self, first: Floats, second: Floats, across: Floats, frames: NodalFrames | None = None
    ) -> sparse.csc_array:
        """Sum [[first, across], [across^T, second]] over the bars."""
        count, bars = self._incidence.shape
        at_ends = sparse.csc_array(
            (np.ones(2 * bars), self._members.T.ravel(), np.arange(2 * bars + 1)), (count, 2 * bars)
        )
        own = (at_ends @ np.concatenate([first, second]).reshape(2 * bars, -1)).reshape(
            count, *first.shape[1:]
        )
        rising = (self._members[:, 0] < self._members[:, 1])[:, None, None]
        across = np.where(rising, across, across.mT)
        if self._merged is not None:
            across = (self._merged @ across.reshape(len(across), -1)).reshape(-1, *own.shape[1:])
        return self._matrix(np.concatenate([own, across]), frames)

    def _matrix(self, values: Floats, frames: NodalFrames | None) -> sparse.csc_array:
        if frames is not None and len(frames[0]):
            nodes, axes = frames
            values = values.reshape(-1, *axes.shape[1:])
            frame_of = np.full(self._incidence.shape[0], -1)
            frame_of[nodes] = np.arange(len(nodes))
            left, right = frame_of[self._low], frame_of[self._high]
            values[left >= 0] = axes[left[left >= 0]] @ values[left >= 0]
            values[right >= 0] = values[right >= 0] @ axes[right[right >= 0]].mT
        entries = values.ravel()[self._source]
        matrix = sparse.csc_array((entries, self._indices, self._indptr), shape=(self.size,) * 2)
        matrix.has_canonical_format = True
        return matrix
