"""How much each bar must grow for a truss not to buckle as a whole: an optimality criterion.

If bar i holds the share e_i of a mode's strain energy and grows by x_i, the mode's factor grows by
about 1 / sum(e_i / x_i). The least volume that does enough has x_i in proportion to the root of
e_i over the bar's volume, and at least 1.
"""

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Floats, Ints
from trussopt.domain.mechanics.stability import sway_modes
from trussopt.domain.structure.model import Structure

# The factor that is aimed at, over the least allowed; and the most that a mode gains at once.
_MARGIN, _MOST = 1.05, 30.0


def weak_modes(structure: Structure, members: Ints, areas: Floats) -> tuple[Floats, Floats]:
    """The growth that each mode's factor lacks, and the modes. The truss has no mechanism."""
    least = structure.requirements.buckling_factor
    forces = structure.analyse(members, areas).forces[structure.scenarios.ultimate]
    held = structure.points, members, structure.supports
    factors, modes = sway_modes(
        *held,
        structure.stiffnesses(members, areas),
        forces[: len(forces) * bool(least)],
        least * 1.001,
    )
    return _MARGIN * least / factors, modes


def sway_growth(
    structure: Structure, members: Ints, areas: Floats, lacking: Floats, modes: Floats
) -> Floats:
    """For each bar."""
    if not len(modes):
        return np.ones(len(areas))
    stretches = modes.reshape(len(modes), -1) @ equilibrium_matrix(structure.points, members)
    shares = structure.stiffnesses(members, areas) * stretches**2
    shares /= shares.sum(axis=1, keepdims=True).clip(1e-300)
    shapes = np.sqrt(shares / (areas * bar_lengths(structure.points, members)))
    shapes /= shapes.max(axis=1, keepdims=True).clip(1e-300)
    room, wanted = structure.requirements.max_area / areas, 1 / np.minimum(lacking, _MOST)
    low, high = np.zeros(len(modes)), np.full(len(modes), np.log(1e5))
    for _ in range(14):
        middle = (low + high) / 2
        growth = np.clip(np.exp(middle)[:, None] * shapes, 1, room)
        enough = (shares / growth).sum(axis=1) <= wanted
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.clip(np.exp(high)[:, None] * shapes, 1, room).max(axis=0)
