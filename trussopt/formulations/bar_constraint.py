"""phi_i, the amount by which bar i works harder than its material is worth."""

from dataclasses import dataclass, replace

import numpy as np

from ground_structures.arrays import Floats


@dataclass(frozen=True)
class BarBlocks:
    """For each bar a matrix in v: `scale` a a^T, a `diagonal` on its first rows, and any `rest`."""

    scale: Floats
    a: Floats
    diagonal: Floats
    rest: Floats | None = None

    def rows(self, chosen: slice) -> Floats:
        rows, count = self.scale * self.a[chosen, None] * self.a, len(self.diagonal)
        if not chosen.start:
            rows[range(count), range(count)] += self.diagonal
        return rows if self.rest is None else rows + self.rest[chosen]


class BarConstraint:
    """phi at one point, as a function of each bar's v. Arrays have the bars on their last axis."""

    curved = False

    def __init__(self, v: Floats, value: Floats, gradient: Floats) -> None:
        self.v = v
        self.value = value
        self.gradient = gradient

    def hessian_times(self, dv: Floats) -> Floats:
        return np.zeros_like(dv)

    def with_curvature(self, blocks: BarBlocks, volumes: Floats) -> BarBlocks:
        """The blocks, and the volumes times phi's Hessian."""
        if not self.curved:
            return blocks
        units = np.eye(len(self.gradient))[:, :, None] * np.ones(len(self.value))
        return replace(
            blocks, rest=volumes * np.array([self.hessian_times(unit) for unit in units])
        )
