"""Static condensation: each bar's own unknowns p and w leave the Newton equations.

The rows of one bar have the weights W_0 (main), W_t and W_c (p against each stress limit s_t and
s_c, in each scenario) and W_w (w >= 0). With R = U - L and e the strain, they add to the quadratic
form of H in (2.8)

    W_0 (dw / R - phi' . dv - sum dp)^2 + sum [W_t (dp - s_t de)^2 + W_c (dp - s_c de)^2] + W_w dw^2

Completing the squares, with

    f_0 = 1 / W_0,   f_p = 1 / (W_t + W_c),   f_w = 1 / (W_w R^2)       the flexibilities
    s = (W_t s_t + W_c s_c) f_p,   q = dp - s de,   r = dw / R,   a = phi' + s

turns that into

    (r - a . dv - sum q)^2 / f_0 + sum q^2 / f_p + r^2 / f_w + sum W_t W_c f_p (s_t - s_c)^2 de^2

The first three terms are springs in series, of flexibility f = f_0 + sum f_p + f_w, stretched by
a . dv. So minimising over q and r leaves (a . dv)^2 / f. Right-hand sides b_p and b_w load the
springs, which alone would stretch by q_0 = f_p b_p and r_0 = f_w R b_w. The chain then carries

    T = (a . dv + sum q_0 - r_0) / f,   and   q = q_0 - f_p T,   r = r_0 + f_w T.

Arrays have the bars on their last axis.
"""

import numpy as np

from ground_structures.arrays import Floats

from .bar_constraint import BarBlocks


def bar_dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", a, b))


class BarElimination:
    def __init__(
        self,
        phi_gradient: Floats,
        weights: Floats,
        limits: tuple[Floats, Floats],
        volume_range: Floats | None,
    ) -> None:
        """`weights` has the rows W_0, W_t for each p, W_c for each p, and W_w if there is a cap."""
        self._p_count = e = (len(weights) - 1) // 2
        self._range, (s_t, s_c) = volume_range, limits
        w_t, w_c = weights[1 : 1 + e], weights[1 + e : 1 + 2 * e]
        self._f_p = 1 / (w_t + w_c)
        self._f_w = 0.0 if volume_range is None else 1 / (weights[-1] * volume_range**2)
        self._f_without_w = 1 / weights[0] + self._f_p.sum(axis=0)
        self._stiffness = 1 / (self._f_without_w + self._f_w)
        self._s = (w_t * s_t + w_c * s_c) * self._f_p
        self._a = phi_gradient.copy()
        self._a[:e] += self._s
        self._strain_stiffness = w_t * w_c * self._f_p * (s_t - s_c) ** 2

    def blocks(self) -> BarBlocks:
        """What is left of the quadratic form."""
        return BarBlocks(self._stiffness, self._a, self._strain_stiffness)

    def condensed(self, b_own: Floats) -> Floats:
        """What the right-hand sides of p and w add to those of v."""
        q_0, r_0 = self._free_stretches(b_own)
        on_v = self._stiffness * (r_0 - q_0) * self._a
        on_v[: self._p_count] += self._s * b_own[: self._p_count]
        return on_v

    def back_substituted(self, dv: Floats, b_own: Floats) -> list[Floats]:
        """dp, and dw if there is a cap."""
        e, (q_0, r_0) = self._p_count, self._free_stretches(b_own)
        stretch = bar_dot(self._a, dv) + q_0
        tension = self._stiffness * (stretch - r_0)
        dp = self._s * dv[:e] + (b_own[:e] - tension) * self._f_p
        if self._range is None:
            return [dp]
        # R (r_0 + f_w T), in a form that keeps its digits when f_w is nearly all of f.
        return [dp, self._range * self._stiffness * (r_0 * self._f_without_w + self._f_w * stretch)]

    def _free_stretches(self, b_own: Floats) -> tuple[Floats, Floats | float]:
        """The sum of q_0, and r_0."""
        q_0 = (b_own[: self._p_count] * self._f_p).sum(axis=0)
        return q_0, 0.0 if self._range is None else b_own[-1] * self._range * self._f_w
