"""Limit analysis: how much of a given truss's strength a scenario needs, if its bars may yield.

Stresses in equilibrium are s = P loads + N c, where the columns of N are states of self-stress. The
least utilisation over c is a small linear program.

For a set of patterns, one c serves all, and the free loads add their own least stresses to it. That
is safe, and tight only once few loads are left free. To find the worst of many patterns is NP-hard,
so they are also screened, many at once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ground_structures import equilibrium_matrix
from ground_structures.arrays import Bools, Floats
from trussopt.domain.analysis.statics import BALANCED, Statics
from trussopt.domain.mechanics.dofs import DegreesOfFreedom
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.mechanics.supports import Supports
from trussopt.domain.structure.truss import Truss
from trussopt.ngtn.convex import ConvexSteps
from trussopt.ngtn.dense_model import DenseModel
from trussopt.ngtn.loop import Run, Step, run
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status

from .layout import Assessment
from .pattern_screening import SUSPECTS, Screen

# Beyond this many bars, reweighted sparse analyses stand in for the linear program.
_DENSE_UP_TO = 1200
_REWEIGHTINGS = 15
# Every pattern of up to this many loads is settled. With more, a proof is only tried.
_PROVED_UP_TO, _TRIED_BOXES = 10, 40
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
    def __init__(self, truss: Truss) -> None:
        self._truss = truss
        self._areas = truss.areas
        bars = truss.bars
        self._capacities = truss.areas * bars.tension_limit
        self._ratios = np.maximum(bars.compression_limit / bars.tension_limit, _CABLE)
        self._known: dict[tuple[Supports, object], _Statics] = {}

    @cached_property
    def _equilibrium(self) -> Floats:
        return (
            equilibrium_matrix(self._truss.points, self._truss.members).toarray() * self._capacities
        )

    def _statics(self, scenario: Scenario) -> _Statics:
        if (key := (scenario.supports, scenario.removed)) not in self._known:
            present = self._present(scenario)
            basis = DegreesOfFreedom(self._truss.members, [scenario.supports]).basis().toarray()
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
        return self._truss.under(Scenarios([scenario])).loads()

    def _present(self, scenario: Scenario) -> Bools:
        absent = self._truss.under(Scenarios([scenario])).absent
        return np.ones(len(self._areas), dtype=bool) if absent is None else ~absent[0]

    def _used(self, stresses: Floats, spread: Floats | float = 0.0) -> Floats:
        return np.maximum(stresses + spread, (spread - stresses) / self._ratios)

    def overload(self, scenario: Scenario) -> tuple[Floats, float]:
        if len(self._areas) > _DENSE_UP_TO:
            return self._reweighted(scenario)
        statics = self._statics(scenario)
        if (found := statics.stresses(self._loads(scenario))) is None:
            return np.zeros(len(self._areas)), np.inf
        stresses = self._least(found[0], statics.self_stresses, np.zeros(len(self._areas)), 1.0)
        return self._capacities * np.where(
            self._truss.bars.cables, stresses.clip(0), stresses
        ), float(self._used(stresses).max())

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
            / min(1.0, float(self._ratios[~self._truss.bars.cables].min(initial=1.0)))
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
        spread = abs(found[1:]).sum(axis=0)
        centre = self._least(found[0], statics.self_stresses, spread, enough)
        used = self._used(centre, spread)
        bar, worst = int(used.argmax()), acting.copy()
        way = 1.0 if centre[bar] + spread[bar] >= used[bar] * (1 - 1e-12) else -1.0
        worst[which] = way * found[1:, bar] > 0
        matter = abs(found[1:]) @ (
            used >= (enough + used[bar]) / 2 - 1e-12 if used[bar] > enough else used >= used[bar]
        )
        return float(used[bar]), worst, int(which[matter.argmax()])

    def most_boxes(self, loads: int) -> int:
        if len(self._areas) > _DENSE_UP_TO:
            return 0
        return 2 ** (loads + 1) if loads <= _PROVED_UP_TO else _TRIED_BOXES

    def suspects(self, scenario: Scenario, patterns: Bools) -> list[tuple[Bools, float]]:
        assert scenario.optional is not None
        if len(self._areas) > _DENSE_UP_TO:
            return [(pattern, np.inf) for pattern in patterns[:SUSPECTS]]
        (nodes, forces), statics = scenario.optional, self._statics(scenario)
        alone = np.zeros((len(nodes), *scenario.loads.shape))
        alone[np.arange(len(nodes)), nodes] = forces
        bare = self._loads(scenario.with_pattern(np.zeros(len(nodes), dtype=bool)))
        if (rows := statics.stresses(np.concatenate([bare, alone]))) is None:
            return [(pattern, np.inf) for pattern in np.eye(len(nodes) + 1, len(nodes), dtype=bool)]
        return Screen(rows, statics.self_stresses, self._ratios).suspects(patterns)

    def _reweighted(self, scenario: Scenario) -> tuple[Floats, float]:
        """Lawson's algorithm, by elastic analyses: a heavily used bar is made softer."""
        bars, areas = self._truss.bars, self._areas
        middle, half = (
            self._capacities * (1 - self._ratios) / 2,
            self._capacities * (1 + self._ratios) / 2,
        )
        stiffnesses = areas / self._truss.lengths
        loads = self._loads(scenario)[0]
        present = self._present(scenario)
        softness, best, least = np.ones(len(areas)), middle * 0, np.inf
        for _ in range(_REWEIGHTINGS):
            statics = Statics(self._truss, stiffnesses / softness)
            balanced = statics.solve(scenario.supports, loads, middle, present)
            forces = balanced.forces
            if (
                balanced.carried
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
