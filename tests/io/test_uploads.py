"""From uploaded files to the study that they would make."""

from datetime import datetime

import numpy as np
import pytest

from tests.io.samples import BUS_TABLE, CASE, collection, feature, square, tiff
from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.uploaded import keep
from wildfire.model.study import GRID_ROLES, ReadOptions
from wildfire.study.inputs import Inputs, resolve
from wildfire.ui.intake import proposals, reviews
from wildfire.ui.intake.templates import templates

EATON = bundled.preset("eaton")


def upload(files, **answers):
    content = {
        name: data.encode() if isinstance(data, str) else data for name, data in files.items()
    }
    return [reviews.review(path, ReadOptions(), answers) for path in keep(content)]


def from_shared(shared, *patterns):
    return {path.name: path.read_bytes() for pattern in patterns for path in shared.glob(pattern)}


def test_every_template_is_read_as_its_kind_and_fits_the_study():
    uploaded = upload(templates(EATON))
    kinds = [review.found.kind for review in uploaded]
    assert kinds == [
        "wind",
        "demand",
        "buses",
        "generators",
        "sites",
        "population",
        "routes",
        "perimeter",
        "study",
    ]
    usable = [review for review in uploaded if review.found.kind not in GRID_ROLES]
    study = proposals.proposed(EATON, usable, {})
    resolve(study)
    assert proposals.move(study, usable) is None
    assert Inputs(study).forecast[0] == pytest.approx(Inputs(EATON).forecast[0])


def test_questions_come_one_at_a_time_and_their_answers_reach_the_study():
    files = {"w.csv": "time,gust,dir\n03/04/2025 01:00,10,N\n03/04/2025 02:00,10,N\n"}
    (first,) = upload(files)
    assert (first.found, [one.key for one in first.questions]) == (None, ["wind_unit"])
    answers = {"wind_unit": "m/s", "date_order": "day-first"}
    (last,) = upload(files, **answers)
    assert [one.key for one in last.questions] == ["wind_unit", "date_order", "time_zone"]
    study = proposals.move(proposals.proposed(EATON, [last], answers), [last]).study
    assert (study.start, study.hours) == (datetime(2025, 4, 3, tzinfo=PACIFIC), 3)
    assert Inputs(study).forecast[0] == pytest.approx([22.369363] * 2)


def test_a_shapefile_and_wind_from_elsewhere_offer_a_move(shared):
    uploaded = upload(from_shared(shared, "data/perimeters/park*/*", "data/wind/park*"))
    demand = shared / "data/demand/eia930_CAL_2025-01-07_08.csv"
    before = EATON.changed(files={"demand": demand}, lines={"ids": ["1"]})
    offer = proposals.move(proposals.proposed(before, uploaded, {}), uploaded)
    assert len(uploaded) == 2
    assert "2024-07-24 13:00 PDT (its demand will be dropped)" in offer.label
    assert (offer.study.preset, offer.study.lines.ids) == (None, None)
    assert 39.7 < offer.study.ignition.lat < 40.4
    resolve(offer.study)


def test_a_station_elsewhere_moves_the_ignition(shared):
    uploaded = upload(from_shared(shared, "data/wind/mesowest*"))
    moved = proposals.move(proposals.proposed(EATON, uploaded, {}), uploaded).study
    assert (moved.ignition.lat, moved.start.year) == (39.73591, 2018)


def test_a_grid_elsewhere_leaves_behind_the_rasters_that_do_not_reach_it(write):
    hills = tiff(np.full((9, 9), 400, "int16"), "EPSG:4326", -118.5, 34.5, 0.1)
    before = EATON.changed(files={"elevation": write("dem.tif", hills)})
    uploaded = upload({"case.m": CASE, "b.csv": BUS_TABLE.replace("-118", "-101")})
    offer = proposals.move(proposals.proposed(before, uploaded, {}), uploaded)
    assert offer.label.endswith("20:00 CST (its elevation will be dropped)")
    assert (offer.study.ignition.lon, offer.study.files.elevation) == (-101.08, None)


def test_a_wind_from_abroad_is_remarked_on(shared):
    berlin, jarbo_gap = upload(from_shared(shared, "data/wind/open-meteo*", "data/wind/mesowest*"))
    assert berlin.found.facts["Place"] == "latitude 52.52, longitude 13.42"
    assert "outside California" in berlin.found.notes[-1]
    assert "outside California" not in " ".join(jarbo_gap.found.notes)


def test_the_picked_fire_and_time_reach_the_study(shared):
    files = from_shared(shared, "data/perimeters/firis*")
    assert "Pick one" in upload(files)[0].problem
    answers = {"fire": "Eaton", "observed": "2025-01-09 02:29:10"}
    uploaded = upload(files, **answers)
    study = proposals.proposed(EATON, uploaded, answers)
    assert study.read == ReadOptions(**answers)
    assert round(uploaded[0].found.figures["acres"]) == 10_590
    assert proposals.move(study, uploaded) is None


def test_an_uploaded_study_cannot_name_files_on_the_server(write):
    private = write("private.csv", "gust_mph,dir\n10,N\n")
    text = f'preset = "eaton"\n[files]\nwind = "{private.as_posix()}"\n'
    with pytest.raises(InputError, match=r"also needs private\.csv"):
        upload({"study.toml": text})
    (review,) = upload({"study.txt": text})
    assert review.found is None
    assert "names other files" in review.problem


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"case.m": CASE}, "table of buses"),
        ({"b.csv": BUS_TABLE}, "MATPOWER case"),
        (dict.fromkeys(("a.json", "b.json"), collection(feature(square(-118, 34)))), "Remove one"),
    ],
)
def test_files_that_make_no_study(files, cause):
    with pytest.raises(InputError, match=cause):
        proposals.proposed(EATON, upload(files), {})
