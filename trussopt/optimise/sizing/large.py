"""Sizing by the sparse, simultaneous program, which also takes mechanisms and large trusses."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats
from trussopt import ngtn
from trussopt.base.errors import InfeasibleError, StoppedError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.structure.model import Structure, Truss
from trussopt.domain.structure.verification import Verification
from trussopt.formulations.sizing.limits import Limits
from trussopt.formulations.sizing.simultaneous import SizingProgram
from trussopt.optimise.methods import INTERIOR
from trussopt.optimise.scenario_generation import (
    AT_ONCE,
    Failures,
    first_scenarios,
    generate_scenarios,
)

from .sway import sway_growth, weak_modes

# Bars far thinner than the rest make the program hard. So it is first solved with none under the
# first of these shares of the start's area, and then with the others in turn, down to min_area.
_FLOORS = (1e-3, 1e-4, 1e-5, 1e-6)
# How often the best run goes on, if it has not converged.
_RESTARTS = 2
_ROUNDS = 40
_OVER = 2e-7
# Bars times cases, over all the starts together; and the least and most starts.
_EFFORT, _STARTS = 2000, (2, 10)
_SETTINGS = ngtn.Settings(max_iterations=200)


class SimultaneousSizing:
    def __init__(self, structure: Structure, control: RunControl) -> None:
        self._structure, self._control, self._limits = structure, control, Limits(structure)
        members = self._limits.members
        self._low, self._high = structure.requirements.min_area, structure.requirements.max_area
        self._uniform = self._resized(np.full(len(members), self._low or 1.0), 3, evenly=True)
        self._floors = sorted(
            {max(self._low, f * self._uniform.max()) for f in _FLOORS}, reverse=True
        )
        self._low = self._floors[0]
        self._steps: Counter[str] = Counter()

    def run(self) -> Design:
        found = [self._descend(start) for start in self._starts() if not self._control.ending()]
        trusses = [(truss, status) for truss, status in found if truss is not None]
        if not trusses and (truss := self._within_limits(self._uniform)):
            trusses = [(truss, ngtn.Status.STALLED)]
        if not trusses:
            raise (
                StoppedError.without_truss(self._control.ending())
                if self._control.ending()
                else no_areas(self._structure)
            )
        # A run that did not converge counts only if it is clearly lighter.
        truss, status = min(
            trusses, key=lambda t: t[0].value * (1 if t[1] is ngtn.Status.SOLVED else 1.001)
        )
        for _ in range(_RESTARTS):
            if status is not ngtn.Status.SOLVED and not self._control.ending():
                again, outcome = self._descend(truss.areas)
                if again and again.value <= 1.001 * truss.value:
                    truss, status = again, outcome
        for floor in self._floors[1:]:
            self._low = floor
            if status is ngtn.Status.SOLVED and truss.areas.min() < 20 * self._low:
                thinner, outcome = self._descend(truss.areas)
                if thinner and outcome is status and thinner.value < truss.value:
                    truss = thinner
        ending = self._control.ending() or status.value
        solver = {"method": INTERIOR.name, "working_bars": len(truss.areas)}
        return Design(
            self._structure,
            truss,
            ending=ending,
            steps=INTERIOR.counted(self._steps),
            solver=solver,
        )

    def _starts(self) -> Iterator[Floats]:
        count, random = len(self._uniform), np.random.default_rng(0)
        yield self._uniform
        yield self._resized(self._uniform, 10)
        cases = min(len(self._structure.scenarios), AT_ONCE)
        for _ in range(int(np.clip(_EFFORT // (count * cases), *_STARTS)) - 2):
            scattered = self._limits.shared(self._uniform * 10 ** random.uniform(-1.5, 0, count))
            yield self._resized(scattered, 1, evenly=True)

    def _resized(self, areas: Floats, rounds: int, evenly: bool = False) -> Floats:
        """The stress-ratio rule: each area grows or shrinks as its own bar needs."""
        limits = self._limits
        for _ in range(rounds):
            bars, moved = limits.growth(areas, self._structure.analyse(limits.members, areas))
            factors = np.maximum(bars.max() if evenly else bars.max(axis=0), moved.max())
            areas = limits.shared(areas * np.where(factors.max() > 0, factors, 1.0))
            areas = np.clip(areas, max(self._low, 0.01 * areas.max()), self._high)
        return areas

    def _descend(self, areas: Floats) -> tuple[Truss | None, ngtn.Status]:
        structure, limits, reached = self._structure, self._limits, [areas]

        def solve(active: Scenarios) -> tuple[ngtn.Status, Failures]:
            sizing = SizingProgram(
                replace(structure, scenarios=active), limits, reached[-1], self._low
            )
            solution = ngtn.solve(sizing.program, sizing.start, _SETTINGS, self._watched)
            self._steps += Counter(solution.steps)
            reached.append(np.clip(sizing.areas(solution.x), self._low, self._high))
            if solution.status is not ngtn.Status.SOLVED:
                return solution.status, []
            demand = limits.demand(reached[-1], structure.analyse(limits.members, reached[-1]))
            return solution.status, [
                each
                for each in zip(structure.scenarios, demand, strict=True)
                if each[1] > 1 + _OVER
            ]

        def forces(scenarios: Scenarios) -> Floats:
            return replace(structure, scenarios=scenarios).analyse(limits.members, areas).forces

        demand = limits.demand(areas, structure.analyse(limits.members, areas))
        status, _ = generate_scenarios(first_scenarios(structure.scenarios, demand), solve, forces)
        return self._within_limits(reached[-1]), status

    def _watched(self, record: ngtn.Record, x: Floats, multipliers: Floats) -> bool:
        self._control.report(min(1.0, record.complementarity), len(self._uniform))
        return bool(self._control.ending())

    def _within_limits(self, areas: Floats) -> Truss | None:
        """Grown, if an analysis of its own finds any limit exceeded."""
        limits = self._limits
        for round_ in range(_ROUNDS):
            sections = self._structure.requirements.shaped(areas, limits.bars)
            found = Verification(self._structure, limits.members, sections)
            if not found.response.carried.all():
                break
            bars = found.utilisations.max(axis=(0, 1), initial=0.0)
            demand = np.where(bars > 1.01, np.sqrt(bars), bars.max().clip(max=1.01))
            demand = np.maximum(demand, found.growth(with_sway=False))
            if not found.mechanisms and round_ < _ROUNDS // 2:
                modes = weak_modes(self._structure, limits.members, areas)
                demand = np.maximum(
                    demand, sway_growth(self._structure, limits.members, areas, *modes)
                )
            demand = limits.shared(demand)
            if demand.max() <= 1 + _OVER:
                forces = found.response.forces
                return Truss(limits.members, areas, forces, float(areas @ limits.costs))
            areas = np.minimum(areas * demand.clip(1), self._high)
        return None


def no_areas(structure: Structure) -> InfeasibleError:
    """Why sizing found no truss within the limits."""
    limits, high = Limits(structure), structure.requirements.max_area
    if np.isinf(high):
        text = "no areas were found at which the truss bears its own weight within the limits."
        return InfeasibleError.at(("material",), f"{text} Use a lighter or stronger one.")
    areas = np.full(len(limits.members), high)
    bars, moved = limits.growth(areas, structure.analyse(limits.members, areas))
    what = "the displacement limit" if moved.max() > bars.max() else "stress or buckling"
    return InfeasibleError.at(
        ("design", "max_area"),
        f"no areas were found that meet the limits: with every bar at max_area, {what} still "
        f"calls for {max(moved.max(), bars.max()):.3g} times as much. Raise it or the limits.",
    )
