"""Least worst-case compliance: (4.2) with the cases' shares theta as unknowns.

The largest of k compliances is the largest mean of them with theta >= 0 and sum theta <= k.
Writing theta_k y_k as y_k keeps the program convex:

    phi_i = sum strain_ik^2 / (2 theta_k) - (self-weight work)_i - lambda
"""

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.problem import tables
from trussopt.domain.problem.model import Measure
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss

from .bar_constraint import BarConstraint
from .operator import BarOperator
from .state import DualState
from .stiffness import Stiffness, StiffnessDual


class SharedEnergy(BarConstraint):
    curved = True

    def __init__(self, bars: BarOperator, shared: Floats) -> None:
        v, cases = bars.apply(shared), bars.cases
        self._strains, self._shares = slice(cases), slice(-1 - cases, -1)
        self._theta = v[self._shares]
        self._ratios = v[self._strains] / self._theta
        gradient = -np.ones_like(v)
        gradient[self._strains], gradient[self._shares] = self._ratios, -(self._ratios**2) / 2
        energy = np.einsum("ij,ij->j", v[:cases], self._ratios) / 2
        super().__init__(v, energy - v[cases : -1 - cases].sum(axis=0) - v[-1], gradient)

    def hessian_times(self, dv: Floats) -> Floats:
        product = np.zeros_like(dv)
        product[self._strains] = (dv[self._strains] - self._ratios * dv[self._shares]) / self._theta
        product[self._shares] = -self._ratios * product[self._strains]
        return product


class WorstCase(Stiffness):
    @classmethod
    def applies(cls, keys: tables.Design) -> bool:
        return super().applies(keys) and keys.combine == "worst"

    @property
    def measure(self) -> Measure:
        return Measure("worst compliance", "work")

    def dual(
        self, structure: Structure, every_bar: bool = False, folded: bool = False
    ) -> "WorstCaseDual":
        return WorstCaseDual(self, structure, every_bar, folded)

    def value(self, truss: Truss) -> float:
        return float(truss.compliances().max())

    def equivalent_scenarios(self, scenarios: Scenarios) -> None:
        return None

    def mirrored_weights(self, weights: Floats, images: Ints) -> Floats:
        largest = weights.copy()
        np.maximum.at(largest, images, weights[: len(images)])
        return largest


class WorstCaseDual(StiffnessDual):
    has_unit_field = False

    def __init__(
        self, formulation: WorstCase, structure: Structure, every_bar: bool, folded: bool
    ) -> None:
        super().__init__(formulation, structure, every_bar, folded)
        k = len(self.scenarios)
        self.prices = np.append(np.zeros(k), self.prices)
        # theta >= 0 is part of every bar's constraint, so it is repeated to weigh like many.
        # Otherwise the theta of a case that does not govern falls faster than its y can follow.
        copies = 1 + len(self.first_members) // 10
        shares = np.tile(np.eye(k, k + 1), (copies, 1))
        self.rows = np.vstack([shares, np.eye(k + 1)[-1], np.append(-np.ones(k), 0)])
        self.offsets = np.append(np.zeros(len(self.rows) - 1), k)
        self._first_scalars = np.append(np.full(k, 0.9), 1.0)
        self._compliance_unit /= k

    def phi(self, bars: BarOperator, shared: Floats) -> BarConstraint:
        return SharedEnergy(bars, shared)

    def curvilinear_correction(self, bars: BarOperator, shared: Floats, step: Floats) -> Floats:
        """The real displacements y / theta move in a straight line, and not y.

        Otherwise they overshoot in a case that does not govern, whose theta falls to zero.
        """
        growth = (step[bars.dofs.size : -1] / shared[bars.dofs.size : -1])[:, None, None]
        change = bars.field(step) - growth * bars.field(shared)
        return bars.shared_unknowns(growth * change, np.zeros(len(self.prices)))

    def shares(self, state: DualState) -> Floats:
        return state.scalars[:-1]

    def lower_bound(self, state: DualState, ceiling: float | None) -> float:
        theta = self.shares(state)
        return super().lower_bound(state, ceiling) / theta.mean() if theta.min() > 0 else 0.0
