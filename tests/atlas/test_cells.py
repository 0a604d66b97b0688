"""One cell's figures, and what is said of those that have none."""

from dataclasses import replace

import pytest

import wildfire
from tests.town import HOURS, PLANE
from wildfire.analyses.atlas import exposure, ranking, sentences, store
from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas import section as report
from wildfire.analyses.atlas.exposure import CellFigures, solve_cell
from wildfire.analyses.atlas.nearby import nearby_atlas, nearby_plan
from wildfire.core.errors import SolverError
from wildfire.report.static_map import static_map
from wildfire.study.inputs import Inputs


def plan_at(study, lon, lat, wind="20@W"):
    """A plan of half-mile cells about one place, and the first of them."""
    area = (lon - 0.01, lat - 0.01, lon + 0.01, lat + 0.01)
    plan = plans.plan_for(study, area, 0.5, [wind], anywhere=False)
    return plan, plans.cells(plan)[0]


@pytest.fixture(scope="module")
def gusty(town):
    """Upwind of the town's lines, with a wind that the adversary can choose."""
    return plan_at(town.changed(wind={"epsilon_mph": 8}), PLANE.lon, PLANE.lat)


def fire(shed_mwh, *lines, status="quick_search", bound_mwh=1000):
    figures = {"forecast_mwh": 0, "shed_mwh": shed_mwh, "bound_mwh": bound_mwh}
    return CellFigures(status=status, lines=lines, **figures)


@pytest.fixture
def stored(gusty, town, tmp_path):
    """`stored(*exposures)` is an atlas whose first cells hold them."""

    def make(*exposures):
        atlas = store.begin(gusty[0], tmp_path)
        store.save_grid(tmp_path, Inputs(town).grid_map)
        for cell, found in zip(atlas.cells, exposures, strict=False):
            store.save_cell(tmp_path, cell, (found,))
        return store.read_atlas(tmp_path)

    return make


def test_a_radial_line_sheds_its_load_from_the_hour_that_it_goes_out(town):
    plan, cell = plan_at(town.changed(lines={"hardened": [2, 3, 4]}), *PLANE.to_lonlat([2.5, 0]))
    (found,) = solve_cell(plan, cell, None)
    assert (found.status, found.lines, found.peak_mw) == ("optimal", ("1",), 30)
    shed_mwh = 30 * (HOURS - found.first_outage)
    assert found.forecast_mwh == found.shed_mwh == found.bound_mwh == shed_mwh > 0


def test_a_fire_that_blows_away_from_the_lines_sheds_nothing(town):
    (found,) = solve_cell(*plan_at(town, *PLANE.to_lonlat([-3, 0]), "20@E"), None)
    assert (found.status, found.bound_mwh, found.first_outage) == ("optimal", 0, None)


@pytest.mark.parametrize("anywhere", [False, True])
def test_a_cell_agrees_with_its_study(gusty, anywhere):
    plan, cell = gusty[0].changed(anywhere=anywhere), gusty[1]
    whole = wildfire.spread(plans.cell_study(plan, cell, plan.winds[0])).whole_grid
    (quick,), (full,) = solve_cell(plan, cell, None), solve_cell(plan, cell, None, in_full=True)
    figures = [each.shed_mwh for each in (whole.forecast, whole.worst, whole.ceiling)]
    assert [full.forecast_mwh, full.shed_mwh, full.bound_mwh] == pytest.approx(figures, abs=0.01)
    assert set(full.lines) == set(whole.worst.outage_period)
    assert quick.forecast_mwh == full.forecast_mwh < quick.shed_mwh <= full.shed_mwh
    assert quick.bound_mwh >= full.bound_mwh if anywhere else quick.bound_mwh == full.bound_mwh


def test_a_city_starts_no_fire(stored):
    (found,) = solve_cell(*plan_at(wildfire.load_study("eaton"), -118.28, 34.0), None)
    assert (found.status, found.lines, found.bound_mwh) == ("no_fire", (), 0)
    atlas = stored(found)
    assert "no fire starts" in sentences.headline(atlas)
    assert report.colours(ranking.spots(atlas), "shed", HOURS) == [report.NO_FIRE]


