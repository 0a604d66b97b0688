"""Studies of the coming hours, against a loopback server and at a fixed time."""

import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
import shapely

from tests.io import forecasts
from tests.io.optional_replies import alert
from tests.io.services import Reply, fire
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.remote import clock, downloads, fetching, freshness, live
from wildfire.io.series.demand import read_demand
from wildfire.model.study import ReadOptions
from wildfire.study import weather
from wildfire.study.inputs import Inputs

MILE_KM, MPH_PER_MS = 1.609344, 2.2369363
NOON = datetime(2025, 9, 10, 12, tzinfo=PACIFIC)  # 19:00 UTC
DOWN = [Reply(b"busy", 503)] * 99


@pytest.fixture
def set_time(monkeypatch):
    def to(moment):
        monkeypatch.setattr(clock, "now", lambda: moment.astimezone(UTC) + timedelta(minutes=20))

    to(NOON)
    return to


pytestmark = pytest.mark.usefixtures("set_time")


def study_from(start="now", **changes):
    return live.at_point(-118.1, 34.19, live.starting(start)).changed(**changes)


def fetched(source, study):
    (outcome,) = fetching.fetch(study, [source])
    assert not outcome.failure
    return study.changed(files=outcome.files)


def gusts_kmh(study):
    return Inputs(study).forecast[0] * MILE_KM


def demand(study):
    return read_demand(study.files.demand, ReadOptions()).hours(study.start, study.hours)


def test_tomorrow_has_that_days_wind_fuel_and_demand(services):
    update = live.with_forecasts(study_from("tomorrow"))
    study, utc_hours = update.study, (19 + np.arange(24)) % 24
    assert (update.failures, study.clock(0)) == ([], NOON + timedelta(days=1))
    assert gusts_kmh(study) == pytest.approx(40 + utc_hours[:23], abs=0.02)
    assert weather.air(study).humidity_percent.tolist() == [9] * 23
    assert demand(study).total_mw.tolist() == (30_000 + 10 * utc_hours).tolist()
    assert demand(study).solar_mw.tolist() == (200 * utc_hours).tolist()
    assert study.files.fuel.name == "wfpi-forecast-2_data_20250910_20250910.zip"

    sources = Inputs(study).sources
    assert {sources[kind].provenance for kind in downloads.DATED_SOURCES} == {"forecast"}
    assert sources["wind"].description.endswith("issued 2025-09-10 10:00 PDT")
    assert (
        "From 2025-09-12 00:00 PDT, sun and wind repeat the day before." in sources["demand"].notes
    )
    assert [one.stale for one in freshness.forecasts(study).values()] == [""] * 3
    assert "v1/forecast" not in dict(services.asked("meteo"))


def test_the_recorded_replies(services, shared, set_time):
    services.replies, services.issued_hours_ago = shared / "data/replies", 0
    set_time(datetime(2022, 2, 4, 3, tzinfo=UTC))
    study = fetched("wind", study_from())
    raw = json.loads((services.replies / "nws_gridpoints_raw.json").read_text())["properties"]
    starts = {one["validTime"][:25]: one["value"] for one in raw["windGust"]["values"]}
    hours = [(study.start + timedelta(hours=hour)).isoformat() for hour in range(23)]
    expected = [starts[max(start for start in starts if start <= hour)] for hour in hours]
    assert gusts_kmh(study) == pytest.approx(expected, abs=0.02)
    assert services.asked("nws")[1][0] == "gridpoints/TAE/58,65"

    set_time(datetime(2025, 2, 19, tzinfo=PACIFIC))
    assert demand(fetched("demand", study_from())).total_mw[0] == 21213.16


def test_a_study_that_spans_now_joins_record_and_forecast(services):
    study = live.with_forecasts(study_from("2025-09-09 22:00")).study
    assert gusts_kmh(study) == pytest.approx(
        [36] * 14 + [59, 60, 61, 62, 63, 40, 41, 42, 43], abs=0.02
    )
    record = [20_000 + 100 * (hour % 24) for hour in range(22, 36)]
    assert demand(study).total_mw[:15].tolist() == [*record, 30_190]
    assert "current/demand.csv" in dict(services.asked("caiso"))
    assert "archive" in (words := Inputs(study).sources["wind"].description)
    assert "for 14 h" in words


