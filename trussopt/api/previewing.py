"""`preview`: what can be drawn of a problem that may be unfinished, and what is wrong with it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trussopt.base.errors import Diagnostic, TrussoptError
from trussopt.base.files import PathLike
from trussopt.domain.problem.source import Source
from trussopt.domain.structure.ground import ground_structure
from trussopt.io.meshes import domain_mesh
from trussopt.io.problem_file import read_keys
from trussopt.post.scene import ground_scene

from .checking import Check
from .problem import Problem

_OF_GROUND = ("units", "encoding", "domain", "truss", "keep_out")
# A problem needs a case. This one names no place, and so changes no node.
_ANY_CASE = {
    "load_cases": [{"self_weight": True}],
    "material": {"unit_weight": 1.0},
    "supports": [],
    "groups": [],
}


@dataclass
class Preview:
    keys: dict[str, Any] | None = None
    """As they are written; None if the text is no TOML."""
    problem: Problem | None = None
    """If the keys make one."""
    errors: tuple[Diagnostic, ...] = ()
    """Why it cannot be designed."""
    warnings: list[str] = field(default_factory=list)
    ground: dict[str, Any] | None = None
    """The nodes, outline, faces and groups of its domain or truss, as plain lists."""
    summary: str = ""


def preview(path: PathLike, *, text: str | None = None) -> Preview:
    """Like `load_problem` and `check`, but it goes as far as it can and raises no error."""
    found = Preview()
    try:
        found.keys, source = read_keys(Path(path), text)
        found.problem = Problem._from(found.keys, source)
        checked = Check(found.problem)
        found.warnings, found.summary = checked.warnings, checked.summary()
        checked._verify()
    except TrussoptError as error:
        found.errors, found.warnings = error.findings(), list(error.warnings)
    if found.keys is not None:
        try:
            keys = {name: found.keys[name] for name in _OF_GROUND if name in found.keys}
            bare = Problem._from(_ANY_CASE | keys, Source(folder=Path(path).parent))
            mesh = domain_mesh(bare)
            found.ground = ground_scene(bare, ground_structure(bare, mesh, []), mesh)
        except TrussoptError as error:
            unread = tuple(each for each in error.findings() if not each.key and keys.get("domain"))
            found.errors = tuple(dict.fromkeys((*unread, *found.errors)))
    return found
