"""Mechanisms, and the buckling of single bars and of the whole truss."""

from contextlib import suppress

import numpy as np
from scipy import sparse

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.base.factorisation import Factoriser, SingularMatrixError

from .statics import FactorisedStiffness, SpringNetwork, whole
from .supports import Supports

# A movement is a mechanism if it stretches the bars by under 1e-6 of what it turns them.
_TURNING, _MOVING = 1e-12, 3e-14
# Buckling factors are sought between the reciprocal of this and this.
_FARTHEST = 1e12
_DENSE_UP_TO, _MOST_MODES = 900, 40


def count_mechanisms(points: Floats, members: Ints, supports: Supports) -> int:
    """Independent movements that stretch no bar, by Sylvester's law of inertia."""
    network, ones = SpringNetwork(points, members, supports), np.ones(len(members))
    if not network.dofs.size:
        return 0
    return Factoriser(indefinite=True)(
        network.stiffness(
            ones,
            -_TURNING * ones,
            -_MOVING * np.bincount(members.ravel(), minlength=len(points)).astype(float),
        )
    ).negatives()


def mechanism_modes(points: Floats, members: Ints, supports: Supports, count: int) -> Floats:
    """(count, n, d): mixtures of all the mechanisms, each with largest movement 1."""
    held = FactorisedStiffness(points, members, np.ones(len(members)), supports)
    trials = np.random.default_rng(0).normal(size=(count, *points.shape))
    modes = np.array([held.strainless(trial) for trial in trials])
    return modes / np.linalg.norm(modes, axis=2).max(axis=1)[:, None, None]


def euler_loads(modulus: Floats, second_moments: Floats, lengths: Floats) -> Floats:
    """For pinned ends."""
    return np.pi**2 * modulus * second_moments / lengths**2


def buckling_factor(
    points: Floats,
    members: Ints,
    supports: Supports,
    stiffnesses: Floats,
    forces: Floats,
    ratio: float = 1.0005,
) -> tuple[float, int] | None:
    """The least factor on a case of `forces` at which K + factor K_G is singular, and that case.

    The truss is no mechanism. The factor is bisected, to within `ratio`, on whether the matrix is
    positive definite.
    """
    network, factoriser = SpringNetwork(points, members, supports), Factoriser(indefinite=True)
    found, high = None, _FARTHEST
    for case, densities in enumerate(forces / bar_lengths(points, members)):

        def stands(factor: float, densities: Floats = densities) -> bool:
            across = factor * densities
            return _definite(factoriser, network.stiffness(stiffnesses - across, across))

        if not network.dofs.size or densities.min() >= -1e-9 * abs(densities).max():
            continue
        if stands(high / ratio):
            continue
        low = 1 / _FARTHEST
        while high > ratio * low:
            middle = float(np.sqrt(low * high))
            low, high = (middle, high) if stands(middle) else (low, middle)
        found = low, case
    return found


def sway_modes(
    points: Floats,
    members: Ints,
    supports: Supports,
    stiffnesses: Floats,
    forces: Floats,
    below: float,
) -> tuple[Floats, Floats]:
    """Buckling factors under `below` in any case of `forces`, and their (j, n, d) modes."""
    from scipy.linalg import eigh
    from scipy.sparse.linalg import ArpackError, eigsh

    network, factoriser = SpringNetwork(points, members, supports), Factoriser(indefinite=True)
    # Faint springs keep K definite where bars differ greatly in area.
    K = whole(network.stiffness(stiffnesses, _TURNING * stiffnesses))
    factors, modes = [], []
    for densities in forces / bar_lengths(points, members):
        if _definite(
            factoriser, network.stiffness(stiffnesses - below * densities, below * densities)
        ):
            continue
        G = whole(network.matrix(densities, -densities))
        with suppress(np.linalg.LinAlgError, ArpackError, RuntimeError):
            if K.shape[0] <= _DENSE_UP_TO:
                nu, shapes = eigh(G.toarray(), K.toarray(), subset_by_value=(1 / below, np.inf))
            else:
                nu, shapes = eigsh(G, _MOST_MODES, K, which="LA", v0=np.ones(K.shape[0]), tol=1e-3)
            factors += list(1 / nu[nu > 1 / below])
            modes += [network.dofs.expand(shape)[0] for shape in shapes.T[nu > 1 / below]]
    return np.array(factors), np.reshape(modes, (-1, *points.shape))


def _definite(factoriser: Factoriser, matrix: sparse.csc_array) -> bool:
    try:
        return factoriser(matrix).negatives() == 0
    except SingularMatrixError:
        return False
