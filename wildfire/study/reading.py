"""A file is read once for each content, and says where it came from."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from wildfire.california import bundled
from wildfire.core.cache import cached, file_key
from wildfire.model.sources import Source
from wildfire.model.study import ReadOptions

T = TypeVar("T")


def read_once(reader: Callable[[Path, ReadOptions], T], path: Path, options: ReadOptions) -> T:
    return cached(reader.__name__, [file_key(path), options], lambda: reader(path, options))


def source(kind: str, path: Path | None, content: Any) -> Source:
    if path is None:
        return bundled.SOURCES[kind]
    from wildfire.io.remote.downloads import origin

    source = origin(path) or Source("supplied", path.name)
    return replace(source, notes=(*source.notes, *(content.notes if content else ())))
