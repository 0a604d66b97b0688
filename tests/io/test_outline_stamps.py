"""The times of FARSITE's and FEDS's outlines, which are not what they look like."""

from datetime import datetime

import numpy as np
import pytest

from tests.io.samples import collection, feature, square
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.observed import read_observed
from wildfire.model.files import ReadOptions
from wildfire.model.study import Study

LON, LAT = -120.0, 38.0  # where solar time is eight hours behind UTC


def outlines(*attributes):
    """Squares about one place, each larger than the last."""
    return collection(*(
        feature(square(LON, LAT, 0.01 * size), **one) for size, one in enumerate(attributes, 1)
    ))  # fmt: skip


def farsite(*rows):
    names = ("Day", "Hour", "Elapsed_Mi")
    return outlines(*({"Month": 10.0, **dict(zip(names, row, strict=True))} for row in rows))


def feds(*stamps):
    return outlines(*({"fireid": 9, "t": stamp, "n_pixels": 5} for stamp in stamps))


def observed(path, start):
    study = Study.checked(
        {"start": datetime.fromisoformat(start), "hours": 24, "ignition": {"lon": LON, "lat": LAT}}
    )
    return read_observed(path, study)


@pytest.mark.parametrize(
    ("text", "start", "hours"),
    [
        (farsite((5, 2330, 90), (6, 0, 120), (6, 30, 150)), "2019-10-06T05:00Z", [1.5, 2, 2.5]),
        (farsite((5, 1100, 60), (5, 1300, 180)), "2019-10-05T10:00-07:00", [1, 3]),
        (outlines({"Elapsed_Mi": 30}, {"Elapsed_Mi": 240}), "2019-10-05T10:00-07:00", [0.5, 4]),
        (outlines({"date": "2019-10-05", "hour": 15}), "2019-10-05T10:00-07:00", [5]),
        (outlines({"hour": 15}), "2019-10-05T10:00-07:00", [15]),
        (feds("2019-10-05T12:00:00", "2019-10-06T00:00:00"), "2019-10-05T20:00Z", [1.5, 13.5]),
    ],
)  # fmt: skip
def test_hours_after_ignition(write, text, start, hours):
    seen = observed(write("fire.geojson", text), start)
    assert np.unique(seen.hours) == pytest.approx(hours)
    assert not any(note.startswith("Warning") for note in seen.notes)


def test_a_simulation_that_began_at_another_time_is_warned_of(write):
    seen = observed(write("fire.geojson", farsite((5, 1300, 60))), "2019-10-05T10:00-07:00")
    assert any(note.startswith("Warning") for note in seen.notes)


@pytest.mark.parametrize(
    ("text", "asked", "taken"),
    [
        (farsite((5, 1100, 60), (5, 1300, 180)), "2019-10-05 19", "2019-10-05 18:00:00"),
        (feds("2019-10-05T12:00", "2019-10-06T00:00"), "2019-10-06 05", "2019-10-05 21:30:00"),
        (feds("2019-10-05T12:00", "2019-10-05T17:10"), "2019-10-05 13", "2019-10-05 12:00:00"),
    ],
)
def test_the_outline_by_a_time_in_utc(write, text, asked, taken):
    assert read_perimeter(write("f.geojson", text), ReadOptions(observed=asked)).observed == taken


@pytest.mark.parametrize(
    "attributes",
    [
        {"time": "2019-10-05 14:30", "timezone": "MDT"},
        {"date": "2019-10-05", "time": "14:30", "utc_offset": -6},
        {"date": "2019-10-05", "hour": 1430, "tz": "America/Denver"},
        {"time_pdt": "2019-10-05 13:30"},
        {"tUTC": "2019-10-05 20:30", "tLocal": "2019-10-05 12:30"},
        {"observed_at": "2019-10-05T20:30Z"},
    ],
)
def test_a_zone_is_found_wherever_the_attributes_give_it(write, attributes):
    path = write("f.geojson", outlines(attributes))
    assert read_perimeter(path, ReadOptions()).observed == "2019-10-05 20:30:00"


def test_outlines_that_only_count_minutes_are_not_merged_in_silence(write):
    path = write("f.geojson", outlines({"Elapsed_Mi": 30}, {"Elapsed_Mi": 240}))
    assert any(note.startswith("Warning") for note in read_perimeter(path, ReadOptions()).notes)


def test_the_order_of_day_and_month_comes_from_the_file_or_is_warned_of(write):
    def read(*dates, **options):
        path = write("f.geojson", outlines(*({"date": date} for date in dates)))
        return read_perimeter(path, ReadOptions(**options))

    assert read("05/10/2019", "13/10/2019", observed="2019-10-06").observed[:10] == "2019-10-05"
    assert read("05/10/2019", date_order="day-first").observed[:10] == "2019-10-05"
    assert any(note.startswith("Warning") for note in read("05/10/2019").notes)
