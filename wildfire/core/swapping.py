"""Replace several files of a folder so that it never holds a mixture of old and new.

No system renames many files in one step, but Linux and macOS can exchange two folders in one. So a
finished copy, made of hard links, stands in while the folder itself is brought up to date. A
process that is killed at any moment then leaves all of the old files or all of the new.

Where that cannot be done, the old files leave before the new ones arrive. A kill in those few
milliseconds leaves part of one edition, and the next write completes it.
"""

import contextlib
import ctypes
import errno
import glob
import os
import shutil
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path

from wildfire.core import folders

_WORK = ".wildfire-writing"
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, and RENAME_SWAP on macOS
_FROM_WORKING_FOLDER = -100  # AT_FDCWD


def replace_together(folder: Path, files: Mapping[str, bytes], removed: Collection[str]) -> None:
    """Write `files` and delete `removed`. After an error, the folder is as it was."""
    folder = folder.resolve()
    shutil.rmtree(folder / _WORK, ignore_errors=True)  # of a write that was killed
    try:
        for part in ("new", "old"):
            (folder / _WORK / part).mkdir(parents=True)
        for name, content in files.items():
            folders.write_durably(folder / _WORK / "new" / name, content)
        with _out_of_sight(folder, files, removed) as hidden:
            _move_in(hidden, list(files), removed)
    finally:
        shutil.rmtree(folder / _WORK, ignore_errors=True)


def clear_abandoned(folder: Path, is_spare: Callable[[Path], bool]) -> None:
    """Remove the hidden copies that killed writes left beside a folder, but for unique files."""
    folder = folder.resolve()
    with contextlib.suppress(OSError):
        for copy in folder.parent.glob(f".{glob.escape(folder.name)}{_WORK}-*"):
            shutil.rmtree(copy / _WORK, ignore_errors=True)
            _remove([entry for entry in copy.iterdir() if is_spare(entry)], copy)


def _move_in(folder: Path, names: list[str], removed: Collection[str]) -> None:
    """The first name, which is the file that people open, leaves first and arrives last."""
    work = folder / _WORK
    leaving = [name for name in (*names, *removed) if (folder / name).exists()]
    moves = [(folder / name, work / "old" / name) for name in leaving]
    moves += [(work / "new" / name, folder / name) for name in reversed(names)]
    with contextlib.ExitStack() as undo:
        for source, target in moves:
            folders.move(source, target)
            undo.callback(folders.move, target, source)
        undo.pop_all()


@contextlib.contextmanager
def _out_of_sight(folder: Path, names: Collection[str], removed: Collection[str]) -> Iterator[Path]:
    """Where the folder is while its finished copy stands in for it, if one can.

    The folder itself returns afterwards, since shells, servers and mounts hold on to it.
    """
    aside = folder.parent / f".{folder.name}{_WORK}-{os.getpid()}"
    linked: list[Path] = []
    try:
        new = [folder / _WORK / "new" / name for name in names]
        going = {*names, *removed, _WORK}
        staying = [entry for entry in folder.iterdir() if entry.name not in going]
        aside.mkdir()
        shutil.copymode(folder, aside)
        for source in (*staying, *new):  # so the copy has its record before any new file
            os.link(source, aside / source.name, follow_symlinks=False)  # refused for a subfolder
            linked.append(aside / source.name)
        _exchange(folder, aside)
    except (OSError, NotImplementedError):
        _remove(linked, aside)
        stands_in = False
    else:
        stands_in = True
    try:
        yield aside if stands_in else folder
    finally:
        if stands_in:
            _exchange(folder, aside)
            _remove(linked, aside)


def _remove(links: list[Path], copy: Path) -> None:
    with contextlib.suppress(OSError):
        for link in reversed(links):
            link.unlink()
        copy.rmdir()


def _exchange(first: Path, second: Path) -> None:
    one, other = os.fsencode(first), os.fsencode(second)
    system = None if sys.platform == "win32" else ctypes.CDLL(None, use_errno=True)
    if rename := getattr(system, "renameat2", None):
        failed = rename(_FROM_WORKING_FOLDER, one, _FROM_WORKING_FOLDER, other, _EXCHANGE)
    elif rename := getattr(system, "renamex_np", None):
        failed = rename(one, other, _EXCHANGE)
    else:
        raise OSError(errno.ENOTSUP, "folders cannot be exchanged")
    if failed:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
