"""Wind as forecast models, buoys and fire analysts write it, and what a file says of itself."""

import gzip
from datetime import UTC, date, datetime

import pytest

from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.demand import read_demand
from wildfire.io.series.wind import read_wind
from wildfire.model.files import LocalOptions, ReadOptions

MS, KMH = 2.236936, 0.621371  # in mph
NOON = datetime(2024, 9, 15, 19, tzinfo=UTC)  # in California, in summer time
OPTIONS = LocalOptions(
    local_zone="America/Los_Angeles", local_date=date(2024, 9, 15), gust_factor=1
)
D = "2024-09-15"


def fw13(clock, speed, gust, system=1):
    return f"W1304000120240915{clock}R  90 10 90{speed:3}".ljust(61) + f"2{system}1 700 90{gust:3}N"


# Each has a wind from the east in the two hours from noon, at these speeds.
FILES = {
    "valid time": (
        f"time,valid_time,gust_mph,dir\n{D} 06:00Z,{D} 20:00Z,7,90\n{D} 07:00Z,{D} 21:00Z,8,90",
        [7, 8],
    ),
    "one run": (
        f"time,step,valid_time,gust_mph,dir\n{D} 06:00Z,14,{D} 20:00Z,7,90\n"
        f"{D} 06:00Z,15,{D} 21:00Z,8,90",
        [7, 8],
    ),
    "steps alone": (
        f"time,step,gust_mph,dir\n{D} 06:00Z,0 days 14:00:00,7,90\n{D} 06:00Z,0 days 15:00:00,8,90",
        [7, 8],
    ),
    "hours after the run": (
        f"init_time,forecast_hour,gust_mph,dir\n{D} 06:00Z,14,7,90\n{D} 12:00Z,9,8,90",
        [7, 8],
    ),
    "two runs": (
        f"issued,valid,gust_mph,dir\n{D} 12:00Z,{D} 20:00Z,7,90\n{D} 12:00Z,{D} 21:00Z,8,90\n"
        f"{D} 06:00Z,{D} 20:00Z,50,0\n{D} 06:00Z,{D} 21:00Z,50,0",
        [7, 8],
    ),
    "u and v": (f"time,u10 (m s-1),v10 (m s-1)\n{D} 13:00,-7,0\n{D} 14:00,-8,0", [7 * MS, 8 * MS]),
    "u and v at two heights": (
        f"time,u100_mph,v100_mph,u10_mph,v10_mph\n{D} 13:00,0,9,-7,0\n{D} 14:00,0,9,-8,0",
        [7, 8],
    ),
    "u and v with gusts": (
        f"time,UGRD,VGRD,gust_mph\n{D} 13:00,-1,0,7\n{D} 14:00,-1,0,8",
        [7, 8],
    ),
    "heights in names": (
        f"time,wspd80 (mph),wdir80,wspd10 (mph),wdir10\n{D} 13:00,9,0,7,90\n{D} 14:00,9,0,8,90",
        [7, 8],
    ),
    "offset in the index": (
        f",Year,Month,Day,Hour,gust_mph,dir\n{D} 15:00:00-05:00,2024,9,15,15,7,90\n"
        f"{D} 16:00:00-05:00,2024,9,15,16,8,90",
        [7, 8],
    ),
    "a column of offsets": (
        f"time,utc_offset,gust_mph,dir\n{D} 15:00,-5,7,90\n{D} 16:00,-5,8,90",
        [7, 8],
    ),
    "station line": (
        '720001,"MESA",CA,-8.0,34.1,-117.2,300\nDate (MM/DD/YYYY),Time (HH:MM),Wdir,Wspd (m/s)\n'
        "09/15/2024,12:00,90,7\n09/15/2024,13:00,90,8",
        [7 * MS, 8 * MS],
    ),
    "remarks below": (
        f"time,speed,gust,dir\n{D} 20:00,7,99.9,90\n{D} 21:00,1,8,90\n# All times are UTC\n"
        "# Wind speeds in km/h\n# Missing values are 99.9",
        [7 * KMH, 8 * KMH],
    ),
    "zone in the title": (
        f"Mast readings (UTC-5)\ntime,gust_mph,dir\n{D} 15:00,7,90\n{D} 16:00,8,90",
        [7, 8],
    ),
    "zone of a download": (
        f"Downloaded {D} 23:10 UTC\ntime,gust_mph,dir\n{D} 13:00,7,90\n{D} 14:00,8,90",
        [7, 8],
    ),
    "buoy": (
        "#YY  MM DD hh mm WDIR WSPD GST  ATMP\n#yr  mo dy hr mn degT m/s  m/s  degC\n"
        "2024 09 15 20 50  90  5.0  8.0    MM\n2024 09 15 20 20 999 99.0 99.0 999.0\n"
        "2024 09 15 19 50  90  7.0   MM  20.0",
        [7 * MS, 8 * MS],
    ),
    "FW13": (f"{fw13(1200, 3, 7)}\r\n{fw13(1300, 4, 8)}", [7, 8]),
    "metric FW13": (f"{fw13(1200, 3, 7, 2)}\n{fw13(1300, 4, 8, 2)}", [7 * KMH, 8 * KMH]),
    "FARSITE inputs": (
        "FARSITE INPUTS FILE VERSION 1.0\nCUSTOM_FUELS_DATA: 1\n21 X 1 1 1 static Wood\n"
        "WIND_DATA: 2\n9 15 1300 7 90 0\n9 15 1400 8 90 0\nWIND_DATA_UNITS: Metric",
        [7 * KMH, 8 * KMH],
    ),
    "a stream with remarks": (
        "RAWS_UNITS: English\nRAWS: 2\n# Source: a model\n2024 9 15 1300 80 10 0 7 90 0\n"
        "2024 9 15 1400 80 10 0 8 90 0",
        [7, 8],
    ),
    "FARSITE wind": ("ENGLISH\n9 15 1300 7 90 0\n9 15 1400 8 90 0", [7, 8]),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_gives_the_two_hours_from_noon(write, kind):
    text, expected_mph = FILES[kind]
    (series,) = inspect_file(write("readings.txt", text), OPTIONS).content.stations
    gust_mph, from_deg = series.steps(NOON, 2)
    assert (series.hours, gust_mph) == (2, pytest.approx(expected_mph, rel=1e-5))
    assert from_deg == pytest.approx([90, 90])


def test_parts_towards_the_south_west_are_a_wind_from_the_north_east(write):
    path = write("wind.csv", "u,v\n-5,-12\n")
    with pytest.raises(Ambiguity, match="wind_unit"):
        read_wind(path, OPTIONS)
    gust_mph, from_deg = read_wind(path, OPTIONS.changed(wind_unit="mph")).steps(NOON, 1)
    assert (gust_mph[0], from_deg[0]) == pytest.approx((13, 22.62), abs=0.01)


@pytest.mark.parametrize(
    ("columns", "cells"), [("lead_time", ("6", "6")), ("forecast_time", (f"{D} 01:00",) * 2)]
)
def test_times_that_could_be_read_in_two_ways_are_warned_of(write, columns, cells):
    text = f"time,{columns},gust_mph,dir\n{D} 13:00,{cells[0]},7,0\n{D} 14:00,{cells[1]},8,0"
    assert any(note.startswith("Warning") for note in read_wind(write("w", text), OPTIONS).notes)


def test_a_forecast_of_demand_goes_by_its_valid_time_too(write):
    text = f"time,valid_time,load_mw\n{D} 06:00Z,{D} 19:00Z,70\n{D} 06:00Z,{D} 20:00Z,80"
    assert read_demand(write("d.csv", text), OPTIONS).hours(NOON, 2).total_mw.tolist() == [70, 80]


def test_the_header_says_whether_the_day_comes_first(write):
    text = "Date (DD/MM/YYYY),Time,gust_mph,dir\n03/04/2024,13:00,7,0\n03/04/2024,14:00,8,0"
    gusts = read_wind(write("w.csv", text), OPTIONS).gust_mph
    assert gusts.clock(gusts.seconds[0]) == "2024-04-03 13:00 PDT"


def test_a_file_with_no_year_runs_over_the_new_year_of_its_study(write):
    path = write("wind.wnd", "ENGLISH\n12 31 2300 7 90 0\n1 1 100 8 90 0")
    series = read_wind(path, OPTIONS.changed(local_date=date(2021, 1, 1)))
    assert series.gust_mph.clock(series.gust_mph.seconds[0]) == "2020-12-31 23:00 PST"
    assert series.hours == 3


def test_an_inputs_file_with_no_wind_says_which_file_has_it(write):
    text = "FARSITE INPUTS FILE VERSION 1.0\nRAWS_FILE: C:\\runs\\mesa.wxs\n"
    with pytest.raises(InputError, match=r"holds no hourly wind.*'mesa\.wxs'"):
        inspect_file(write("run.input", text), ReadOptions())


def test_a_gzipped_file_is_unpacked_within_the_limit(write, monkeypatch):
    packed = gzip.compress(("gust_mph,dir\n7,90" + "\n" * 5000).encode())
    assert read_wind(write("wind.csv.gz", packed), OPTIONS).peak_mph == 7
    with pytest.raises(InputError, match="cut short"):
        read_wind(write("cut.csv.gz", packed[:-9]), OPTIONS)
    monkeypatch.setattr("wildfire.core.limits.FILE_BYTES", 1000)
    with pytest.raises(InputError, match="past the limit"):
        read_wind(write("bomb.csv.gz", packed), OPTIONS)
