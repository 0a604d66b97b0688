"""Each kind of input that has gone wrong, as the Data page takes it in."""

import re
from datetime import UTC, datetime

import pytest

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.io.uploaded import keep
from wildfire.study.inputs import Inputs, resolve
from wildfire.ui.intake import proposals

TWO = "common/two.m common/buses.csv"


@pytest.fixture
def upload(shared):
    """The study that the files make, if any, and all that the page says of them."""

    def dropped(names, **answers):
        paths = [shared / "faults" / name for name in names.split()]
        kept = keep({path.name: path.read_bytes() for path in paths})
        study = bundled.preset("eaton")
        reviewed = proposals.reviewed(study, kept, answers)
        said = [f"{one.problem} asks {[q.key for q in one.questions]}" for one in reviewed]
        for found in filter(None, (one.found for one in reviewed)):
            said += [found.summary, *found.facts.values(), *found.notes]
        if any(one.problem for one in reviewed):
            return None, " ".join(said)
        try:
            study = proposals.proposed(study, reviewed, answers)
            study = offer.study if (offer := proposals.move(study, reviewed)) else study
            resolve(study)
        except InputError as error:
            return None, " ".join([*said, str(error)])
        for source in Inputs(study).sources.values():
            said += [source.description, *source.notes]
        return study, " ".join([*said, *(f"Warning: {one}" for one in Inputs(study).warnings)])

    return dropped


@pytest.mark.parametrize(
    ("names", "answers", "expected"),
    [
        ("fuel/fbfm13_chaparral.tif", {}, "Anderson's 13 fuel models"),
        ("fuel/fbfm40_water.tif", {}, "40 fuel models.* 86% water"),
        ("fuel/wfpi_water.tif", {}, " 0% burnable"),
        ("fuel/low_dem.tif", {}, "A raster of elevation"),
        ("oasis/day_ahead.csv", {}, "from 30,000 to 32,300 MW"),
        ("grid/genfuel_ess.m common/buses.csv", {}, "1 units, "),
        ("grid/storage.m common/buses.csv", {}, "1 units, 50 MW"),
        ("wind/tens_of_degrees.csv", {}, "from 270°"),
        ("perimeter/feds.geojson", {}, r"4,041 acres.*latest"),
        ("wind/asos_utc_header.txt", {}, "12:00 PDT to 2025-08-01 15:00 PDT"),
        ("wind/hour_pst.csv", {}, "13:00 PDT to 2025-08-14 16:00 PDT"),
        ("wind/meteostat.csv", {"wind_unit": "km/h"}, "gusting to 50 mph"),
        ("wind/asos_peak.csv", {}, "gusting to 58 mph"),
        ("wind/unit_column.csv", {"wind_unit": "mph"}, "reaching 45 mph"),
        ("wind/asos.csv", {}, "gusting to 46 mph"),
        ("wind/two_stations.csv", {"station": "Harbour"}, "45 mph from 230°"),
        ("wind/nws_forecast.json", {}, "30 mph from 45°"),
        ("common/two.m grid/far_bus.csv", {}, r"Warning: .*\d,\d{3} miles"),
        (f"{TWO} oasis/plain.csv", {}, r"Warning: .*3\d\d times the case's load.*10\d times"),
        (f"{TWO} grid/route.geojson", {}, "Routes for 1 line"),
        (TWO, {}, "straight between their buses.*100 MW as the day's peak, scaled to"),
        ("wind/azimuth.csv", {}, "45 mph from 40°"),
        ("wind/stream.wxs", {}, "25 mph from 40°.*2025-08-14"),
        ("grid/two.raw common/buses.csv", {}, "A grid of 2 buses"),
        ("common/two.m grid/buses.geojson", {}, "Coordinates for 2 of 2 buses"),
        ("common/two.m grid/pypsa_buses.csv", {}, "Coordinates for 2 of 2 buses"),
        (f"{TWO} oasis/regional_load.csv", {}, "from 100 to 100 MW"),
        ("grid/base_fraction.m common/buses.csv", {}, "100 MW of load"),
        ("grid/dead_branch.m common/buses.csv", {}, "100 MW of load"),
        ("grid/text_saved_as.mat common/buses.csv", {}, "100 MW of load"),
    ],
)
def test_what_is_taken(upload, names, answers, expected):
    study, said = upload(names, **answers)
    assert study, said
    assert re.search(expected, said), said


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("fuel/burn_probability.tif", "probabilities.*not fuel"),
        ("perimeter/mtbs.geojson", r"holds 2 fires.*asks \['fire'\]"),
        ("wind/two_stations.csv", r"several stations.*asks \['station'\]"),
        ("grid/three.m grid/substations.csv", "(?i)substation"),
        ("oasis/renewables_watch.txt", "hourly output by kind of plant, with no demand"),
        (f"{TWO} grid/fuels_too_many.csv", "3 generators, but two.m has 1"),
    ],
)
def test_what_is_refused_or_asked_about(upload, names, expected):
    study, said = upload(names)
    assert study is None
    assert re.search(expected, said), said


@pytest.mark.parametrize("name", ["mtbs", "feds", "two_times"])
def test_one_fire_or_time_can_be_picked(shared, upload, name):
    path = shared / f"faults/perimeter/{name}.geojson"
    (first,) = proposals.reviewed(bundled.preset("eaton"), [path], {})
    (question,) = first.questions
    assert any(
        "1,010 acres" in upload(f"perimeter/{path.name}", **{question.key: choice})[1]
        for choice in question.choices
    )


def test_a_grid_abroad_takes_the_study_and_its_wind_to_its_own_clocks(upload):
    study, said = upload("common/two.m elsewhere/portugal.csv elsewhere/lisbon_wind.csv")
    assert (study.name, study.zone.key) == ("Fire at 40.00, -8.15", "Europe/Lisbon")
    assert "read as Europe/Lisbon clock time" in said
    afternoon = study.changed(start=datetime(2017, 6, 17, 12, tzinfo=UTC), hours=3)
    assert Inputs(afternoon).forecast[0] == pytest.approx([5 / 1.609344, 60 / 1.609344])
