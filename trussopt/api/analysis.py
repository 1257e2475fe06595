"""`analyze`: linear analysis of a given truss."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from trussopt.api.problem import Problem, as_problem, lay_out
from trussopt.base.errors import InfeasibleError, InputError
from trussopt.base.files import PathLike
from trussopt.base.formatting import counted
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.mechanics.catalogue import Catalogue
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.mechanics.sections import IMPERFECTIONS, SectionProperties
from trussopt.domain.mechanics.statics import Response
from trussopt.domain.problem.model import input_error
from trussopt.domain.problem.source import Source
from trussopt.domain.structure.load_paths import check_rigid_motions, not_carried
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.patterns import with_governing_damage, with_worst_patterns
from trussopt.domain.structure.verification import Verification
from trussopt.formulations import formulation_for
from trussopt.io.problem_file import read_keys
from trussopt.io.saved_truss import on_result, surviving_groups
from trussopt.optimise.verdict import explained

from .assembly import assemble_result
from .result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


# The keys of [design] that the analysis of a result takes from it.
_KEPT = (
    "objective",
    "combine",
    "joint_cost",
    "connection_mass",
    "max_displacement",
    "buckling",
    "min_buckling_factor",
    "minimise",
    "fail_safe",
)


class MechanismError(InfeasibleError):
    """The loads set the analysed truss moving."""

    _problem: Problem
    _structure: Structure
    _response: Response

    def plot(self, path: PathLike | None = None, *, show: bool = False) -> "Figure":
        """Draw how it moves, and save that if a path is given."""
        from trussopt.post.plots.figure import deliver
        from trussopt.post.plots.setup import draw_collapse

        case = int(self._response.carried.argmin())
        motion = self._response.motion(case)
        return deliver(
            lambda figure: draw_collapse(figure, self._problem, self._structure, case, motion),
            path,
            show,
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
    design = {key: value for key, value in saved["design"].items() if key in _KEPT}
    if truss.checks and truss.checks.span:
        design["span"] = truss.checks.span
    keys = {"design": design, "groups": surviving_groups(truss)} | keys
    return _analysed(Problem._from(on_result(truss, keys, source), source), truss)


def _analysed(problem: Problem, saved: Result | None) -> Result:
    control, given = RunControl(), problem.truss
    if given is None or given.members is None:
        text = "only a [truss] with members can be analysed. Design it, then analyse the result."
        raise input_error(problem, ("domain",) if given is None else ("truss",), text)
    if given.areas is None:
        raise input_error(
            problem, ("truss", "areas"), "an analysis needs them. Give one, or one each."
        )
    objective = formulation_for(problem.design).analysed_as(problem)
    keys = problem.design.model_copy(update={"objective": objective, "symmetry": None})
    problem = problem.model_copy(update={"design": keys})
    structure, warnings = lay_out(problem)
    members = structure.candidates.members()
    areas = np.full(len(members), given.areas, dtype=float)
    if structure.scenarios.has_patterns and structure.bars(members).cables.any():
        text = "the worst patterns follow from influence lines, which slack cables do not have. "
        raise input_error(problem, ("load_cases",), f"{text}List the patterns as load cases.")
    listed = len(structure.scenarios)
    damage = with_governing_damage(structure, members, areas).scenarios[listed:]
    patterns = with_worst_patterns(structure, members, areas).scenarios
    structure = replace(structure, scenarios=Scenarios([*patterns, *damage]))
    response = structure.analyse(members, areas)
    if not response.carried.all():
        with problem._source.locating(warnings):
            raise _collapse(problem, structure, response)
    design = Design(
        structure,
        formulation_for(keys).truss(structure, members, areas, response.forces),
        status="analysed",
        solver={"method": "linear statics"},
        sections=_saved_sections(saved) if saved else None,
    )
    result = assemble_result(problem, _checked(design), structure, warnings, control)
    return result if saved is None else replace(result, outline=saved.outline)


def _saved_sections(saved: Result) -> Catalogue | None:
    if saved.sections is None:
        return None
    rows = [
        [
            each.second_moment,
            each.imperfection or IMPERFECTIONS["c"],
            each.diameter,
            each.width,
            each.depth,
            each.wall,
        ]
        for each in saved.sections
    ]
    columns = np.nan_to_num(np.array(rows, dtype=float)).T
    return Catalogue(
        SectionProperties(saved.areas, *columns), [each.name for each in saved.sections]
    )


def _checked(design: Design) -> Design:
    """An analysis reports what fails, and is itself no failure."""
    structure = design.structure
    if design.sections is not None:
        needs = replace(structure.requirements, member_buckling=True)
        structure = replace(structure, requirements=needs)
    checks = Verification(structure, design.truss.members, design.section_properties).record()
    for limit in checks.failed:
        key, text = explained(design, limit)
        over = sum(bar.utilisation > 1 + 1e-6 for bar in checks.bars) * (limit.name == "members")
        design = design.warned(key, f"{counted(over, 'bar')} over the limit: " * bool(over) + text)
    return replace(design, checks=checks)


def _collapse(problem: Problem, structure: Structure, response: Response) -> MechanismError:
    try:
        check_rigid_motions(structure)
        cause = not_carried(structure, structure.candidates.members(), response, "bars")
    except InfeasibleError as rigid:
        cause = rigid
    error = MechanismError(str(cause))
    error._diagnostic, error.diagnostics = cause._diagnostic, cause.diagnostics
    error._problem, error._structure, error._response = problem, structure, response
    return error
