"""Wind at several places, and gusts for a file that has none."""

import json
from datetime import UTC, datetime

import numpy as np
import pyproj
import pytest

from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.series.wind_field import read_wind_field
from wildfire.model.files import ReadOptions
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs

START = datetime(2024, 9, 15, 19, tzinfo=UTC)
# Longitude, latitude, gust in mph and bearing. Two share a latitude, and two a longitude.
PLACES = [(-121.0, 39.0, 10, 20), (-120.5, 39.0, 30, 90), (-121.0, 39.5, 50, 200)]


@pytest.fixture
def read(write):
    return lambda text, **options: read_wind_field(write("wind.txt", text), ReadOptions(**options))


def table(header, row):
    rows = [
        row.format(n=n, lon=lon, east=lon + 360, lat=lat, mph=mph, deg=deg, hour=hour, pdt=hour - 7)
        for hour in (20, 21)
        for n, (lon, lat, mph, deg) in enumerate(PLACES)
    ]
    return "\n".join([header, *rows]) + "\n"


def open_meteo_json():
    return json.dumps([
        {
            "latitude": lat, "longitude": lon, "utc_offset_seconds": -3600 * n,
            "hourly_units": {"wind_gusts_10m": "mp/h", "wind_direction_10m": "°"},
            "hourly": {
                "time": [f"2024-09-15T{hour - n}:00" for hour in (20, 21)],
                "wind_gusts_10m": [mph, mph], "wind_direction_10m": [deg, deg],
            },
        }
        for n, (lon, lat, mph, deg) in enumerate(PLACES)
    ])  # fmt: skip


def synoptic_json():
    stations = [
        {
            "STID": f"S{n}", "LATITUDE": str(lat), "LONGITUDE": str(lon),
            "OBSERVATIONS": {
                "date_time": ["2024-09-15T20:00:00Z", "2024-09-15T21:00:00Z"],
                "wind_gust_set_1": [mph, mph], "wind_direction_set_1": [deg, deg],
            },
        }
        for n, (lon, lat, mph, deg) in enumerate(PLACES)
    ]  # fmt: skip
    return json.dumps({"UNITS": {"wind_gust": "Miles/hour"}, "STATION": stations})


