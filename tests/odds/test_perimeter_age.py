"""A fire that is burning spreads from the time at which its perimeter was seen."""

import json
from datetime import timedelta

import pytest
import shapely

import wildfire
from tests import told
from tests.town import PLANE
from wildfire.analyses import catalogue
from wildfire.analyses.odds.answer import Odds
from wildfire.core.errors import InputError
from wildfire.core.geo import wind_compass
from wildfire.study.inputs import resolve


@pytest.fixture
def seen_at(even_town, tmp_path):
    """The town's study, with a square mile alight about its ignition."""

    def study(time, **other_fields):
        square = PLANE.shape_to_lonlat(shapely.box(-0.5, -0.5, 0.5, 0.5))
        fields = {"poly_PolygonDateTime": time, **other_fields} if time else {}
        feature = {"type": "Feature", "geometry": square.__geo_interface__, "properties": fields}
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
        return even_town.changed(files={"perimeter": path}, already_burning=True)

    return study


def test_a_later_start_does_not_put_off_the_fire(seen_at):
    stale = seen_at("2025-06-01T01:20:00-07:00")
    twin = stale.changed(start=stale.start - timedelta(hours=3, minutes=40))
    late, prompt = wildfire.spread(stale), wildfire.spread(twin)
    for fire in ("ceiling", "forecast"):
        late_h, prompt_h = (getattr(one.whole, fire).touched_h["1"] for one in (late, prompt))
        assert late_h == pytest.approx(prompt_h - 11 / 3, abs=1e-4) and late_h < 0
    assert late.whole.worst.outage_period == {"1": 0}
    assert late.whole.worst.by_period[0] == pytest.approx(30)
    assert late[Odds].lines["1"].out_by_hour[0] > 0 == prompt[Odds].lines["1"].out_by_hour[0]

    (earliest,) = told.figures(catalogue.leading(prompt).lead)
    assert told.figures(catalogue.leading(late).lead) == [30, earliest]
    assert {"01:20", 3, 40} <= set(told.figures(*late.warnings))
    assert not prompt.warnings and "01:20" in told.figures(*prompt.notes)


def test_a_perimeter_from_after_the_start_is_refused_with_both_times(seen_at):
    with pytest.raises(InputError, match=r"05:17.*05:00"):
        wildfire.spread(seen_at("2025-06-01T12:17:00Z"))


def test_a_past_fire_may_have_a_later_perimeter(seen_at):
    inputs = resolve(seen_at("2025-06-03T12:17:00Z").changed(already_burning=False))
    assert inputs.sighting is None and not inputs.warnings


@pytest.mark.parametrize(
    ("time", "zone", "hours"),
    [
        ("2025-06-01T12:00:40Z", None, 0),
        ("2025-06-01 03:00", None, 2),
        ("2025-06-01 03:00", "UTC", 9),
        ("2025-06-01T03:00Z", "America/New_York", 9),
        ("2025-05-01T03:00Z", None, 72),
        (None, None, 0),
    ],
)
def test_the_age_is_counted_in_the_right_zone_up_to_a_limit(seen_at, time, zone, hours):
    inputs = resolve(seen_at(time).changed(read={"time_zone": zone}))
    assert inputs.sighting.spread_hours == hours
    assert bool(inputs.warnings) == (hours > 0 or time is None)


def test_a_later_edit_is_shown_but_does_not_make_the_perimeter_fresh(seen_at):
    inputs = resolve(seen_at("2025-06-01T07:00Z", poly_DateCurrent="2025-06-01T11:30Z"))
    assert inputs.sighting.spread_hours == 5
    assert {"00:00", "04:30"} <= set(told.figures(*inputs.warnings))


def test_earlier_hours_take_the_wind_file_as_far_back_as_it_goes(seen_at, tmp_path):
    rows = [f"2025-06-01T{hour:02}:00Z,{hour},270" for hour in range(10, 24)]
    (tmp_path / "wind.csv").write_text("\n".join(["time,gust_mph,from_deg", *rows]))
    study = seen_at("2025-06-01T04:00Z").changed(
        files={"wind": tmp_path / "wind.csv"}, wind={"speed_mph": None, "from_deg": None}
    )
    gust_mph, from_deg = wind_compass(resolve(study).sighting.earlier_wind_mph())
    assert len(gust_mph) == 8 and from_deg == pytest.approx(270)
    assert gust_mph[-3:] == pytest.approx([10, 11, 12]) and gust_mph[0] == pytest.approx(13)


def test_a_perimeter_with_only_a_day_says_what_hour_is_assumed(seen_at):
    dated, timed = (resolve(seen_at(time)).sighting for time in ("2025-06-01", "2025-06-01 01:00"))
    assert (dated.age, dated.is_day_only, timed.is_day_only) == (timedelta(hours=5), True, False)
