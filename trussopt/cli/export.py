"""`trussopt export`."""

from pathlib import Path

from trussopt.api.result import load_result
from trussopt.post.export import check_format

from .console import warn


def run(saved: Path, files: list[Path], scale: float, min_diameter: float) -> None:
    result = load_result(saved)
    for file in files:
        check_format(file.suffix, file, result.problem)
    for file in files:
        warn(result.export(file, min_diameter=min_diameter, scale=scale))
        print(f"wrote {file}" + " and its other tables beside it" * (file.suffix.lower() == ".csv"))
