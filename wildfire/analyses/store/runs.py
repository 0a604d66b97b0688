"""Named runs in the user's data folder.

A run is a zip of `run.json` (format, name, time of saving) and `result.json.gz`. Its file name is
random, so any name is safe and no save can replace another run.
"""

import io
import json
import secrets
import threading
import zipfile
import zlib
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from wildfire.analyses.store.result_file import dump_result, load_result
from wildfire.core import folders, limits
from wildfire.core.errors import InputError
from wildfire.model.findings import Findings

FORMAT = 1
NAME_LENGTH = limits.NAME_LENGTH
_LABEL, _RESULT = "run.json", "result.json.gz"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError)

_naming = threading.Lock()


@dataclass(frozen=True)
class Run:
    path: Path
    name: str
    saved: datetime


def saved_runs() -> tuple[list[Run], dict[Path, str]]:
    """The runs, newest first, and what is wrong with each file that cannot be opened."""
    runs, problems = [], {}
    for path in sorted(folders.user_data("runs").glob("*.run")):
        try:
            runs.append(_read(path)[0])
        except InputError as error:
            problems[path] = str(error)
    return sorted(runs, key=lambda run: run.saved, reverse=True), problems


def save_run(name: str, result: Findings) -> Run:
    """Save under `name`, or under "name (2)" and so on if that is taken."""
    content = dump_result(result)
    path = folders.user_data("runs") / f"{secrets.token_hex(8)}.run"
    with _naming:
        return _write(Run(path, _free_name(name, path), datetime.now(UTC)), content)


def open_run(run: Run) -> Findings:
    return load_result(_read(run.path)[1], f"The run “{run.name}”")


def write_run(path: Path, result: Findings) -> Path:
    """A run under its study's name, in a file of the caller's choosing.

    It replaces an earlier saved run, but no other file.
    """
    with folders.writing_to(path.parent):
        is_empty = not path.exists() or (path.is_file() and path.stat().st_size == 0)
    if not (is_empty or _is_run(path)):
        raise InputError(f"{path} is not a saved run, so it was not replaced. Give another name.")
    return _write(Run(path, result.study.name, datetime.now(UTC)), dump_result(result)).path


def _is_run(path: Path) -> bool:
    try:
        _read(path)
    except InputError:
        return False
    return True


def read_run(path: Path) -> Findings:
    return load_result(_read(path)[1], path.name)


def rename_run(run: Run, name: str) -> Run:
    with _naming:
        return _write(replace(run, name=_free_name(name, run.path)), _read(run.path)[1])


def delete_run(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path.name}: it cannot be deleted ({error.strerror}).") from None


def _free_name(wanted: str, own: Path) -> str:
    name = " ".join(wanted.split())
    if not name:
        raise InputError("A run needs a name.")
    limits.require_at_most(len(name), NAME_LENGTH, "characters", "The run's name")
    taken = {run.name.casefold() for run in saved_runs()[0] if run.path != own}
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(free for free in names if free.casefold() not in taken)


def _write(run: Run, result: bytes) -> Run:
    label = {"format": FORMAT, "name": run.name, "saved": run.saved.isoformat()}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as bundle:
        bundle.writestr(_LABEL, json.dumps(label))
        bundle.writestr(_RESULT, result)
    folders.write_atomically(run.path, content.getvalue())
    return run


def _read(path: Path) -> tuple[Run, bytes]:
    try:
        with zipfile.ZipFile(path) as bundle:
            label = json.loads(bundle.read(_LABEL))
            if (version := label["format"]) <= FORMAT:
                saved = datetime.fromisoformat(label["saved"]).astimezone(UTC)
                return Run(path, str(label["name"]), saved), bundle.read(_RESULT)
    except OSError as error:
        raise InputError(f"{path.name}: it cannot be read ({error.strerror}).") from None
    except _DAMAGE:
        raise InputError(f"{path.name}: the file is damaged, or is not a saved run.") from None
    raise InputError(
        f"{path.name}: saved in format {version}, but this release reads up to {FORMAT}. "
        "Upgrade Adversarial Wildfire."
    )
