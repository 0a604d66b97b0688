"""What every client gives: a request for one study, and its answer."""

import csv
import io
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.web import Web
from wildfire.model.study import ReadOptions

T = TypeVar("T")


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes = field(repr=False)
    credit: Credit


@dataclass(frozen=True)
class Answer:
    files: dict[str, Download]  # by role in a study's `files`
    missing: tuple[str, ...] = ()  # optional files that did not come; they are asked for next time


@dataclass(frozen=True)
class Request:
    key: str  # names the latest answer in the cache
    send: Callable[[Web], Answer]
    changes: bool = False  # the answer may be newer tomorrow, so it is always fetched


def read_reply(reader: Callable[[Path, ReadOptions], T], name: str, content: bytes) -> T:
    """Read a reply as a user's file of that name would be read."""
    with tempfile.TemporaryDirectory(prefix="wildfire-") as folder:
        Path(folder, name).write_bytes(content)
        return reader(Path(folder, name), ReadOptions())


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    table = io.StringIO()
    csv.writer(table).writerows([header, *rows])
    return table.getvalue().encode()
