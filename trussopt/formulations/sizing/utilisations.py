"""The limits on a frame, each as a vector U of utilisations that must not exceed 1.

See `elastic` for the symbols.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints

from .elastic import State
from .hessian import Hessian

# Below this, a utilisation is left out of a program until it is found to be violated.
_NEAR, _WORST = 0.3, 4
# The step of the differences that give a resistance's derivatives in log a and log l.
_STEP = 1e-4
_STENCIL = np.exp(_STEP * np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]]))[:, :, None]
_DIFFERENCES = np.array(
    [
        np.array([0, 1, -1, 0, 0, 0, 0]) / (2 * _STEP),  # alpha
        np.array([0, 0, 0, 1, -1, 0, 0]) / (2 * _STEP),  # beta
        np.array([-2, 1, 1, 0, 0, 0, 0]) / _STEP**2,  # alpha alpha
        np.array([2, -1, -1, -1, -1, 1, 1]) / (2 * _STEP**2),  # alpha beta
        np.array([-2, 0, 0, 1, 1, 0, 0]) / _STEP**2,  # beta beta
    ]
)
_SIGNS = np.array([1.0, -1.0, -1.0])[:, None, None]


class Limit(ABC):
    """One kind of limit, at one state."""

    name: ClassVar[str]
    values: Floats

    @abstractmethod
    def __init__(self, state: State) -> None: ...

    def near(self) -> Bools:
        """Those that a program should hold from the start."""
        return self.values > _NEAR

    @abstractmethod
    def jacobian(self, rows: Ints) -> Floats: ...

    @abstractmethod
    def add_hessian(self, rows: Ints, weights: Floats, hessian: Hessian) -> None:
        """That of weights . U[rows]."""


class MemberLimit(Limit):
    """+-N / R = +-exp(psi(alpha, beta)) P, for each resistance R, ultimate scenario and bar."""

    name = "members"

    def __init__(self, state: State) -> None:
        model = self._model = state.model
        self._state, self._cases = state, model.scenarios.ultimate
        self.resistances = np.array(
            model.requirements.resistances(state.sections, model.bars, state.lengths)
        )
        self._c = _SIGNS * (state.kappa * state.lengths / self.resistances)[:, None]
        self.shaped = self._c * state.P[self._cases]
        self.values = self.shaped.ravel()

    def near(self) -> Bools:
        """Also a bar's worst scenarios, in any of which a thin bar may soon buckle."""
        near, buckles = self.shaped > _NEAR, self._model.requirements.member_buckling
        ranks = (-self.shaped).argsort(axis=1).argsort(axis=1)
        near[0] |= ranks[0] == 0
        near[2 if buckles else 1] |= ranks[1] < (_WORST if self._model.move_count else 1)
        return (near & np.isfinite(self.resistances)[:, None]).ravel()

    @cached_property
    def psi(self) -> Floats:
        """(5, 3, m): its derivatives, in the order of `_DIFFERENCES`."""
        state, model, sections = self._state, self._model, self._state.sections
        if not sections.wall.ndim:  # a catalogue's own section has no neighbours in area
            sections = model.requirements.sections_of(state.areas * _STENCIL[0], model.bars)
        around = model.requirements.resistances(sections, model.bars, state.lengths * _STENCIL[1])
        stacked = np.array(np.broadcast_arrays(*around, _STENCIL[0])[:3])
        logs = np.log(np.minimum(stacked / np.minimum(stacked[:, :1], 1e300), 2.0))
        psi = -(_DIFFERENCES @ logs).swapaxes(0, 1)
        psi[0] += 1
        psi[1] -= 2
        return psi

    def jacobian(self, rows: Ints) -> Floats:
        state, (kind, case, bar) = self._state, np.unravel_index(rows, self.shaped.shape)
        by_alpha, by_beta = self.psi[:2, kind, bar] * self.values[rows]
        jacobian = self._c[kind, 0, bar, None] * state.DP[self._cases[case], bar]
        jacobian += by_beta[:, None] * state.Dlog_length[bar]
        jacobian[np.arange(len(rows)), self._model.move_count + self._model.groups[bar]] += by_alpha
        return jacobian

    def add_hessian(self, rows: Ints, weights: Floats, hessian: Hessian) -> None:
        spread = np.zeros(self.shaped.shape)
        spread.ravel()[rows] = weights
        a, b, aa, ab, bb = self.psi
        terms, by_P = (spread * self.shaped).sum(axis=1), spread * self._c
        hessian.by_beta += (terms * b).sum(axis=0)
        hessian.by_alpha_alpha += (terms * (a * a + aa)).sum(axis=0)
        hessian.by_alpha_beta += (terms * (a * b + ab)).sum(axis=0)
        hessian.by_beta_beta += (terms * (b * b + bb)).sum(axis=0)
        hessian.by_P[self._cases] += by_P.sum(axis=0)
        hessian.by_alpha_P[self._cases] += (by_P * a[:, None]).sum(axis=0)
        hessian.by_beta_P[self._cases] += (by_P * b[:, None]).sum(axis=0)