def test_a_cell_cut_short_counts_at_its_ceiling_and_is_tried_again(gusty, stored):
    (found,) = solve_cell(*gusty, 0)
    assert found.status == "time_limit"
    atlas = stored(fire(found.bound_mwh - 1), found)
    top = ranking.spots(atlas)[0]
    assert (top.exposure, top.worst_mwh) == (found, found.bound_mwh)
    assert top.cell in atlas.unproved
    assert f"to {found.bound_mwh:,.0f} MWh (time limit)" in sentences.headline(atlas)


def test_a_cell_that_fails_is_not_shown_as_safe(gusty, stored, monkeypatch):
    def fail(*_):
        raise SolverError("The solver gave up.")

    monkeypatch.setattr(exposure, "Adversary", fail)
    (found,) = solve_cell(*gusty, None)
    atlas = stored(fire(0, bound_mwh=0), found)
    assert sentences.headline(atlas).endswith("One cell could not be solved.")
    assert report.NOT_SOLVED in report.colours(ranking.spots(atlas), "shed", HOURS)


def test_finding_no_fire_under_a_ceiling_is_not_called_safe(stored):
    assert "the ceiling leaves room" in sentences.headline(stored(fire(0, bound_mwh=5)))


def test_cells_still_to_sweep_are_mapped_as_not_solved(stored):
    atlas = stored(fire(10))
    cells = report.section(atlas).blocks()[0].draw()
    assert [cell.label for cell in cells.overlays].count("Not solved") == len(atlas.cells) - 1 > 0
    assert static_map(cells).count("Not solved yet") == len(atlas.cells) - 1
    assert report.atlas_files(replace(atlas, finished={}))["lines.csv"].count(b"\n") == 1


def test_lines_are_ranked_by_their_fires_and_by_what_those_shed(stored):
    no_fire = fire(0, status="no_fire", bound_mwh=0)
    atlas = stored(fire(10, "1"), fire(20, "1", "2"), fire(5, "1"), fire(500, "2", "3"), no_fire)
    often, costly = ranking.line_outages(atlas), ranking.line_outages(atlas, "shed")
    rows = [(line.id, line.fires, line.share, line.shed_mwh) for line in often]
    assert rows == [("1", 3, 0.75, 35), ("2", 2, 0.5, 520), ("3", 1, 0.25, 500)]
    assert [line.id for line in costly] == ["2", "3", "1"]
    assert often[0].costliest.cell == atlas.cells[1]
    ends = PLANE.to_lonlat([(4, -6), (4, 6)]).ravel()
    assert often[0].route.envelope.centroid.y == pytest.approx(ends[1::2].mean(), abs=1e-4)
    assert sentences.lines_headline(atlas, often) == (
        "Plant – Hamlet #1 goes out in the most fires so far: 3 of 4. "
        "Plant – Junction #2 goes out in the costliest, which shed 520 MWh between them."
    )
    (atlas.folder / "grid.json").write_text("{")
    assert ranking.line_outages(atlas)[0].name == "Line #1"


def test_times_are_on_the_clock_of_the_atlass_own_area(town, tmp_path):
    raster = tmp_path / "fuel.tif"
    raster.touch()
    plan, _ = plan_at(town.changed(files={"fuel": raster}), -105.3, 40.0)
    atlas = store.begin(plan, tmp_path / "atlas")
    assert "1 June 2025, 06:00 MDT" in sentences.method(atlas)
    assert "Fire near 40.0" in plans.middle_study(plan, atlas.cells).name


def test_the_atlas_about_a_study_takes_its_wind_and_survives_a_nudge(town, home):
    veering = town.changed(wind={"speed_mph": 31, "from_deg": [350, 10] * 5 + [0]})
    assert nearby_plan(veering).winds == (plans.SteadyWind(speed_mph=30, from_deg=0),)
    nudged = town.changed(ignition={"lat": PLANE.lat + 0.01})
    atlas = nearby_atlas(town)
    assert nearby_atlas(nudged).folder == store.begin(atlas.plan, atlas.folder).folder
    assert store.kept_folders() == []
