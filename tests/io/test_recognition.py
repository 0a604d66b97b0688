"""A file is of a kind only when it shows that kind's marks; else it is told what was found."""

import gzip
import io
import tarfile

import pytest

from tests.io.raw_cases import raw_case
from tests.io.samples import BUS_TABLE, CASE, collection, feature, square
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io import uploaded
from wildfire.io.series.wind import read_wind
from wildfire.io.store.study_file import load_study
from wildfire.model.files import ReadOptions
from wildfire.ui.intake import proposals

HOURS = "2024-09-15 13:00,5,6\n2024-09-15 14:00,7,8\n"
FIRMS = "latitude,longitude,acq_date,acq_time,frp\n39,-121,2024-09-15,5,3\n39,-121,2024-09-15,940,3"
POINT = {"type": "Point", "coordinates": [-121, 39]}
LOOP = {"type": "LineString", "coordinates": square(-121, 39, 0.001)["coordinates"][0]}
LINE = {"type": "LineString", "coordinates": [[-121, 39], [-120, 39]]}
SPUR = {"type": "LineString", "coordinates": [[-121, 39], [-121.0001, 39]]}


def areas(count, **properties):
    return collection(*(feature(square(-121 + n, 39), **properties) for n in range(count)))


KINDS = {
    "case.raw.gz": (gzip.compress(raw_case(33).encode()), "grid"),
    "drawn.geojson.gz": (gzip.compress(areas(1).encode()), "perimeter"),
    "ring.geojson": (collection(feature(LOOP)), "perimeter"),
    "heat.geojson": (areas(12, type="Heat Perimeter"), "perimeter"),
    "satellite.csv": (FIRMS, "detections"),
    "satellite.geojson": (
        collection(feature(POINT, id=1, ACQ_DATE="2024-09-15", ACQ_TIME="0940")),
        "detections",
    ),
    "burnt.csv": ("lon,lat,hours\n-121,39,2.5\n", "detections"),
    "a.csv": ("name,lat,lon\nClinic,39,-121\n", "sites"),
    "hospitals.csv": ("id,name,lat,lon\n1,Clinic,39,-121\n", "sites"),
    "b.csv": ("id,name,lat,lon,kv\n1,Hospital Tap,39,-121,115\n", "buses"),
    "c.csv": ("id,lat,lon,population\n1,39,-121,40\n", "population"),
    "d.csv": ("bus,lat,lon,population\n1,39,-121,40\n", "buses"),
    "e.geojson": (collection(feature(POINT, NAME="Clinic")), "sites"),
    "f.geojson": (areas(2, GEOID="06", POP100=40), "population"),
    "g.geojson": (areas(1, HFTD="Tier 3"), "districts"),
    "h.csv": ("branch_row,risk\n1,0.5\n", "risk"),
    "i.csv": ("from_bus,to_bus,2021-07-01,2021-07-02\n1,2,0.5,3\n", "risk"),
    "j.geojson": (areas(1, title="North", creator="A1", stroke="#f00"), "perimeter"),
    "k.geojson": (areas(1, date="2024-09-15", crew=4), "perimeter"),
    "j.csv": ("time,eastward_wind (m/s),northward_wind (m/s)\n" + HOURS, "wind"),
    "k.csv": ("time,WindSpd (mph),WindDrct\n" + HOURS, "wind"),
    "load.csv": ("time,value,flag\n" + HOURS, "demand"),
}
UNKNOWN = {
    "a.csv": ("time,pressure,rain\n" + HOURS, "'pressure', 'rain'"),
    "b.csv": ("time,value,flag\n" + HOURS, "'value'"),
    "c.csv": ("time,gust_mph,rain\n" + HOURS, "no column for the direction"),
    "d.csv": ("plot,fuel\n1,grass\n2,brush\n3,wood\n", "'plot', 'fuel'"),
    "e.csv": ("time,fuel,share\n2024-09-15 13:00,gas,1\n", "'share'"),
    "f.txt": ("Minutes of the meeting\nNothing was decided.\n", "begins 'Minutes"),
    "g.geojson": (collection(feature(LINE), feature(LOOP)), r"2 line\(s\).*no branch"),
    "h.geojson": (collection(feature(LOOP, VOLTAGE=115)), r"1 line\(s\)"),
    "i.geojson": (areas(1, COUNTY_NAME="Yuba"), r"1 polygon.*'COUNTY_NAME'"),
    "j.geojson": (areas(1, event="Fire Weather Watch", urgency="Future"), "'urgency'"),
    "k.geojson": (areas(5, crop="rice"), r"5 polygon"),
    "l.geojson": (collection(feature(POINT, depth=3)), r"1 point"),
    "m.geojson": (areas(1, natural="water", name="Blue Lake"), "'natural'"),
    "n.geojson": (areas(1, status="Evacuation order", StartDate="2024-09-15"), "'status'"),
    "o.geojson": (collection(feature(LOOP, ELEV=100)), r"1 line\(s\)"),
    "p.geojson": (collection(feature(LOOP), feature(SPUR)), r"2 line\(s\)"),
}


