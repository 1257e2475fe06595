"""`analyze`: linear analysis of a given truss."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InfeasibleError, InputError
from .files import PathLike
from .formulations.values import value_of
from .mechanics.statics import Response
from .problem.model import Problem, refusal
from .problem.reader import as_problem, read_keys
from .problem.saved import on_result
from .problem.source import Source
from .reporting import Outcome, report
from .result import Result
from .structure import Structure, Truss, lay_out
from .structure.load_paths import check_rigid_motions, not_carried
from .watch import Watch

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MechanismError(InfeasibleError):
    """The loads set the analysed truss moving."""

    _structure: Structure
    _response: Response

    def plot(self, path: PathLike | None = None, *, show: bool = False) -> "Figure":
        """Draw how it moves, and save that if a path is given."""
        from .plots.figure import deliver
        from .plots.setup import draw_collapse

        case = int(self._response.carried.argmin())
        motion = self._response.motion(case)
        return deliver(
            lambda figure: draw_collapse(figure, self._structure, case, motion), path, show
        )


def analyze(truss: Problem | Result, loads: PathLike | Mapping[str, Any] | None = None) -> Result:
    """Elastic forces, displacements, reactions and utilisation, as a result of status "analysed".

    `truss` is a result, or a problem whose [truss] has members and areas. For a result, `loads` is
    a problem file, or its keys: their load cases, and any supports or material, replace its own.
    Raises `MechanismError` if the truss cannot carry a case.
    """
    if not isinstance(truss, Result):
        if loads is not None:
            raise InputError("other loads go with a result. In a problem, change its load_cases.")
        return _analysed(as_problem(truss), None)
    if loads is None or isinstance(loads, Mapping):
        keys, source = dict(loads or {}), Source()
    else:
        keys, source = read_keys(Path(loads))
    saved = truss.problem.to_dict()
    keys = {name: table for name, table in keys.items() if name not in ("domain", "truss")}
    design = {key: saved["design"][key] for key in ("objective", "combine", "joint_cost")}
    keys = {"design": design, "groups": saved["groups"]} | keys
    return _analysed(Problem._from(on_result(truss, keys, source), source), truss)


def _analysed(problem: Problem, saved: Result | None) -> Result:
    watch, given = Watch(), problem.truss
    if given is None or given.members is None:
        text = "only a [truss] with members can be analysed. Design it, then analyse the result."
        raise refusal(problem, ("domain",) if given is None else ("truss",), text)
    if given.areas is None:
        raise refusal(problem, ("truss", "areas"), "an analysis needs them. Give one, or one each.")
    objective = problem.design.objective
    if objective == "stiffness" and problem.material.youngs_modulus is None:
        objective = "strength"  # whose value, the volume, needs no modulus
    design = problem.design.model_copy(update={"objective": objective, "symmetry": None})
    structure = lay_out(problem.model_copy(update={"design": design}))
    members = structure.candidates.members()
    areas = np.full(len(members), given.areas, dtype=float)
    response = structure.respond(members, areas)
    if not response.carried.all():
        raise _collapse(structure, response)
    truss = Truss(
        members, areas, response.forces, value_of(structure, members, areas, response.forces)
    )
    outcome = Outcome(structure, truss, "analysed", sections=saved.sections if saved else None)
    result = report(outcome, structure, {"method": "linear statics"}, watch)
    return result if saved is None else replace(result, outline=saved.outline)


def _collapse(structure: Structure, response: Response) -> MechanismError:
    try:
        check_rigid_motions(structure)
        cause = not_carried(structure, structure.candidates.members(), response, "bars")
    except InfeasibleError as rigid:
        cause = rigid
    error = MechanismError(str(cause))
    error._structure, error._response = structure, response
    return error
