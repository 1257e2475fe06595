"""The welded joints of one truss under its forces, for any choice of sections."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ground_structures.arrays import Bools, Floats, Ints
from trussopt.domain.mechanics.codes.joints.sides import Sides
from trussopt.domain.mechanics.tubes import Tubes
from trussopt.domain.result import PLATED

from .layout import Framing, Joint, Side

# A member is at least this many times as long as it is deep, or its secondary moments would count
# (EN 1993-1-8, 5.1.5(3)).
LEAST_LENGTH = 6.0


def why_unchecked(framing: Framing, joint: Joint) -> str:
    """Why a joint is left to the engineer, and does not fail for that; or nothing."""
    truss = framing.truss
    welding = truss.requirements.welding
    assert welding is not None
    if welding.plated[truss.origin[joint.node]]:
        return PLATED
    if truss.points.shape[1] == 2:
        return ""
    if joint.planes_apart and not welding.rules.has_multiplanar_rules:
        return f"{welding.rules.title} has no rule for braces in several planes"
    return joint.fault


@dataclass(frozen=True)
class LoadedSide:
    joint: Joint
    side: Side
    forces: Floats
    """(braces, k)."""
    chord_forces: Floats
    """(2, k): ahead and behind."""
    moments: Floats
    """(k,): in the chord, from loads between its joints."""

    @property
    def thrust(self) -> Floats:
        """(k,): what its braces pass along the chord, on the arm of their eccentricity."""
        return np.asarray(abs(np.cos(self.side.angles) @ self.forces))


def loaded_sides(framing: Framing, forces: Floats, moments: Floats) -> list[LoadedSide]:
    """Of the joints that a rule covers, under (k, m) forces and (k, n) moments."""
    found = []
    for joint in framing.joints:
        if joint.fault or why_unchecked(framing, joint):
            continue
        chord = np.zeros((2, len(forces)))
        chord[: len(joint.chord)] = forces.T[list(joint.chord)]
        found += [
            LoadedSide(joint, side, forces.T[list(side.braces)], chord, moments[:, joint.node])
            for side in joint.sides
        ]
    return found


def batch_of(
    loaded: list[LoadedSide], which: Ints, chord: Tubes, braces: Tubes, fy: Floats, modulus: Floats
) -> Sides:
    """Row i is `loaded[which[i]]`, with these (i,) chords and (i, braces) braces.

    `fy` and `modulus` are each bar's.
    """

    def rows(values: list[Floats] | list[float] | list[bool]) -> Floats:
        return _by_rows(np.array(values)[which])

    one = (slice(None), None, None, None)
    each_brace = (slice(None), None, slice(None), None)
    each_case = (slice(None), None, None)
    chord_forces = rows([each.chord_forces for each in loaded])
    is_crossed: Bools = np.array(
        [len(each.joint.sides) == 2 and not each.joint.planes_apart for each in loaded]
    )[which]
    return Sides(
        chord=chord[one],
        braces=Tubes(*map(_by_rows, vars(braces).values()))[each_brace],
        fy0=rows([fy[list(each.joint.chord)].min() for each in loaded])[one],
        fy=rows([fy[list(each.side.braces)] for each in loaded])[each_brace],
        modulus=rows([modulus[each.joint.chord[0]] for each in loaded])[one],
        phi=rows([each.side.angles for each in loaded])[each_brace],
        sin=rows([each.side.sines for each in loaded])[each_brace],
        forces=rows([each.forces for each in loaded])[:, None],
        ahead=chord_forces[:, 0][each_case],
        behind=chord_forces[:, 1][each_case],
        moment=rows([each.moments for each in loaded])[each_case],
        is_crossed=is_crossed[one],
        planes_apart=rows([each.joint.planes_apart for each in loaded])[one],
    )


def _by_rows(array: NDArray[Any]) -> NDArray[Any]:
    """The first axis is the long one, so NumPy is quickest with that next in memory."""
    return np.asfortranarray(array)


def moment_shares(framing: Framing, joint: Joint, second_moments: Floats) -> Floats:
    """Of the bars of its chord, by I / L."""
    bars = list(joint.chord)
    stiffnesses = second_moments[bars] / framing.truss.lengths[bars]
    return np.asarray(stiffnesses / stiffnesses.sum())
