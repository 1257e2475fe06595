"""The `trussopt` command: parse, call, show."""

import io
import sys
from collections.abc import Sequence

from trussopt.base import start_up


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit code."""
    if arguments is None:
        start_up.prepare()
    from .commands import app

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # any title prints in any console
    try:
        app(arguments, prog_name="trussopt")
    except SystemExit as ended:
        return int(ended.code or 0)
    return 0
