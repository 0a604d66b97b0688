"""A write that is killed, or that fails, at each of its steps, among the user's own files."""

import errno
import itertools
import os
import shutil
import signal
import sys

import pytest

from tests.study.test_output_folder import FIRST, SECOND, out, put  # noqa: F401
from wildfire.core import folders, swapping
from wildfire.core.errors import InputError
from wildfire.core.output_folder import RECORD, OutputFolder

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="it forks"),
    pytest.mark.filterwarnings("ignore:.*fork"),
]

MINE = {"notes.txt": b"mine", "photos/tower.jpg": b"tower", "photos/2024/lines.csv": b"mine too"}
EDITIONS = [FIRST | MINE, SECOND | MINE]
CHANGES = ("os.rename", "os.remove", "os.link", "os.mkdir", "os.rmdir", "os.chmod", "ctypes.dlopen")


@pytest.fixture
def folder(out, monkeypatch):  # noqa: F811
    monkeypatch.setattr(os, "fsync", lambda _file: None)  # it only matters if the power fails
    (out / "photos" / "2024").mkdir(parents=True)
    (out / "latest").symlink_to("photos")
    put(out, MINE)
    OutputFolder(out, "export").write(FIRST)
    return out


@pytest.fixture
def with_exchange(folder):
    one, other = folder / "one", folder / "other"
    one.mkdir(), other.mkdir()
    try:
        swapping._exchange(one, other)
    except OSError:
        pytest.skip("this file system cannot exchange folders")
    one.rmdir(), other.rmdir()


@pytest.fixture
def without_exchange(monkeypatch):
    def refuse(*_folders):
        raise OSError(errno.ENOTSUP, "not on this file system")

    monkeypatch.setattr(swapping, "_exchange", refuse)


def seen(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    named = {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
    return {name: content for name, content in named.items() if not name.startswith(".")}


def litter(folder):
    return [path for path in folder.parent.rglob(".*") if path != folder / RECORD]


def kill():
    os.kill(os.getpid(), signal.SIGKILL)


def fail():
    raise OSError(errno.ENOSPC, "No space left on device")


def interrupted(step, blow, work):
    """Whether `work`, in a process of its own, got as far as this change to the disk."""
    if child := os.fork():
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert code in (0, 1, -signal.SIGKILL), "it ended in a traceback"
        return code != 0
    steps, code = itertools.count(), 2

    def watch(event, arguments):
        creates = event == "open" and arguments[2] & os.O_CREAT
        if (event in CHANGES or creates) and next(steps) == step:
            blow()

    try:
        sys.addaudithook(watch)
        work()
        code = int(next(steps) > step)
    except InputError:
        code = 1
    finally:
        os._exit(code)


def each_interruption(folder, blow):
    """The folder, after a write of SECOND over FIRST has met the blow at one step after another."""
    export = OutputFolder(folder, "export")
    for step in itertools.count():
        if not interrupted(step, blow, lambda: export.write(SECOND)):
            break
        yield export
        export.write(FIRST)
        assert (seen(folder), litter(folder)) == (FIRST | MINE, [])
        assert str((folder / "latest").readlink()) == "photos"
    assert step > 20 and seen(folder) == SECOND | MINE


@pytest.mark.parametrize("blow", [kill, fail])
def test_a_folder_that_can_be_exchanged_always_holds_one_whole_export(folder, with_exchange, blow):
    for _ in each_interruption(folder, blow):
        assert seen(folder) in EDITIONS


def test_without_the_exchange_a_failure_leaves_one_whole_export(folder, without_exchange):
    for _ in each_interruption(folder, fail):
        assert seen(folder) in EDITIONS


def test_without_the_exchange_the_next_command_makes_a_killed_export_whole(
    folder, without_exchange
):
    partial = 0
    for export in each_interruption(folder, kill):
        if (left := seen(folder)) not in EDITIONS:
            partial += 1
            assert "briefing.html" not in left
            assert any(MINE.items() <= left.items() <= one.items() for one in EDITIONS)
        export.check(SECOND)
        assert seen(folder) in EDITIONS
    assert partial


def kill_until(folder, name):
    """Leave the folder as it is when a write is killed just before this new file arrives."""
    for _ in each_interruption(folder, kill):
        left = seen(folder)
        if name not in left and left.get("worst.tif") == SECOND["worst.tif"]:
            return
    pytest.fail("no kill came then")


def test_a_recovery_that_is_killed_too_loses_nothing(folder, without_exchange, tmp_path):
    kill_until(folder, "new.csv")
    for step in itertools.count():
        again = OutputFolder(shutil.copytree(folder, tmp_path / str(step), symlinks=True), "export")
        was_killed = interrupted(step, kill, lambda again=again: again.check(SECOND))
        again.check(SECOND)
        assert seen(again.path) == SECOND | MINE
        if not was_killed:
            break
    assert step > 3


def test_a_recovery_replaces_nothing_that_was_saved_since(folder, without_exchange):
    kill_until(folder, "lines.csv")
    put(folder, {"lines.csv": b"saved since"})
    with pytest.raises(InputError, match=r"lines\.csv"):
        OutputFolder(folder, "export").write(FIRST)
    assert seen(folder) == SECOND | MINE | {"lines.csv": b"saved since"}


def test_what_is_saved_during_the_exchange_is_kept(folder, with_exchange, monkeypatch):
    move_in, saved = swapping._move_in, {"notes.txt": b"edited", "photos/pole.jpg": b"pole"}

    def meanwhile(*arguments):
        for name, content in saved.items():
            folders.write_atomically(folder / name, content)
        move_in(*arguments)

    monkeypatch.setattr(swapping, "_move_in", meanwhile)
    OutputFolder(folder, "export").write(SECOND)
    assert (seen(folder), litter(folder)) == (SECOND | MINE | saved, [])


def test_a_folder_with_too_many_files_to_link_is_written_in_place(folder, monkeypatch):
    monkeypatch.setattr(swapping, "_MOST_LINKED", 2)
    monkeypatch.delattr(os, "link")
    OutputFolder(folder, "export").write(SECOND)
    assert (seen(folder), litter(folder)) == (SECOND | MINE, [])
