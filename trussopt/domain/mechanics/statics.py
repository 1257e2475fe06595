"""Linear statics of a pin-jointed truss that may be a mechanism.

An optimal truss is often stable only under its own loads, so its stiffness matrix K is singular.
K + S is factorised instead, where S is a faint spring between the ends of each bar, in every
direction. The out-of-balance force is fed back until it vanishes. If it does not, the loads set a
mechanism going. Of the displacements that a mechanism leaves open, those that turn the bars least
are taken, so a straight chain of bars stays straight.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.matrices import spans
from ground_structures.parts import connected_parts
from trussopt.base.factorisation import Factoriser

from .dofs import DegreesOfFreedom
from .supports import Supports

# A case is carried when no node is out of balance by more than this share of its largest load.
# A tighter one would keep bars of no real size, to hold the weight of the thinnest real ones.
BALANCED = 3e-7
_FAINT = 1e-12
_ROUNDS = 30


class SpringNetwork:
    """Stiffness matrices of springs that follow the bars, on one set of supports."""

    def __init__(self, points: Floats, members: Ints, supports: Supports) -> None:
        self.dofs = DegreesOfFreedom(members, [supports])
        cosines = spans(points, members) / bar_lengths(points, members)[:, None]
        self._along = cosines[:, :, None] * cosines[:, None, :]

    def matrix(
        self, along: Floats, every_way: Floats, grounded: Floats | None = None
    ) -> sparse.csc_array:
        """The lower triangle for springs along each bar, between its ends, and at each node."""
        eye = np.eye(self._along.shape[1])
        blocks = along[:, None, None] * self._along + every_way[:, None, None] * eye
        matrix = self.dofs.pattern.assemble(blocks, self.dofs.frames)
        if grounded is not None:
            matrix.data[matrix.indptr[:-1]] += grounded[self.dofs.nodes]
        return matrix


def whole(lower: sparse.csc_array) -> sparse.csc_array:
    """The symmetric matrix with this lower triangle."""
    return sparse.csc_array(lower + sparse.tril(lower, -1).T)


class FactorisedStiffness:
    """A truss on one set of supports, factorised once."""

    def __init__(
        self, points: Floats, members: Ints, stiffnesses: Floats, supports: Supports
    ) -> None:
        self.supports, self._network = supports, SpringNetwork(points, members, supports)
        self._dofs = self._network.dofs
        # Springs between nodes do not stop a part from sliding, so one node of each is tethered.
        at_nodes = np.bincount(members.ravel(), np.repeat(stiffnesses, 2), len(points))
        order = np.lexsort((-at_nodes, ~supports.held))
        chosen = order[
            np.unique(connected_parts(members, len(points))[order], return_index=True)[1]
        ]
        tethers = np.bincount(chosen, at_nodes[chosen], len(points)).astype(float)
        self._faint = _FAINT * stiffnesses, _FAINT * tethers
        matrix = self._network.matrix(stiffnesses, *self._faint)
        self._solve = Factoriser()(matrix).solve if self._dofs.size else np.copy

    def solve(self, loads: Floats) -> Floats:
        return self._dofs.expand(self._solve(self._dofs.restrict(loads[None])))[0]

    @cached_property
    def _springs(self) -> sparse.csc_array:
        return whole(self._network.matrix(0 * self._faint[0], *self._faint))

    def strainless(self, displacements: Floats) -> Floats:
        """The part that stretches no bar: (K + S)^-1 S keeps it, and all but removes the rest."""
        y = self._dofs.restrict(displacements[None])
        return self._dofs.expand(self._solve(self._springs @ self._solve(self._springs @ y)))[0]


@dataclass(frozen=True)
class Response:
    forces: Floats
    """(k, m), tension positive."""
    unbalanced: Floats
    """(k,): the largest force left over at a node, as a share of the case's largest load."""
    _moved: Floats
    _held: list[FactorisedStiffness]

    @property
    def carried(self) -> Bools:
        return self.unbalanced <= BALANCED

    @cached_property
    def displacements(self) -> Floats:
        """(k, n, d)."""
        displacements = self._moved.copy()
        for y, held in zip(displacements, self._held, strict=True):
            for _ in range(3):
                y -= held.strainless(y)
        return displacements

    def motion(self, case: int) -> Floats:
        """The mechanism that a case which is not carried sets going, with largest movement 1."""
        motion = self._held[case].strainless(self._moved[case])
        return motion / (np.linalg.norm(motion, axis=1).max() or 1.0)


class ElasticTruss:
    """Bars with axial `stiffnesses` E a / l."""

    def __init__(self, points: Floats, members: Ints, stiffnesses: Floats) -> None:
        self._bars = points, members, stiffnesses
        self._equilibrium = equilibrium_matrix(points, members)
        self._stretch = self._equilibrium.T
        self._held: dict[Supports, FactorisedStiffness] = {}

    def analyse(
        self, loads: Floats, supports: Sequence[Supports], prestress: Floats | None = None
    ) -> Response:
        """The state under (k, n, d) loads. `prestress` (k, m) is the forces before any movement."""
        for new in set(supports) - set(self._held):
            self._held[new] = FactorisedStiffness(*self._bars, new)
        held, y = [self._held[each] for each in supports], np.zeros_like(loads)
        forces = np.zeros((len(y), len(self._bars[1]))) if prestress is None else prestress.copy()
        errors = [self._balance(*case) for case in zip(held, loads, y, forces, strict=True)]
        for case, error in enumerate(errors):
            # What is left over has set a mechanism going, far enough to spoil the digits of y.
            if prestress is None and 1e-10 < error <= BALANCED:
                balanced = (self._equilibrium @ forces[case]).reshape(y[case].shape)
                y[case] = forces[case] = 0
                self._balance(held[case], balanced, y[case], forces[case])
        return Response(forces, np.array(errors), y, held)

    def _balance(
        self, held: FactorisedStiffness, loads: Floats, y: Floats, forces: Floats
    ) -> float:
        """Correct `y` and `forces` in place. Summing corrections keeps the forces' digits."""
        unsupported = held.supports.unsupported
        largest, before = abs(unsupported(loads)).max(), np.inf
        if largest <= 1e-14 * abs(loads).max():
            forces[:] = 0
            return 0.0
        for _ in range(_ROUNDS):
            unbalanced = unsupported(loads - (self._equilibrium @ forces).reshape(loads.shape))
            error = abs(unbalanced).max() / largest
            if error < 1e-12 or error > 0.9 * before:
                break
            step = held.solve(unbalanced)
            y += step
            forces += self._bars[2] * (self._stretch @ step.ravel())
            before = error
        return float(error)
