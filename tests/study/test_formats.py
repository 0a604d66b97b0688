"""What users have stored keeps opening. The files in formats/ are never written again."""

import shutil
from pathlib import Path

import pytest

import wildfire
from wildfire.atlas import store
from wildfire.core import folders
from wildfire.io.store import runs
from wildfire.report.export.folder import export_files

FORMATS = Path(__file__).parent / "formats"


def test_a_study_in_format_1():
    study = wildfire.load_study(FORMATS / "study-1.toml")
    assert (study.preset, study.clock(0).hour, study.ignition_area.radius_miles) == ("eaton", 18, 2)
    assert (study.wind.speed_mph, study.read.wind_unit) == ((30,), "knots")
    assert (study.regions.multipliers, study.lines.ids) == ({2: 0.5}, ("3068",))
    assert study.treatments[0].outline[0] == (-118.2, 34.1)


def test_a_run_in_format_1_opens_without_its_input_files(home):
    shutil.copy(FORMATS / "run-1.run", folders.user_data("runs"))
    (run,), problems = runs.saved_runs()
    assert (run.name, problems) == ("Town, with a break", {})
    result = runs.open_run(run)
    answer = wildfire.as_json(result)
    assert answer["max_shed"]["value"] == pytest.approx(240)
    assert answer["untreated"]["max_shed"] == pytest.approx(640)
    assert answer["dispatch"]["all"]["contingencies"] == 84
    assert b"Hamlet" in export_files(result)["briefing.html"]


def test_an_atlas_in_format_1_opens_and_can_be_resumed(tmp_path):
    folder = shutil.copytree(FORMATS / "atlas-1", tmp_path / "atlas")
    atlas = store.begin(store.read_plan(folder), folder)
    assert (atlas.plan.county, len(atlas.cells), len(atlas.unproved)) == ("Orange", 3, 2)
    assert [exposure.status for _, _, exposure in atlas.rows()] == ["optimal"]
