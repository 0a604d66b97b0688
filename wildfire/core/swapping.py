"""Replace several files of a folder so that it never holds a mixture of old and new.

No system renames many files in one step, but Linux and macOS can exchange two folders in one. So a
finished copy, made of hard links, stands in while the folder itself is brought up to date. A
process that is killed at any moment then leaves all of the old files or all of the new.

Where that cannot be done, the old files leave before the new ones arrive. A kill in those few
milliseconds leaves part of one edition in sight. The rest is in a hidden folder, for `recover`.
"""

import contextlib
import ctypes
import errno
import glob
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import islice
from pathlib import Path

from wildfire.core import folders

_WORK = ".wildfire-writing"
# Within it. The old files gather in _LEAVING, which is renamed _LEFT once it has them all.
_NEW, _LEAVING, _LEFT = "new", "leaving", "left"
_MOST_LINKED = 2_000  # files and subfolders of the user's, in a copy that stands in
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, and RENAME_SWAP on macOS
_FROM_WORKING_FOLDER = -100  # AT_FDCWD


def replace_together(folder: Path, files: Mapping[str, bytes], removed: Collection[str]) -> None:
    """Write `files` and delete `removed`, in a recovered folder. An error leaves it as it was."""
    folder = folder.resolve()
    (folder / _WORK).mkdir()
    try:
        for part in (_NEW, _LEAVING):
            (folder / _WORK / part).mkdir()
        for name, content in files.items():
            folders.write_durably(folder / _WORK / _NEW / name, content)
        with _out_of_sight(folder, files, removed) as hidden:
            _move_in(hidden, list(files), removed)
    finally:
        _make_whole(folder)


def recover(folder: Path, is_ours: Callable[[Path], bool]) -> None:
    """After a killed write, make the folder whole and clear the hidden copies beside it.

    A file in such a copy goes only if it is ours, or is a second link to one in the folder.
    """
    folder = folder.resolve()
    _make_whole(folder)
    for copy in folder.parent.glob(f".{glob.escape(folder.name)}{_WORK}-*"):
        if not _is_folder(copy):
            continue
        with contextlib.suppress(OSError):
            shutil.rmtree(copy / _WORK, ignore_errors=True)
            for entry in reversed(list(_tree(copy))):  # so the hidden record outlasts its files
                twin = folder / entry.relative_to(copy)
                if _is_folder(entry):
                    _remove_if_empty(entry)
                elif _inode(entry) == _inode(twin) or (entry.parent == copy and is_ours(entry)):
                    entry.unlink()
            _remove_if_empty(copy)


def _make_whole(folder: Path) -> None:
    """Bring the old files back, or the new ones in if all the old had left. Nothing is replaced."""
    work = folder / _WORK
    waiting = work / (_NEW if (work / _LEFT).exists() else _LEAVING)
    if _is_folder(work) and _is_folder(waiting):
        for file in sorted(waiting.iterdir()):
            if not os.path.lexists(folder / file.name):
                folders.move(file, folder / file.name)
    shutil.rmtree(work, ignore_errors=True)


def _move_in(folder: Path, names: list[str], removed: Collection[str]) -> None:
    """The first name, which is the file that people open, leaves first and arrives last."""
    work = folder / _WORK
    leaving = [name for name in (*names, *removed) if (folder / name).exists()]
    moves = [(folder / name, work / _LEAVING / name) for name in leaving]
    moves += [(work / _LEAVING, work / _LEFT)]
    moves += [(work / _NEW / name, folder / name) for name in reversed(names)]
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
    aside = folder.parent / f".{folder.name}{_WORK}-{secrets.token_hex(4)}"
    linked: set[int | None] = set()
    try:
        for source, name in _finished_entries(folder, names, removed):
            if _is_folder(source):
                (aside / name).mkdir()
                shutil.copymode(source, aside / name)
            else:
                os.link(source, aside / name, follow_symlinks=False)
                linked.add(_inode(aside / name))
        _exchange(folder, aside)
    except (OSError, NotImplementedError):
        stands_in = False
    else:
        stands_in = True
    try:
        yield aside if stands_in else folder
    finally:
        if stands_in:
            _exchange(folder, aside)
        _dissolve(aside, linked, folder)


def _finished_entries(
    folder: Path, names: Collection[str], removed: Collection[str]
) -> list[tuple[Path, Path]]:
    """All that the folder will hold, and under what name. Its record comes before any new file."""
    going = {*names, *removed, _WORK}
    staying = list(islice(_tree(folder, without=going), _MOST_LINKED + 1))
    if len(staying) > _MOST_LINKED:
        raise OSError(errno.EMLINK, "too many files to link")
    entries = [(entry, entry.relative_to(folder)) for entry in (folder, *staying)]
    return entries + [(folder / _WORK / _NEW / name, Path(name)) for name in names]


def _dissolve(copy: Path, linked: Collection[int | None], folder: Path) -> None:
    """Remove a copy. Whatever was saved into it while it stood in goes to the folder."""
    with contextlib.suppress(OSError):
        for entry in reversed(list(_tree(copy))):
            if _is_folder(entry):
                entry.rmdir()
            elif _inode(entry) in linked:
                entry.unlink()
            else:
                twin = folder / entry.relative_to(copy)
                twin.parent.mkdir(parents=True, exist_ok=True)
                folders.move(entry, twin)
        copy.rmdir()


def _tree(folder: Path, without: Collection[str] = ()) -> Iterator[Path]:
    """By name, with each subfolder just before what it holds. No link is followed."""
    for entry in sorted(folder.iterdir()):
        if entry.name not in without:
            yield entry
            if _is_folder(entry):
                yield from _tree(entry)


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _inode(path: Path) -> int | None:
    return path.lstat().st_ino if os.path.lexists(path) else None


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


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
