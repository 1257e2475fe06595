"""`trussopt check`."""

from argparse import Namespace

from ..checking import Check
from ..designing import prepared
from ..problem.reader import load_problem
from .console import out_folder, warn


def run(options: Namespace) -> int:
    found = Check(prepared(load_problem(options.problem)))
    warn(found.warnings)
    print(found.summary())
    # The picture comes first, as it helps most when the supports turn out not to hold.
    if not options.no_plot:
        picture = out_folder(options) / "problem.png"
        found.plot(picture, show=options.show)
        print(f"wrote {picture}")
    found._verify()
    return 0
