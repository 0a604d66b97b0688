"""The odds, from a study to its JSON, its files and its sentences."""

import numpy as np
import pytest
import rasterio
from pyproj import Transformer

import wildfire
from tests import told
from tests.town import HOURS, PLANE
from wildfire.analyses import catalogue, solving
from wildfire.analyses.odds import sentences
from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.store.result_file import dump_result, load_result
from wildfire.io.store.study_file import study_toml
from wildfire.landscape.ensemble import MEMBERS


@pytest.fixture(scope="module")
def result(even_town):
    return wildfire.spread(even_town)


def odds_json(result):
    return wildfire.as_json(result)["whole_grid"]["odds"]


def test_the_figures_are_in_order(result):
    odds, whole = odds_json(result), result.whole
    assert odds["members"] == MEMBERS
    for key, most in (("acres", whole.ceiling.acres), ("shed_mwh", whole.worst.shed_mwh)):
        assert 0 <= odds[key]["p10"] <= odds[key]["p50"] < odds[key]["p90"] <= most + 1e-6
        assert odds[key]["p10"] < odds[key]["mean"] < odds[key]["p90"]


def test_a_radial_line_sheds_its_load_in_each_hour_that_it_is_out(result):
    odds, line = result[Odds], result[Odds].lines["1"]
    assert odds_json(result)["line_chance"] == {"1": line.chance}  # the rest are hardened
    assert 0.1 < line.chance < 0.9 and odds.loss_chance == pytest.approx(line.chance)
    assert [hour.mean for hour in odds.shed_mw] == pytest.approx(30 * np.array(line.out_by_hour))
    assert odds.shed_mwh.mean == pytest.approx(30 * sum(line.out_by_hour))
    assert result.whole.ceiling.touched_h["1"] < line.likely_h < HOURS - 1
    before, after = (line.out_by_hour[int(hour)] for hour in (line.likely_h, line.likely_h + 1))
    assert before <= line.chance / 2 <= after


def test_each_contour_ends_at_its_chance_and_is_never_ahead_of_the_envelope(result):
    odds, soonest_h = result[Odds], np.floor(result.whole.ceiling.arrival_h)
    for contour in odds.contours:
        reached = np.isfinite(contour.arrival_h)
        assert reached.any() and np.array_equal(reached, odds.chance >= contour.chance - 1e-6)
        assert (contour.arrival_h[reached] >= soonest_h[reached] - 1e-4).all()
        soonest_h = contour.arrival_h


def test_the_command_writes_the_chance_where_it_belongs(even_town, run, tmp_path):
    (tmp_path / "study.toml").write_text(study_toml(even_town))
    _, printed, _ = run("spread", tmp_path / "study.toml", "--out", tmp_path / "out", "--json")
    with rasterio.open(tmp_path / "out" / "chance.tif") as raster:
        chance, acres_each = raster.read(1), abs(raster.transform.determinant) / 4046.856
        placed = Transformer.from_crs("EPSG:4326", raster.crs, always_xy=True)
        points = [placed.transform(*PLANE.to_lonlat([east, 0])) for east in (0, 2, -2)]
        here, downwind, upwind = (value for (value,) in raster.sample(points))
    assert chance.min() == 0 and 1 == here > downwind > upwind
    mean_acres = printed["whole_grid"]["odds"]["acres"]["mean"]
    assert chance.sum() * acres_each == pytest.approx(mean_acres, rel=1e-4)


def test_the_same_study_gives_the_same_odds_without_the_cache(even_town, result, home):
    again = wildfire.spread(even_town)
    assert again[Odds] is not result[Odds] and odds_json(again) == odds_json(result)


def test_the_worst_fire_comes_before_any_odds(even_town):
    stages = list(solving.answers(even_town, analyses=solving.SPREAD))
    assert [Odds in stage for stage in stages[-2:]] == [False, True]


def test_a_time_limit_leaves_fewer_members_and_says_so(even_town, home):
    hurried = wildfire.spread(even_town, time_limit=1e-6)
    assert 0 < hurried[Odds].members < MEMBERS and odds_json(hurried)["cut_short"]
    assert hurried[Odds].members in told.figures(*sentences.cautions(hurried))
    assert wildfire.spread(even_town)[Odds].members == MEMBERS


def test_the_lead_gives_the_worst_and_then_the_likely_range(result):
    shed = result[Odds].shed_mwh
    said = told.figures(catalogue.leading(result).lead)
    assert said == pytest.approx([result.whole.worst.shed_mwh, shed.p10, shed.p90], abs=0.5)


def test_the_briefing_calls_no_fire_a_forecast_but_the_files_keep_their_names(result):
    for section in catalogue.sections(result):
        cells = [(*table.columns, *table.rows) for table in told.tables(section)]
        assert (
            "forecast" not in f"{told.said(section)} {cells} {[*section.figures.values()]}".lower()
        )
    assert "Forecast" in set(result.tables["whole-grid"]["Fire"])
    assert "Forecast (h)" in result.tables["whole-grid-lines"]


def test_a_saved_result_keeps_its_odds(result):
    again = load_result(dump_result(result), "run")
    assert odds_json(again) == odds_json(result)
    assert np.array_equal(again[Odds].chance, result[Odds].chance)


def test_where_nothing_burns_every_chance_is_zero(even_town):
    downtown = even_town.changed(files={"fuel": None}, ignition={"lat": 34.05, "lon": -118.25})
    result = wildfire.spread(downtown)
    assert not result[Odds].chance.any() and odds_json(result)["acres"]["p90"] == 0
    assert not told.figures(*(told.said(section) for section in catalogue.sections(result)))


def test_a_fire_of_one_cell_has_one_size_and_no_doubt_about_a_loss_that_is_ruled_out(even_town):
    calm = even_town.changed(hours=2, wind={"speed_mph": 0, "epsilon_mph": 0})
    result = wildfire.spread(calm.changed(landscape={"cell_miles": 0.5}))
    assert told.figures(sentences.headline(result)) == [160]
    assert "load" not in sentences.explanation(result)


@pytest.mark.parametrize(
    ("chance", "shown"), [(0, "0%"), (0.005, "under 1%"), (0.365, "36%"), (0.995, "over 99%")]
)
def test_rounding_never_makes_a_chance_certain(chance, shown):
    assert sentences.percent(chance) == shown
