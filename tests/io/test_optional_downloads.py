"""Population, sites, districts, warnings, detections and wind grids, from a loopback server."""

from datetime import timedelta

import numpy as np
import pytest
import shapely

from tests.io import test_forecasts
from tests.io.optional_replies import alert
from tests.io.samples import feature
from tests.io.services import Reply, fire
from tests.io.test_forecasts import DOWN, MPH_PER_MS, NOON, fetched, study_from
from wildfire.core.errors import InputError
from wildfire.io.remote import downloads, fetching, freshness, live
from wildfire.io.series.wind_field import read_wind_field
from wildfire.io.store.study_file import load_study
from wildfire.model.study import Files
from wildfire.study import burnt, places

set_time = test_forecasts.set_time
pytestmark = pytest.mark.usefixtures("set_time")

RIDGE = "2025-CAAAA-000009"
SERVICE_OF = {
    "population": "census",
    "sites": "tnm",
    "districts": "cpuc",
    "red-flags": "nws",
    "wind-grid": "meteo",
    "detections": "firms",
}


def test_population_is_the_census_table(services):
    study = fetched("population", study_from())
    assert places.population(study).people.tolist() == [1200, 800]
    assert "Census Bureau" in places.sources(study)["population"].description


@pytest.mark.parametrize("layers", [(49, 51), (51, 14)], ids=["usual layers", "moved layers"])
def test_hospitals_and_fire_stations_are_found_by_their_layers_names(services, layers):
    services.structure_layers = layers
    sites = places.sites(fetched("sites", study_from()))
    assert dict(zip(sites.names, sites.kinds, strict=True)) == {
        "Oak Hospital": "Hospital",
        "Bay Hospital": "Hospital",
        "Station 11": "Fire station",
    }


def test_hospitals_without_fire_stations_say_so_and_are_asked_for_again(services):
    services.missing.append("/51/query")
    study = fetched("sites", study_from())
    source = places.sources(study)["sites"]
    assert "fire stations" not in source.description
    assert "No fire stations came" in source.notes[0]
    assert not fetching.fetch(study, ["sites"])[0].cached


def test_the_districts_keep_their_holes_and_the_islands_in_them(services):
    districts = places.districts(fetched("districts", study_from()))
    inside, hole, island, extreme = (-118.9, 34.1), (-118.7, 34.3), (-118.5, 34.5), (-117.4, 34.1)
    assert districts.tier_at([inside, hole, island, extreme]).tolist() == [2, 0, 2, 3]
    assert districts.areas[2].area == pytest.approx(1 - 0.6**2 + 0.2**2)


@pytest.mark.parametrize("body", [b"", b"<html>Sign in</html>", b'{"features": [{"geometry": 3}]}'])
@pytest.mark.parametrize("source", SERVICE_OF)
def test_nonsense_from_a_service_leaves_the_study_as_it_was(services, source, body):
    services.faults[SERVICE_OF[source]].extend([Reply(body)] * 20)
    study = study_from()
    (outcome,) = fetching.fetch(study, [source])
    assert outcome.failure
    assert fetching.with_downloads(study, [outcome]) == study


def test_only_a_warning_that_covers_the_place_and_the_hours_is_told(services):
    cancelled = {"VTEC": ["/O.CAN.KLOX.FW.W.0003.000000T0000Z-250911T0100Z/"]}
    services.alerts = [
        alert("CAZ548", 3, 30),
        alert("CAZ211", -2, 30),
        alert("CAZ548", 40, 60, "Fire Weather Watch"),
        alert("CAZ548", -2, 5, status="Test"),
        alert("CAZ548", -2, 5, parameters=cancelled),
    ]
    study = live.with_forecasts(study_from()).study
    (covering,) = places.covering_red_flags(study)
    assert (covering.onset, covering.ends) == (
        NOON + timedelta(hours=3),
        NOON + timedelta(hours=30),
    )
    assert "from 15:00 on Wednesday 10 September until 18:00" in places.warnings(study)[0]
    assert len(places.covering_red_flags(study.changed(hours=48))) == 2

    beside = study.changed(ignition={"lon": -117.8, "lat": 34.19})  # six miles east of the zone
    assert places.warnings(beside) == ()
    assert places.covering_red_flags(beside.changed(ignition_area={"radius_miles": 10}))

    live.refresh(study)
    assert len([path for path, _ in services.asked("nws") if path.startswith("zones/")]) == 2