class DisplacementLimit(Limit):
    """+-y / limit, for each service scenario and each component that has a limit."""

    name = "displacement"

    def __init__(self, state: State) -> None:
        self._state, self._cases = state, state.model.scenarios.service
        self._gauges = state.model.displacement_gauges
        self.shaped = _SIGNS[:2] * (state.y[self._cases] @ self._gauges.T)
        self.values = self.shaped.ravel()

    def near(self) -> Bools:
        return self.values > max(0.6 * min(self.values.max(initial=0.0), 1.0), _NEAR)

    def jacobian(self, rows: Ints) -> Floats:
        sign, case, gauge = np.unravel_index(rows, self.shaped.shape)
        return _SIGNS[sign, 0] * (self._gauges @ self._state.Dy)[self._cases[case], gauge]

    def add_hessian(self, rows: Ints, weights: Floats, hessian: Hessian) -> None:
        spread = np.zeros(self.shaped.shape)
        spread.ravel()[rows] = weights
        hessian.by_y[self._cases] += (spread[0] - spread[1]) @ self._gauges


class LengthLimit(Limit):
    """min_length / l, and l / max_length."""

    name = "length"

    def __init__(self, state: State) -> None:
        self._state, model = state, state.model
        shortest, longest = model.requirements.min_length, model.brief.ground.max_length
        self.values = np.concatenate([shortest / state.lengths, state.lengths / longest])

    def jacobian(self, rows: Ints) -> Floats:
        long, bar = np.divmod(rows, len(self._state.lengths))
        return ((2 * long - 1) * self.values[rows])[:, None] * self._state.Dlog_length[bar]

    def add_hessian(self, rows: Ints, weights: Floats, hessian: Hessian) -> None:
        terms = np.zeros(len(self.values))
        terms[rows] = weights * self.values[rows]
        for power, own in zip((-1, 1), terms.reshape(2, -1), strict=True):
            hessian.add_monomials(own, 0, power)


class AngleLimit(Limit):
    """sin(min_angle / 2) / sin(angle / 2), from c = cos(angle) = s_i . s_j / (l_i l_j)."""

    name = "angle"

    def __init__(self, state: State) -> None:
        self._state, (self._pairs, self._signs) = state, state.model.frame.corners
        self._units = state.spans / state.lengths[:, None]
        self._cosines = self._signs * np.einsum("cd,cd->c", *self._units[self._pairs.T])
        self._gaps = np.maximum(1 - self._cosines, 1e-12)
        least = 1 - np.cos(np.radians(state.model.requirements.min_angle))
        self.values = np.sqrt(least / self._gaps)

    def _Dcosines(self, rows: Ints) -> tuple[Floats, Floats]:
        """The derivatives of c and of log(l_i l_j)."""
        state, (i, j) = self._state, self._pairs[rows].T
        Ds, Dlogs = state.model.Ds, state.Dlog_length[i] + state.Dlog_length[j]
        product = (state.spans[j, None] @ Ds[i] + state.spans[i, None] @ Ds[j])[:, 0]
        scale = self._signs[rows] / (state.lengths[i] * state.lengths[j])
        return scale[:, None] * product - self._cosines[rows, None] * Dlogs, Dlogs

    def jacobian(self, rows: Ints) -> Floats:
        return (self.values[rows] / (2 * self._gaps[rows]))[:, None] * self._Dcosines(rows)[0]

    def add_hessian(self, rows: Ints, weights: Floats, hessian: Hessian) -> None:
        state, (i, j), (Dc, Dlogs) = self._state, self._pairs[rows].T, self._Dcosines(rows)
        gaps, cosines, Ds = self._gaps[rows], self._cosines[rows], state.model.Ds
        by_c = weights * self.values[rows] / (2 * gaps)
        hessian.add_products(0.75 * by_c / gaps, Dc, Dc)
        hessian.add_products(-by_c, Dc + cosines[:, None] / 2 * Dlogs, Dlogs)
        scale = by_c * self._signs[rows] / (state.lengths[i] * state.lengths[j])
        hessian.add_products(scale[:, None], Ds[i], Ds[j])
        hessian.by_beta -= np.bincount(np.append(i, j), np.tile(by_c * cosines, 2), len(Ds))
