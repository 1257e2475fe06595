"""CSV tables: the members in NAME.csv, and the nodes in NAME-nodes.csv beside it."""

from pathlib import Path

from .. import schedules
from ..columns import write_csv
from ..result import Result
from . import Options


def write(result: Result, path: Path, options: Options) -> list[str]:
    write_csv(schedules.members(result), path)
    write_csv(schedules.nodes(result), path.with_stem(f"{path.stem}-nodes"))
    if result.sections is not None:
        write_csv(schedules.cutting_list(result), path.with_stem(f"{path.stem}-cutting-list"))
    return []
