"""Files that the browser fetches from this server, once, instead of getting them at every rerun.

Streamlit serves the folder of any declared component, from wherever the app is installed.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

from streamlit.components.v1 import declare_component

from wildfire.core import folders
from wildfire.ui.runtime.browser_state import keep_newest

_KEPT_FILES = 200


def folder_url(name: str, folder: Path) -> str:
    """The address of a folder, relative to any page."""
    return f"component/{declare_component(name, path=folder).name}"


def as_json(content: Any) -> bytes:
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()


def file_url(content: bytes, suffix: str = ".json") -> str:
    """The address of some content. It is named by its hash, so browsers may cache it for good."""
    folder = folders.user_cache("served")
    path = folder / f"{hashlib.sha256(content).hexdigest()[:32]}{suffix}"
    if path.exists() and path.read_bytes() == content:
        path.touch()
    else:
        folders.write_atomically(path, content)
        keep_newest(folder, _KEPT_FILES)
    return f"{folder_url('data', folder)}/{path.name}"
