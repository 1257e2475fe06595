"""Files for other programs. Each writer reads a result and nothing else."""

import math
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..files import replacing
from ..phrases import suggestion

if TYPE_CHECKING:
    from ..problem.model import Problem
    from ..result import Result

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


@dataclass(frozen=True)
class Options:
    """For solids."""

    min_diameter: float = 0.0
    scale: float = 1.0

    def __post_init__(self) -> None:
        if not 1e-12 < self.scale < 1e12:
            raise InputError(f"the scale is {self.scale}. Give a factor above 0.")
        if not 0 <= self.min_diameter < math.inf:
            raise InputError(f"the least diameter is {self.min_diameter}. Give a length from 0.")


def check_format(extension: str, place: object, problem: "Problem | None" = None) -> str:
    extension = extension.lower().strip(". ")
    if extension not in WRITERS:
        raise InputError(
            f"{place}: '{extension}' is not an export format. {suggestion(extension, WRITERS)}"
        )
    if problem and extension in ("inp", "bdf") and problem.material.youngs_modulus is None:
        raise InputError(
            f"{place}: an {extension} model needs a modulus. Give [material] a youngs_modulus."
        )
    return extension


def export(result: "Result", path: Path, options: Options) -> list[str]:
    extension = check_format(path.suffix, path, result.problem)
    writer = import_module(f".{WRITERS[extension]}", __name__)
    with replacing(path) as scratch:
        warnings = writer.write(result, scratch, options)
    return [f"{path.name}: {warning}" for warning in warnings]
