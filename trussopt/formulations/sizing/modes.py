"""Limits on eigenvalues: the natural frequencies, and the buckling of the truss as a whole.

Both are A phi = nu K phi with phi^T K phi = 1, where A is the mass matrix and nu = 1 / omega^2, or
A is minus the geometric stiffness and nu is one over the buckling factor. With
c_ij = phi_i^T (DA - nu_j DK) phi_j and k_ij = phi_i^T DK phi_j,

    D nu_j = c_jj
    Hessian of nu_j = phi_j^T (A'' - nu_j K'') phi_j - 2 sym(c_jj k_jj)
                      + 2 sum over i != j of c_ij c_ij^T / (nu_j - nu_i)

A few modes beyond those that are limited are limited too. Where eigenvalues meet, the last sum then
holds only the difference of their multipliers, and the barrier problem stays smooth.

See `elastic` for the other symbols.
"""

from abc import abstractmethod
from contextlib import suppress
from functools import cached_property

import numpy as np
from scipy.linalg import eigh
from scipy.linalg.lapack import dpotrf

from ground_structures.arrays import Bools, Floats, Ints

from .elastic import State
from .hessian import Hessian
from .utilisations import Limit

_SPARE_MODES, _UNBOUNDED = 4, 1e12


class _Pencil:
    """The `count` largest eigenvalues of one A."""

    def __init__(self, state: State, A: Floats, count: int) -> None:
        self.state, self.count = state, min(count, len(A))
        self.nu, self.modes = np.full(len(A), _UNBOUNDED), np.eye(len(A))
        if not state.singular and np.isfinite(A).all():
            with suppress(np.linalg.LinAlgError):  # K is all but singular
                nu, modes = eigh(A, state.K, check_finite=False)
                self.nu, self.modes = nu[::-1], modes.T[::-1]

    @abstractmethod
    def DA_times(self, phi: Floats) -> Floats:
        """(j, f, v)."""

    def add_second_derivative(self, weights: Floats, phi: Floats, hessian: Hessian) -> None:
        """That of sum weight_j phi_j^T A phi_j, if it is known."""

    @cached_property
    def _DK_times(self) -> Floats:
        state = self.state
        Dkappa = state.kappa[:, None] * state.Dlog_kappa
        return state.springs_derivative(state.kappa, Dkappa, self.modes[: self.count])

    @cached_property
    def couplings(self) -> Floats:
        """(j, i, v): c_ij."""
        phi, nu = self.modes[: self.count], self.nu[: self.count]
        return self.modes @ (self.DA_times(phi) - nu[:, None, None] * self._DK_times)

    @property
    def gradients(self) -> Floats:
        return self.couplings[range(self.count), range(self.count)]

    def add_hessian(self, weights: Floats, hessian: Hessian) -> None:
        state, phi, nu = self.state, self.modes[: self.count], self.nu[: self.count]
        self.add_second_derivative(weights, phi, hessian)
        P, DP = phi @ state.B.T, state.along_moves(state.relative(phi))
        energy = -(weights * nu)[:, None] * state.kappa  # times P^2
        hessian.add_monomials((energy * P**2).sum(axis=0), 1, -3)
        hessian.add_products(energy, 2 * P[:, :, None] * state.Dlog_kappa + DP, DP)
        # Each pair is counted from its larger eigenvalue nu_j, with c_ji = c_ij + gap k_ij. Its
        # term in 1 / gap is never taken as concave.
        others, c = np.pad(weights, (0, len(self.nu) - self.count)), self.couplings
        gaps, k = nu[:, None] - self.nu, self.modes @ self._DK_times
        later = np.triu(np.ones(gaps.shape), 1)
        convex = (weights[:, None] - others).clip(0) / np.maximum(gaps, 1e-9 * abs(nu[0]))
        hessian.add_products(later * convex, c, c)
        hessian.add_products(
            -others * (later + np.eye(*gaps.shape) / 2), 2 * c + gaps[:, :, None] * k, k
        )


