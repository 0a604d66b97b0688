"""Named runs on disk."""

import json
import os
import zipfile

import pytest

from tests.report import helpers
from wildfire.analyses.store import runs
from wildfire.core.errors import InputError
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.text.fire import headline

RESULT = helpers.result()


def names():
    return sorted(run.name for run in runs.saved_runs()[0])


def test_a_run_opens_as_it_was_saved(home):
    runs.save_run("Tuesday", RESULT)
    (run,), problems = runs.saved_runs()
    opened = runs.open_run(run)
    assert (run.name, problems) == ("Tuesday", {})
    assert opened.study == RESULT.study and headline(opened) == headline(RESULT)


@pytest.mark.parametrize("name", ["../../up", "C:\\x", "CON", ".", "a\0b", "火🔥", helpers.HOSTILE])
def test_any_name_is_kept_and_stays_in_the_folder(home, name):
    run = runs.save_run(name, RESULT)
    assert names() == [name]
    assert [path for path in home.parent.rglob("*") if path.is_file()] == [run.path]


def test_no_name_replaces_another_run(home):
    first = runs.save_run("Windy", RESULT)
    assert runs.save_run(" windy ", RESULT).name == "windy (2)"
    assert runs.rename_run(runs.save_run("Calm", RESULT), "Windy").name == "Windy (3)"
    assert runs.rename_run(first, "WINDY").name == "WINDY"
    runs.delete_run(first.path)
    assert names() == ["Windy (3)", "windy (2)"]


@pytest.mark.parametrize(("name", "cause"), [(" \n", "needs a name"), ("x" * 201, "limit is 200")])
def test_an_unusable_name_changes_nothing(home, name, cause):
    run = runs.save_run("Kept", RESULT)
    with pytest.raises(InputError, match=cause):
        runs.rename_run(run, name)
    assert names() == ["Kept"]


def test_a_save_that_fails_midway_leaves_the_run_as_it_was(home, monkeypatch):
    run = runs.save_run("Kept", RESULT)

    def disk_full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        runs.rename_run(run, "Lost")
    assert list((home / "runs").iterdir()) == [run.path] and names() == ["Kept"]


def test_damaged_and_newer_runs_are_reported_and_the_rest_open(home):
    good = runs.save_run("Good", RESULT)
    content, folder = good.path.read_bytes(), good.path.parent
    middle = len(content) // 2
    (folder / "empty.run").write_bytes(b"")
    (folder / "cut.run").write_bytes(content[:middle])
    (folder / "flipped.run").write_bytes(content[:middle] + b"\xff\0\xff\0" + content[middle + 4 :])
    for stem, label in {"newer": {"format": 2}, "odd": ["format"]}.items():
        with zipfile.ZipFile(folder / f"{stem}.run", "w") as bundle:
            bundle.writestr("run.json", json.dumps(label))

    found, problems = runs.saved_runs()
    assert found == [good] and runs.open_run(good)[PaperAnswer].lines == RESULT.lines
    assert "format 2" in problems.pop(folder / "newer.run")
    assert len(problems) == 4
    assert all(f"{path.name}: the file is damaged" in said for path, said in problems.items())
