"""What users have stored keeps opening. The files in formats/ are never written again."""

import io
import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import wildfire
from wildfire.analyses.atlas import frames, store
from wildfire.analyses.atlas import section as report
from wildfire.analyses.atlas.exposure import solve_cell
from wildfire.analyses.atlas.plan import plan_for
from wildfire.analyses.exporting import export_files
from wildfire.analyses.hardening.answer import Budget, HardeningPlans
from wildfire.analyses.store import runs
from wildfire.core import folders
from wildfire.ui.views import export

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


def test_a_run_in_format_1_with_whole_grid_figures_opens_with_all_of_them():
    """The JSON beside it is what the release that saved it gave for it."""
    result = wildfire.open_run(FORMATS / "run-1-whole-grid.run")
    released = json.loads((FORMATS / "run-1-whole-grid.json").read_text(encoding="utf-8"))
    assert_holds_all_of(wildfire.as_json(result), released)
    assert result.study.recourse == result.whole.recourse == "shed_only"
    assert result.complete and result.whole.secured.moves and result.whole.hardened.lines
    assert {"whole-grid-dispatch", "whole-grid-treatments", "dispatch"} <= set(result.tables)
    assert b"Hamlet" in export_files(result)["briefing.html"]


def test_a_run_in_format_1_gains_no_plan_from_todays_model_in_its_export(town):
    def exported(result):
        without = replace(
            result, answers=tuple(a for a in result.answers if not isinstance(a, HardeningPlans))
        )
        return zipfile.ZipFile(io.BytesIO(export.zipped(without, Budget(1)))).namelist()

    old, new = wildfire.open_run(FORMATS / "run-1-whole-grid.run"), wildfire.spread(town)
    table = "whole-grid-hardening.csv"
    assert (table in exported(old), table in exported(new)) == (False, True)


def test_a_run_in_format_2_opens_with_every_analysis():
    """Fire cuts off Hamlet's 30 MW for five hours, and the shut-off does so for all twelve."""
    result = wildfire.open_run(FORMATS / "run-2.run")
    answer = wildfire.as_json(result)
    whole = answer["whole_grid"]
    assert (whole["recourse"], whole["worst"]["shed_mwh"]) == ("redispatch", 150)
    assert [site["name"] for site in whole["response"]["dark_sites"]] == ["Clinic"]
    assert (whole["hardened"]["lines"], answer["shutoff"]["shed_mwh"]) == (["1"], 360)
    assert whole["odds"]["members"] and answer["dispatch"]
    assert {"briefing.html", "shutoff-plan.csv"} <= set(export_files(result))


def assert_holds_all_of(found, released):
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds_all_of(found[key], value)
    elif isinstance(released, list):
        for one, value in zip(found, released, strict=True):
            assert_holds_all_of(one, value)
    else:
        assert found == released


def test_an_atlas_in_format_1_opens_and_can_be_resumed(tmp_path):
    folder = shutil.copytree(FORMATS / "atlas-1", tmp_path / "atlas")
    atlas = store.begin(store.read_plan(folder), folder)
    assert (atlas.plan.county, len(atlas.cells), len(atlas.unproved)) == ("Orange", 3, 2)
    assert [exposure.status for _, _, exposure in atlas.rows()] == ["optimal"]


def test_an_atlas_in_format_1_goes_on_with_chosen_lines(tmp_path):
    folder = shutil.copytree(FORMATS / "atlas-1", tmp_path / "atlas")
    plan = plan_for(wildfire.load_study("eaton"), "Orange", 20, (), anywhere=False)
    atlas = store.begin(plan, folder)
    assert atlas.plan.figures == store.read_plan(folder).figures == "chosen_lines"
    assert store.folder_for(plan) != store.folder_for(atlas.plan)
    first, second = atlas.unproved
    store.save_cell(folder, first, solve_cell(atlas.plan, first, None))
    store.save_cell(folder, second, solve_cell(plan, second, 0))  # whole-grid figures
    assert store.read_atlas(folder).unproved == [second]


def test_an_atlas_in_format_1_is_labelled_as_chosen_line_figures():
    found = frames.open_atlas(FORMATS / "atlas-1")
    assert found.cells[["shed_mwh", "figures"]].to_numpy().tolist() == [[1803.1, "chosen_lines"]]
    assert found.lines.empty
    section = report.section(store.read_atlas(found.folder))
    assert section.lead.startswith("Chosen-line figures") and "1,803 MWh" in section.lead
    assert "7 January 2025, 18:00 PST" in section.explanation


def test_an_atlas_in_format_2_opens_without_its_input_files():
    found = frames.open_atlas(FORMATS / "atlas-2")
    assert (found.figures, found.complete) == ("whole_grid", True)
    assert store.read_plan(found.folder).study.recourse == "shed_only"
    assert found.cells.forecast_mwh.tolist() == [120, 240, 520]
    assert found.cells.bound_mwh.tolist() == [510, 800, 880]
    hamlet = found.lines.set_index("line").loc["1"]
    assert (hamlet["name"], hamlet.fires, hamlet.total_shed_mwh) == ("Plant – Hamlet #1", 3, 2090)
    assert hamlet.geometry.length > 0
