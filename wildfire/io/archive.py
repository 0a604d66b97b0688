"""Zip archives, unpacked within the limits and never outside their folder."""

import io
import re
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.text import is_gzip, quoted, read_bytes, unpacked_name

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)
_CHUNK_BYTES = 2**20
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def is_zip(content: bytes) -> bool:
    return content[:4] in (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def open_zip(
    content: bytes, where: str, limit_bytes: int | None = None
) -> Iterator[zipfile.ZipFile]:
    """An archive whose members are safe to read. Damage found on the way is an InputError."""
    # Counted in the bytes, because listing millions of members is itself slow.
    limits.require_at_most(content.count(b"PK\x01\x02"), limits.ARCHIVE_MEMBERS, "files", where)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never returns more of a member than its declared size.
            size = sum(member.file_size for member in archive.infolist())
            limit = limit_bytes or limits.UNPACKED_BYTES
            limits.require_at_most(size, limit, "bytes when unpacked", where)
            for member in archive.infolist():
                _require_plain(member, where)
            yield archive
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{where}: the archive is damaged or incomplete. Zip or download it again."
        ) from None


def unzip(content: bytes, folder: Path, where: str) -> list[Path]:
    """Unpack into an empty folder and list the files, without what macOS adds to archives."""
    files = []
    with open_zip(content, where) as archive:
        for member in archive.infolist():
            name = _name(member)
            if member.is_dir() or "__MACOSX" in name.parts or name.name[:1] in ("", "."):
                continue
            target = folder.joinpath(*name.parts)
            target.parent.mkdir(parents=True, exist_ok=True)
            with archive.open(member) as source, target.open("wb") as file:
                while chunk := source.read(_CHUNK_BYTES):
                    file.write(chunk)
            files.append(target)
    return sorted(set(files))


@contextmanager
def unpacked(path: Path) -> Iterator[list[Path]]:
    """The files in an archive, for as long as the block runs; or the file itself if it is none."""
    is_archive = is_zip(read_bytes(path, 4))
    if not (is_archive or is_gzip(path)):
        yield [path]
        return
    with tempfile.TemporaryDirectory(prefix="wildfire-") as folder:
        if is_archive:
            yield unzip(read_bytes(path), Path(folder), path.name)
        else:
            inner = Path(folder, unpacked_name(path))
            inner.write_bytes(read_bytes(path))
            yield [inner]


def _name(member: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(member.filename.replace("\\", "/"))


def _require_plain(member: zipfile.ZipInfo, where: str) -> None:
    name = _name(member)
    # Windows reads "C:x" as a drive, ".. " as "..", and "NUL" as a device.
    escapes = name.is_absolute() or any(
        ":" in part or re.fullmatch(r"[. ]+", part) or _DEVICE.fullmatch(part)
        for part in name.parts
    )
    if escapes or stat.S_ISLNK(member.external_attr >> 16):
        raise InputError(
            f"{where}: {quoted(member.filename)} is a link or points outside the archive. "
            "Zip the files themselves."
        )
    if member.flag_bits & 1:
        raise InputError(f"{where}: the archive has a password. Zip it again without one.")
    # The other methods expand a whole block in memory before its size can be checked.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{where}: an unusual compression method. Save it as an ordinary zip.")
