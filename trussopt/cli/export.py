"""`trussopt export`."""

from argparse import Namespace

from ..export import check_format
from ..result import load_result


def run(options: Namespace) -> int:
    for file in options.files:
        check_format(file.suffix, file)
    result = load_result(options.result)
    for file in options.files:
        result.export(file)
        print(f"wrote {file}")
    return 0