def test_a_warning_that_cannot_be_placed_or_checked_is_not_taken_for_none(services):
    services.alerts = [alert("CAZ999", 0, 9)]
    study = live.with_forecasts(study_from()).study
    assert "may cover" in places.warnings(study)[0]

    services.missing.append("alerts")
    update = live.refresh(study)
    assert (update.failures, update.study.files.red_flags) == ([], study.files.red_flags)
    assert "could not be checked" in update.notes[0]


def mapped_ridge(hours_ago):
    ridge = fire(RIDGE, "Ridge", -118.1, 34.2)  # its outline reaches -118.07
    ridge["properties"]["poly_PolygonDateTime"] = (NOON.timestamp() - hours_ago * 3600) * 1000
    return ridge


def unmapped_ridge(acres=300):
    return feature(
        {"type": "Point", "coordinates": [-118.07, 34.21]},
        UniqueFireIdentifier=RIDGE,
        IncidentName="RIDGE",
        IncidentSize=acres,
        IncidentTypeCategory="WF",
        POOState="US-CA",
        FireDiscoveryDateTime=(NOON.timestamp() - 6 * 3600) * 1000,
    )


def front(hours_ago, lons=(-118.06, -118.05, -118.04, -118.03)):
    return [(lon, 34.21, NOON - timedelta(hours=hours_ago), "nominal") for lon in lons]


def burns(study, lon, lat=34.21):
    return shapely.intersects_xy(burnt.perimeter(study), lon, lat)


def test_detections_grow_an_old_perimeter_by_this_fire_alone(services):
    services.burning = [mapped_ridge(hours_ago=30)]
    services.detections = [
        *front(11.5),  # at 07:30 UTC
        *front(40, lons=[-118.12]),  # before the outline, which shows that it did not burn
        *front(2, lons=[-117.9]),  # another fire, seven miles on
        (-118.03, 34.23, NOON, "low"),
    ]
    study = live.burning_fire(RIDGE).study
    assert freshness.could_use_detections(study)
    assert services.asked("firms") == []

    study = live.refresh(study, detections=True).study
    assert [burns(study, lon) for lon in (-118.09, -118.045, -118.03)] == [True] * 3
    assert not any([burns(study, -118.12), burns(study, -117.9), burns(study, -118.03, 34.23)])
    perimeter = freshness.forecasts(study)["perimeter"]
    assert (perimeter.as_of, perimeter.stale) == (NOON - timedelta(hours=11.5), "")
    assert {path[-8:] for path, _ in services.asked("firms")} == {"_48h.csv"}

    services.faults["firms"].extend(DOWN)
    update = live.refresh(study)
    assert update.study.files.perimeter == study.files.perimeter
    assert "detections could not be downloaded" in update.failures[0]


@pytest.mark.parametrize(("source", "gust_ms"), [("wind", 10), ("wind-grid", 12)])
def test_the_wind_reaches_back_to_when_the_perimeter_was_mapped(services, source, gust_ms):
    services.burning = [mapped_ridge(hours_ago=30)]
    study = fetched(source, live.burning_fire(RIDGE, hours=3).study)
    earlier_mph = np.hypot(*burnt.sighting(study).earlier_wind_mph().T)
    assert earlier_mph == pytest.approx([gust_ms * MPH_PER_MS] * 30, rel=0.03)


