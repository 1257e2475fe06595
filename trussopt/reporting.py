"""Turn what a search found on the ground structure into a result that stands alone."""

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix

from .layout.search import Found
from .result import Result
from .statics import joined
from .structure import Structure
from .watch import Watch

_STEP_KINDS = ("predictor_corrector", "newton", "gradient")


def report(structure: Structure, found: Found, watch: Watch) -> Result:
    truss, problem, points = found.truss, structure.problem, structure.points
    # A given truss keeps its node numbers. A grid keeps the nodes that have a bar or a load.
    used = joined(truss.members, len(points))
    kept = used | structure.loads.any(axis=(0, 2)) | (problem.truss is not None)
    pulls = (equilibrium_matrix(points, truss.members) @ truss.forces.T).T
    reactions = (pulls.reshape(structure.loads.shape) - structure.loads) * structure.fixed
    displacements = truss.displacements
    if displacements is not None:
        displacements = (displacements * used[:, None])[:, kept]

    gap = 1 - found.lower_bound / truss.value
    proved = gap <= problem.design.tolerance
    return Result(
        status="optimal" if proved else "stopped",
        objective=problem.design.objective,
        value=truss.value,
        volume=float(truss.areas @ bar_lengths(points, truss.members)),
        lower_bound=found.lower_bound,
        gap=gap,
        nodes=points[kept],
        members=(np.cumsum(kept) - 1)[truss.members],
        areas=truss.areas,
        cases=structure.cases,
        forces=truss.forces,
        displacements=displacements,
        reactions=reactions[:, kept] + 0.0,
        loads=structure.loads[:, kept],
        fixed=structure.fixed[kept],
        outline=structure.outline,
        candidates=structure.candidates.count,
        solver={
            "method": found.method,
            "steps": dict.fromkeys(_STEP_KINDS, 0) | found.steps,
            "time": watch.seconds,
            "working_bars": found.working_bars,
            "ending": "solved" if proved else found.ending,
            "history": [
                {"gap": step.gap, "working_bars": step.working_bars} for step in watch.history
            ],
        },
        warnings=structure.warnings,
        problem=problem,
    )
