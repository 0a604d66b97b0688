"""What a file leaves open, as a question that one reading option answers."""

from collections.abc import Iterable

from wildfire.core.errors import InputError


class Ambiguity(InputError):
    """`key` is the field of `ReadOptions` that settles it; `choices` are likely answers."""

    cause: str
    key: str
    choices: tuple[str, ...]


def ask(cause: str, key: str, choices: Iterable[str] = ()) -> Ambiguity:
    """The error to raise. `cause` is a sentence that names the file, the line and the value."""
    likely = tuple(choices)
    shown = ", ".join(f'"{choice}"' for choice in likely[:12]) + (", …" if likely[12:] else "")
    error = Ambiguity(
        f"{cause} Set `{key}`{f' ({shown})' if shown else ''} under [read] in the study file, "
        f"with `wildfire inspect --{key.replace('_', '-')}`, or on the Data page."
    )
    error.cause, error.key, error.choices = cause, key, likely
    return error
