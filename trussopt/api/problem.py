"""The public `Problem`: its keys, the files that they name, and its structure."""

import json
from itertools import chain
from pathlib import Path
from typing import Any

from trussopt.base.errors import Diagnostic, InputError
from trussopt.base.files import PathLike
from trussopt.base.formatting import suggestion
from trussopt.domain.problem.consistency import inconsistencies
from trussopt.domain.problem.model import Measure, ProblemData, refuse_any, system_of
from trussopt.domain.problem.source import Source
from trussopt.domain.problem.spellings import with_one_spelling
from trussopt.domain.structure.build import build_structure
from trussopt.domain.structure.model import Structure
from trussopt.formulations import OBJECTIVES, formulation_for
from trussopt.io.named_files import Includer
from trussopt.io.problem_file import named_encoding, read_keys
from trussopt.io.saved_truss import with_saved_truss


class Problem(ProblemData):
    """A design problem. The keyword arguments are the keys of a problem file, with dicts as tables.

    Raises `InputError`, with everything that is wrong, if they do not make a problem.
    """

    def __init__(self, /, **keys: Any) -> None:
        self._fill(keys, Source())

    @property
    def _measure(self) -> Measure:
        return formulation_for(self.design).measure

    def _fill(self, keys: dict[str, Any], source: Source) -> None:
        source.keys = keys = {name: table for name, table in keys.items() if name != "$schema"}
        with source.locating():
            keys = with_saved_truss(named_encoding(keys, source), source, Problem)
            keys = Includer(source, system_of(keys, source)).included(keys)
            self._validate(
                with_one_spelling(keys, source), source, _unknown_objective(keys.get("design"))
            )
            refuse_any(self, list(inconsistencies(self)))


def _unknown_objective(table: Any) -> list[Diagnostic]:
    name = table.get("objective") if isinstance(table, dict) else None
    if not isinstance(name, str) or name in OBJECTIVES:
        return []
    text = f"{name!r:.60} will not do. {suggestion(name, OBJECTIVES)}"
    return [Diagnostic(("design", "objective"), text)]


def load_problem(path: PathLike, *, text: str | None = None) -> Problem:
    """Read a problem file: JSON if its name ends in .json, otherwise TOML; or an FE deck.

    `text` stands in for the file's own, as in an editor before it saves.
    """
    return Problem._from(*read_keys(Path(path), text))


def as_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, not a {type(problem).__name__}. "
            "Make one with trussopt.load_problem(path) or trussopt.Problem(...)."
        )
    return problem


def lay_out(problem: Problem) -> tuple[Structure, list[str]]:
    """The structure, and the warnings of reading the problem and laying it out."""
    source, found = problem._source, list[Diagnostic]()
    mesh = None
    if problem.domain and problem.domain.mesh:
        from trussopt.io.meshes import domain_mesh

        with source.locating():
            mesh = domain_mesh(problem)
    read = [*source.warnings, *(mesh.warnings if mesh else ())]
    with source.locating(chain(read, map(source.located, found))):
        structure = build_structure(problem, mesh, found)
    return structure, [*read, *map(source.located, found)]


def check_designable(problem: Problem) -> list[str]:
    """Raises `InputError` if the objective lacks a key, or gives warnings of idle ones."""
    formulation = formulation_for(problem.design)
    with problem._source.locating():
        refuse_any(problem, list(formulation.errors(problem)))
    return list(map(problem._source.located, formulation.warnings(problem)))


def prepared(problem: Problem) -> tuple[Structure, list[str]]:
    """`lay_out`, for a design."""
    idle = check_designable(problem)
    structure, warnings = lay_out(problem)
    return structure, warnings + idle


def schema_text() -> str:
    """The JSON Schema of a problem file."""
    from trussopt.io.schema import schema

    return json.dumps(schema(OBJECTIVES), indent=1)
