"""Lay a problem out on its ground structure."""

import numpy as np

from ..phrases import AXES
from ..problem.complaints import Complaint, Key, located
from ..problem.consistency import case_names
from ..problem.model import Problem, refusal
from .ground import ground_structure
from .model import Structure
from .places import Locator


def lay_out(problem: Problem) -> Structure:
    warnings: list[Complaint] = []
    candidates, outline = ground_structure(problem, warnings)
    points = candidates.points
    locator = Locator(problem, points)

    fixed = np.zeros(points.shape, dtype=bool)
    for index, support in enumerate(problem.supports):
        axes = [axis in (support.fix or AXES).lower() for axis in AXES[: points.shape[1]]]
        fixed[locator.nodes(("supports", index), support)] |= axes

    loads = np.zeros((len(problem.load_cases), *points.shape))
    for number, case in enumerate(problem.load_cases):
        for index, load in enumerate(case.loads):
            key: Key = ("load_cases", number, "loads", index)
            nodes, forces = locator.forces(key, load)
            loads[number, nodes] += forces
            if not forces.any():
                warnings.append(Complaint(key, "this load is zero. Give it a size or remove it."))
            elif not forces[~fixed[nodes]].any():
                text = "this load goes straight into a support, so no bar carries it."
                warnings.append(Complaint(key, text))
    if not loads[:, ~fixed].any():
        raise refusal(
            problem,
            ("load_cases",),
            "every load is zero or goes straight into a support, so there is nothing to carry. "
            "Put a load on a free node.",
        )

    return Structure(
        problem=problem,
        candidates=candidates,
        outline=outline,
        fixed=fixed,
        cases=case_names(problem),
        weights=np.array([case.weight for case in problem.load_cases]),
        loads=loads,
        warnings=[located(warning, problem._source) for warning in warnings],
    )
