"""Many scenarios at the cost of few."""

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions, distinct
from trussopt.base.errors import StoppedError
from trussopt.base.run_control import RunControl
from trussopt.domain.analysis.envelopes import first_patterns
from trussopt.domain.analysis.load_paths import carrying_members, uniform_response
from trussopt.domain.design import Design
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.estimates import GRACE, layout_estimate
from trussopt.formulations.layout import LayoutFormulation
from trussopt.optimise.scenario_generation import (
    AT_ONCE,
    OVER,
    Failures,
    first_scenarios,
    generate_scenarios,
)

from .search import solve_layout

if TYPE_CHECKING:
    from .separation import Separation


def solve_scenarios(
    structure: Structure, formulation: LayoutFormulation, control: RunControl
) -> Design:
    count, fewer = len(structure.scenarios), formulation.equivalent_scenarios(structure.scenarios)
    implied = structure.requirements.fail_safe or structure.scenarios.has_patterns
    if implied or (fewer is None and count > AT_ONCE):
        return _Governing(structure, formulation, control).design()
    if fewer is not None and len(fewer) < count:
        design = solve_layout(replace(structure, scenarios=fewer), formulation, control)
        if truss := formulation.fit(Truss.of(structure, design.truss.members, design.truss.areas)):
            return replace(design, truss=truss)
    return solve_layout(structure, formulation, control)


class _Governing:
    """The design has the listed scenarios, and after them the patterns and damage that govern."""

    def __init__(
        self, structure: Structure, formulation: LayoutFormulation, control: RunControl
    ) -> None:
        self._structure, self._formulation, self._control = structure, formulation, control
        self._short, self._uniform = carrying_members(structure, formulation.keys.min_area)
        self._steps, self._last = Counter[str](), list[Design]()

    def design(self) -> Design:
        structure = self._structure
        demand = Truss.of(structure, self._short, 1.0, self._uniform.forces).compliances()
        first = first_scenarios(structure.scenarios, demand)
        first += list(first_patterns(first, 3))
        design, active = generate_scenarios(first, self._solve, self._forces)
        bound = max(each.lower_bound or 0.0 for each in self._last) or None
        solver = design.solver | {"governing_cases": len(active)}
        return replace(design, lower_bound=bound, steps=self._steps, solver=solver)

    def _forces(self, scenarios: Scenarios) -> Floats:
        return uniform_response(
            replace(self._structure, scenarios=scenarios), self._short, 0.0
        ).forces

    def _solve(self, active: Scenarios) -> tuple[Design, Failures]:
        some, control, keys = (
            replace(self._structure, scenarios=active),
            self._control,
            self._formulation.keys,
        )
        estimate = layout_estimate(some, len(active), keys.min_area > 0)
        if estimate.least_seconds > control.seconds_left + GRACE / 2:
            control.run_out()
        else:
            estimate.require(control, f"the {len(active)} cases that govern so far")
        if self._last and control.ending():
            return self._reinforced(self._last[-1]), []
        known = _as_candidates(self._last[-1].truss) if self._last else None
        design = solve_layout(some, self._formulation, control, known, is_round=True)
        self._steps.update(design.steps)
        self._last.append(design)

        # A slight overload costs less than the gap has to spare, and needs no new scenario.
        truss, allowed = design.truss, 1 + OVER
        spare = (design.lower_bound or 0.0) / (truss.value * (1 - 0.95 * keys.tolerance))
        if spare > allowed and (grown := self._formulation.scaled(truss, spare)):
            allowed = 1 + (spare - 1) ** 2 / max(grown.value / truss.value - 1, spare - 1)
        from .separation import Separation

        separation = Separation(
            self._structure, truss, active, self._formulation.assessment(truss), control
        )
        if (failures := separation.failures(allowed)) and not control.ending():
            return design, failures
        finished = self._finished(design, active, separation)
        return finished or self._reinforced(design), []

    def _finished(
        self, design: Design, active: Scenarios, separation: "Separation"
    ) -> Design | None:
        if not np.isfinite(separation.worst):
            return None
        listed, old = self._structure.scenarios, design.truss
        scenarios = Scenarios(
            [*listed, *(each for each in active if each.name not in listed.names)]
        )
        forces = np.array([separation.forces[name] for name in scenarios.names])
        design = replace(design, solver=design.solver | {"every_case": separation.is_complete})
        if not separation.is_complete:
            text = (
                "a search of the patterns found none that this truss fails, but they are too many "
                'to prove that it carries them all. For that, size it with objective = "sizing".'
            )
            design = design.warned(("load_cases",), text)
        whole = replace(old.under(scenarios), forces=forces)
        truss: Truss | None = whole
        if separation.worst > 1 + OVER:
            truss = self._formulation.scaled(whole, separation.worst)
        if truss is None and separation.worst < 1.001:  # its areas are at their cap
            text = f"some patterns may exceed the limits by up to {separation.worst - 1:.3%}."
            return replace(design, truss=whole).warned((), text)
        ending = self._control.ending() or (
            "search for the worst pattern" if separation.worst > 1.0001 else design.ending
        )
        return replace(design, truss=truss, ending=ending) if truss else None

    def _reinforced(self, design: Design) -> Design:
        """An unfinished truss, with light short bars added so that it carries the other cases."""
        structure, truss, ending = (
            self._structure,
            design.truss,
            self._control.ending() or "search for the worst pattern",
        )
        count, members = len(structure.points), self._short
        if (
            structure.requirements.fail_safe
            or structure.scenarios.has_patterns
            or len(structure.materials.price) > 1
        ):
            raise StoppedError.without_truss(ending)
        if len(members) < structure.candidates.count:
            members = distinct(np.vstack([members, truss.members]), count)
        areas = np.full(len(members), 0.05 * truss.areas.mean())
        areas[bar_positions(truss.members, members, count)] += truss.areas
        if fitted := self._formulation.fit(Truss.of(structure, members, areas)):
            return replace(design, truss=fitted, ending=ending)
        raise StoppedError.without_truss(ending)


def _as_candidates(truss: Truss) -> Ints:
    """Its bars, with a third column for their materials if there are several."""
    if len(truss.structure.materials.price) == 1:
        return truss.members
    return np.column_stack([truss.members, truss.bars.material])
