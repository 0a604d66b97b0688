"""Bytes and text from a user's file, however their editor saved it."""

import codecs
import gzip
import json
import re
import unicodedata
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from wildfire.core import limits
from wildfire.core.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP_MARK = b"\x1f\x8b\x08"
_WESTERN = "cp1252"
_SAMPLE_BYTES = 100_000
_UNPRINTABLE = re.compile(r"\x1b\[[0-9;]*m|[\0-\x08\x0e-\x1b\x7f\u200b\ufeff\ud800-\udfff]")


@dataclass(frozen=True)
class Decoded:
    text: str  # every line ends in "\n"
    notes: tuple[str, ...]  # on the encoding, if neither the file nor the user named it


def require_file(path: Path) -> None:
    """Refuse what is missing, not an ordinary file, unreadable or past the size limit."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file inside it.")
        if not path.is_file():
            raise InputError(f"{path}: no such file. Check the name and the folder.")
        with path.open("rb"):
            size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    limits.require_at_most(size, limits.FILE_BYTES, "bytes", path.name)


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The whole file, or its first `count` bytes. A gzipped file gives what it holds."""
    require_file(path)
    with path.open("rb") as file:
        if not is_gzip(path):
            return file.read(count)
        try:
            content = gzip.GzipFile(fileobj=file).read(
                limits.FILE_BYTES + 1 if count < 0 else count
            )
        except (OSError, EOFError, zlib.error):
            raise InputError(
                f"{path.name}: the gzipped file is damaged or cut short. Download it again."
            ) from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(
            f"{path.name}: when unpacked it is past the limit of {limits.FILE_BYTES:,} bytes."
        )
    return content


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP_MARK)) == _GZIP_MARK


def unpacked_name(path: Path) -> PurePath:
    """The file's name without `.gz`."""
    return PurePath(re.sub(r"(?i)(?<=.)\.gz(ip)?$", "", path.name))


def read_text(path: Path, encoding: str | None = None) -> str:
    """The file's text. `encoding` is used only where the bytes are not plainly Unicode."""
    return decode(read_bytes(path), path.name, encoding).text


def decode(content: bytes, where: str, encoding: str | None = None) -> Decoded:
    stated = _unicode_encoding(content) or encoding
    chosen = stated or _code_page(content)
    try:
        text = content.decode(chosen, errors="strict" if stated else "replace")
    except LookupError:
        raise InputError(
            f"{where}: `read.encoding` is {chosen!r}, which is not a known encoding. "
            'Try "cp1252" or "utf-8".'
        ) from None
    except ValueError:
        raise InputError(f"{where}: not valid {chosen} text. Save it again as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if text.count("\0", 0, 2000) > len(text[:2000]) / 20:
        raise InputError(f"{where}: not a text file. Check that it is the file you meant.")
    text = text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```"):  # pasted from a chat or a README
        text = re.sub(r"(?m)^```.*$", "", text)
    note = f"Not valid UTF-8, and read as {chosen}. If names look wrong, set `encoding`."
    return Decoded(text, () if stated else (note,))


def plain(text: str) -> str:
    """One line of ordinary characters: no control codes, odd spaces or full-width digits."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return " ".join(unicodedata.normalize("NFKC", _UNPRINTABLE.sub("", text)).split())


def parse_json(text: str, where: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{where}, line {error.lineno}: not valid JSON ({error.msg.lower()}). "
            "Correct that line, or if the file is cut short, export or download it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{where}: the JSON is nested too deeply or has a huge number.") from None


def quoted(value: object) -> str:
    """A value from a file, short and printable enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Sequence[object], most: int = 10) -> str:
    """The first few of a list, for a message."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(str(item) for item in items[:most]) + more


def describe_box(box: Sequence[float]) -> str:
    west, south, east, north = box
    return f"latitude {south:.2f} to {north:.2f}, longitude {west:.2f} to {east:.2f}"


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > 0.7 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.7 * len(even) and 0 not in odd:
        return "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Detectors often misjudge a few accents, so they are asked only about other scripts."""
    sample = content[:_SAMPLE_BYTES]
    letters = re.findall(r"[^\0-\x7f]", sample.decode("utf-8", errors="replace"))
    if letters.count("\ufffd") < len(letters) / 3:  # UTF-8 with a few stray bytes
        return "utf-8"
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best else _WESTERN
