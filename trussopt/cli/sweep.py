"""`trussopt sweep`."""

from pathlib import Path

from trussopt.api.sweeps.sweeping import sweep
from trussopt.api.sweeps.variations import parse_variation
from trussopt.base.errors import InputError, StoppedError
from trussopt.post.text.columns import aligned

from .console import progress_display, warn


def run(
    problem: Path,
    variations: list[str],
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    no_plot: bool,
    quiet: bool,
) -> None:
    vary = dict(map(parse_variation, variations))
    if len(vary) < len(variations):
        raise InputError("--vary: a key is given twice. List all its values in one --vary.")
    folder, counts = out or Path(f"{problem.stem}-sweep"), []
    with progress_display(quiet) as show:

        def progress(done: int, total: int) -> None:
            counts.append(done)
            show(f"{done:,} of {total:,} designs finished")

        try:
            rows = sweep(
                problem,
                vary,
                folder,
                workers=workers,
                scheduler=scheduler,
                plot=not no_plot,
                progress=progress,
            )
        except KeyboardInterrupt:
            raise StoppedError("the sweep was interrupted. Run it again to go on.") from None
    warn(f"design {row['design']}: {row['message']}" for row in rows if row["message"])
    if not quiet:
        names = ("design", *vary, "status", "value", "bars")
        print(aligned({name: [row[name] for row in rows] for name in names}))
        pictures = "" if no_plot else ", trade-off.png, layouts.png"
        print(
            f"wrote sweep.csv{pictures} in {folder}"
            + f"; skipped {counts[0]} finished" * bool(counts[0])
        )
