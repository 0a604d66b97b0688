"""Finished stages, kept in memory and on disk under a hash of their own inputs."""

import contextlib
import hashlib
import os
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pydantic_core

from wildfire.core import folders, limits
from wildfire.core.errors import InputError

T = TypeVar("T")

# The files of the same name that belong to a map file, by its suffix.
COMPANIONS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".asc": (".prj",), ".lcp": (".prj",)}
MEMORY_ENTRIES = 48
DISK_ENTRIES, DISK_BYTES = 1_000, 2 * 2**30
_SHOWS_RESULTS = ("ui", "report", "commands", "_app")  # no stage depends on these
_SEAL_BYTES = hashlib.sha256().digest_size
_ABSENT = object()

_memory: OrderedDict[Path, Any] = OrderedDict()
_memory_lock = threading.Lock()


def cached(
    stage: str,
    inputs: object,
    compute: Callable[[], T],
    keep: Callable[[T], bool] = lambda _value: True,
) -> T:
    """`compute()`, or its earlier value for the same `inputs` if `keep` accepted that value."""
    path = folders.user_cache("stages") / f"{stage}-{fingerprint([_release(), inputs])}.pickle"
    with _memory_lock:
        if path in _memory:
            _memory.move_to_end(path)
            return _memory[path]
    value = _stored(path)
    if value is _ABSENT:
        value = compute()
        if not keep(value):
            return value
        with contextlib.suppress(OSError, InputError):  # a full disk costs time, not the answer
            content = pickle.dumps(value)
            folders.write_atomically(path, _seal(path, content) + content)
            _trim(path.parent)
    with _memory_lock:
        _memory[path] = value
        while len(_memory) > MEMORY_ENTRIES:
            _memory.popitem(last=False)
    return value


def _stored(path: Path) -> Any:
    """A stage from the disk, unless it is missing or any bit of it has changed."""
    try:
        sealed = path.read_bytes()
    except OSError:
        return _ABSENT
    seal, content = sealed[:_SEAL_BYTES], sealed[_SEAL_BYTES:]
    if seal != _seal(path, content):
        return _ABSENT
    with contextlib.suppress(OSError):
        path.touch()
    try:
        return pickle.loads(content)
    except Exception:  # a library's upgrade can leave a sound file that it cannot load
        return _ABSENT


def _seal(path: Path, content: bytes) -> bytes:
    """It covers the file's name too, so that one stage cannot pass for another."""
    return hashlib.sha256(path.name.encode() + content).digest()


def cached_steps(
    stage: str, inputs: object, steps: Callable[[], Iterator[T]], keep: Callable[[T], bool]
) -> Iterator[T]:
    """Each of `steps()` as it comes, or only the earlier step that `keep` accepted."""

    def absent() -> Any:
        return None

    last = cached(stage, inputs, absent, keep=lambda _value: False)
    if last is not None:
        yield last
        return
    for step in steps():
        yield cached(stage, inputs, lambda step=step: step, keep)  # type: ignore[misc]


def fingerprint(value: object) -> str:
    """A hash of settings, dataclasses and arrays that is the same in every process."""
    return hashlib.sha256(pydantic_core.to_json(value, fallback=_array_hash)).hexdigest()[:32]


def _array_hash(array: np.ndarray) -> str:
    return f"{array.shape} {array.dtype} {hashlib.sha256(array.tobytes()).hexdigest()}"


def file_parts(path: Path) -> list[Path]:
    """The files that make up an input: itself, and a map file's companions."""
    if path.is_dir():
        return sorted(part for part in path.iterdir() if part.is_file())
    if not path.is_file():
        raise InputError(f"{path}: there is no such file.")
    if path.suffix.lower() not in COMPANIONS:
        return [path]
    parts = path.parent.iterdir()
    return sorted(part for part in parts if part == path or is_companion(part.name, path.name))


def is_companion(name: str, of: str) -> bool:
    part, main = Path(name.lower()), Path(of.lower())
    return part.stem == main.stem and part.suffix in COMPANIONS.get(main.suffix, ())


def file_key(path: Path | None) -> list[tuple[str, str]]:
    """The names and content hashes of an input's files, so that an edited file is read again."""
    try:
        parts = [(part, part.stat()) for part in file_parts(path)] if path else []
        return [(part.name, _digest(part, stat.st_size, stat.st_mtime_ns)) for part, stat in parts]
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None


@lru_cache(maxsize=256)
def _digest(path: Path, size: int, _modified: int) -> str:
    limits.require_at_most(size / 2**20, limits.FILE_BYTES / 2**20, "MB", path.name)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _release() -> str:
    """Changes with the code and the bundled data, so that an upgrade never meets old stages."""
    package = Path(__file__).parents[1]
    layers = [folder for folder in package.iterdir() if folder.name not in _SHOWS_RESULTS]
    files = [file for layer in layers for file in layer.glob("**/*.py")]
    stats = [file.stat() for file in sorted([*files, *folders.BUNDLED.rglob("*")])]
    return fingerprint([(stat.st_size, stat.st_mtime_ns) for stat in stats])


def _trim(folder: Path) -> None:
    """Delete the stages that were used longest ago until the rest fit."""
    with os.scandir(folder) as listing:
        entries = [(file.stat(), file.path) for file in listing if file.name.endswith(".pickle")]
    total = 0
    for count, (stat, file) in enumerate(sorted(entries, key=lambda entry: -entry[0].st_mtime)):
        total += stat.st_size
        if count >= DISK_ENTRIES or total > DISK_BYTES:
            Path(file).unlink(missing_ok=True)
