from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC, wind_vectors
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.wind import read_wind
from wildfire.model.study import ReadOptions

START = datetime(2025, 1, 13, 18, tzinfo=PACIFIC)
HEADER = "time,gust_mph,from_deg\n"


@pytest.fixture
def read(write):
    return lambda text, **options: read_wind(write("wind.csv", text), ReadOptions(**options))


def hourly(*values, first=START + timedelta(hours=1)):
    """Rows of "gust,direction", an hour apart; None leaves an hour out."""
    return "".join(
        f"{(first + timedelta(hours=hour)).isoformat()},{value}\n"
        for hour, value in enumerate(values)
        if value
    )


@pytest.mark.parametrize(
    ("name", "hours", "peak_mph"),
    [
        ("park_2024-07-24_27_openmeteo.csv", 74, 34),
        ("palisades_2025-01-06_08_openmeteo.csv", 72, 53),
        ("eaton_2025-01-07_09_openmeteo.csv", 72, 60),
        ("open-meteo-52.52N13.42E38m.csv", 24, 20),
        ("mesowest_jarbo_gap_2018-11.csv", 72, 72),
    ],
)
def test_real_exports(shared, name, hours, peak_mph):
    series = read_wind(shared / "data/wind" / name, ReadOptions())
    assert (series.hours, round(series.peak_mph)) == (hours, peak_mph)


def test_mesowest_reading_belongs_to_the_hour_that_it_falls_in(shared):
    series = read_wind(shared / "data/wind/mesowest_jarbo_gap_2018-11.csv", ReadOptions())
    gust_mph, from_deg = series.steps(datetime(2018, 11, 7, tzinfo=UTC), 1)
    assert (gust_mph[0], from_deg[0]) == pytest.approx((3.13 * 2.236936, 228))
    assert series.lonlat == (-121.488983, 39.735908)


@pytest.mark.parametrize(
    ("column", "value", "mph"),
    [
        ("gust_mph", "10", 10),
        ("Wind Gust (km/h)", "10", 6.213712),
        ("gustKph", "10", 6.213712),
        ("wind_gusts_10m (m/s)", "10", 22.369363),
        ("windgustmph", "10", 10),
        ("GUST [kt]", "10", 11.507794),
        ("speed in knots", "10", 11.507794),
        ("gust", "10 m/s", 22.369363),
    ],
)
def test_units(read, column, value, mph):
    assert read(f"{column},direction\n{value},90\n", gust_factor=1).peak_mph == pytest.approx(mph)


def test_units_are_never_guessed_and_the_file_comes_first(read):
    text = "time,speed_ms,gust,dir\n" + hourly("1,10,0", "1,10,0")
    with pytest.raises(Ambiguity, match=r"line 2: '10' in 'gust' has no unit.*--wind-unit"):
        read(text)
    assert read(text, wind_unit="knots").peak_mph == pytest.approx(11.507794)
    assert read(HEADER + hourly("10,0"), wind_unit="knots").peak_mph == 10


def test_one_row_is_a_constant_wind_and_from_the_west_it_runs_east(read):
    gust_mph, from_deg = read("gust_mph,from_deg\n20,270\n").steps(START, 23)
    assert wind_vectors(gust_mph, from_deg) == pytest.approx(np.tile([20, 0], (23, 1)))


def test_a_direction_towards_is_turned_round(read):
    assert read("gust_mph,to_deg\n20,90\n").steps(START, 1)[1] == pytest.approx([270])
    assert read("gust_mph,Direction (0 to 360)\n20,90\n").steps(START, 1)[1] == pytest.approx([90])


def test_compass_points(read):
    series = read(HEADER + hourly("5,N", "5,ene", "5,South-West", "5,WNW", "5,90°"))
    assert series.steps(START, 5)[1] == pytest.approx([0, 67.5, 225, 292.5, 90])


