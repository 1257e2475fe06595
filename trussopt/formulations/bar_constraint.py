"""phi_i, the amount by which bar i works harder than its material is worth."""

import numpy as np

from ground_structures.arrays import Floats


class BarConstraint:
    """phi at one point, as a function of each bar's v. Arrays have the bars on their last axis."""

    curved = False

    def __init__(self, v: Floats, value: Floats, gradient: Floats) -> None:
        self.v = v
        self.value = value
        self.gradient = gradient

    def hessian_times(self, dv: Floats) -> Floats:
        return np.zeros_like(dv)

    def hessian(self) -> Floats:
        units = np.eye(len(self.gradient))[:, :, None] * np.ones(len(self.value))
        return np.array([self.hessian_times(unit) for unit in units])
