"""Every command and call that writes leaves users' files alone, and says so before it solves."""

import itertools
import time
from fnmatch import fnmatch

import pytest
from typer.testing import CliRunner

import wildfire
from tests.town import write_town
from wildfire import cli
from wildfire.io.store import outputs

ATLAS = ["--area=-120.55,37.95,-120.45,38.05", "--cell-miles", "5", "--workers", "1"]


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (["export"], "lines.csv"),
        (["export"], "whole-grid-lines.geojson"),
        (["spread"], "worst.tif"),
        (["morning", "--start", "keep"], "briefing.html"),
        (["experiments"], "findings.csv"),
        (["atlas", *ATLAS], "lines.csv"),
        (["atlas", *ATLAS], "grid.json"),
        (["atlas", *ATLAS], "plan.json"),
    ],
)
def test_a_command_names_a_file_in_its_way_and_solves_nothing(
    town_file, tmp_path, home, monkeypatch, command, name
):
    monkeypatch.setattr("wildfire.io.remote.live.refresh", None)
    (tmp_path / name).write_text("mine")
    words = [command[0], str(town_file), *command[1:], "--out", str(tmp_path)]
    refusal = CliRunner().invoke(cli.app, words).exception
    assert isinstance(refusal, wildfire.InputError)
    assert name in str(refusal)
    assert held(tmp_path) == {name: b"mine"}
    assert list(home.rglob("base-*")) == []


def test_an_export_beside_its_study_spares_the_studys_files(tmp_path):
    study = wildfire.load_study(write_town(tmp_path))
    result, before = wildfire.spread(study), held(tmp_path)
    result.export(tmp_path)
    assert before.items() < held(tmp_path).items()

    (tmp_path / "buses.csv").replace(tmp_path / "sources.csv")
    result = wildfire.spread(study.changed(files={"buses": tmp_path / "sources.csv"}))
    with pytest.raises(wildfire.InputError, match=r"sources\.csv is one of the study's own"):
        result.export(tmp_path)
    assert (tmp_path / "sources.csv").read_bytes() == before["buses.csv"]


def test_an_export_leaves_nothing_of_the_last_and_every_name_is_checked_early(town, tmp_path):
    outline = [(-120.48, 37.9), (-120.47, 37.9), (-120.47, 38.1), (-120.48, 38.1)]
    full = wildfire.run(town.changed(treatments=[{"outline": outline}])).protect().export(tmp_path)
    checked = outputs.NAMES["export"]
    assert [path for path in full if not any(fnmatch(path.name, one) for one in checked)] == []
    brief = wildfire.spread(town).export(tmp_path)
    assert len(brief) < len(full)
    assert set(tmp_path.glob("[!.]*")) == set(brief)


def test_a_run_is_saved_over_a_run_but_over_no_other_file(town, tmp_path):
    result = wildfire.run(town)
    assert result.save(result.save(tmp_path / "town.run")) == tmp_path / "town.run"
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(wildfire.InputError, match=r"notes\.txt"):
        result.save(tmp_path / "notes.txt")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_result_says_which_stage_overran_its_time_limit(town, monkeypatch):
    real, late_s, reports = time.monotonic, [0], itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: real() + late_s[0])
    slow = []

    def stall_once(progress):
        if next(reports) == 0:
            slow.append(progress.stage)
            late_s[0] = 5000

    assert wildfire.spread(town, time_limit=1000).warnings == wildfire.spread(town).warnings
    result = wildfire.spread(town, time_limit=1000, progress=stall_once)
    assert slow[0] in result.warnings[-1]
    assert "1000 s" in wildfire.as_json(result)["warnings"][-1]
