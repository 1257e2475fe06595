"""`trussopt plot`."""

from argparse import Namespace

from ..result import load_result
from ..result_file import located


def run(options: Namespace) -> int:
    folder = located(options.result).parent
    target = options.file or folder / f"{options.kind}.png"
    load_result(options.result).plot(
        target,
        deformed=options.deformed,
        history=options.history,
        cases=options.case,
        view=options.view,
        kind=options.kind,
        show=options.show,
    )
    print(f"wrote {target}")
    return 0