NAMED = table(
    "station,lat,lon,time,gust_mph,dir", "S{n},{lat},{lon},2024-09-15T{hour}:00Z,{mph},{deg}"
)
FILES = {
    "named stations": NAMED,
    "grid points": table(
        "time,latitude,longitude,gust_mph,dir", "2024-09-15T{hour}:00Z,{lat},{east},{mph},{deg}"
    ),
    "constant": "lon,lat,gust_mph,dir\n" + "\n".join(",".join(map(str, one)) for one in PLACES),
    "Open-Meteo JSON": open_meteo_json(),
    "Open-Meteo CSV": "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone\n"
    + "".join(f"{n},{one[1]},{one[0]},5,-25200,x\n" for n, one in enumerate(PLACES))
    + table(
        "\nlocation_id,time,wind_gusts_10m (mp/h),wind_direction_10m (°)",
        "{n},2024-09-15T{pdt}:00,{mph},{deg}",
    ),
    "Synoptic": synoptic_json(),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_place_takes_the_wind_that_is_nearest_over_the_ground(write, kind):
    found = inspect_file(write("wind.txt", FILES[kind]), ReadOptions())
    assert (found.figures["stations"], found.figures["peak_mph"]) == (3, 50)
    lonlat = np.random.default_rng(0).uniform((-121.5, 38.5), (-120, 40), (40, 2))
    geod = pyproj.Geod(ellps="sphere")
    nearest = [min(PLACES, key=lambda one: geod.inv(*at, *one[:2])[2]) for at in lonlat]
    gust_mph, from_deg = found.content.steps(START, 2)
    taken = found.content.nearest(lonlat)
    assert gust_mph[taken].tolist() == [[one[2]] * 2 for one in nearest]
    assert from_deg[taken, 1] == pytest.approx([one[3] for one in nearest])


@pytest.mark.parametrize(
    ("kind", "station"), [("named stations", "s1"), ("grid points", "39.0N 239.5E")]
)
def test_a_named_station_is_used_everywhere(read, kind, station):
    assert read(FILES[kind], station=station).near(-121, 39.5).peak_mph == 30


def test_a_station_without_the_hours_or_any_reading_yields_to_the_next_nearest(read):
    field = read(NAMED + "S8,38,-122,2024-09-15T20:00Z,70,0\nS9,38.1,-122,2024-09-15T20:00Z,,\n")
    assert field.covering(START, 1).near(-122, 38.1).peak_mph == 70
    series = field.covering(START, 2).near(-122, 38.1)
    assert series.peak_mph == 10
    assert all(name in " ".join(series.notes) for name in ("S0", "S8", "S9"))
    with pytest.raises(InputError, match="the study needs"):
        field.covering(START, 3)


def test_stations_with_no_places_are_asked_about_and_a_bad_place_is_named(read):
    with pytest.raises(Ambiguity, match="several stations"):
        read(table("station,time,gust_mph,dir", "S{n},2024-09-15T{hour}:00Z,{mph},{deg}"))
    with pytest.raises(InputError, match=r"line 4: '395'"):
        read(NAMED.replace("39.5", "395"))


def test_a_file_with_no_gusts_gets_a_stated_gust_factor(write):
    path = write("steady.csv", "speed_mph,from_deg\n20,270\n")
    found = inspect_file(path, ReadOptions())
    assert [found.figures[key] for key in ("peak_mph", "peak_gust_mph")] == [20, 30]
    assert any("1.5 times" in note for note in found.notes)
    assert read_wind_field(path, ReadOptions(gust_factor=2)).steps(START, 1)[0] == 40


def test_a_file_s_own_gusts_come_before_the_factor(read):
    assert read("speed_mph,gust_mph,dir\n20,25,0\n", gust_factor=2).near(0, 0).peak_mph == 25


def study_at(lon, lat, **settings):
    return Study.checked(
        {"start": START, "hours": 3, "ignition": {"lon": lon, "lat": lat}, **settings}
    )


def test_a_study_takes_the_wind_nearest_its_ignition_unless_it_names_a_station(home, write):
    files = {"wind": write("wind.json", FILES["Open-Meteo JSON"])}
    for lon, lat, mph, _ in PLACES:
        assert Inputs(study_at(lon + 0.1, lat, files=files)).wind[0].tolist() == [mph, mph]
    chosen = study_at(-121, 39, files=files, read={"station": "2"})
    assert Inputs(chosen).wind[0].tolist() == [50, 50]


@pytest.mark.parametrize(
    ("place", "hours"), [("-121,39", [20]), (",", [20, 21]), ("121,39", [20, 21])]
)
def test_a_nearer_station_that_is_left_out_is_warned_of(home, write, place, hours):
    rows = [f"Gap,{place},2024-09-15T{hour}:00Z,40,90" for hour in hours]
    rows += [f"Vale,-121,39.9,2024-09-15T{hour}:00Z,4,90" for hour in (20, 21)]
    files = {"wind": write("wind.csv", "\n".join(["station,lon,lat,time,gust_mph,dir", *rows]))}
    inputs = Inputs(study_at(-121, 39, files=files))
    assert inputs.wind[0].tolist() == [4, 4]
    assert any("Gap" in warning and "62.1 miles" in warning for warning in inputs.warnings)


def test_a_longitude_with_no_sign_is_named_as_the_cause(home, write):
    files = {"wind": write("wind.csv", NAMED.replace("-12", "12"))}
    assert any("minus sign" in one for one in Inputs(study_at(-121, 39, files=files)).warnings)
    with pytest.raises(InputError, match=r"write -121\.0"):
        _ = Inputs(study_at(121, 39)).site
