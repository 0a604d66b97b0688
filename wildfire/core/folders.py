"""Where the app's own files are, where users' files go, and how they are written."""

import atexit
import contextlib
import errno
import logging
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from wildfire.core.errors import InputError

_SYSTEM = platformdirs.PlatformDirs("adversarial-wildfire", appauthor=False)
_PACKAGE = Path(__file__).resolve().parents[1]
_REPLACE_WAITS_S = (0.02, 0.1, 0.3, 1.0)
_SPARE_CACHE = "WILDFIRE_SPARE_CACHE"
_OTHER_HOME = "Set WILDFIRE_HOME to a folder that you can write to."

# A wheel carries the app inside the package; a checkout has it beside the package.
APP = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
BUNDLED = APP / "data"


def user_data(name: str) -> Path:
    """A folder of things to keep: `runs`, `uploads`, `downloads` or `atlases`.

    If it cannot be made, it reads as empty, and a write to it is refused with the reason.
    """
    folder = _home() / name
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def user_cache(name: str) -> Path:
    """A folder of things that can be deleted at any time: a temporary one, if it must be."""
    root = _home() / "cache" if os.environ.get("WILDFIRE_HOME") else Path(_SYSTEM.user_cache_dir)
    folder = root / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        require_writable(folder)
    except OSError as error:
        folder = _spare_cache(root, error) / name
        with writing_to(folder):
            folder.mkdir(parents=True, exist_ok=True)
    return folder


def _home() -> Path:
    return Path(os.environ.get("WILDFIRE_HOME") or _SYSTEM.user_data_dir).absolute()


def _spare_cache(root: Path, error: OSError) -> Path:
    """It lasts as long as this process, whose workers find it in their environment."""
    if _SPARE_CACHE not in os.environ:
        logging.getLogger("wildfire").warning(
            "%s cannot be written (%s), so no answer is kept for next time. %s",
            root,
            error.strerror,
            _OTHER_HOME,
        )
        with writing_to(root):
            os.environ[_SPARE_CACHE] = tempfile.mkdtemp(prefix="wildfire-")
        atexit.register(shutil.rmtree, os.environ[_SPARE_CACHE], ignore_errors=True)
    return Path(os.environ[_SPARE_CACHE])


def require_writable(folder: Path) -> None:
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


@contextlib.contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn the system's refusal to write into a sentence that names the folder."""
    try:
        yield
    except OSError as error:
        advice = _OTHER_HOME if folder.absolute().is_relative_to(_home()) else ""
        reason = error.strerror or str(error)
        raise InputError(f"{folder}: cannot write there ({reason}). {advice}".strip()) from None


def write_atomically(path: Path, content: bytes) -> None:
    """Leave either the old file or the whole new one, whenever the process dies."""
    with writing_to(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        # A sibling: on Windows, a file keeps the owner-only access of a temporary folder it left.
        draft = path.with_name(f".writing-{secrets.token_hex(8)}")
        try:
            write_durably(draft, content)
            move(draft, path)
        finally:
            draft.unlink(missing_ok=True)


def write_durably(path: Path, content: bytes) -> None:
    """Make a new file, and wait until it is on the disk."""
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def move(source: Path, target: Path) -> None:
    """Windows refuses while a reader or a virus scanner has the old file open."""
    for wait_s in _REPLACE_WAITS_S:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    source.replace(target)
