"""From whatever ends a command to its message and exit code."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from trussopt.base.errors import TrussoptError
from trussopt.base.formatting import printable

from .console import warn

INTERRUPTED, UNREAD = 130, 141


@contextmanager
def reported() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:  # whoever read the summary has left, as `head` does
        if error.errno != errno.EPIPE and (os.name, error.errno) != ("nt", errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(UNREAD) from None
    except TrussoptError as error:
        warn(error.warnings)
        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        raise typer.Exit(error.exit_code) from None
    except MemoryError:
        print("error: out of memory. Use a coarser grid or fewer load cases.", file=sys.stderr)
        raise typer.Exit(TrussoptError.exit_code) from None
    except KeyboardInterrupt:
        print("\ninterrupted; earlier output is as it was", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
