"""The exports of weather services and networks, and what any table of wind states about itself."""

import json
from datetime import UTC, datetime

import numpy as np
import pytest

from tests.io.series_samples import WEATHER, forecast_grid
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.wind import read_wind
from wildfire.model.study import ReadOptions

KNOT, KMH, MS = 1.150779, 0.621371, 2.236936  # in mph
NOON = datetime(2024, 9, 15, 19, tzinfo=UTC)  # in California, in summer time


@pytest.fixture
def read(write):
    return lambda text, **options: read_wind(write("wind.txt", text), ReadOptions(**options))


def two_hours(header, *values, clocks=("13:00", "14:00")):
    rows = (f"2024-09-15 {clock},{row}" for clock, row in zip(clocks, values * 2, strict=False))
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("name", "gust_mph"),
    [
        ("asos.csv", [44 * KNOT, 21 * KNOT]),
        ("fems.csv", [37, 41]),
        ("stream.wxs", [17, 19]),
        ("farsite.input", [30 * KMH, 35 * KMH]),
        ("isd.csv", [15.4 * MS, 8.2 * MS]),
        ("ghcnh.psv", [15.4 * MS, 8.2 * MS]),
        ("meteostat_bulk.csv", [70 * KMH, 65 * KMH]),
        ("canada.csv", [33 * KMH, 37 * KMH]),
        ("ninja.csv", [9 * MS, 11 * MS]),
        ("logger.dat", [15 * MS, 16 * MS]),
        ("power.csv", [6 * MS, 7 * MS]),
        ("toolkit.csv", [6 * MS, 7 * MS]),
        ("gridpoint.json", [50 * KMH, 50 * KMH]),
        ("periods.json", [25, 25]),
        ("observations.json", [61 * KMH, 20 * KMH]),
        ("synoptic.json", [12 * MS, 14 * MS]),
    ],
)
def test_each_format_gives_the_two_hours_from_noon(write, name, gust_mph):
    found = inspect_file(write(name, WEATHER[name]), ReadOptions())
    assert (found.kind, found.figures["hours"]) == ("wind", 2)
    assert datetime.fromisoformat(found.figures["start"]) == NOON
    series = found.content.stations[0]
    gusts, from_deg = series.steps(NOON, 2)
    gusts /= series.gust_factor or 1
    assert (gusts, from_deg) == (pytest.approx(gust_mph, rel=1e-5), pytest.approx([90, 90]))


def test_the_recorded_forecast(shared):
    series = read_wind(shared / "data/replies/nws_gridpoints_raw.json", ReadOptions())
    gust_mph, from_deg = series.steps(datetime(2022, 2, 3, 21, tzinfo=UTC), 3)
    assert gust_mph == pytest.approx(np.array([29.632, 29.632, 25.928]) * KMH, rel=1e-5)
    assert from_deg.tolist() == [160, 170, 170]
    with pytest.raises(InputError, match="only points to the forecast"):
        read_wind(shared / "data/replies/nws_points.json", ReadOptions())


def test_a_forecast_value_cannot_last_for_years(read):
    with pytest.raises(InputError, match="hours in one forecast value"):
        read(json.dumps(forecast_grid("P999D")))


def test_local_climatological_data_is_in_standard_time_and_its_unit_is_asked_for(read):
    with pytest.raises(Ambiguity, match="has no unit"):
        read(WEATHER["lcd.csv"])
    assert read(WEATHER["lcd.csv"], wind_unit="mph").steps(NOON, 2)[0].tolist() == [39, 22]


def test_sustained_speed_humidity_and_temperature_are_known_only_where_given(read):
    series = read(WEATHER["fems.csv"])
    assert series.means(series.sustained_mph, NOON, 2).tolist() == [18, 20]
    assert series.means(series.temperature_c, NOON, 2) == pytest.approx([35, 30])
    assert series.means(series.humidity_percent, NOON, 3) == pytest.approx(
        [8, 11, np.nan], nan_ok=True
    )
    unclear = read(two_hours("time,gust_mph,dir,temp,rh", "9,90,31,dry"))
    for part in (unclear.sustained_mph, unclear.temperature_c, unclear.humidity_percent):
        assert np.isnan(unclear.means(part, NOON, 2)).all()


@pytest.mark.parametrize(
    ("header", "clock"),
    [
        ("#DEBUG: Time Zone     -> America/Chicago\ntime", 15),
        ("All times are in UTC\ntime", 20),
        ("Time zone:,Mountain Standard Time\ntime", 13),
        ("Source,Time Zone,Elevation\nmast,-6,120\ntime", 14),
        ("Times are approximate\ntime", 13),
        ("time (PST)", 12),
        ("Time (Eastern)", 16),
        ("Date/Time (LST)", 12),
        ("time_hst", 10),
        ("time [Asia/Dubai]", 24),
        ("start time", 12),
    ],
)
def test_what_a_heading_says_of_the_times(read, header, clock):
    text = f"{header},gust_mph,dir\n2024-09-15 {clock}:00,7,0\n2024-09-16 23:00,8,0\n"
    assert read(text).gust_mph.seconds[0] == NOON.timestamp() + 3600