def tarred():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("wind.csv"))
    return content.getvalue()


@pytest.mark.parametrize("name", KINDS)
def test_the_marks_of_each_kind(write, name):
    content, kind = KINDS[name]
    assert inspect_file(write(name, content), ReadOptions()).kind == kind


def test_detections_are_timed_in_utc(write):
    figures = inspect_file(write("satellite.csv", FIRMS), ReadOptions()).figures
    assert [figures[key] for key in ("detections", "start", "end")] == [
        2,
        "2024-09-15T00:05:00+00:00",
        "2024-09-15T09:40:00+00:00",
    ]


@pytest.mark.parametrize("name", UNKNOWN)
def test_a_file_of_no_kind_is_told_what_it_has_and_what_is_read(write, name):
    content, found = UNKNOWN[name]
    with pytest.raises(InputError, match=f"{found}.*wind; demand"):
        inspect_file(write(name, content), ReadOptions())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"GRIB\0\0\0\2" + bytes(40), "GRIB.*to_csv"),
        (b"PAR1\x15\x04", "Parquet.*CSV"),
        (b"<!DOCTYPE html><title>Sign in</title>", "web page"),
        (tarred(), "tar archive"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(write, content, cause):
    for read in (inspect_file, read_wind):
        with pytest.raises(InputError, match=cause):
            read(write("wind.dat", content), ReadOptions())


def test_longitudes_that_lack_their_sign_are_named_as_the_cause(home):
    table = BUS_TABLE.replace("-", "").encode()
    study = load_study("kincade")
    reviews = proposals.reviewed(study, uploaded.keep({"a.m": CASE.encode(), "b.csv": table}), {})
    with pytest.raises(InputError, match=r"b\.csv.*minus sign"):
        proposals.move(proposals.proposed(study, reviews, {}), reviews)


@pytest.mark.parametrize("text", ["lon (W)\n1,34,118.5", "lon\n1,34° N,118.5° W"])
def test_a_longitude_that_says_west_is_negative(write, text):
    found = inspect_file(write("b.csv", f"bus,lat,{text}\n"), ReadOptions())
    assert found.content.lonlat.tolist() == [[-118.5, 34]]


def test_a_study_and_its_files_can_be_uploaded_together(home):
    text = (
        'start = 2024-09-15T12:00:00\nignition = { lat = 39, lon = -121 }\n[files]\nwind = "%s"\n'
    )
    files = {
        "plan.toml": (text % "../in/My wind.csv").encode(),
        "my wind.csv": b"gust_mph,dir\n7,0",
    }
    (review,) = proposals.reviewed(load_study("kincade"), uploaded.keep(files), {})
    study = review.found.content
    assert (study.name, read_wind(study.files.wind, study.read).peak_mph) == ("plan", 7)
    with pytest.raises(InputError, match=r"also needs other\.csv"):
        uploaded.keep({**files, "plan.toml": (text % "/data/other.csv").encode()})
