"""Limit analysis: how much of a given truss's strength a scenario needs, if its bars may yield.

Stresses in equilibrium are s = P loads + N c, where the columns of N are states of self-stress. The
least utilisation over c is a small linear program.

For all patterns of the optional loads at once, each load gets its own c, so that stresses are
linear in the pattern. That rule's envelope is safe, and tight enough once few loads are left free.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints
from trussopt.domain.mechanics.dofs import DegreesOfFreedom
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.mechanics.statics import BALANCED, ElasticTruss
from trussopt.domain.mechanics.supports import Supports
from trussopt.domain.structure.model import Structure
from trussopt.ngtn.convex import ConvexSteps
from trussopt.ngtn.dense_model import DenseModel
from trussopt.ngtn.loop import Run, Step, run
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status

from .layout import Assessment

# Beyond this many bars, reweighted sparse analyses stand in for the linear program.
_DENSE_UP_TO = 1200
_REWEIGHTINGS, _RULE_ROUNDS = 15, 25
# A cable may have this share of its limit in compression, so that its program has an inside.
_CABLE = 1e-8


@dataclass(frozen=True)
class _Statics:
    """In stresses over the tension limit."""

    particular: Floats
    """(m, n d): P."""
    self_stresses: Floats
    """(m, r): N, with orthonormal columns."""
    equilibrium: Floats
    supports: Supports

    def stresses(self, loads: Floats) -> Floats | None:
        """(j, m), for (j, n, d) loads; None if one sets a mechanism going."""
        found = loads.reshape(len(loads), -1) @ self.particular.T
        missed = self.supports.unsupported(
            loads - (found @ self.equilibrium.T).reshape(loads.shape)
        )
        largest = abs(self.supports.unsupported(loads)).max(axis=(1, 2))
        return found if (abs(missed).max(axis=(1, 2)) <= BALANCED * largest).all() else None


class PlasticAssessment(Assessment):
    def __init__(self, structure: Structure, members: Ints, areas: Floats) -> None:
        self._structure, self._members, self._areas = structure, members, areas
        self._bars = bars = structure.bars(members)
        self._capacities = areas * bars.tension_limit
        self._ratios = np.maximum(bars.compression_limit / bars.tension_limit, _CABLE)
        self._known: dict[tuple[Supports, object], _Statics] = {}
        self._rules: dict[Scenario, Floats] = {}

    @cached_property
    def _equilibrium(self) -> Floats:
        return (
            equilibrium_matrix(self._structure.points, self._members[:, :2]).toarray()
            * self._capacities
        )

    def _statics(self, scenario: Scenario) -> _Statics:
        if (key := (scenario.supports, scenario.removed)) not in self._known:
            absent = Scenarios([scenario]).absent(self._members)
            present = np.ones(len(self._areas), dtype=bool) if absent is None else ~absent[0]
            basis = DegreesOfFreedom(self._members[:, :2], [scenario.supports]).basis().toarray()
            matrix = basis.T @ self._equilibrium[:, present]
            # The rank is the geometry's, however thin some bars are.
            left, sizes, _ = np.linalg.svd(matrix / self._capacities[present], full_matrices=False)
            carried = left[:, sizes > 1e-9].T
            q, r = np.linalg.qr((carried @ matrix).T, mode="complete")
            rank, whole = len(carried), np.zeros((len(present), present.sum()))
            whole[present] = q
            particular = whole[:, :rank] @ np.linalg.solve(r[:rank].T, carried @ basis.T)
            self._known = {known: value for known, value in self._known.items() if known[1] is None}
            self._known[key] = _Statics(
                particular, whole[:, rank:], self._equilibrium, scenario.supports
            )
        return self._known[key]

    def _loads(self, scenario: Scenario) -> Floats:
        return replace(self._structure, scenarios=Scenarios([scenario])).loads_on(
            self._members, self._areas
        )

    def _used(self, stresses: Floats, spread: Floats | float = 0.0) -> Floats:
        return np.maximum(stresses + spread, (spread - stresses) / self._ratios)

    def overload(self, scenario: Scenario) -> tuple[Floats, float]:
        if len(self._areas) > _DENSE_UP_TO:
            return self._reweighted(scenario)
        statics = self._statics(scenario)
        if (found := statics.stresses(self._loads(scenario))) is None:
            return np.zeros(len(self._areas)), np.inf
        stresses = self._least(found[0], statics.self_stresses, np.zeros(len(self._areas)), 1.0)
        return self._capacities * np.where(self._bars.cables, stresses.clip(0), stresses), float(
            self._used(stresses).max()
        )

    def _least(self, stresses: Floats, N: Floats, spread: Floats, enough: float) -> Floats:
        """With the self-stress that brings the largest utilisation to its least, or to `enough`."""
        if not N.shape[1] or self._used(stresses, spread).max() <= enough:
            return stresses
        rows = np.column_stack([np.vstack([-N, N]), np.append(np.ones(len(N)), self._ratios)])
        offsets = np.concatenate([-stresses - spread, stresses - spread])
        model = DenseModel(_Utilisation, rows, offsets)

        def after_step(step: Step) -> Iterate | Status:
            z = step.iterate.z
            reached = self._used(stresses + N @ z.x[:-1], spread).max() <= enough
            converged = z.u @ z.t < 1e-9 * z.x[-1] and abs(step.iterate.feasibility).max() < 1e-9
            return (
                Status.SOLVED if reached or converged or step.kind == "gradient" else step.iterate
            )

        first = (
            1.2
            * (abs(stresses) + spread).max()
            / min(1.0, float(self._ratios[~self._bars.cables].min(initial=1.0)))
        )
        ran: Run[Status] = run(
            model.start(np.append(np.zeros(N.shape[1]), first), first, 0.05 * first),
            ConvexSteps,
            40,
            after_step,
        )
        return stresses + N @ ran.iterate.z.x[:-1]

    def bound(
        self, scenario: Scenario, free: Bools, acting: Bools, enough: float
    ) -> tuple[float, Bools, int]:
        assert scenario.optional is not None
        statics, (nodes, forces), which = (
            self._statics(scenario),
            scenario.optional,
            np.flatnonzero(free),
        )
        halves = np.zeros((len(which), *scenario.loads.shape))
        halves[np.arange(len(which)), nodes[which]] = forces[which] / 2
        middle = self._loads(scenario.with_pattern(acting & ~free)) + halves.sum(axis=0)
        if (found := statics.stresses(np.concatenate([middle, halves]))) is None:
            loose = next(
                (
                    j
                    for j, half in zip(which, halves, strict=True)
                    if statics.stresses(half[None]) is None
                ),
                which[0],
            )
            return np.inf, acting ^ (np.arange(len(free)) == loose), int(loose)
        if scenario in self._rules:  # the last rule is a good start
            known, N = self._rules[scenario], statics.self_stresses
            found += known[np.append(0, which + 1)] @ N @ N.T
        rule = self._rule(found, statics.self_stresses, enough)
        known = self._rules.setdefault(scenario, np.zeros((len(free) + 1, len(self._areas))))
        known[np.append(0, which + 1)] = rule
        spread = abs(rule[1:]).sum(axis=0)
        centre = self._least(rule[0], statics.self_stresses, spread, enough)
        used = self._used(centre, spread)
        bar, worst = int(used.argmax()), acting.copy()
        way = 1.0 if centre[bar] + spread[bar] >= used[bar] * (1 - 1e-12) else -1.0
        worst[which] = way * rule[1:, bar] > 0
        matter = abs(rule[1:]) @ (
            used >= (enough + used[bar]) / 2 - 1e-12 if used[bar] > enough else used >= used[bar]
        )
        return float(used[bar]), worst, int(which[matter.argmax()])

    def _rule(self, stresses: Floats, N: Floats, enough: float) -> Floats:
        """Lawson's algorithm on the envelope: bars that are used heavily shed stress.

        The rows of `stresses` are for the middle pattern, and for half of each free load.
        """
        half, centre = (1 + self._ratios) / 2, (1 - self._ratios) / 2
        shift = np.outer(np.arange(len(stresses)) == 0, centre)
        best, least, weights = stresses, np.inf, np.ones(len(N))
        for _ in range(_RULE_ROUNDS if N.shape[1] else 0):
            sizes = abs(stresses - shift) / half
            used = sizes.sum(axis=0)
            if used.max() < least:
                best, least = stresses, used.max()
            if self._used(stresses[0], abs(stresses[1:]).sum(axis=0)).max() <= enough:
                return stresses
            weights *= (used / used.max()).clip(0.5) ** 3
            weights = (weights / weights.max()).clip(1e-6)
            springs = weights / (half**2 * (sizes + 1e-3 * used.max() / len(stresses)))
            weighted = N.T * springs[:, None]
            change = np.linalg.solve(weighted @ N, weighted @ (stresses - shift)[:, :, None])
            stresses = stresses - change[:, :, 0] @ N.T
        return best

    def _reweighted(self, scenario: Scenario) -> tuple[Floats, float]:
        """Lawson's algorithm again, by elastic analyses: a heavily used bar is made softer."""
        points, bars, areas = self._structure.points, self._bars, self._areas
        middle, half = (
            self._capacities * (1 - self._ratios) / 2,
            self._capacities * (1 + self._ratios) / 2,
        )
        stiffnesses, absent = (
            areas / bar_lengths(points, self._members),
            Scenarios([scenario]).absent(self._members),
        )
        softness, best, least = np.ones(len(areas)), middle * 0, np.inf
        for _ in range(_REWEIGHTINGS):
            truss = ElasticTruss(points, self._members[:, :2], stiffnesses / softness, bars.cables)
            response = truss.analyse(
                self._loads(scenario), [scenario.supports], middle[None], absent
            )
            forces = response.forces[0]
            if (
                response.carried[0]
                and (used := float((bars.areas_needed(forces) / areas).max())) < least
            ):
                best, least = forces, used
            if least <= 1 or least == np.inf:
                break
            softness *= np.maximum(abs(forces - middle) / half, 0.3) ** 2
            softness = np.maximum(softness / softness.max(), 1e-6)
        return best, least


class _Utilisation:
    """The objective of the linear program: its last variable."""

    constraints = np.zeros(0)

    def __init__(self, x: Floats) -> None:
        self.objective, self.gradient = float(x[-1]), np.eye(1, len(x), len(x) - 1)[0]
        self.jacobian = np.zeros((0, len(x)))

    def hessian(self, u: Floats) -> Floats:
        return np.zeros((len(self.gradient),) * 2)
