"""Linear statics of a pin-jointed truss that may be a mechanism.

An optimal truss is often stable only under its own loads, so its stiffness matrix K is singular.
K + eps diag(K) is factorised instead, and the out-of-balance force is fed back until it vanishes.
If it does not, the loads set a mechanism going.
"""

from dataclasses import dataclass

import numpy as np

from ground_structures import equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.assembly import StiffnessPattern
from ground_structures.matrices import spans

from .factorisation import Factoriser

# A case is carried when no node is out of balance by more than this share of its largest load.
BALANCED = 1e-8
_SHIFT = 1e-13
_ROUNDS = 30


@dataclass(frozen=True)
class Response:
    displacements: Floats
    """(k, n, d)."""
    forces: Floats
    """(k, m), tension positive."""
    carried: Bools
    """(k,)."""


class ElasticTruss:
    """Bars with axial `stiffnesses` E a / l, factorised once for any number of loads."""

    def __init__(self, points: Floats, members: Ints, stiffnesses: Floats, fixed: Bools) -> None:
        self._stiffnesses = stiffnesses
        self._equilibrium = equilibrium_matrix(points, members)
        self._loose = ~fixed.ravel()
        free = ~fixed & joined(members, len(points))[:, None]
        self._free = free.ravel()
        span = spans(points, members)
        factors = stiffnesses / (span * span).sum(axis=1)
        blocks = factors[:, None, None] * span[:, :, None] * span[:, None, :]
        matrix = StiffnessPattern(members, free).assemble(blocks)
        # The shift of each axis follows its node's whole stiffness, as the axis may have none.
        at_nodes = np.bincount(members.ravel(), np.repeat(stiffnesses, 2), len(points))
        matrix.data[matrix.indptr[:-1]] += _SHIFT * np.repeat(at_nodes, points.shape[1])[self._free]
        self._solve = Factoriser()(matrix).solve if free.any() else np.copy

    def respond(
        self, loads: Floats, near: Floats | None = None, prestress: Floats | None = None
    ) -> Response:
        """The state under the (k, n, d) loads.

        A mechanism leaves the displacements open, and those closest to `near` are taken.
        `prestress` (k, m) is the force in each bar before any displacement.
        """
        y = np.zeros_like(loads) if near is None else near.copy()
        flat = y.reshape(len(y), -1)
        forces = self._stiffnesses * (flat @ self._equilibrium)
        if prestress is not None:
            forces += prestress
        carried = [self._balance(*case) for case in zip(loads, flat, forces, strict=True)]
        return Response(y, forces, np.array(carried))

    def _balance(self, loads: Floats, y: Floats, forces: Floats) -> bool:
        """Correct `y` and `forces` in place. Summing corrections keeps the forces' digits."""
        f = loads.ravel() * self._loose
        if not f.any():
            y[:], forces[:] = 0, 0
            return True
        before, step = np.inf, np.zeros_like(y)
        for _ in range(_ROUNDS):
            unbalanced = (f - self._equilibrium @ forces) * self._loose
            error = abs(unbalanced).max() / abs(f).max()
            if error < 1e-4 * BALANCED or error > 0.9 * before:
                break
            step[self._free] = self._solve(unbalanced[self._free])
            y += step
            forces += self._stiffnesses * (step @ self._equilibrium)
            before = error
        return bool(error <= BALANCED)


def joined(members: Ints, node_count: int) -> Bools:
    """Which nodes have a bar."""
    return np.bincount(members.ravel(), minlength=node_count) > 0
