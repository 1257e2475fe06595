"""Sparse products that are formed at every step, with their pattern worked out once."""

import numpy as np
from scipy import sparse

from ground_structures.arrays import Bools, Floats, Ints


class BlockProduct:
    """`left` @ B @ `right` + `constant`, for any block diagonal B that is zero outside `filled`.

    Each entry of the result is linear in those of B, so one sparse product gives them all.
    """

    def __init__(
        self,
        left: sparse.csr_array,
        filled: Bools,
        right: sparse.csr_array,
        constant: sparse.csr_array,
    ) -> None:
        """`filled` has the shape of B's blocks: (count, height, width)."""
        block, row, column = np.nonzero(filled)
        columns_of_left, added = left.tocsc(), constant.tocoo()
        entry, in_left = _stored(columns_of_left.indptr, block * filled.shape[1] + row)
        term, in_right = _stored(right.indptr, (block * filled.shape[2] + column)[entry])
        entry, in_left = entry[term], in_left[term]

        self._shape = height, width = constant.shape
        rows = np.append(columns_of_left.indices[in_left], added.row).astype(np.int64)
        keys = rows * width + np.append(right.indices[in_right], added.col)
        keys, places = np.unique(keys, return_inverse=True)
        self._indices = (keys % width).astype(np.int32)
        self._indptr = np.searchsorted(keys // width, np.arange(height + 1)).astype(np.int32)
        self._constant = np.bincount(places[len(entry) :], added.data, len(keys))
        self._map = sparse.coo_array(
            (
                columns_of_left.data[in_left] * right.data[in_right],
                (places[: len(entry)], np.flatnonzero(filled)[entry]),
            ),
            shape=(len(keys), filled.size),
        )

    def __call__(self, blocks: Floats) -> sparse.csr_array:
        entries = self._map @ blocks.ravel() + self._constant
        return sparse.csr_array((entries, self._indices, self._indptr), shape=self._shape)


def _stored(indptr: Ints, lines: Ints) -> tuple[Ints, Ints]:
    """Each entry in these lines of a compressed matrix: which of them it is in, and its place."""
    counts = np.diff(indptr)[lines]
    which = np.repeat(np.arange(len(lines)), counts)
    return which, np.arange(len(which)) + (indptr[lines] + counts - np.cumsum(counts))[which]
