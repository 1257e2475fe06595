"""Can the candidates carry the loads at all, and if not, why not?"""

from itertools import combinations, count

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints

from ..errors import InfeasibleError
from ..phrases import AXES, point
from ..problem.complaints import Complaint, Key, located
from ..statics import ElasticTruss, Response, joined
from .model import Structure


def infeasible(structure: Structure, key: Key, text: str) -> InfeasibleError:
    return InfeasibleError(located(Complaint(key, text), structure.problem._source))


def uniform_response(structure: Structure, members: Ints) -> Response:
    """Bars of one area and unit modulus under the loads."""
    stiffnesses = 1 / bar_lengths(structure.points, members)
    truss = ElasticTruss(structure.points, members, stiffnesses, structure.fixed)
    return truss.respond(structure.loads)


def carrying_members(structure: Structure, total_length: float = 0.0) -> tuple[Ints, Response]:
    """Short candidates that carry every case, and reach `total_length` if the candidates do.

    Their uniform response comes too. Raises `InfeasibleError` if even all cannot carry a case.
    """
    _check_rigid_motions(structure)
    candidates = structure.candidates
    if not candidates.count:
        text = "no two nodes are this close, so there are no candidate bars. Raise it."
        raise infeasible(structure, ("domain", "max_length"), text)
    for level in count():
        members = candidates.short(level) if np.isfinite(total_length) else candidates.members()
        too_few = bar_lengths(structure.points, members).sum() <= total_length
        if too_few and len(members) < candidates.count:
            continue
        response = uniform_response(structure, members)
        if response.carried.all():
            return members, response
        if len(members) == candidates.count:
            break
    case = int(np.flatnonzero(~response.carried)[0])
    stranded = ~joined(members, len(structure.points))
    stranded &= (structure.loads[case] * ~structure.fixed).any(axis=1)
    if stranded.any():
        cause = f"no bar reaches the loaded node at {point(structure.points[stranded.argmax()])}"
    else:
        node = np.linalg.norm(response.displacements[case], axis=1).argmax()
        cause = f"they form a mechanism that lets the node at {point(structure.points[node])} move"
    raise infeasible(
        structure,
        (),
        f"the candidate bars cannot carry '{structure.cases[case]}' to the supports: {cause}. "
        "Add bars or supports, or allow longer bars.",
    )


def _check_rigid_motions(structure: Structure) -> None:
    """The loads may do no work on a motion of the whole that the supports allow."""
    points, fixed = structure.points, structure.fixed
    d, centre = points.shape[1], points.mean(axis=0)
    size = np.ptp(points, axis=0).max()
    planes = list(combinations(range(d), 2))
    modes = np.zeros((d + len(planes), *points.shape))
    for axis in range(d):
        modes[axis, :, axis] = 1
    for mode, (a, b) in zip(modes[d:], planes, strict=True):
        mode[:, a], mode[:, b] = (
            (centre[b] - points[:, b]) / size,
            (points[:, a] - centre[a]) / size,
        )

    held = modes[:, fixed]
    resistance, mixtures = np.linalg.eigh(held @ held.T)
    allowed = mixtures[:, resistance <= 1e-14 * max(resistance.max(), 1.0)]
    for name, loads in zip(structure.cases, structure.loads, strict=True):
        work = np.tensordot(modes, loads, 2)
        driven = allowed @ (allowed.T @ work)
        noise = 1e-9 * abs(loads).sum()
        if np.linalg.norm(driven) <= noise:
            continue
        sliding = [AXES[a] for a in range(d) if not held[a].any() and abs(work[a]) > noise]
        motion = (
            f"slide along {' and '.join(sliding)}" if sliding else _turning(driven, centre, size)
        )
        raise infeasible(
            structure,
            ("supports",),
            f"the supports allow rigid motion: '{name}' would make the whole truss {motion}. "
            "Add a support, or fix more axes.",
        )


def _turning(mixture: Floats, centre: Floats, size: float) -> str:
    d = len(centre)
    shift = np.append(mixture[:d], np.zeros(3 - d))
    xy, xz, yz = np.append(mixture[d:], np.zeros(6 - 2 * d))
    spin = np.array([yz, -xz, xy]) / size
    if np.linalg.norm(spin) * size < 1e-9 * np.linalg.norm(shift):
        return f"slide along {point((shift[:d] / np.linalg.norm(shift)).round(3))}"
    pivot = centre + np.cross(spin, shift)[:d] / (spin @ spin)
    about = point((pivot / size).round(9) * size)
    if d == 2:
        return f"rotate about {about}"
    axis = point((spin / np.linalg.norm(spin)).round(3))
    return f"rotate about the axis along {axis} through {about}"
