"""Where the app's own files are, where users' files go, and how they are written."""

import os
import secrets
import time
from pathlib import Path

import platformdirs

_SYSTEM = platformdirs.PlatformDirs("adversarial-wildfire", appauthor=False)
_PACKAGE = Path(__file__).resolve().parents[1]
_REPLACE_WAITS_S = (0.02, 0.1, 0.3, 1.0)

# A wheel carries the app inside the package; a checkout has it beside the package.
APP = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
BUNDLED = APP / "data"


def user_data(name: str) -> Path:
    """A folder of things to keep: `runs`, `uploads`, `downloads` or `atlases`."""
    return _made(os.environ.get("WILDFIRE_HOME") or _SYSTEM.user_data_dir, name)


def user_cache(name: str) -> Path:
    """A folder of things that can be deleted at any time."""
    home = os.environ.get("WILDFIRE_HOME")
    return _made(Path(home, "cache") if home else _SYSTEM.user_cache_dir, name)


def _made(root: str | Path, name: str) -> Path:
    folder = Path(root, name).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def write_atomically(path: Path, content: bytes) -> None:
    """Leave either the old file or the whole new one, whenever the process dies."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # A sibling: on Windows, a file keeps the owner-only access of a temporary folder that it left.
    draft = path.with_name(f".writing-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _replace(draft: Path, path: Path) -> None:
    """Windows refuses while a reader or a virus scanner has the old file open."""
    for wait_s in _REPLACE_WAITS_S:
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    draft.replace(path)
