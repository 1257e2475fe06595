"""Elastic designs for every pattern of optional loads. The worst follow from influence lines."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.patterns import first_patterns, with_worst_patterns
from trussopt.domain.structure.verification import Verification
from trussopt.formulations.base import Formulation
from trussopt.optimise.scenario_generation import Failures, generate_scenarios

_FRONTS, _OVER = 4, 1 + 5e-7


def for_every_pattern(
    structure: Structure,
    formulation: Formulation,
    control: RunControl,
    search: Callable[[Structure, Design | None], Design],
) -> Design:
    """`search` is given the structure with some patterns, and its own last design."""
    if not structure.scenarios.has_patterns:
        return search(structure, None)
    designs, steps = list[Design](), Counter[str]()

    def under(scenarios: Scenarios) -> Structure:
        own = designs[-1].structure
        return replace(own, scenarios=scenarios.on(np.arange(len(own.points))))

    def solve(active: Scenarios) -> tuple[Design, Failures]:
        design = search(replace(structure, scenarios=active), designs[-1] if designs else None)
        designs.append(design)
        steps.update(design.steps)
        members, areas = design.truss.members, design.truss.areas
        whole = with_worst_patterns(under(structure.scenarios), members, areas)
        found = Verification(whole, members, design.section_properties)
        truss = formulation.truss(whole, members, areas, found.response.forces)
        design = replace(design, structure=whole, truss=truss, steps=steps)
        if control.ending():
            return replace(design, ending=control.ending()), []
        given = whole.scenarios.on(np.arange(len(structure.points)))
        return design, [
            each for each in zip(given, found.demands(), strict=True) if each[1] > _OVER
        ]

    def forces(scenarios: Scenarios) -> Floats:
        return under(scenarios).analyse(designs[-1].truss.members, designs[-1].truss.areas).forces

    first = [*structure.scenarios, *first_patterns(structure.scenarios, _FRONTS)]
    return generate_scenarios(first, solve, forces)[0]
