"""Files for other programs. Each writer reads a result and nothing else."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from trussopt.base.errors import InputError
from trussopt.base.files import replacing
from trussopt.base.formatting import suggestion

from .options import Options

if TYPE_CHECKING:
    from trussopt.domain.problem.model import ProblemData
    from trussopt.domain.result import ResultData

# Extension: the module whose `write(result, path, options)` makes it, and gives any warnings.
WRITERS = {
    **dict.fromkeys(("vtu", "vtk", "msh", "xdmf"), "mesh"),
    "inp": "abaqus",
    "bdf": "nastran",
    "dxf": "drawing",
    "csv": "spreadsheet",
    **dict.fromkeys(("stl", "3mf", "obj"), "surfaces"),
    "html": "report",
}


def formats_for(problem: "ProblemData") -> list[str]:
    elastic = not problem._lacking("youngs_modulus")
    return [name for name in WRITERS if elastic or name not in ("inp", "bdf")]


def check_format(extension: str, place: object, problem: "ProblemData | None" = None) -> str:
    extension = extension.lower().strip(". ")
    if extension not in WRITERS:
        raise InputError(
            f"{place}: '{extension}' is not an export format. {suggestion(extension, WRITERS)}"
        )
    if problem and extension not in formats_for(problem):
        raise InputError(
            f"{place}: an {extension} model needs a modulus. Give [material] a youngs_modulus."
        )
    return extension


def export(result: "ResultData", path: Path, options: Options) -> list[str]:
    extension = check_format(path.suffix, path, result.problem)
    writer = import_module(f".{WRITERS[extension]}", __name__)
    with replacing(path) as scratch:
        warnings = writer.write(result, scratch, options)
    return [f"{path.name}: {warning}" for warning in warnings]
