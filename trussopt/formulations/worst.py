"""Least worst-case compliance: (4.2) with the cases' shares theta as unknowns.

The largest of k compliances is the largest mean of them with theta >= 0 and sum theta <= k.
Writing theta_k y_k as y_k keeps the program convex:

    phi_i = sum strain_ik^2 / (2 theta_k) - drop_i - lambda
"""

import numpy as np

from ground_structures.arrays import Floats

from ..structure import Structure
from .bars import Bars
from .state import DualState
from .stiffness import Stiffness
from .usage import Usage


class SharedEnergy(Usage):
    curved = True

    def __init__(self, v: Floats, cases: int) -> None:
        self._strains, self._shares = slice(cases), slice(-1 - cases, -1)
        self._theta = v[self._shares]
        self._ratios = v[self._strains] / self._theta
        slope = -np.ones_like(v)
        slope[self._strains], slope[self._shares] = self._ratios, -(self._ratios**2) / 2
        energy = np.einsum("ij,ij->j", v[:cases], self._ratios) / 2
        super().__init__(energy - v[cases : -1 - cases].sum(axis=0) - v[-1], slope)

    def curvature_times(self, dv: Floats) -> Floats:
        bent = np.zeros_like(dv)
        bent[self._strains] = (dv[self._strains] - self._ratios * dv[self._shares]) / self._theta
        bent[self._shares] = -self._ratios * bent[self._strains]
        return bent


class WorstCase(Stiffness):
    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        k = len(self.loading)
        self.prices = np.append(np.zeros(k), self.prices)
        # theta >= 0 is part of every bar's constraint, so it is repeated to weigh like many.
        # Otherwise the theta of a case that does not govern falls faster than its y can follow.
        copies = 1 + len(self.first_members) // 10
        shares = np.tile(np.eye(k, k + 1), (copies, 1))
        self.rows = np.vstack([shares, np.eye(k + 1)[-1], np.append(-np.ones(k), 0)])
        self.offsets = np.append(np.zeros(len(self.rows) - 1), k)
        self._first_scalars = np.append(np.full(k, 0.9), 1.0)
        self._compliance_unit /= k

    def usage(self, lengths: Floats, v: Floats) -> Usage:
        return SharedEnergy(v, len(self.loading))

    def swerve(self, bars: Bars, head: Floats, step: Floats) -> Floats:
        """The real displacements y / theta move in a straight line, and not y.

        Otherwise they overshoot in a case that does not govern, whose theta falls to zero.
        """
        growth = (step[bars.unknowns : -1] / head[bars.unknowns : -1])[:, None, None]
        change = bars.field(step) - growth * bars.field(head)
        return bars.head(growth * change, np.zeros(len(self.prices)))

    def shares(self, state: DualState) -> Floats:
        return state.scalars[:-1]

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        theta = self.shares(state)
        return super().lower_bound(state, ceiling) / theta.mean() if theta.min() > 0 else 0.0
