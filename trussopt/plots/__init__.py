"""Pictures of problems and results."""

from pathlib import Path

from ..errors import InputError
from ..files import PathLike
from ..phrases import suggestion

FORMATS = ("png", "svg", "pdf")
KINDS = ("layout", "simplification", "mechanism")


def picture_format(path: PathLike) -> str:
    extension = Path(path).suffix.lower().lstrip(".")
    if extension not in FORMATS:
        raise InputError(
            f"{path}: '{extension}' is not a picture format. {suggestion(extension, FORMATS)}"
        )
    return extension
