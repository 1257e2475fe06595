"""`trussopt export`."""

from argparse import Namespace

from ..export import check_format
from ..result import load_result
from .console import warn


def run(options: Namespace) -> int:
    result = load_result(options.result)
    for file in options.files:
        check_format(file.suffix, file, result.problem)
    for file in options.files:
        warn(result.export(file, min_diameter=options.min_diameter, scale=options.scale))
        print(f"wrote {file}" + " and its other tables beside it" * (file.suffix.lower() == ".csv"))
    return 0