@pytest.mark.parametrize("day", [(2026, 3, 8), (2025, 11, 2)], ids=["forward", "back"])
def test_no_hour_is_lost_or_doubled_when_the_clocks_change(services, set_time, day):
    set_time(datetime(*day, 20, tzinfo=PACIFIC) - timedelta(days=1))
    study = live.with_forecasts(study_from()).study
    utc_hours = (study.start.hour + np.arange(24)) % 24
    assert gusts_kmh(study) == pytest.approx(40 + utc_hours[:23], abs=0.02)
    assert demand(study).total_mw.tolist() == (30_000 + 10 * utc_hours).tolist()
    assert live.starting("tomorrow").astimezone(PACIFIC).hour == 12

    set_time(datetime(*day, 6, tzinfo=PACIFIC))  # the change is now in the record
    update = live.refresh(study)
    over = (clock.this_hour() - study.start) // timedelta(hours=1)
    assert (update.failures, update.study.start) == ([], study.start)
    assert demand(update.study).total_mw[over - 1 : over + 1].tolist() == [
        20_500,
        30_000 + 10 * utc_hours[over],
    ]


def test_open_meteo_serves_when_the_weather_service_does_not(services):
    services.faults["nws"].extend(DOWN)
    study = fetched("wind", study_from())
    source = Inputs(study).sources["wind"]
    assert gusts_kmh(study) == pytest.approx([54] * 23, abs=0.02)
    assert source.description.startswith("Open-Meteo's forecast, fetched 2025-09-10 12:20")
    assert "non-commercial" in source.description
    assert "Weather Service is failing (HTTP 503)" in source.notes[0]


def spoil(forecast):
    """Of a study from now: null gusts in hours 1 and 2, and no entry for hours 4 to 11."""
    gusts = forecast["windGust"]["values"]
    gusts[3]["value"] = gusts[4]["value"] = None
    del gusts[6:14]


def test_nulls_and_gaps_take_another_forecast_and_never_a_weaker_wind(services):
    services.edit_forecast = spoil
    study = fetched("wind", study_from())
    assert gusts_kmh(study)[:13] == pytest.approx([59, 54, 54, 62, *[54] * 8, 47], abs=0.02)
    assert "for 10 h" in Inputs(study).sources["wind"].description


def test_a_long_gap_that_nothing_fills_is_a_failure(services):
    services.edit_forecast = spoil
    services.faults["meteo"].extend(DOWN)
    (outcome,) = fetching.fetch(study_from(), ["wind"])
    assert "no readings between" in outcome.failure


@pytest.mark.parametrize(
    "body",
    [b"{}", b'{"hourly": {"time": []}}', b'{"hourly": 3}', b"<html>", b'{"properties": null}'],
)
def test_nonsense_from_every_service_is_no_wind(services, body):
    for name in ("nws", "meteo", "oasis"):
        services.faults[name].extend([Reply(body)] * 20)
    update = live.with_forecasts(study_from())
    assert freshness.stand_ins(update.study) == ["wind", "demand"]
    assert ["a stand-in is used" in failure for failure in update.failures] == [True] * 2


def test_a_week_ahead(services):
    update = live.with_forecasts(study_from("2025-09-17 11:00"))
    assert gusts_kmh(update.study) == pytest.approx([54] * 23, abs=0.02)
    assert "does not cover" in update.failures[0]  # CAISO's last day is the 17th
    assert "is for 2025-09-16" in freshness.forecasts(update.study)["fuel"].stale
    with pytest.raises(InputError, match="over 7 days ahead"):
        live.starting("2025-09-17 13:00")


def test_sun_and_wind_are_modelled_beyond_their_forecast(services):
    study = fetched("demand", study_from("2025-09-14 12:00"))
    assert demand(study).solar_mw is None
    assert "No data returned" in " ".join(Inputs(study).sources["demand"].notes)


