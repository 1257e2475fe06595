"""`trussopt check`."""

from pathlib import Path

from trussopt.api.checking import Check
from trussopt.api.problem import load_problem

from .console import out_folder, warn


def run(problem: Path, out: Path | None, no_plot: bool, show: bool) -> None:
    found = Check(load_problem(problem))
    warn(found.warnings)
    print(found.summary())
    # The picture comes first, as it helps most when the supports turn out not to hold.
    if not no_plot:
        picture = out_folder(problem, out) / "problem.png"
        found.plot(picture, show=show)
        print(f"wrote {picture}")
    found._verify()
