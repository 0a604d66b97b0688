"""No file is replaced that the product did not write, and a folder never holds two editions."""

import codecs
import itertools
import json
import os

import pytest

from wildfire.core import folders
from wildfire.core.errors import InputError
from wildfire.core.output_folder import RECORD, OutputFolder, write_beside

FIRST = {"briefing.html": b"first", "lines.csv": b"1", "old.csv": b"1", "worst.tif": b"1"}
SECOND = {"briefing.html": b"second", "lines.csv": b"2", "new.csv": b"2", "worst.tif": b"2"}
MINE = {"notes.txt": b"mine"}


@pytest.fixture
def out(tmp_path, home):
    (tmp_path / "work" / "out").mkdir(parents=True)
    return tmp_path / "work" / "out"


def put(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)


def held(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*") if path.is_file()}


def refused(folder, files, name):
    before = held(folder.path)
    for attempt in (folder.check, folder.write):
        with pytest.raises(InputError, match=name):
            attempt(files)
    assert held(folder.path) == before


@pytest.mark.parametrize("has_subfolder", [False, True])
def test_a_second_export_leaves_only_itself_and_the_users_files(out, has_subfolder):
    put(out, MINE)
    if has_subfolder:
        (out / "photos").mkdir()
    identity = out.stat().st_ino
    OutputFolder(out, "export").write(FIRST)
    assert OutputFolder(out, "export").write(SECOND) == [out / name for name in SECOND]
    assert held(out) == SECOND | MINE
    assert (out.stat().st_ino, (out / "photos").is_dir()) == (identity, has_subfolder)
    assert [path.name for path in out.parent.rglob(".*")] == [RECORD]


def test_a_users_file_is_not_replaced(out):
    put(out, {"lines.csv": b"my own lines"})
    refused(OutputFolder(out, "export"), FIRST, "lines.csv")
    assert [path.name for path in out.iterdir()] == ["lines.csv"]


@pytest.mark.parametrize("name", ["lines.csv", "old.csv"])
def test_a_file_that_was_edited_is_the_users(out, name):
    OutputFolder(out, "export").write(FIRST)
    put(out, {name: b"with my remarks"})
    refused(OutputFolder(out, "export"), SECOND, name)


def test_a_studys_input_is_neither_replaced_nor_cleared_away(out):
    OutputFolder(out, "export").write(FIRST)
    refused(OutputFolder(out, "export", [out / ".." / "out" / "lines.csv"]), SECOND, "lines.csv")
    OutputFolder(out, "export", [out / "old.csv"]).write(SECOND)
    assert held(out) == SECOND | {"old.csv": b"1"}


def test_another_output_is_replaced_whole_or_not_at_all(out):
    OutputFolder(out, "spread").write({"worst.tif": b"0"})
    OutputFolder(out, "export").write(FIRST)
    refused(OutputFolder(out, "atlas"), {"atlas.csv": b"", "lines.csv": b""}, "lines.csv")
    with pytest.raises(InputError, match="export"):
        OutputFolder(out, "spread").write({"worst.tif": b"of another study"})
    OutputFolder(out, "spread").write({"worst.tif": FIRST["worst.tif"]})
    OutputFolder(out, "experiments").write({"findings.csv": b"3"})
    OutputFolder(out, "export").write(SECOND)
    assert held(out) == SECOND | {"findings.csv": b"3"}


def test_a_record_cannot_name_a_file_outside_its_folder(out):
    OutputFolder(out, "export").write(FIRST)
    put(out.parent, {"old.csv": FIRST["old.csv"]})
    (out / RECORD).write_text((out / RECORD).read_text().replace("old.csv", "../old.csv"))
    OutputFolder(out, "export").write(SECOND)
    assert (out.parent / "old.csv").exists()


def released_export(out):
    layer = {"type": "FeatureCollection", "name": "perimeter", "features": []}
    footer = b"<footer>Made by Adversarial Wildfire, after Brun, Sun and Watson, <cite>"
    put(out, {"briefing.html": footer, "perimeter.geojson": json.dumps(layer).encode()})
    put(out, {"lines.csv": codecs.BOM_UTF8 + b'"Line","Name"\r\n'})


def test_an_export_with_no_record_is_known_by_its_content(out):
    released_export(out)
    put(out, {"sources.csv": b"Input,Mine\n"})
    OutputFolder(out, "export").write(SECOND)
    assert held(out) == SECOND | {"sources.csv": b"Input,Mine\n"}


def test_a_later_edit_of_an_export_with_no_record_is_kept(out):
    released_export(out)
    os.utime(out / "briefing.html", (0, 0))
    refused(OutputFolder(out, "export"), SECOND, "lines.csv")


def test_a_single_file_is_numbered_rather_than_replace_the_users(out):
    path = out / "study.toml"
    assert write_beside(path, b"one") == write_beside(path, b"two") == path
    path.write_bytes(b"edited")
    assert write_beside(path, b"three") == write_beside(path, b"four") == out / "study-2.toml"
    assert held(out) == {"study.toml": b"edited", "study-2.toml": b"four"}


@pytest.mark.parametrize("failing", range(9))
def test_a_file_that_cannot_be_moved_leaves_the_last_edition(out, monkeypatch, failing):
    OutputFolder(out, "export").write(FIRST)
    move, calls = folders.move, itertools.count()

    def refusing(source, target):
        if target.name != RECORD and next(calls) == failing:
            raise PermissionError(13, "open in another program")
        move(source, target)

    monkeypatch.setattr(folders, "move", refusing)
    with pytest.raises(InputError, match="open in another program"):
        OutputFolder(out, "export").write(SECOND)
    assert held(out) == FIRST
