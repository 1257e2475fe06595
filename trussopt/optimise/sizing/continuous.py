"""The best areas and joint positions of one frame, near a start: NGTN on the nested program."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from ground_structures.arrays import Floats
from trussopt.base.run_control import RunControl, Sketch
from trussopt.formulations.sizing.elastic import ElasticModel, State
from trussopt.formulations.sizing.modes import FrequencyLimit, SwayLimit, stands
from trussopt.formulations.sizing.nested import (
    PENALTY,
    SCALE,
    Held,
    NestedProgram,
    distinct_rows,
    limits_of,
)
from trussopt.formulations.sizing.utilisations import (
    AngleLimit,
    DisplacementLimit,
    LengthLimit,
    MemberLimit,
)
from trussopt.ngtn.dense_model import DenseEvaluation
from trussopt.ngtn.loop import Run, Step, run
from trussopt.ngtn.residuals import Iterate
from trussopt.ngtn.status import Status
from trussopt.ngtn.trust_region import TrustRegionSteps

# A rough solve ends at this gap, infeasibility and gradient of the Lagrangian.
_ROUGH = 3e-3 * SCALE, 5e-3, 0.15
# A solve that cannot beat its cutoff ends at these.
_HOPELESS = 3e-2 * SCALE, 0.1, 2.0
# The most steps of a full solve, and of a rough one.
_STEPS = 120, 50
_OVERLOOKED = "a limit that is not held is broken"


@dataclass
class Effort:
    """A count of work that, unlike time, is the same in every run."""

    control: RunControl
    spent: float = 0.0
    """In about milliseconds of one core."""
    steps: Counter[str] = field(default_factory=Counter)

    def exhausted(self, budget: float) -> bool:
        return self.spent >= budget or bool(self.control.ending())

    def count_analyses(self, model: ElasticModel, count: float) -> None:
        self.spent += count * (0.3 + model.difference.size * len(model.loads[0]) / 2e7)

    def count_steps(self, program: NestedProgram, steps: Counter[str]) -> None:
        self.steps += steps
        model, rows = program.model, sum(map(len, program.held.values()))
        k, f = model.loads.shape
        size = k * model.Ds.size * (f + 100) + 4 * rows * program.size**2
        pencils = (FrequencyLimit in program.held) + k * (SwayLimit in program.held)
        modes = pencils * (1.2 + f**3 / 2e5 + 2 * model.Ds.size * (f + 100) / 3e6)
        self.spent += (2 + steps.total()) * (2.3 + size / 5e6 + modes)


@dataclass(frozen=True)
class Sized:
    """A frame with sections."""

    state: State
    utilisation: float
    """The largest of any limit."""
    merit: float
    """The cost, with a penalty for limits that are not met."""
    converged: bool = True

    @classmethod
    def checked(cls, state: State) -> "Sized":
        kinds = limits_of(state.model, with_sway=not state.singular and not stands(state))
        worst = (
            np.inf
            if state.singular
            else max((kind(state).values.max(initial=0.0) for kind in kinds), default=0.0)
        )
        return cls(state, float(worst), state.cost * (1 + PENALTY * max(float(worst) - 1, 0.0)))

    @staticmethod
    def demand(state: State) -> float:
        """The largest utilisation that the areas decide, without overall buckling."""
        kinds = [k for k in limits_of(state.model, False) if k not in (LengthLimit, AngleLimit)]
        return max((float(kind(state).values.max(initial=0.0)) for kind in kinds), default=0.0)

    @property
    def model(self) -> ElasticModel:
        return self.state.model

    def sketch(self) -> Sketch:
        state, frame = self.state, self.model.frame
        return Sketch(
            frame.points, frame.members, state.areas, np.sign(state.forces[0]), state.cost
        )

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1 + 1e-9


def area_bounds(model: ElasticModel, least: Floats | float = 0.0) -> tuple[Floats, Floats]:
    """For each group. `least` is for each bar."""
    needs, ones = model.requirements, np.ones(model.group_count)
    low, high = (
        (needs.min_area, needs.max_area)
        if needs.catalogue is None
        else needs.catalogue.areas[[0, -1]]
    )
    lows = model.largest_in_group(np.maximum(least, low) * np.ones(len(model.groups)))
    return np.minimum(lows, high), high * ones


def fully_stressed(
    model: ElasticModel, bounds: tuple[Floats, Floats], areas: Floats, rounds: int
) -> State:
    """A quick design from these areas of the groups, by resizing for the forces in turn."""
    state = model.state(np.clip(areas, *bounds))
    for _ in range(rounds):
        if state.singular:
            break
        areas, members = model.largest_in_group(state.areas), MemberLimit(state)
        if members.values.size:
            # Each resistance grows as a power of the area.
            growth = np.maximum(members.shaped.max(axis=1), 1e-9) ** (
                1 / np.maximum(1 - members.psi[0], 1.0)
            )
            areas = areas * model.largest_in_group(growth.max(axis=0))
        areas = np.clip(areas, *bounds)
        state = model.state(np.clip(_stiff_enough(state, areas), *bounds))
    return state


def _stiff_enough(state: State, least: Floats) -> Floats:
    """The lightest areas from `least` up that meet the worst stiffness limit, with forces frozen.

    That limit is then the sum of c / a, and the areas that it governs go as the root of c / length.
    """
    model, kinds = state.model, limits_of(state.model, with_sway=False)
    limits = [kind(state) for kind in (DisplacementLimit, FrequencyLimit) if kind in kinds]
    if not limits:
        return least
    worst = max(limits, key=lambda limit: limit.values.max())
    row, areas = worst.values.argmax(), model.largest_in_group(state.areas)
    shares = -worst.jacobian(np.array([row]))[0, model.move_count :]
    c, lengths = shares.clip(0) * areas, np.bincount(model.groups, state.lengths)
    rest = min(worst.values[row] - shares.clip(0).sum(), 0.8)
    if not c.any() or rest + (c / least).sum() <= 1:
        return least
    shape = np.sqrt(c / lengths)
    tried = np.maximum(
        least, np.outer(np.geomspace(0.05, 1, 60), shape) * np.sqrt(c * lengths).sum() / (1 - rest)
    )
    return tried[np.argmax(rest + (c / tried).sum(axis=1) <= 1 + 1e-9)]


def solve_nested(
    start: State,
    bounds: tuple[Floats, Floats] | None,
    effort: Effort,
    *,
    tolerance: float | None = None,
    cutoff: float = np.inf,
    gap: float = 0.1,
    reach: float = 1.0,
) -> Sized:
    """Without `bounds` on the areas, only joints move. Without a `tolerance`, the solve is rough.

    It holds the limits that are near, and goes on with any others that it then finds violated. It
    gives up once its merit is sure to stay above `cutoff`.
    """
    held: Held = {}
    state, with_sway, left = start, not stands(start), _STEPS[tolerance is None]
    while True:
        held = _also_held(held, state, with_sway)
        program = NestedProgram(state, held, bounds, reach)
        ran = _run(program, program.start(gap), left, tolerance, cutoff, effort)
        z, local, left = ran.iterate.z, ran.iterate.local, left - ran.steps.total() - 1
        state = moved(program.state(z.x), z.x[: state.model.move_count])
        sized = Sized.checked(state)
        slack = max(z.x[-1], 0.0) + (1e-8 if tolerance else 1e-2) + ran.iterate.violation.max()
        complete = ran.ending != _OVERLOOKED and sized.utilisation <= 1 + slack
        if complete or ran.ending is Status.STOPPED or state.singular or left <= 0:
            break
        with_sway = with_sway or not stands(state)
        if ran.ending == _OVERLOOKED:  # go back a step, and hold what that step broke
            held, x = _also_held(held, state, with_sway), ran.previous.z.x
            state = moved(program.state(x), x[: state.model.move_count])
        gap = float(np.clip(z.u @ z.t / SCALE, gap / 4, gap))
    if tolerance is None and complete and ran.iterate.violation.max() < _HOPELESS[1]:
        # The Lagrangian is nearer the optimum's cost than an iterate that is not yet there.
        lagrangian = float(local.objective - z.u @ local.constraints) * program.unit
        sized = replace(sized, merit=max(lagrangian, 0.997 * state.cost))
    return replace(sized, converged=complete and ran.ending is Status.SOLVED)


def _also_held(held: Held, state: State, with_sway: bool) -> Held:
    more: Held = {}
    for kind in limits_of(state.model, with_sway):
        limit = kind(state)
        rows = np.union1d(held.get(kind, np.arange(0)), np.flatnonzero(limit.near()))
        more[kind] = rows if kind in (FrequencyLimit, SwayLimit) else distinct_rows(limit, rows)
    return more


def _run(
    program: NestedProgram,
    start: Iterate,
    most: int,
    tolerance: float | None,
    cutoff: float,
    effort: Effort,
) -> Run[Status | str]:
    def after_step(step: Step) -> Iterate | Status | str:
        iterate, z = step.iterate, step.iterate.z
        if effort.control.ending():
            return Status.STOPPED
        if iterate is not start and cast(DenseEvaluation[Any], iterate.local).functions.overlooks(
            0.1
        ):
            return _OVERLOOKED
        errors = z.u @ z.t, abs(iterate.feasibility).max(), abs(iterate.stationarity).max()
        if tolerance is None and np.less(errors, _ROUGH).all():
            return Status.SOLVED
        hopeless = (iterate.local.objective - 1.2 * errors[0]) * program.unit > cutoff
        return Status.STOPPED if hopeless and np.less(errors, _HOPELESS).all() else iterate

    with np.errstate(all="ignore"):
        ran: Run[Status | str] = run(
            start, lambda _: TrustRegionSteps(tolerance or 1e-6, program.radii), most, after_step
        )
    effort.count_steps(program, ran.steps)
    return ran


def moved(state: State, p: Floats) -> State:
    """The same design, on a frame whose joints are where p put them."""
    if not len(p):
        return state
    model = state.model
    frame = replace(model.frame, points=model.frame.points + model.moves @ p)
    return State(ElasticModel(model.brief, frame), state.sections)
