"""Files for other programs. Each writer reads a result and nothing else."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..files import replacing
from ..phrases import suggestion

if TYPE_CHECKING:
    from ..result import Result

# Extension: the module whose `write(result, path)` makes it.
WRITERS = {"vtu": "mesh"}


def check_format(extension: str, place: object) -> str:
    extension = extension.lower().strip(". ")
    if extension not in WRITERS:
        raise InputError(
            f"{place}: '{extension}' is not an export format. {suggestion(extension, WRITERS)}"
        )
    return extension


def export(result: "Result", path: Path) -> None:
    writer = import_module(f".{WRITERS[check_format(path.suffix, path)]}", __name__)
    with replacing(path) as scratch:
        writer.write(result, scratch)
