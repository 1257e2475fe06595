"""phi_i, the amount by which bar i works harder than its material is worth."""

from abc import ABC, abstractmethod

import numpy as np

from ground_structures.arrays import Floats


class Usage(ABC):
    """phi as a function of each bar's v, at one point. Arrays have the bars on their last axis."""

    value: Floats
    slope: Floats
    """d phi / d v."""

    @abstractmethod
    def curvature_times(self, dv: Floats) -> Floats:
        """The Hessian of phi in v, times dv."""

    def curvature(self) -> Floats:
        """The Hessian of phi in v."""
        units = np.eye(len(self.slope))[:, :, None] * np.ones(len(self.value))
        return np.array([self.curvature_times(unit) for unit in units])
