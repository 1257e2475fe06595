"""The least length and angle of a brief that gives none, and what to say if nothing stands."""

from dataclasses import replace

import numpy as np

from trussopt.base.errors import InfeasibleError, StoppedError, TrussoptError
from trussopt.base.run_control import RunControl
from trussopt.domain.problem import tables
from trussopt.domain.problem.units import GRAVITY
from trussopt.domain.structure.frame import corner_angles
from trussopt.domain.structure.model import Structure
from trussopt.formulations.sizing.brief import Brief

from .rules import Rules

_ANGLE = 15.0


def with_default_rules(structure: Structure, keys: tables.Design) -> Structure:
    """A default gives way to the problem: to loads close together, and to a given truss's shape."""
    from scipy.spatial import KDTree

    needs, points = structure.requirements, structure.points
    rules, metre = Rules(Brief(structure)), needs.gravity / GRAVITY
    length, angle = max(0.03 * rules.size, min(0.3 * metre, 0.1 * rules.size)), _ANGLE
    length = min(length, 0.5 * structure.max_length, 0.5 * np.ptp(points, axis=0).min() or length)
    joints = points[rules.required] if structure.domain else points
    if len(joints) > 1:
        length = min(length, KDTree(joints).query(joints, 2)[0][:, 1].min())
    if len(structure.given_members):
        angle = np.floor(
            corner_angles(points, structure.given_members)[0].min(initial=angle) + 1e-9
        )
    step = 10.0 ** np.floor(np.log10(length) - 1)
    needs = replace(
        needs,
        min_length=float(np.floor(length / step + 1e-9) * step)
        if keys.min_length is None
        else keys.min_length,
        min_angle=float(angle) if keys.min_angle is None else keys.min_angle,
    )
    return replace(structure, requirements=needs)


def no_frame(ground: Structure, control: RunControl) -> TrussoptError:
    if control.ending():
        return StoppedError.without_truss(control.ending())
    if ground.domain is None:
        text = "no truss without a mechanism can be made of these nodes and bars. Add some."
        return InfeasibleError.at(("truss",), text)
    text = "no truss without a mechanism was found. Check that the supports hold it in every "
    return InfeasibleError.at(("domain",), f"{text}direction, or use a finer spacing.")
