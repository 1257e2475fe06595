"""The Hessian in theta of a function F of the elastic response, by the adjoint method.

F is a sum of terms in each bar's alpha = log a, beta = log l and P_k, and terms linear in y. Its
partial derivatives are collected here. The adjoint displacements z_k, with K z_k = dF / dy_k, then
make F - sum z_k . (K y_k - loads_k) stationary in y, so the second derivative of y is not needed.

See `elastic` for the symbols.
"""

import numpy as np

from ground_structures.arrays import Floats

from .elastic import State


class Hessian:
    def __init__(self, state: State) -> None:
        self._state, (k, m) = state, state.P.shape
        self.by_beta, self.by_alpha_alpha, self.by_alpha_beta, self.by_beta_beta = np.zeros((4, m))
        self.by_P, self.by_alpha_P, self.by_beta_P = np.zeros((3, k, m))
        self.by_y = np.zeros_like(state.y)
        self.half = np.zeros(state.model.Dalpha.shape[1:] * 2)
        """For any other term: what is added here is added with its transpose."""

    def add_monomials(self, values: Floats, area_power: float, length_power: float) -> None:
        """A term a^area_power l^length_power for each bar, with these values."""
        self.by_beta += length_power * values
        self.by_alpha_alpha += area_power**2 * values
        self.by_alpha_beta += area_power * length_power * values
        self.by_beta_beta += length_power**2 * values

    def add_products(self, weights: Floats, left: Floats, right: Floats) -> None:
        """The sum of weight (left right^T + right left^T), over all but the last axis."""
        v = len(self.half)
        self.half += (left * weights[..., None]).reshape(-1, v).T @ right.reshape(-1, v)

    def matrix(self) -> Floats:
        state, model = self._state, self._state.model
        self._add_equilibrium(state.solve((self.by_P @ state.B + self.by_y).T).T)
        Dalpha, Dbeta = model.Dalpha, state.Dlog_length
        by_alpha = np.einsum("km,kmv->mv", self.by_alpha_P, state.DP)
        by_alpha += self.by_alpha_alpha[:, None] / 2 * Dalpha + self.by_alpha_beta[:, None] * Dbeta
        self.half += Dalpha.T @ by_alpha
        if model.move_count:
            # The Hessian of beta is Ds^T Ds / l^2 - 2 Dbeta Dbeta^T; that of P is 2 sym(Ds^T De).
            by_beta = np.einsum("km,kmv->mv", self.by_beta_P, state.DP)
            by_beta += (self.by_beta_beta / 2 - self.by_beta)[:, None] * Dbeta
            self.half += Dbeta.T @ by_beta
            by_spans = (self.by_beta / state.squares / 2)[:, None]
            if model.imposed is not None:  # P has -t l^2
                by_spans -= (self.by_P[:, :, None] * model.imposed[1]).sum(axis=0)
            self.add_products(by_spans, model.Ds, model.Ds)
            self.half += (state.geometric(self.by_P).mT @ state.Dy).sum(axis=0)
        return self.half + self.half.T

    def _add_equilibrium(self, z: Floats) -> None:
        """-sum kappa P Q + z . self-weight, where Q = s . (the ends' relative z)."""
        state, model = self._state, self._state.model
        by_P = -state.kappa * (z @ state.B.T)
        self.add_monomials((by_P * state.P).sum(axis=0), 1, -3)
        self.by_P += by_P
        self.by_alpha_P += by_P
        self.by_beta_P -= 3 * by_P
        if model.move_count:
            DQ = state.along_moves(state.relative(z))
            self.add_products(-state.kappa, state.P[:, :, None] * state.Dlog_kappa + state.DP, DQ)
        if model.lumped_gravity is not None:
            work = np.einsum("kmf,kf->m", model.lumped_gravity, z)
            self.add_monomials(work * model.bars.unit_weight * state.volumes, 1, 1)
