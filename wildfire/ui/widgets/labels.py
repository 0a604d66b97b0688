"""Messages name a study's keys as a study file does. The dashboard names them as controls do."""

import re

from wildfire.model import keys
from wildfire.model.study import Study

_QUOTED = re.compile(r"(?P<owner>study's |study: |its )?`(?P<name>[\w.]+)`")


def for_controls(message: str) -> str:
    """A bare word such as `hours` could be a file's column, unless the message says otherwise."""
    if ".toml" in message:  # its reader has a study file to mend
        return message

    def labelled(found: re.Match[str]) -> str:
        path = _path(found["name"])
        if path is None or (found["name"].isalpha() and not found["owner"]):
            return found[0]
        return (found["owner"] or "") + keys.with_labels(Study, f"`{path}`")

    return _QUOTED.sub(labelled, message)


def _path(name: str) -> str | None:
    """The key that holds `name`. Readers leave `read.` off their options."""
    paths = (one.path for one in keys.declared(Study))
    holding = (
        path for path in paths if f"{name}.".startswith(f"{path}.") or path == f"read.{name}"
    )
    return next(holding, None)
