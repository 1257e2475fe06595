"""Many scenarios at the cost of few."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions, distinct
from trussopt.base.errors import StoppedError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.structure.load_paths import carrying_members
from trussopt.domain.structure.model import Structure, Truss
from trussopt.formulations.estimates import GRACE, layout_estimate
from trussopt.formulations.layout import LayoutFormulation
from trussopt.optimise.scenario_generation import AT_ONCE, OVER, generate_scenarios

from .search import solve_layout

_BATCH = 16


def solve_scenarios(
    structure: Structure, formulation: LayoutFormulation, control: RunControl
) -> Design:
    count, fewer = len(structure.scenarios), formulation.equivalent_scenarios(structure.scenarios)
    if fewer is None and count > AT_ONCE:
        return _for_governing(structure, formulation, control)
    if fewer is not None and len(fewer) < count:
        design = solve_layout(replace(structure, scenarios=fewer), formulation, control)
        if truss := formulation.fit(structure, design.truss.members, design.truss.areas):
            return replace(design, structure=structure, truss=truss)
    return solve_layout(structure, formulation, control)


def _for_governing(
    structure: Structure, formulation: LayoutFormulation, control: RunControl
) -> Design:
    """The bound for some of the scenarios holds for all."""
    short, uniform = carrying_members(structure, formulation.keys.min_area)
    steps, designs = Counter[str](), list[Design]()

    def solve(active: list[int]) -> tuple[Design, Floats | None]:
        some = structure.under(active)
        estimate = layout_estimate(some, len(active), formulation.keys.min_area > 0)
        if estimate.least_seconds > control.seconds_left + GRACE / 2:
            control.run_out()
        else:
            estimate.require(control, f"the {len(active)} cases that govern so far")
        design = (
            designs[-1]
            if designs and control.ending()
            else solve_layout(some, formulation, control)
        )
        if not designs or design is not designs[-1]:
            steps.update(design.steps)
            designs.append(design)
        if len(design.truss.forces) == len(active):
            forces, overload = _in_every_scenario(
                structure, formulation, design.truss, active, control
            )
            truss = formulation.truss(structure, design.truss.members, design.truss.areas, forces)
            if not control.ending() or overload.max() <= 1 + OVER:
                return replace(design, truss=truss), overload
        truss = _reinforced(structure, formulation, design.truss, short, control.ending())
        bound = max((each.lower_bound or 0.0 for each in designs), default=0.0) or None
        return replace(design, truss=truss, ending=control.ending(), lower_bound=bound), None

    demand = structure.compliances(short, np.ones(len(short)), uniform.forces)
    design, active = generate_scenarios(solve, demand, uniform.forces)
    solver = design.solver | {"governing_cases": len(active)}
    return replace(design, structure=structure, steps=steps, solver=solver)


def _in_every_scenario(
    structure: Structure,
    formulation: LayoutFormulation,
    truss: Truss,
    active: list[int],
    control: RunControl,
) -> tuple[Floats, Floats]:
    """The forces, and how far each of the other scenarios goes."""
    count = len(structure.scenarios)
    forces, overload = np.zeros((count, len(truss.areas))), np.zeros(count)
    forces[active] = truss.forces
    others = [case for case in range(count) if case not in active]
    for some in (others[start : start + _BATCH] for start in range(0, len(others), _BATCH)):
        if control.ending():
            overload[some] = np.inf
        else:
            forces[some], overload[some] = formulation.overload(structure.under(some), truss)
    return forces, overload


def _reinforced(
    structure: Structure, formulation: LayoutFormulation, truss: Truss, short: Ints, ending: str
) -> Truss:
    """An unfinished truss, with light short bars added so that it carries the other scenarios."""
    count, members = len(structure.points), short
    if len(short) < structure.candidates.count:
        members = distinct(np.vstack([short, truss.members]), count)
    areas = np.full(len(members), 0.05 * truss.areas.mean())
    areas[bar_positions(truss.members, members, count)] += truss.areas
    if fitted := formulation.fit(structure, members, areas):
        return fitted
    raise StoppedError.without_truss(ending)
