"""`trussopt analyze`."""

import sys
from argparse import Namespace
from pathlib import Path

from .. import schedules
from ..analysing import MechanismError, analyze
from ..columns import aligned
from ..errors import InputError
from ..files import check_writable
from ..problem.reader import load_problem
from ..result import load_result
from ..result_file import holds_result, located
from .outputs import Outputs

# With more cases than this, the members' forces are in truss.csv only.
_PRINTED_CASES = 3


def run(options: Namespace) -> int:
    path = located(options.truss)
    saved = holds_result(path)
    folder = options.out or (path.parent / "analysis" if saved else Path(f"{path.stem}-analysis"))
    if (folder / "result.json").resolve() == path.resolve():
        raise InputError(
            f"{folder}: the analysis would replace its own input. Choose another --out."
        )
    check_writable(folder)
    try:
        result = analyze(load_result(path) if saved else load_problem(path), options.loads)
    except MechanismError as error:
        if not options.no_plot:
            error.plot(folder / "mechanism.png", show=options.show)
            print(f"the mechanism is drawn in {folder / 'mechanism.png'}", file=sys.stderr)
        raise
    members = aligned(schedules.members(result, len(result.cases) <= _PRINTED_CASES))
    text = f"\nreactions\n{aligned(schedules.reactions(result))}\nmembers\n{members}"
    pictures = ["mechanism"] * bool(result.stability.mechanisms)
    outputs = Outputs(options, folder, result.problem, "csv")
    outputs.write(result, result.displacements is not None, *pictures, text=text)
    return 0
