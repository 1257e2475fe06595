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
# Cables that are wrongly taut or slack all change at once so often, and then one at a time.
_BOLD_ROUNDS, _CABLE_ROUNDS = 12, 400


class SpringNetwork:
    """Stiffness matrices of springs that follow the bars, on one set of supports."""

    def __init__(self, points: Floats, members: Ints, supports: Supports) -> None:
        self.dofs, self._springs = DegreesOfFreedom(members, [supports]), supports.springs
        cosines = spans(points, members) / bar_lengths(points, members)[:, None]
        self._along = cosines[:, :, None] * cosines[:, None, :]

    def matrix(
        self, along: Floats, every_way: Floats, grounded: Floats | None = None
    ) -> sparse.csc_array:
        """The lower triangle for springs along each bar, between its ends, and at each node."""
        eye = np.eye(self._along.shape[1])
        blocks = along[:, None, None] * self._along + every_way[:, None, None] * eye
        matrix = self.dofs.assemble(blocks)
        if grounded is not None:
            matrix.data[matrix.indptr[:-1]] += grounded[self.dofs.nodes]
        return matrix

    def stiffness(
        self, along: Floats, every_way: Floats, grounded: Floats | None = None
    ) -> sparse.csc_array:
        """That, with the supports' own springs."""
        matrix = self.matrix(along, every_way, grounded)
        if self._springs is not None:
            matrix.data[matrix.indptr[:-1]] += self.dofs.restrict(self._springs[None])
        return matrix


def whole(lower: sparse.csc_array) -> sparse.csc_array:
    """The symmetric matrix with this lower triangle."""
    return sparse.csc_array(lower + sparse.tril(lower, -1).T)


class FactorisedStiffness:
    """A truss on one set of supports, factorised once."""

    def __init__(
        self,
        points: Floats,
        members: Ints,
        stiffnesses: Floats,
        supports: Supports,
        working: Bools | bool = True,
    ) -> None:
        """Bars that are not `working` keep only their faint springs."""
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
        matrix = self._network.stiffness(stiffnesses * working, *self._faint)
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
    settlements: Floats | None = None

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
        return displacements if self.settlements is None else displacements + self.settlements

    def motion(self, case: int) -> Floats:
        """The mechanism that a case which is not carried sets going, with largest movement 1."""
        motion = self._held[case].strainless(self._moved[case])
        return motion / (np.linalg.norm(motion, axis=1).max() or 1.0)


class ElasticTruss:
    """Bars with axial `stiffnesses` E a / l. Those that are `cables` go slack in compression."""

    def __init__(
        self, points: Floats, members: Ints, stiffnesses: Floats, cables: Bools | None = None
    ) -> None:
        self._bars = points, members, stiffnesses
        self._cables = np.zeros(len(members), dtype=bool) if cables is None else cables
        self._equilibrium = equilibrium_matrix(points, members)
        self._stretch = self._equilibrium.T
        self._held: dict[tuple[Supports, bytes], FactorisedStiffness] = {}

    def analyse(
        self,
        loads: Floats,
        supports: Sequence[Supports],
        prestress: Floats | None = None,
        absent: Bools | None = None,
    ) -> Response:
        """The state under (k, n, d) loads, without any (k, m) `absent` bars.

        `prestress` (k, m) is the forces before any movement.
        """
        y, forces = np.zeros_like(loads), np.zeros((len(loads), len(self._cables)))
        before, present = (
            forces.copy() if prestress is None else prestress,
            np.ones(forces.shape, dtype=bool) if absent is None else ~absent,
        )
        cases = zip(supports, loads, before, present, y, forces, strict=True)
        errors, held = (
            zip(*(self._with_slack(*case) for case in cases), strict=True)
            if len(loads)
            else ((), ())
        )
        return Response(forces, np.array(errors), y, list(held))

    def _with_slack(
        self,
        supports: Supports,
        loads: Floats,
        before: Floats,
        present: Bools,
        y: Floats,
        forces: Floats,
    ) -> tuple[float, FactorisedStiffness]:
        """An active-set method. It fills in `y` and `forces`."""
        working = present.copy()
        for round_ in range(_CABLE_ROUNDS):
            key = supports, working.tobytes()
            held = self._held.get(key) or FactorisedStiffness(*self._bars, supports, working)
            if working.all():
                self._held[key] = held
            y[:], forces[:] = 0, before * working
            error = self._balance(held, working, loads, y, forces)
            if not self._cables.any():
                break
            slight = 1e-9 * max(abs(loads).max(), abs(before).max())
            taut = before + self._bars[2] * (self._stretch @ y.ravel()) > slight
            wrong = np.flatnonzero(
                self._cables & present & np.where(working, forces < -slight, taut)
            )
            if not len(wrong):
                forces[self._cables] = forces[self._cables].clip(0)
                break
            working[wrong if round_ < _BOLD_ROUNDS else wrong[0]] ^= True
        else:
            return 1.0, held
        if 1e-10 < error <= BALANCED and not before.any() and supports.springs is None:
            # What is left over has set a mechanism going, far enough to spoil the digits of y.
            balanced = (self._equilibrium @ forces).reshape(y.shape)
            y[:], forces[:] = 0, 0
            self._balance(held, working, balanced, y, forces)
            forces[self._cables] = forces[self._cables].clip(0)
        return error, held

    def _balance(
        self, held: FactorisedStiffness, working: Bools, loads: Floats, y: Floats, forces: Floats
    ) -> float:
        """Correct `y` and `forces` in place. Summing corrections keeps the forces' digits."""
        unsupported, springs = held.supports.unsupported, held.supports.springs
        largest, before = abs(unsupported(loads)).max(), np.inf
        if largest <= 1e-14 * abs(loads).max() and not (largest := abs(forces).max()):
            return 0.0
        for _ in range(_ROUNDS):
            unbalanced = loads - (self._equilibrium @ forces).reshape(loads.shape)
            unbalanced = unsupported(unbalanced if springs is None else unbalanced - springs * y)
            error = abs(unbalanced).max() / largest
            if error < 1e-12 or error > 0.9 * before:
                break
            step = held.solve(unbalanced)
            y += step
            forces += working * self._bars[2] * (self._stretch @ step.ravel())
            before = error
        return float(error)
