"""The errors that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file or setting, the cause and the fix."""


class SolverError(RuntimeError):
    """A solver ended with neither a proof nor a time-out."""
