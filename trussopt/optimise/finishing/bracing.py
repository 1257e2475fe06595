"""Light bars that take away a truss's mechanisms, and enough area that it does not sway."""

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.base.run_control import RunControl
from trussopt.domain.mechanics.stability import count_mechanisms
from trussopt.domain.structure.draft import Draft
from trussopt.domain.structure.model import Structure, Truss
from trussopt.formulations.base import Formulation
from trussopt.optimise.sizing.sway import sway_growth, weak_modes

from .braces import BracePlanner

# A brace starts with this share of the area of the thickest bar at its ends.
_SHARE = 0.01
# No bar of a braced truss has less than this share of the largest area.
_THINNEST = 1e-5
_ROUNDS = 40
# Bracing gives up once the value has grown this many times.
_DEAREST = 30.0


def braced(
    structure: Structure, formulation: Formulation, truss: Truss, control: RunControl
) -> Truss | None:
    """The braces come last among its members. None if the limits leave no room for them.

    If no areas make it stand, it is the lightly braced truss.
    """
    planner = BracePlanner(Draft.of(structure, truss), control)

    def fitted(old: Truss, members: Ints, areas: Floats) -> Truss | None:
        areas = _with_braces(structure, members, areas)
        forces = np.pad(old.forces, [(0, 0), (0, len(members) - len(old.members))])
        return formulation.fit(structure, members, areas, forces, keep=True)

    members = planner.rigid()
    unchanged = len(members) == len(truss.members) and (
        formulation.elastic or truss.areas.min() >= _THINNEST * truss.areas.max()
    )
    first = now = truss if unchanged else fitted(truss, members, truss.areas)
    if not structure.has_modulus or count_mechanisms(structure.points, members, structure.supports):
        return first
    for _ in range(_ROUNDS):
        if now is None or now.value > _DEAREST * truss.value or control.ending():
            break
        lacking, modes = weak_modes(structure, now.members, now.areas)
        if not len(modes):
            return now
        members, areas = planner.against(now.members, modes), now.areas
        if len(members) == len(areas):
            areas = areas * sway_growth(structure, members, areas, lacking, modes)
        now = fitted(now, members, areas)
    return first


def _with_braces(structure: Structure, members: Ints, areas: Floats) -> Floats:
    """Areas for the members beyond those that have one. Linked bars share their largest."""
    needs, old = structure.requirements, members[: len(areas)]
    thickest = np.zeros(len(structure.points))
    np.maximum.at(thickest, old.ravel(), np.repeat(areas, 2))
    at_ends = thickest[members[len(areas) :]].max(axis=1)
    light = _SHARE * np.where(at_ends > 0, at_ends, areas.max())
    areas, groups = np.append(areas, light), structure.linked_groups(members)
    largest = np.zeros(groups.max() + 1)
    np.maximum.at(largest, groups, areas)
    return np.clip(largest[groups], max(needs.min_area, _THINNEST * areas.max()), needs.max_area)
