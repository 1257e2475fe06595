"""The errors a user can cause. Each message names the place, the cause and the fix."""

from typing import Self

_MOST = 20


class TrussoptError(Exception):
    """Base of the errors that trussopt raises on purpose."""

    exit_code = 2


class InputError(TrussoptError):
    """A file, key or argument is wrong."""

    @classmethod
    def of(cls, findings: list[str]) -> Self:
        """One finding a line."""
        more = [f"... and {len(findings) - _MOST:,} more."] if len(findings) > _MOST else []
        return cls("\n".join(findings[:_MOST] + more))


class InfeasibleError(TrussoptError):
    """No truss on this ground structure can carry the loads within the limits."""

    exit_code = 3


class StoppedError(TrussoptError):
    """The design ended early, before it had any truss that carries the loads within the limits."""

    exit_code = 4
