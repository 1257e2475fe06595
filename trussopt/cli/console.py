"""What the commands share: the progress line, warnings, and the output folder."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..phrases import printable

_LINE = 70


def out_folder(options: Namespace) -> Path:
    return Path(options.out or f"{options.problem.stem}-out")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {printable(warning)}", file=sys.stderr)


@contextmanager
def progress_line(quiet: bool) -> Iterator[Callable[[str], None]]:
    """One line on a terminal, rewritten at each call and wiped at the end."""
    if quiet or not sys.stderr.isatty():
        yield lambda text: None
        return

    def show(text: str) -> None:
        print(f"\r{text:<{_LINE}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(f"\r{'':<{_LINE}}\r", end="", file=sys.stderr, flush=True)
