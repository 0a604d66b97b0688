"""Results in a notebook, saved runs, the examples and the version."""

import re
import runpy

import geopandas
import pandas as pd
import plotly.graph_objects as go
import pytest
from typer.testing import CliRunner

import wildfire
from tests.conftest import ROOT
from wildfire import cli
from wildfire.analyses.store.runs import saved_runs


@pytest.fixture(scope="module")
def result(town):
    return wildfire.run(town.changed(name="<b>Town</b>"))


@pytest.mark.parametrize("whole_analysis", [True, False])
def test_frames_are_what_the_export_holds(result, whole_analysis, tmp_path):
    result = result if whole_analysis else wildfire.spread(result.study)
    files = result.export(tmp_path / "new")
    assert {"briefing.html", "worst.tif"} <= {file.name for file in files}
    assert {file.stem for file in files if file.suffix == ".csv"} == set(result.tables)
    assert {file.stem for file in files if file.suffix == ".geojson"} == set(result.layers)
    for name, table in result.tables.items():
        written = pd.read_csv(tmp_path / "new" / f"{name}.csv", encoding="utf-8-sig")
        assert (list(written.columns), len(written)) == (list(table.columns), len(table))
    for name, layer in result.layers.items():
        written = geopandas.read_file(tmp_path / "new" / f"{name}.geojson")
        assert layer.crs == "EPSG:4326"
        assert layer.total_bounds == pytest.approx(written.total_bounds, abs=1e-4, nan_ok=True)
    assert result.figures
    assert all(isinstance(figure, go.Figure) for figure in result.figures.values())


def test_the_summary_is_short_and_names_stay_text(result):
    assert "&lt;b&gt;Town" in result._repr_html_()
    assert "MW" in repr(result) and len(repr(result)) < 400


def test_a_saved_run_opens_whole_in_python_and_in_the_dashboard(result, home):
    again = wildfire.open_run(result.save(home / "runs" / "mine.run"))
    assert isinstance(again, wildfire.Result)
    assert wildfire.as_json(again) == wildfire.as_json(result)
    assert [run.name for run in saved_runs()[0]] == ["<b>Town</b>"]


def test_a_run_of_the_first_release_has_frames_but_no_whole_grid():
    old = wildfire.open_run(ROOT / "tests" / "study" / "formats" / "run-1.run")
    assert old.whole_grid is None
    assert len(old.tables["lines"]) == len(old.lines)
    with pytest.raises(wildfire.InputError, match="Solve it again"):
        old.protect()


def test_bad_paths_are_named(result, tmp_path):
    (tmp_path / "text.run").write_text("no run")
    with pytest.raises(wildfire.InputError, match=r"text\.run: the file is damaged"):
        wildfire.open_run(tmp_path / "text.run")
    with pytest.raises(wildfire.InputError, match=r"gone\.run"):
        wildfire.open_run(tmp_path / "gone.run")
    with pytest.raises(wildfire.InputError, match="cannot write there"):
        result.export(tmp_path / "text.run")


def test_a_hindcast_holds_the_ground_by_the_ignition_and_not_that_far_upwind(town, tmp_path):
    lon, lat = town.ignition.lon, town.ignition.lat
    rows = ["lon,lat,hours", f"{lon + 0.005},{lat},5", f"{lon - 0.2},{lat},5"]
    (tmp_path / "seen.csv").write_text("\n".join(rows))
    assert wildfire.hindcast(town, str(tmp_path / "seen.csv")).contained == 0.5


def test_a_sweep_gives_frames_and_opens_again(town, tmp_path):
    box = (-120.56, 37.95, -120.44, 38.05)
    atlas = wildfire.sweep(town, area=box, cell_miles=5, winds=["30@W"], folder=tmp_path, workers=1)
    assert atlas.complete and atlas.cells.shed_mwh.max() > 0
    assert wildfire.open_atlas(tmp_path).cells.equals(atlas.cells)


def test_the_wind_sweep_example_loses_more_in_more_wind():
    table = runpy.run_path(ROOT / "examples" / "wind_sweep.py")["table"]
    assert table.worst_mwh.is_monotonic_increasing and table.worst_mwh.iloc[-1] > 0
    assert (table.forecast_mwh <= table.worst_mwh).all()
    assert (table.worst_mwh <= table.ceiling_mwh + 1e-3).all()


def test_the_own_grid_example_saves_load_and_writes_its_briefing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    whole = runpy.run_path(ROOT / "examples" / "own_grid.py")["result"].whole
    assert whole.hardened.left.shed_mwh < whole.worst.shed_mwh
    assert (tmp_path / "briefing" / "briefing.html").exists()


def test_one_version_is_stated_everywhere():
    assert CliRunner().invoke(cli.app, ["--version"]).output == f"wildfire {wildfire.__version__}\n"
    cited = re.search(r"(?m)^version: (.*)", (ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert cited[1] == wildfire.__version__
