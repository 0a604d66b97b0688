"""Which of a record's times an outline goes by, in a user's file and in a download from NIFC."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.io.samples import collection, feature, square
from tests.io.services import Reply
from wildfire.core.control import Control
from wildfire.core.errors import InputError
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.observed import read_observed
from wildfire.io.remote import downloads, fetching, nifc
from wildfire.model.study import ReadOptions, Study

FOUND = datetime(2025, 8, 1, 19, tzinfo=UTC)
FIRE_ID = "2025-CAAAA-000009"
STUDY = Study(start=FOUND, hours=96, ignition={"lon": -118.099, "lat": 34.201})


def hour(hours):
    return FOUND + timedelta(hours=hours)


def record(side, polygon=None, edited=None, created=None, contained=None, lon=-118.1, **more):
    """Times are in hours after the fire was found."""
    hours = {
        "poly_PolygonDateTime": polygon,
        "poly_DateCurrent": edited,
        "poly_CreateDate": created,
        "attr_ContainmentDateTime": contained,
        "attr_FireDiscoveryDateTime": 0,
    }
    times = {
        name: None if at is None else int(hour(at).timestamp() * 1000) for name, at in hours.items()
    }
    names = {"poly_IncidentName": "Alder", "attr_UniqueFireIdentifier": FIRE_ID}
    return feature(square(lon, 34.2, side), **names, **times, **more)


@pytest.fixture
def read(write):
    return lambda *records: read_perimeter(write("f.geojson", collection(*records)), ReadOptions())


@pytest.fixture
def hindcast(write):
    return lambda *records: read_observed(write("seen.geojson", collection(*records)), STUDY)


def download(services, *replies, **options):
    services.faults["nifc"].extend(Reply(collection(*records).encode()) for records in replies)
    path = fetching.fetch_perimeter(nifc.fire_request(FIRE_ID, **options), Control()).files
    return read_perimeter(path["perimeter"], ReadOptions()), downloads.credit(path["perimeter"])


def test_a_late_edit_does_not_make_an_early_outline_the_latest(read):
    perimeter = read(record(0.01, polygon=2, edited=400), record(0.03, polygon=6, edited=45))
    assert perimeter.shape.area == pytest.approx(0.03**2)
    assert (perimeter.mapped, perimeter.edited) == (hour(6), hour(45))


def test_age_is_counted_from_creation_when_there_is_no_polygon_time(read):
    assert read(record(0.01, created=3, edited=50)).mapped == hour(3)
    assert read(record(0.01, edited=50)).mapped == hour(50)


def test_an_outline_that_grew_under_one_polygon_time_is_dated_by_the_edit_that_grew_it(read):
    grown = [record(0.01, 2, 3), record(0.03, 2, 20), record(0.03, 2, 30)]
    perimeter = read(*grown)
    assert (perimeter.mapped, perimeter.edited) == (hour(20), hour(30))
    assert read(record(0.01, 2, 3), record(0.03, 2, 20, lon=-118.05)).mapped == hour(2)  # pieces


@pytest.mark.parametrize(
    ("records", "hours"),
    [
        ([record(0.01, 2, 20), record(0.03, 6, 30)], [2, 6]),
        ([record(0.01, 2, 3), record(0.03, 6, 31)], [2, 31]),
        ([record(0.01, 2, 3), record(0.03, 2, 9)], [3, 9]),
        ([record(0.01, 2, 3, contained=40), record(0.03, 6, 60, contained=40)], [2]),
    ],
    ids=["prompt edits", "a late edit", "a shared polygon time", "edited after containment"],
)
def test_a_hindcast_is_never_given_too_early_a_time(hindcast, records, hours):
    assert sorted(set(hindcast(*records).hours)) == hours


def test_a_hindcast_of_only_capped_outlines_is_refused(hindcast):
    with pytest.raises(InputError, match="after the fire was contained"):
        hindcast(record(0.03, 6, 60, contained=40))


def test_the_palisades_final_outline_is_not_dated_on_its_first_day(services, shared):
    path = shared / "data/perimeters/wfigs_palisades_final_2025-01-22.geojson"
    services.faults["nifc"].append(Reply(path.read_bytes()))
    perimeter, credit = download(services)
    assert perimeter.observed == "2025-01-21 23:43:48"
    assert "no later than 2025-01-21" in credit.credit
    assert perimeter.mapped == datetime(2025, 1, 8, 14, 31, 44, tzinfo=UTC)


def test_a_burn_period_orders_outlines_and_does_not_date_them(services):
    days = [record(0.01, edited=5, BurnPeriod=1), record(0.03, edited=200, BurnPeriod=1)]
    assert download(services, days, progression=True)[1].issued == hour(200)

    days = [record(0.01, edited=9000, BurnPeriod=1), record(0.03, edited=70, BurnPeriod=2)]
    perimeter, credit = download(services, days, progression=True)
    assert (perimeter.shape.area, credit.issued) == (pytest.approx(0.03**2), hour(70))
    assert services.asked("nifc")[0][1]["orderByFields"] == "BurnPeriod,OBJECTID"


def test_a_burning_fire_is_old_until_its_shape_is_seen_to_change(services):
    def mapped(side, edited):
        perimeter, credit = download(services, [record(side, 2, edited)], [], burning=True)
        assert (credit.issued, perimeter.edited) == (perimeter.mapped, hour(edited))
        return perimeter.mapped

    assert mapped(0.01, edited=30) == hour(2)
    assert mapped(0.01, edited=40) == hour(2)
    assert mapped(0.03, edited=50) == hour(50)
    assert mapped(0.03, edited=60) == hour(50)


def test_a_daily_record_shows_that_the_shape_changed(services):
    current = [record(0.02, 5, 20), record(0.03, 2, 30)]
    perimeter, credit = download(services, current, [record(0.01, 2, 4)], burning=True)
    assert (perimeter.shape.area, credit.issued) == (pytest.approx(0.03**2), hour(30))


def test_a_failing_daily_layer_leaves_the_older_time(services):
    services.missing.append("Daily")
    _, credit = download(services, [record(0.03, 2, 30)], burning=True)
    assert credit.issued == hour(2)
    assert "last edited 2025-08-02 18:00 PDT" in credit.credit