def test_sub_hourly_rows_give_the_strongest_gust_and_average_through_north(read):
    rows = ["18:00,99,180", "18:20,10,350", "18:40,30,0", "19:00,10,10", "19:30,12,90"]
    series = read(HEADER + "".join(f"2025-01-13 {row}\n" for row in rows))
    gust_mph, from_deg = series.steps(START, 2)
    assert (gust_mph.tolist(), from_deg.tolist()) == ([30, 12], [0, 90])


def test_short_gaps_are_filled_and_long_ones_refused(read):
    series = read(HEADER + hourly("10,45", None, "n/a,", "40,45", *[None] * 7, "5,45"))
    assert series.steps(START, 4)[0] == pytest.approx([10, 20, 30, 40])
    assert any("9 hour(s) have no reading" in note for note in series.notes)
    with pytest.raises(InputError, match="no readings between 2025-01-13 22:00 PST and"):
        series.steps(START, 5)


def test_a_missing_gust_takes_the_sustained_speed(read):
    series = read("time,speed_mph,gust_mph,dir\n" + hourly("8,15,0", "9,,0", "Calm,,CALM"))
    assert series.steps(START, 3)[0].tolist() == [15, 9, 0]


def test_a_file_that_misses_the_study_prints_both_ranges(read):
    with pytest.raises(InputError) as refused:
        read(HEADER + hourly("10,0", "10,0")).steps(START, 3)
    assert "covers 2025-01-13 18:00 PST to 2025-01-13 20:00 PST" in str(refused.value)
    assert "needs 2025-01-13 18:00 PST to 2025-01-13 21:00 PST" in str(refused.value)


@pytest.mark.parametrize(
    ("unit", "row"), [("mph", "300,0"), ("kmh", "300,0"), ("mph", "-4,0"), ("mph", "10,400")]
)
def test_impossible_values_are_refused_by_line(read, unit, row):
    with pytest.raises(InputError, match=r"wind\.csv, line 3: '(300|-4|400)'"):
        read(f"time,gust_{unit},from_deg\n" + hourly("10,0", row))


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(
    ("day", "clocks"), [("2024-11-03", (0, 1, 1, 2, 3)), ("2025-03-09", (0, 1, 3, 4, 5))]
)
def test_local_times_across_a_clock_change(read, day, clocks, step):
    rows = [f"{day} {clock:02}:00,{gust},0\n" for gust, clock in enumerate(clocks, 10)]
    start = datetime.fromisoformat(day).replace(tzinfo=PACIFIC).astimezone(UTC)
    assert read(HEADER + "".join(rows[::step])).steps(start, 4)[0].tolist() == [11, 12, 13, 14]


def test_an_hour_that_pacific_clocks_skip_shows_another_zone(read):
    text = HEADER + "2025-03-09 01:00,5,0\n2025-03-09 02:00,6,0\n"
    with pytest.raises(Ambiguity, match=r"line 3.*time_zone"):
        read(text)
    start = datetime(2025, 3, 9, tzinfo=UTC)
    assert read(text, time_zone="utc").steps(start, 2)[0].tolist() == [5, 6]
    with pytest.raises(Ambiguity, match="not a time zone"):
        read(text, time_zone="../Mars")


def test_open_meteo_export_in_local_time_uses_its_stated_offset(read):
    text = (
        "latitude,longitude,utc_offset_seconds,timezone\n34,-118,-25200,America/Los_Angeles\n\n"
        "time,wind_gusts_10m (mp/h),wind_direction_10m (°)\n"
        "2025-01-13T20:00,7,0\n2025-01-13T21:00,8,0\n"
    )
    assert read(text).steps(START, 2)[0].tolist() == [7, 8]


def test_several_stations_are_not_mixed(read):
    with pytest.raises(InputError, match=r"several stations \(A, B\)"):
        read("time,gust_mph,dir,Station_ID\n" + hourly("5,0,A", "6,0,B"))
