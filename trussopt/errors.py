"""The errors a user can cause. Each message names the place, the cause and the fix."""


class TrussoptError(Exception):
    """Base of the errors that trussopt raises on purpose."""

    exit_code = 2


class InputError(TrussoptError):
    """A file, key or argument is wrong."""


class InfeasibleError(TrussoptError):
    """No truss on this ground structure can carry the loads within the limits."""

    exit_code = 3
