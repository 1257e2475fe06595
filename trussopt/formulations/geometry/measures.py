"""What a program may ask of each bar, with first and second derivatives in z = (s, alpha, rho)."""

import numpy as np
from scipy import sparse

from ground_structures.arrays import Floats

# A strength design may try an alpha of zero, where it makes no use of compliance.
_LEAST = 1e-30


class Measures:
    """They lie in one vector, bar after bar."""

    def __init__(self, k: int, m: int, d: int) -> None:
        self._k, self._m, self._d = k, m, d
        sizes = {"square": 1, "area": 1, "volume": 1, "alpha": 1}
        sizes |= {"rho": k, "compliance": k, "end force": k * d}
        stops = np.cumsum(list(sizes.values()))
        self._at = {
            name: slice(stop - sizes[name], stop) for name, stop in zip(sizes, stops, strict=True)
        }
        self._width = int(stops[-1])

    def pick(self, name: str, case: int = 0, times: Floats | float = 1.0) -> sparse.csr_array:
        """The rows that give one measure of every bar, `times` a factor for each row."""
        size = self._d if name == "end force" else 1
        first = np.arange(self._m) * self._width + self._at[name].start + case * size
        columns = (first[:, None] + np.arange(size)).ravel()
        return sparse.csr_array(
            (times * np.ones(len(columns)), columns, np.arange(len(columns) + 1)),
            shape=(len(columns), self._m * self._width),
        )

    def values(self, s: Floats, alpha: Floats, rho: Floats) -> Floats:
        square = (s * s).sum(axis=1)
        compliances = rho**2 * (square / np.maximum(alpha, _LEAST))[:, None]
        pulls = (rho[:, :, None] * s[:, None]).reshape(len(s), -1)
        singles = [square, alpha * np.sqrt(square), alpha * square, alpha]
        return np.column_stack([*singles, rho, compliances, pulls]).ravel()

    def slopes(self, s: Floats, alpha: Floats, rho: Floats) -> Floats:
        """A block for each bar: (m, measures, z)."""
        k, m, d, at = self._k, self._m, self._d, self._at
        square, cases = (s * s).sum(axis=1), np.arange(k)
        length, ratios = np.sqrt(square), rho / np.maximum(alpha, _LEAST)[:, None]
        blocks = np.zeros((m, self._width, d + 1 + k))
        by_square = np.column_stack([np.ones(m), alpha / (2 * length), alpha])
        blocks[:, :3, :d] = 2 * by_square[:, :, None] * s[:, None]
        blocks[:, 1:4, d] = np.column_stack([length, square, np.ones(m)])
        blocks[:, at["rho"], d + 1 :] = np.eye(k)
        compliances = blocks[:, at["compliance"]]
        compliances[:, :, :d] = 2 * (rho * ratios)[:, :, None] * s[:, None]
        compliances[:, :, d] = -(ratios**2) * square[:, None]
        compliances[:, cases, d + 1 + cases] = 2 * ratios * square[:, None]
        for case in cases:
            pulls = blocks[:, at["end force"].start + case * d :][:, :d]
            pulls[:, :, :d], pulls[:, :, d + 1 + case] = rho[:, case, None, None] * np.eye(d), s
        return blocks

    def curvature(self, weights: Floats, s: Floats, alpha: Floats, rho: Floats) -> Floats:
        """The Hessian of `weights` . `values`, as a block for each bar."""
        k, m, d, at = self._k, self._m, self._d, self._at
        weights, cases = weights.reshape(m, -1), np.arange(k)
        on_square, on_area, on_volume = weights[:, :3].T
        on_compliance, inverse = weights[:, at["compliance"]], 1 / np.maximum(alpha, _LEAST)
        square = (s * s).sum(axis=1)
        length, pulled = np.sqrt(square), on_compliance * rho * inverse[:, None]
        energy = (pulled * rho).sum(axis=1)
        by_square = on_square + (on_volume + on_area / (2 * length)) * alpha + energy

        blocks = np.zeros((m, d + 1 + k, d + 1 + k))  # the upper triangle, with half the diagonal
        blocks[:, :d, :d] = by_square[:, None, None] * np.eye(d)
        blocks[:, :d, :d] -= (
            (on_area * alpha / (2 * length**3))[:, None, None] * s[:, :, None] * s[:, None]
        )
        blocks[:, :d, d] = (2 * on_volume + on_area / length - 2 * energy * inverse)[:, None] * s
        blocks[:, :d, d + 1 :] = 4 * s[:, :, None] * pulled[:, None]
        blocks[:, :d, d + 1 :] += weights[:, at["end force"]].reshape(m, k, d).mT
        blocks[:, d, d] = energy * square * inverse**2
        blocks[:, d, d + 1 :] = -2 * pulled * (square * inverse)[:, None]
        blocks[:, d + 1 + cases, d + 1 + cases] = on_compliance * (square * inverse)[:, None]
        return np.asarray(blocks + blocks.mT)
