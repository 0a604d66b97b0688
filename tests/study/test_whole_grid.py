"""The forecast fire, the worst fire and the ceiling, from a study to its JSON and GeoTIFFs."""

import json

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer

import wildfire
from tests.grid import plain
from tests.solved import until_sequence
from tests.town import HOURS, PLANE, command, strip, write_fuel
from wildfire.analyses.chosen_lines.choice import choose_lines
from wildfire.analyses.store.result_file import dump_result, load_result
from wildfire.analyses.threat import sentences
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.geo import wind_compass
from wildfire.io.store.study_file import study_toml
from wildfire.landscape import rate
from wildfire.paper.scenario import prepare
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch

FIRES = ["eaton", "palisades", "park"]
WATER = 254


def figures(study, **options):
    return wildfire.as_json(wildfire.spread(study, **options))["whole_grid"]


def replayed(study, ignition, wind_mph):
    """The study of one fire, with nothing left to choose."""
    speed_mph, from_deg = wind_compass(wind_mph)
    return study.changed(
        ignition=dict(zip(("lon", "lat"), ignition, strict=True)),
        ignition_area=None,
        flexibility="low",
        wind={"speed_mph": speed_mph.tolist(), "from_deg": from_deg.tolist(), "epsilon_mph": 0},
    )


def assert_in_order(whole):
    forecast, worst, ceiling = (whole[name] for name in ("forecast", "worst", "ceiling"))
    assert forecast["shed_mwh"] <= worst["shed_mwh"] <= ceiling["shed_mwh"] + 1e-3
    for fire in (forecast, worst):
        assert fire["acres"] <= ceiling["acres"]
        assert all(t >= ceiling["outage_period"][line] for line, t in fire["outage_period"].items())
        assert sum(fire["by_period"]) == pytest.approx(fire["shed_mwh"])


@pytest.fixture(scope="module")
def plain_town(town, tmp_path_factory):
    """The town on even chaparral, in a wind that takes the fire's head 4 miles in 2.5 hours."""
    gusts = np.linspace(1, 100, 9901)
    files = {"fuel": write_fuel(tmp_path_factory.mktemp("fuel") / "even.tif", 247)}
    study = town.changed(files=files, read={"fuel_kind": "wfpi"}, lines={"ids": None})
    burnt = wildfire.spread(study).whole.ground
    gust_mph = np.interp(1.6, rate.head_mph(gusts) * burnt.multiplier.max(), gusts)
    return study.changed(wind={"speed_mph": gust_mph}, landscape={"cell_miles": 0.25})


def test_a_known_wind_gives_the_answer_on_paper(plain_town):
    whole = figures(plain_town)
    # The head reaches line 1 at 2.5 hours, and lines 3 and 4 at 5.9.
    assert {line: whole["forecast"]["outage_period"][line] for line in "134"} == {
        "1": 3,
        "3": 6,
        "4": 6,
    }
    assert whole["forecast"]["by_period"] == pytest.approx([0] * 3 + [30] * 3 + [130] * (HOURS - 6))
    assert whole["worst"]["shed_mwh"] == whole["ceiling"]["shed_mwh"] == pytest.approx(870)
    assert whole["proved"]


@pytest.mark.parametrize(
    "freedom",
    [
        {"wind": {"epsilon_mph": 10}},
        {"ignition_area": {"radius_miles": 2}},
        {"ignition_area": {"radius_miles": 1}, "flexibility": "high", "hours": 6},
        {"flexibility": "high", "hours": 4},
    ],
)
def test_the_worst_fire_replays_and_no_seeded_fire_passes_the_ceiling(plain_town, freedom):
    study = plain_town.changed(**freedom)
    whole, random = figures(study), np.random.default_rng(0)
    assert_in_order(whole)
    worst = whole["worst"]
    assert worst["shed_mwh"] > whole["forecast"]["shed_mwh"]
    again = figures(replayed(study, worst["ignition"], worst["wind"]))["forecast"]
    assert again["outage_period"] == worst["outage_period"]
    assert again["by_period"] == pytest.approx(worst["by_period"])

    problem = prepare(study).problem
    assert np.hypot(*(worst["wind"] - problem.wind_mph).T).max() <= problem.epsilon_mph + 1e-9
    radius = (
        study.ignition_area.radius_miles if study.ignition_area else 9 * (problem.ignition is None)
    )
    assert problem.ignition is None or np.hypot(*PLANE.to_miles(worst["ignition"])) <= radius + 1e-6
    for _ in range(6):
        turn = np.cumsum(random.normal(size=study.hours - 1))
        wind = problem.wind_mph + problem.epsilon_mph * np.column_stack(
            [np.cos(turn), np.sin(turn)]
        )
        ignition = PLANE.to_lonlat(0.7 * radius * random.uniform(-1, 1, 2))
        assert (
            figures(replayed(study, ignition, wind))["forecast"]["shed_mwh"]
            <= whole["ceiling"]["shed_mwh"] + 1e-6
        )


