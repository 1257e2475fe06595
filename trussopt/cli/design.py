"""`trussopt design`."""

from argparse import Namespace

import trussopt

from ..export import check_format
from ..files import check_writable, staging
from .console import out_folder, progress_line, warn

STOPPED_EARLY = 4


def run(options: Namespace) -> int:
    asked = [name for names in options.export for name in names.split(",") if name.strip()]
    formats = dict.fromkeys(["vtu", *(check_format(name, "--export") for name in asked)])
    problem = trussopt.load_problem(options.problem)
    folder = out_folder(options)
    check_writable(folder)
    with progress_line(options.quiet) as progress:
        result = trussopt.design(
            problem, progress=progress, solver=options.solver, alpha=options.alpha
        )
    warn(result.warnings)

    picture = {"deformed": options.deformed, "history": options.history, "view": options.view}
    with staging(folder) as scratch:
        result.save(scratch / "result.json")
        for extension in formats:
            result.export(scratch / f"truss.{extension}")
        if not options.no_plot:
            result.plot(scratch / "layout.png", **picture)
        written = sorted(file.name for file in scratch.iterdir())
    if not options.quiet:
        print(result.summary())
        print(f"wrote {', '.join(written)} in {folder}")
    if options.show:
        result.plot(show=True, **picture)
    if result.status != "stopped":
        return 0
    warn([f"stopped early ({result.solver['ending']}): this truss is not proved optimal."])
    return STOPPED_EARLY
