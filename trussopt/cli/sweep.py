"""`trussopt sweep`."""

from argparse import Namespace
from pathlib import Path

from ..columns import aligned
from ..errors import InputError, StoppedError
from ..study.sweeping import sweep
from ..study.variations import parse_variation
from .console import progress_line, warn


def run(options: Namespace) -> int:
    vary = dict(map(parse_variation, options.vary))
    if len(vary) < len(options.vary):
        raise InputError("--vary: a key is given twice. List all its values in one --vary.")
    folder, counts = options.out or Path(f"{options.problem.stem}-sweep"), []
    with progress_line(options.quiet) as show:

        def progress(done: int, total: int) -> None:
            counts.append(done)
            show(f"{done:,} of {total:,} designs finished")

        try:
            rows = sweep(
                options.problem,
                vary,
                folder,
                workers=options.workers,
                scheduler=options.scheduler,
                plot=not options.no_plot,
                progress=progress,
            )
        except KeyboardInterrupt:
            raise StoppedError("the sweep was interrupted. Run it again to go on.") from None
    warn(f"design {row['design']}: {row['message']}" for row in rows if row["message"])
    if not options.quiet:
        names = ("design", *vary, "status", "value", "bars")
        print(aligned({name: [row[name] for row in rows] for name in names}))
        pictures = "" if options.no_plot else ", trade-off.png, layouts.png"
        print(
            f"wrote sweep.csv{pictures} in {folder}"
            + f"; skipped {counts[0]} finished" * bool(counts[0])
        )
    return 0