def test_an_ignition_area_is_split_until_its_ceiling_meets_the_worst_fire(plain_town):
    # In calm air a fire takes out line 1 or the pair to the mill, but the whole area takes all.
    area = {"outline": PLANE.to_lonlat([(3, -1), (10, -1), (10, 1), (3, 1)]).tolist()}
    result = wildfire.spread(plain_town.changed(ignition_area=area, wind={"speed_mph": 0}))
    assert set(result.whole.ceiling.touched_h) == {"1", "3", "4"}
    assert (
        result.whole.worst.shed_mwh == result.whole.ceiling.shed_mwh == pytest.approx(100 * HOURS)
    )
    assert any("outside the ignition area" in note for note in result.notes)


def test_hardened_lines_stay_in_for_both_models(plain_town):
    answer = wildfire.as_json(
        wildfire.run(plain_town.changed(lines={"ids": ["1", "3"], "hardened": ["1", "2", "4"]}))
    )
    assert answer["whole_grid"]["ceiling"]["outage_period"] == {"3": 6}
    assert answer["whole_grid"]["worst"]["shed_mwh"] == pytest.approx(40 * (HOURS - 6))
    assert answer["lines"] == ["3"]
    with pytest.raises(wildfire.InputError, match=r"lines\.hardened.*no line 9"):
        wildfire.spread(plain_town.changed(lines={"hardened": ["9"]}))


def test_a_wide_break_holds_the_fire_and_a_narrow_one_does_not(plain_town):
    wide, narrow = (figures(plain_town.changed(treatments=[strip(5, east)])) for east in (5.6, 5.1))
    assert wide["ceiling"]["shed_mwh"] < narrow["worst"]["shed_mwh"] == pytest.approx(870)
    assert not {"3", "4"} & set(wide["ceiling"]["outage_period"])


def test_a_fire_already_burning_starts_from_all_of_its_perimeter(plain_town, tmp_path):
    outline = PLANE.shape_to_lonlat(shapely.box(-1, -1, 5, 1))
    (tmp_path / "now.geojson").write_text(shapely.to_geojson(outline))
    result = wildfire.run(
        plain_town.changed(already_burning=True, files={"perimeter": tmp_path / "now.geojson"})
    )
    forecast = result.whole.forecast
    assert [forecast.outage_period[line] for line in "134"] == [0, 3, 3]
    assert [forecast.behind_mw[line] for line in "134"] == pytest.approx([30, 0, 100])
    assert result.lines == ()
    assert any("bounds no perimeter" in note for note in result.notes)


def test_when_nothing_is_lost_the_lead_says_why(plain_town, tmp_path):
    def lead(**changes):
        result = wildfire.spread(plain_town.changed(**changes))
        assert result.whole.ceiling.shed_mwh == 0
        return sentences.headline(result)

    assert "on water" in lead(files={"fuel": write_fuel(tmp_path / "lake.tif", WATER)})
    assert "No line is in the fire's reach" in lead(wind={"from_deg": 90})
    assert "rides through" not in lead(lines={"hardened": ["1", "2", "3", "4"]})
    case = plain_town.files.grid.read_text().replace("0.01 0 60", "0.01 0 160")
    (tmp_path / "strong.m").write_text(case)
    assert "rides through" in lead(
        files={"grid": tmp_path / "strong.m"}, lines={"hardened": ["1", "2", "3"]}
    )


def test_a_time_limit_gives_a_fire_and_the_same_ceiling_and_is_not_cached(plain_town, home):
    study = plain_town.changed(wind={"epsilon_mph": 10})
    hurried, whole = figures(study, time_limit=0), figures(study)
    assert (hurried["cut_short"], whole["cut_short"]) == (True, False)
    assert hurried["ceiling"] == whole["ceiling"]
    assert hurried["worst"]["shed_mwh"] == pytest.approx(870)