def test_a_newer_perimeter_takes_the_place_of_detections(services):
    services.burning, services.detections = [mapped_ridge(hours_ago=9)], front(5)
    study = live.burning_fire(RIDGE, detections=True).study
    services.burning = [mapped_ridge(hours_ago=-0.2)]
    update = live.refresh(study)
    assert (burns(study, -118.03), burns(update.study, -118.03)) == (True, False)
    assert (update.failures, update.study.start) == ([], NOON + timedelta(minutes=12))


def test_a_fire_with_no_outline_is_listed_and_starts_from_its_detections(services):
    services.burning, services.incidents = [], [unmapped_ridge(acres=0.1)]
    assert fetching.find_fires(None) == []
    services.incidents = [unmapped_ridge()]
    (listed,) = fetching.find_fires(None)
    assert (listed.name, listed.outline, "no outline" in listed.facts) == ("Ridge", None, True)
    with pytest.raises(InputError, match="satellite detections"):
        live.burning_fire(RIDGE)
    with pytest.raises(InputError, match="does not show that the fire has stopped"):
        live.burning_fire(RIDGE, detections=True)

    services.detections = front(2)
    services.missing.append("noaa-21")
    study = live.burning_fire(RIDGE, detections=True).study
    assert (study.name, study.already_burning, burns(study, -118.04)) == ("Ridge fire", True, True)
    assert "NOAA-21" in " ".join(burnt.sources(study)["perimeter"].notes)
    update = live.refresh(study)
    assert (update.failures, update.study.files.perimeter) == ([], study.files.perimeter)


def test_a_fire_with_an_outline_is_listed_once(services):
    services.burning, services.incidents = [mapped_ridge(2)], [unmapped_ridge(acres=9000)]
    (listed,) = fetching.find_fires(None)
    assert listed.outline is not None


@pytest.mark.parametrize("start", ["now", "2025-01-07 18:00"], ids=["forecast", "record"])
def test_each_place_has_its_own_wind_in_a_grid(services, start):
    study = study_from(start, hours=4)
    (outcome,) = fetching.fetch(study, ["wind-grid"], wind_area=(-119, 34, -118, 35))
    field = read_wind_field(outcome.files["wind"], study.local_options)
    gusts_mph, from_deg = field.steps(study.start, 3)
    assert len(field.lonlat) == 121
    assert gusts_mph[field.nearest([(-118.5, 34.21), (-118.5, 34.88)]), 0] == pytest.approx(
        [12 * MPH_PER_MS, 19 * MPH_PER_MS]
    )
    assert from_deg == pytest.approx(45)
    assert services.asked("meteo")[0][1]["cell_selection"] == "nearest"


def test_a_grid_of_winds_is_refreshed_as_a_grid(services):
    study = study_from(hours=4)
    area = (-118.15, 34.15, -118.05, 34.25)
    study = fetching.with_downloads(study, fetching.fetch(study, ["wind-grid"], wind_area=area))
    credit = downloads.credit(live.refresh(study).study.files.wind)
    assert (credit.area, "at 25 points" in credit.credit) == (area, True)


def test_fetch_adds_them_only_when_asked_and_can_take_them_back(run, services):
    services.missing.append("^/cpuc/")
    code, answer, _ = run("fetch", "eaton", "--only", "population,sites,districts", "--json")
    statuses = {name: one["status"] for name, one in answer["studies"][0]["sources"].items()}
    assert code == 1
    assert statuses == {"population": "downloaded", "sites": "downloaded", "districts": "failed"}
    assert places.population(load_study("eaton")).people.sum() == 2000
    run("fetch", "eaton", "--stand-ins")
    assert load_study("eaton").files == Files()

    services.alerts = [alert("CAZ548", 0, 9)]
    code, answer, _ = run("fetch", "--at", "34.19,-118.1", "--also", "population", "--json")
    study = load_study(answer["studies"][0]["study"])
    assert (code, bool(study.files.population), study.files.sites) == (0, True, None)
    assert "Red Flag Warning" in answer["studies"][0]["red_flags"][0]