def test_a_column_of_zones(read):
    series = read(two_hours("time,Time Zone,gust_mph,dir", "PDT,7,0", "PST,8,0"))
    assert (series.gust_mph.seconds - NOON.timestamp()).tolist() == [3600, 3 * 3600]


@pytest.mark.parametrize("text", ["Time zone: Ship\ntime,x", "time,tz"])
def test_a_zone_that_is_stated_but_not_known_is_asked_for(read, text):
    with pytest.raises(Ambiguity, match=r"'Ship'.*time_zone"):
        read(two_hours(f"{text},gust_mph,dir", "Ship,7,0"))


def test_a_file_that_gives_its_place_is_on_that_place_s_clocks(write):
    text = "Latitude: 19.1\nLongitude: 72.9\n" + two_hours("time,gust_mph,dir", "7,0")
    found = inspect_file(write("mumbai.csv", text), ReadOptions())
    assert found.facts["Covers"] == "2024-09-15 12:00 IST to 2024-09-15 14:00 IST"
    assert found.figures["start"] == "2024-09-15T12:00:00+05:30"


@pytest.mark.parametrize(
    ("columns", "row", "mph"),
    [
        ("wspd (km/h),wpgt (km/h)", "30,90", 90 * KMH),
        ("Wind speed (mph),Max wind speed (mph)", "10,31", 31),
        ("gust,gust units", "10,kts", 10 * KNOT),
        ("speed (0.1 m/s)", "120", 12 * MS),
        ("Speed flag,Wind speed (mph)", "1,22", 22),
        ("gust_10m_mph_member01,gust_10m_mph", "50,30", 30),
    ],
)
def test_what_the_columns_say_of_the_speed(read, columns, row, mph):
    series = read(two_hours(f"time,dir,{columns}", f"0,{row}"), gust_factor=1)
    assert series.peak_mph == pytest.approx(mph, 1e-5)


@pytest.mark.parametrize(
    ("columns", "row"), [("speed (Beaufort)", "7"), ("speed,speed_unit", "7,furlongs")]
)
def test_a_stated_unit_that_is_not_read_is_not_overruled(read, columns, row):
    with pytest.raises(InputError, match=r"(?i)beaufort|furlongs"):
        read(two_hours(f"time,dir,{columns}", f"0,{row}"), wind_unit="mph")


def test_two_columns_that_fit_are_asked_about_and_the_other_is_named(read):
    text = two_hours("time,North gust mph,South gust mph,North dir,South dir", "20,40,10,200")
    with pytest.raises(Ambiguity) as speed:
        read(text)
    assert speed.value.choices == ("North gust mph", "South gust mph")
    with pytest.raises(Ambiguity, match="direction_column"):
        read(text, speed_column="South gust mph")
    series = read(text, speed_column="south gust mph", direction_column="South dir")
    assert np.ravel(series.steps(NOON, 1)).tolist() == [40, 200]
    assert "Not used: 'North gust mph' (`speed_column`)." in series.notes


def test_columns_of_any_name_can_be_pointed_out(read):
    text = two_hours("time,FF,DD", "10,250")
    series = read(text, speed_column="FF", direction_column="DD", wind_unit="m/s")
    assert np.ravel(series.steps(NOON, 1)) == pytest.approx([15 * MS, 250])


def test_options_that_were_not_used_are_named(read):
    options = {"wind_unit": "knots", "time_zone": "Asia/Tokyo", "station": "Peak"}
    notes = " ".join(read(WEATHER["fems.csv"], **options, speed_column="FF").notes)
    for key in (*options, "speed_column"):
        assert f"`{key}` (" in notes


@pytest.mark.parametrize("column", ["StationName", "Mast"])
def test_several_stations_are_asked_about_whatever_their_column_is_called(read, column):
    header = f"time,{column},gust_mph,dir"
    text = two_hours(header, "Pass,30,10") + two_hours(header, "Quay,12,200")
    with pytest.raises(Ambiguity, match=r"several stations \(Pass, Quay\)"):
        read(text)
    assert np.ravel(read(text, station="quay").steps(NOON, 1)).tolist() == [12, 200]
    with pytest.raises(Ambiguity, match="none is 'Hill'"):
        read(text, station="Hill")


def test_the_levels_of_a_model_are_not_called_stations(read):
    rows = [f"2024-09-15 {hour}:00,{level},9,90" for hour in (13, 14) for level in (500, 1000)]
    with pytest.raises(Ambiguity, match="values of 'level'"):
        read("\n".join(["time,level,gust_mph,dir", *rows]))


def test_two_unnamed_records_end_to_end_are_refused(read):
    header = "time,gust_mph,dir"
    with pytest.raises(InputError, match="line 5: the times start again"):
        read(two_hours(header, "30,10") + two_hours(header, "12,200"))


def test_a_short_line_in_a_weather_stream_is_refused(read):
    with pytest.raises(InputError, match="line 5: 9 values"):
        read(WEATHER["stream.wxs"].replace(" 19 ", " "))