@pytest.mark.parametrize(("named_for", "named"), [("issue", "20250910"), ("day", "20250913")])
def test_wfpi_is_found_however_it_is_dated(services, named_for, named):
    services.wfpi_named_for = named_for
    study = fetched("fuel", study_from("2025-09-13 12:00"))
    assert study.files.fuel.name == f"wfpi-forecast-4_data_{named}_{named}.zip"
    assert downloads.credit(study.files.fuel).day == study.clock(0).date()


def test_wfpi_of_another_day_is_told_by_its_metadata(services):
    services.wfpi_named_for = "day"
    services.missing.append("forecast-[23]_data_20250911")  # so only today's date finds a file
    study = fetched("fuel", study_from("tomorrow"))
    assert study.files.fuel.name.startswith("wfpi-forecast-1_")
    assert "is for 2025-09-10" in freshness.forecasts(study)["fuel"].stale


def test_epsilon_is_offered_from_the_ensemble_and_not_imposed(services):
    update = live.with_forecasts(study_from())
    assert update.study.wind.epsilon_mph == 10
    assert live.with_ensemble_epsilon(update).study.wind.epsilon_mph == np.ceil(2 * MPH_PER_MS)

    query = dict(services.asked("meteo"))["v1/ensemble"]
    reply = forecasts.open_meteo("v1/ensemble", query)
    for name in [name for name in reply["hourly"] if "gusts" in name]:
        reply["hourly"][name] = [None] * len(reply["hourly"]["time"])
    services.faults["meteo"].append(Reply(json.dumps(reply).encode()))
    study = fetched("wind", study_from())
    assert freshness.suggested_epsilon_mph(study) == np.ceil(MPH_PER_MS)
    assert "sustained" in Inputs(study).sources["wind"].notes[0]

    services.faults["meteo"].extend(DOWN)
    assert freshness.suggested_epsilon_mph(fetched("wind", study_from())) is None


def test_a_forecast_goes_stale_and_a_refresh_leaves_the_old_file(services, set_time):
    old = live.with_forecasts(study_from("tomorrow")).study
    before, source = gusts_kmh(old), Inputs(old).sources["wind"]
    set_time(NOON + timedelta(hours=11))
    assert freshness.forecasts(old)["wind"].stale == "The wind forecast was issued 13 hours ago."

    def stronger(forecast):
        for entry in forecast["windGust"]["values"]:
            entry["value"] += 20

    services.edit_forecast = stronger
    new = live.refresh(old).study
    assert (new.start, freshness.forecasts(new)["wind"].stale) == (old.start, "")
    assert gusts_kmh(new) == pytest.approx(before + 20, abs=0.02)
    assert (gusts_kmh(old).tolist(), Inputs(old).sources["wind"]) == (before.tolist(), source)


def test_a_failed_refresh_keeps_the_last_forecast_and_says_so(services, set_time):
    old = live.with_forecasts(study_from()).study
    set_time(NOON + timedelta(days=1))
    for name in ("nws", "meteo"):
        services.faults[name].extend(DOWN)
    update = live.refresh(old)
    assert (update.study.start, update.study.files.wind) == (clock.this_hour(), old.files.wind)
    assert "so an earlier one is used" in update.failures[0]
    assert freshness.forecasts(update.study)["wind"].stale


def test_a_users_own_file_is_kept_while_it_serves(services, write):
    steady = write("steady.csv", "gust_mph,from_deg\n20,270\n")
    past = write("past.csv", "time,demand_mw\n2020-01-01 00:00,30000\n2020-01-01 01:00,30000\n")
    update = live.with_forecasts(study_from(files={"wind": steady, "demand": past}))
    assert update.study.files.wind == steady
    assert [path for path, _ in services.asked("nws")] == ["alerts/active"]
    assert update.notes == ("past.csv does not cover the study's hours, and is not used.",)


