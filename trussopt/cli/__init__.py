"""The `trussopt` command: parse, call, print."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import TrussoptError
from ..phrases import printable
from .parser import build_parser

INTERRUPTED, UNREAD = 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # any title prints in any console
    options = build_parser().parse_args(arguments)
    try:
        code: int = import_module(f".{options.command}", __name__).run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # whoever read the summary has left, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return UNREAD
    except TrussoptError as error:
        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        return error.exit_code
    except MemoryError:
        print("error: out of memory. Use a coarser grid or fewer load cases.", file=sys.stderr)
        return TrussoptError.exit_code
    except KeyboardInterrupt:
        print("\ninterrupted; earlier output is as it was", file=sys.stderr)
        return INTERRUPTED
    return code
