"""phi_i, the amount by which bar i works harder than its material is worth."""

import numpy as np

from ground_structures.arrays import Floats


class Usage:
    """phi as a function of each bar's v, at one point. Arrays have the bars on their last axis."""

    curved = False

    def __init__(self, value: Floats, slope: Floats) -> None:
        self.value = value
        self.slope = slope
        """d phi / d v."""

    def curvature_times(self, dv: Floats) -> Floats:
        """The Hessian of phi in v, times dv."""
        return np.zeros_like(dv)

    def curvature(self) -> Floats:
        """The Hessian of phi in v."""
        units = np.eye(len(self.slope))[:, :, None] * np.ones(len(self.value))
        return np.array([self.curvature_times(unit) for unit in units])
