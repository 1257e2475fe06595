"""The errors a user can cause. Each message names the place, the cause and the fix."""

from collections.abc import Sequence
from typing import NamedTuple, Self

_MOST = 20

Key = tuple[str | int, ...]
"""The path to a key of a problem, such as ("load_cases", 0, "name")."""


class Diagnostic(NamedTuple):
    """What is wrong with a key, and the fix."""

    key: Key
    text: str


class TrussoptError(Exception):
    """Base of the errors that trussopt raises on purpose."""

    exit_code = 2
    warnings: tuple[str, ...] = ()
    """Those that came before it, which may explain it."""
    diagnostics: tuple[Diagnostic, ...] = ()
    """Its findings, each with the path to its `key` and a `text` that names no file or line."""
    _diagnostic: Diagnostic | None = None

    @classmethod
    def at(cls, key: Key, text: str) -> Self:
        """From a layer that knows no files: `Source.locating` adds the file and the line."""
        error = cls(text)
        error._diagnostic = Diagnostic(key, text)
        error.diagnostics = (error._diagnostic,)
        return error

    def findings(self) -> tuple[Diagnostic, ...]:
        """The diagnostics; or, if no key is at fault, each line of the message."""
        return self.diagnostics or tuple(Diagnostic((), line) for line in str(self).splitlines())


class InputError(TrussoptError):
    """A file, key or argument is wrong."""

    @classmethod
    def of(cls, findings: list[str]) -> Self:
        """One finding a line."""
        more = [f"... and {len(findings) - _MOST:,} more."] if len(findings) > _MOST else []
        return cls("\n".join(findings[:_MOST] + more))

    @classmethod
    def joined(cls, errors: Sequence["InputError"]) -> Self:
        error = cls.of([str(each) for each in errors])
        error.diagnostics = tuple(d for each in errors for d in each.findings())
        return error


class InfeasibleError(TrussoptError):
    """No truss on this ground structure can carry the loads within the limits."""

    exit_code = 3


FAILED_CHECKS = 5
"""The exit code of a design that was written, and fails a check."""


class StoppedError(TrussoptError):
    """The design ended early, before it had any truss that carries the loads within the limits."""

    exit_code = 4

    @classmethod
    def without_truss(cls, ending: str) -> Self:
        return cls(
            f"the design ended ({ending}) before it had a truss within the limits, so nothing is "
            "written. Give it more time, or looser limits."
        )
