"""The flat plates of a section, each of which may buckle locally."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ground_structures.arrays import Floats
from trussopt.domain.mechanics.outlines import ANGLE, CHANNEL, DOUBLE_ANGLE, I_SECTION, TEE
from trussopt.domain.mechanics.sections import SectionProperties


class Plates(NamedTuple):
    """Those of one kind. A formula is in the symbols of `base.note_givens`."""

    kind: str
    """"wall", "leg", "flange", "web" or "stem"."""
    mark: str
    """For its symbols."""
    number: NDArray[np.floating[Any]]
    """In each section; 0 in one that has none."""
    width: Floats
    width_formula: str
    thickness: Floats
    thickness_symbol: str

    @property
    def slenderness(self) -> Floats:
        return np.where(self.number > 0, self.width / self.thickness.clip(1e-300), 1.0).clip(1.0)


def plates_of(sections: SectionProperties, is_between_fillets: bool) -> Iterator[Plates]:
    """The Eurocode measures an outstand from its fillet, and AISC 360 takes it whole."""
    h, b, t = sections.depth, sections.width, sections.wall
    if sections.profile_rows is None and not b.any():
        return
    hollow = 2.0 * ((t > 0) & (b > 0) & ~sections.is_open)
    if hollow.any():
        yield Plates("wall", "h", hollow, h - 3 * t, "h - 3 * t", t, "t")
        yield Plates("wall", "b", hollow, b - 3 * t, "b - 3 * t", t, "t")
    if sections.profile_rows is None:
        return
    profiles = sections.profiles
    t_f, r = profiles.flange, profiles.root_radius
    legs = profiles.has(ANGLE) + 2.0 * profiles.has(DOUBLE_ANGLE)
    halves = 2.0 * profiles.has(TEE) + 4.0 * profiles.has(I_SECTION)
    flanges = 2.0 * profiles.has(CHANNEL)
    stems = 1.0 * profiles.has(TEE)
    webs = 1.0 * profiles.has(CHANNEL, I_SECTION)
    found = [
        Plates("leg", "h", legs, h, "h", t, "t"),
        Plates("leg", "b", legs, b, "b", t, "t"),
        Plates("web", "w", webs, h - 2 * (t_f + r), "h - 2 * (t_f + r)", t, "t"),
    ]
    if is_between_fillets:
        found += [
            Plates("flange", "f", halves, (b - t) / 2 - r, "(b - t) / 2 - r", t_f, "t_f"),
            Plates("flange", "f", flanges, b - t - r, "b - t - r", t_f, "t_f"),
            Plates("stem", "w", stems, h - t_f - r, "h - t_f - r", t, "t"),
        ]
    else:
        found += [
            Plates("flange", "f", halves, b / 2, "b / 2", t_f, "t_f"),
            Plates("flange", "f", flanges, b, "b", t_f, "t_f"),
            Plates("stem", "w", stems, h, "h", t, "t"),
        ]
    yield from (each for each in found if each.number.any())
