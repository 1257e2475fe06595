"""What the commands share: the progress display, warnings, and the output folder."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from trussopt.base.formatting import printable

# In a pipe, progress is a plain line this many seconds apart, so a short run prints none.
_SECONDS_APART = 5.0


def out_folder(problem: Path, out: Path | None) -> Path:
    return out or Path(f"{problem.stem}-out")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)


@contextmanager
def progress_display(quiet: bool) -> Iterator[Callable[[str], None]]:
    """On standard error: live on a terminal, and wiped at the end; otherwise plain lines."""
    if quiet:
        yield lambda text: None
    elif not sys.stderr.isatty():
        yield _PlainLines()
    else:
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (
            SpinnerColumn(),
            TextColumn("{task.description}", markup=False),
            TimeElapsedColumn(),
        )
        with Progress(*columns, console=Console(stderr=True), transient=True) as live:
            task = live.add_task("setting up", total=None)
            yield lambda text: live.update(task, description=text)


class _PlainLines:
    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, text: str) -> None:
        if time.monotonic() - self._last >= _SECONDS_APART:
            self._last = time.monotonic()
            print(f"progress: {text}", file=sys.stderr, flush=True)


def warn_of_missing_characters(*texts: str) -> None:
    if not "".join(texts).isascii():
        from trussopt.post.plots.figure import missing_characters

        if missing := missing_characters("".join(texts)):
            fix = "Name a font that has them as font.family in your matplotlibrc."
            warn([f"the pictures' font lacks {missing[:20]}, which show as boxes. {fix}"])
