"""What the commands share: the progress line, warnings, and the output folder."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..watch import Progress

_LINE = 70


def out_folder(options: Namespace) -> Path:
    return Path(options.out or f"{options.problem.stem}-out")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


@contextmanager
def progress_line(quiet: bool) -> Iterator[Callable[[Progress], None] | None]:
    """One line on a terminal, rewritten at each step and wiped at the end."""
    if quiet or not sys.stderr.isatty():
        yield None
        return

    def show(now: Progress) -> None:
        text = (
            f"step {now.step:3}   gap {now.gap:7.1e}   {now.working_bars:,} working bars   "
            f"{now.seconds:.1f} s"
        )
        print(f"\r{text:<{_LINE}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(f"\r{'':<{_LINE}}\r", end="", file=sys.stderr, flush=True)