class _Vibration(_Pencil):
    """A bar's consistent mass is that of its ends' mean, and 1/12 of it on their difference."""

    def __init__(self, state: State, count: int) -> None:
        model, f = state.model, len(state.K)
        self._masses = model.bars.unit_weight * state.volumes / model.requirements.gravity
        self._shapes = np.concatenate([model.mean, model.difference / np.sqrt(12)], axis=1)
        at_joints = model.requirements.masses[model.frame.origin]
        M = sum(
            (shapes * masses[:, None, None]).reshape(-1, f).T @ shapes.reshape(-1, f)
            for shapes, masses in ((self._shapes, self._masses), (model.basis, at_joints))
        )
        super().__init__(state, np.asarray(M), count)

    def DA_times(self, phi: Floats) -> Floats:
        inertia = (self._shapes.mT @ (self._shapes @ phi.T)).transpose(2, 1, 0)
        return inertia @ (self._masses[:, None] * self.state.Dlog_volume)

    def add_second_derivative(self, weights: Floats, phi: Floats, hessian: Hessian) -> None:
        hessian.add_monomials(
            np.square(self._shapes @ phi.T).sum(axis=1) @ weights * self._masses, 1, 1
        )


class _Sway(_Pencil):
    """The second derivative of the geometric stiffness is left out. It slows NGTN, no more."""

    def __init__(self, state: State, case: int) -> None:
        self._case = case
        super().__init__(state, -geometric_stiffness(state, case), _SPARE_MODES)

    def DA_times(self, phi: Floats) -> Floats:
        state = self.state
        q = state.forces[self._case] / state.lengths
        Dq = state.Dforces[self._case] / state.lengths[:, None] - q[:, None] * state.Dlog_length
        Dalong = (Dq - 2 * q[:, None] * state.Dlog_length) / state.squares[:, None]
        every_way = np.einsum("mdf,jmd->jfm", state.model.difference, state.relative(phi)) @ Dq
        return state.springs_derivative(q / state.squares, Dalong, phi) - every_way


def geometric_stiffness(state: State, case: int) -> Floats:
    """The sum of (N / l) (|de|^2 - (s . de)^2 / l^2)."""
    q, difference, f = state.forces[case] / state.lengths, state.model.difference, len(state.K)
    every_way = (difference * q[:, None, None]).reshape(-1, f).T @ difference.reshape(-1, f)
    return every_way - state.B.T @ ((q / state.squares)[:, None] * state.B)


class _EigenvalueLimit(Limit):
    def _take(self, pencils: list[_Pencil], factors: Floats) -> None:
        """U = factor x nu."""
        self._pencils, self._factors = pencils, factors
        self.values = factors * np.concatenate([[], *(each.nu[: each.count] for each in pencils)])

    def near(self) -> Bools:
        return self.values > 0.05

    def jacobian(self, rows: Ints) -> Floats:
        return (self._factors[:, None] * np.vstack([each.gradients for each in self._pencils]))[
            rows
        ]

    def add_hessian(self, rows: Ints, weights: Floats, hessian: Hessian) -> None:
        spread = np.zeros(len(self.values))
        spread[rows] = weights * self._factors[rows]
        for pencil, own in zip(self._pencils, spread.reshape(len(self._pencils), -1), strict=True):
            pencil.add_hessian(own, hessian)


class FrequencyLimit(_EigenvalueLimit):
    """(least omega / omega)^2."""

    name = "frequency"

    def __init__(self, state: State) -> None:
        least = state.model.requirements.frequencies
        pencil = _Vibration(state, len(least) + _SPARE_MODES)
        self._take(
            [pencil], (2 * np.pi * np.pad(least, (0, _SPARE_MODES), "edge")[: pencil.count]) ** 2
        )


class SwayLimit(_EigenvalueLimit):
    """The least buckling factor over the true one, in each ultimate scenario."""

    name = "overall buckling"

    def __init__(self, state: State) -> None:
        pencils: list[_Pencil] = [_Sway(state, case) for case in state.model.scenarios.ultimate]
        least = state.model.requirements.buckling_factor
        self._take(pencils, np.full(sum(each.count for each in pencils), least))


def stands(state: State, margin: float = 1.0) -> bool:
    """Whether it has `margin` times the least buckling factor, by Cholesky's factors alone."""
    factor = margin * state.model.requirements.buckling_factor
    cases = state.model.scenarios.ultimate if factor else ()
    return not any(dpotrf(state.K + factor * geometric_stiffness(state, case))[1] for case in cases)
