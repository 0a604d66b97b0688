"""Uploaded files, kept in the user's folder because studies and saved runs refer to them."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from wildfire.core import limits
from wildfire.core.folders import user_data, write_atomically


def keep_upload(name: str, content: bytes) -> Path:
    return keep_uploads({name: content})[0]


def keep_uploads(files: Mapping[str, bytes]) -> list[Path]:
    """Side by side, as a shapefile's parts must be, in a folder named after their content."""
    digest = hashlib.sha256()
    for name, content in sorted(files.items()):
        limits.require_at_most(len(content), limits.FILE_BYTES, "bytes", safe_name(name))
        digest.update(safe_name(name).encode() + hashlib.sha256(content).digest())
    paths = [user_data("uploads") / digest.hexdigest()[:32] / safe_name(name) for name in files]
    for path, content in zip(paths, files.values(), strict=True):
        if not _holds(path, content):
            write_atomically(path, content)
    return paths


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def safe_name(name: str) -> str:
    """The last part of a name, without what a file system would refuse or act on."""
    last = re.sub(r"[^\w .()+,=-]", "_", re.split(r"[/\\]", name)[-1]).strip(". ")
    stem, dot, suffix = last.rpartition(".") if "." in last else (last, "", "")
    return (stem[:60] or "upload") + dot + suffix[:10]