def test_the_command_writes_arrival_times_where_they_belong(plain_town, tmp_path):

    (tmp_path / "study.toml").write_text(study_toml(plain_town))
    ran = command("spread", tmp_path / "study.toml", "--out", tmp_path, "--json")
    whole = json.loads(ran.stdout)["whole_grid"]
    for name, figure in {"forecast": "forecast", "worst": "worst", "envelope": "ceiling"}.items():
        with rasterio.open(tmp_path / f"{name}.tif") as raster:
            to_map = Transformer.from_crs("EPSG:4326", raster.crs, always_xy=True).transform
            points = [to_map(*PLANE.to_lonlat(miles)) for miles in [(0, 0), (8, 0), (-3, 2)]]
            found = [value[0] for value in raster.sample(points)]
            assert found == pytest.approx([0, 5, np.nan], abs=1e-3, nan_ok=True)
            assert 40 * np.isfinite(raster.read(1)).sum() == whole[figure]["acres"]


def test_a_saved_result_keeps_its_fires(plain_town):
    result = wildfire.run(plain_town)
    again = load_result(dump_result(result), "here")
    assert wildfire.as_json(again) == wildfire.as_json(result)
    np.testing.assert_array_equal(again[WholeGrid].worst.arrival_h, result.whole.worst.arrival_h)
    np.testing.assert_array_equal(again[WholeGrid].ground.cover, result.whole.ground.cover)


def test_a_route_is_at_risk_along_its_length_in_both_models(plain_town, tmp_path):
    bend = PLANE.shape_to_lonlat(shapely.LineString([(4, 6), (1.5, 1), (1.5, -1), (4, -6)]))
    feature = {
        "type": "Feature",
        "properties": {"branch_row": 1},
        "geometry": bend.__geo_interface__,
    }
    (tmp_path / "routes.geojson").write_text(json.dumps(feature))
    study = plain_town.changed(files={"routes": tmp_path / "routes.geojson"}, lines={"ids": ["1"]})
    result = until_sequence(study)
    assert result.whole.forecast.outage_period["1"] == 1
    assert result.min_time[("1",)].earliest == np.ceil(
        1.5 / (0.025 * (1 + 2.501 * study.wind.speed_mph[0]))
    )
    assert any("convex hull" in note for note in result.notes)


@pytest.mark.parametrize(
    ("rule", "count", "lines"),
    [
        ("single", 1, "2"),
        ("auto", 1, "1"),
        ("auto", 2, "34"),
        ("auto", 5, "134"),
        ("joint", 3, "134"),
    ],
)
def test_line_rules(plain_town, rule, count, lines):
    """Line 2 sheds most, but is 6 miles across the wind, and only the paper's rule ignores that."""
    study = plain_town.changed(hours=8, lines={"rule": rule, "count": count})
    assert set(choose_lines(Inputs(study))[0]) == set(lines)


def test_a_far_line_is_chosen_once_the_fire_can_reach_it(plain_town):
    lon, lat = PLANE.to_lonlat((-16, 0))
    study = plain_town.changed(
        ignition={"lon": lon, "lat": lat}, wind={"speed_mph": 60}, lines={"count": 1}
    )
    assert prepare(study).candidates == ()
    result = until_sequence(study)
    assert result.lines[0] in result.whole.worst.outage_period
    assert result.worst.value > 0


@pytest.mark.parametrize("fire", FIRES)
def test_a_bundled_worst_fire_replays_and_sheds_what_a_plain_program_says(fire):
    study = wildfire.load_study(fire)
    whole = figures(study)
    assert_in_order(whole)
    worst = whole["worst"]
    assert worst["shed_mwh"] > 0
    again = figures(replayed(study, worst["ignition"], worst["wind"]))["forecast"]
    assert again["outage_period"] == worst["outage_period"]
    case = Inputs(study).grid, Inputs(study).conditions, base_dispatch(Inputs(study)).dispatch
    hour = study.hours - 1
    expected = plain.least_shed(*case, set(worst["outage_period"]), hour)
    assert worst["by_period"][hour] == pytest.approx(expected, abs=0.01)


def test_the_faults_about_lines_are_right(shared):
    faults = shared / "faults"
    automatic, picked = (
        until_sequence(wildfire.load_study(faults / "lines" / f"{name}.toml"))
        for name in ("auto", "picked")
    )
    assert automatic.whole.ceiling.shed_mwh == picked.whole.ceiling.shed_mwh
    assert "Every line counts" in sentences.explanation(automatic)
    distant = until_sequence(wildfire.load_study(faults / "lines" / "distant.toml"))
    assert distant.lines == ("1",)
    assert distant.worst.value > 0 and distant.whole.worst.shed_mwh > 0
    straight = wildfire.load_study(faults / "grid" / "route.toml")
    routed = until_sequence(straight.changed(files={"routes": faults / "grid" / "route.geojson"}))
    assert routed.whole.forecast.outage_period == {"1": 0}
    assert routed.min_time[("1",)].earliest == 0
    assert any("straight" in note for note in wildfire.spread(straight).sources["grid"].notes)