def test_a_burning_fire_starts_now_and_is_followed(services, set_time):
    def mapped(side_deg, when):
        one = fire("2025-CAAAA-000009", "Ridge", -118.1, 34.2)
        one["geometry"] = shapely.box(-118.1, 34.2, -118.1 + side_deg, 34.22).__geo_interface__
        one["properties"] |= {
            "poly_PolygonDateTime": int(when.timestamp() * 1000),
            "poly_DateCurrent": 1780000000000,
        }
        return [one]

    services.burning = mapped(0.02, NOON - timedelta(hours=30))
    study = live.burning_fire(fetching.identify("ridge fire", burning=True)).study
    assert (study.name, study.already_burning, study.start) == ("Ridge fire", True, NOON)
    assert "mapped 30 hours ago" in freshness.forecasts(study)["perimeter"].stale

    set_time(NOON + timedelta(hours=3))
    services.burning = mapped(0.06, NOON + timedelta(hours=2))
    later = live.refresh(study).study
    assert later.start == NOON + timedelta(hours=3)
    assert Inputs(later).perimeter.area == pytest.approx(3 * Inputs(study).perimeter.area)
    assert freshness.forecasts(later)["perimeter"].stale == ""


def test_a_drawn_perimeter_asks_for_nothing(services):
    outline = shapely.box(-118.1, 34.2, -118.08, 34.22)
    study = live.within_outline(outline)
    assert (study.already_burning, study.start, services.requests) == (True, NOON, [])
    assert Inputs(study).perimeter.equals(outline)
    assert "same perimeter" in live.refresh(study, start=live.starting("tomorrow")).notes[0]
    with pytest.raises(InputError, match="crosses itself"):
        live.within_outline(shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]))


def test_fetch_makes_a_study_of_tomorrow(run, services):
    arguments = ("--at", "34.19,-118.1", "--start", "tomorrow", "--hours", 6, "--ensemble-epsilon")
    code, answer, _ = run("fetch", *arguments, "--json")
    (entry,) = answer["studies"]
    assert (code, entry["start"], entry["epsilon_mph"]) == (0, "2025-09-11T12:00:00-07:00", 5)
    assert "Weather Service" in run("fetch", entry["study"], "--start", "tonight")[1]
    assert "suggests ε = 5 mph" in run("fetch", "--fire", "2025-CAAAA-000002", "--burning")[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--at", "Pasadena"), "not a latitude"),
        (("--at", "-118.1,34.19"), "not a latitude"),
        (("--at", "34,-125"), "at sea"),
        (("--at", "34.19,-118.1", "--start", "soon"), "not now, tonight"),
        (("--burning",), "goes with --fire"),
        (("--start", "now"), "Give one of"),
    ],
)
def test_fetch_refuses_before_it_asks(run, services, arguments, words):
    code, _, err = run("fetch", *arguments)
    assert (code, services.requests) == (2, [])
    assert words in err


def test_the_morning_report_says_when_it_is_not_fresh(run, services, set_time, write, tmp_path):
    text = "start = 2025-01-01T00:00:00\nhours = 3\nignition = {lat = 34.19, lon = -118.1}\n"
    path, out = write("mine.toml", text + "lines.count = 1\nregions.depth = 0"), tmp_path / "out"

    def morning():
        code, answer, _ = run("morning", path, "--out", out, "--json")
        return code, answer["problems"], (out / "briefing.html").read_text(encoding="utf-8")

    services.alerts = [alert("CAZ548", 0, 9)]
    code, problems, briefing = morning()
    assert "Red Flag Warning of the National Weather Service covers" in briefing
    assert (code, problems, path.read_text().startswith(text)) == (0, [], True)
    assert "issued 2025-09-10 10:00 PDT" in briefing

    services.issued_hours_ago = 20
    code, problems, briefing = morning()
    assert (code, problems) == (3, ["The wind forecast was issued 20 hours ago."])
    assert problems[0] in briefing

    set_time(NOON + timedelta(days=9))
    services.issued_hours_ago = 1
    services.faults["oasis"].extend(DOWN)
    code, (problem,), _ = morning()
    assert code == 3
    assert problem.startswith("The demand could not be downloaded, so a stand-in is used.")
