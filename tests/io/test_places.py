"""Critical sites, population and fire-threat districts, as users and agencies save them."""

import json

import numpy as np
import pyproj
import pytest

from tests.io.samples import collection, feature, square
from wildfire.core.errors import InputError
from wildfire.io.gis.outlines import acres
from wildfire.io.places.districts import read_districts
from wildfire.io.places.population import read_population
from wildfire.io.places.sites import read_sites
from wildfire.model.study import ReadOptions

PLACES = [[-118.1, 34.2], [-118.3, 34.1]]


def point(lon, lat):
    return {"type": "Point", "coordinates": [lon, lat]}


def in_mercator():
    project = pyproj.Transformer.from_crs(4326, 3857, always_xy=True).transform
    features = [
        {"attributes": {"NAME": name}, "geometry": dict(zip("xy", project(*at), strict=True))}
        for name, at in zip(("Oak Clinic", "Pump 7"), PLACES, strict=True)
    ]
    return json.dumps({"spatialReference": {"wkid": 102100}, "features": features})


SITE_FILES = {
    "plain.csv": "name,lat,lon\nOak Clinic,34.2,-118.1\nPump 7,34.1,-118.3\n",
    "titled.csv": "Our sites\n\nCounty name;Facility Name;Longitude;Latitude\n"
    "LA;Oak Clinic;-118,1;34,2\nLA;Pump 7;-118,3;34,1\nLA;Pump 7;-118,3;34,1\n",
    "points.geojson": collection(
        feature(point(*PLACES[0]), NAME="Oak Clinic"), feature(point(*PLACES[1]), NAME="Pump 7")
    ),
    "buildings.geojson": collection(
        feature(square(-118.1001, 34.1999, 0.0002), site="Oak Clinic"),
        feature(point(*PLACES[1]), site="Pump 7"),
    ),
    "esri.json": in_mercator(),
    "pins.kml": "<kml><Placemark><name>Oak Clinic</name><Point><coordinates>-118.1,34.2,0"
    "</coordinates></Point></Placemark><Placemark><name>Pump 7</name><Point><coordinates>"
    "-118.3,34.1</coordinates></Point></Placemark></kml>",
}


@pytest.mark.parametrize("name", SITE_FILES)
def test_sites_however_they_are_saved(write, name):
    sites = read_sites(write(name, SITE_FILES[name]), ReadOptions())
    assert sites.names == ("Oak Clinic", "Pump 7")
    assert sites.lonlat == pytest.approx(np.array(PLACES))


def test_a_site_with_no_place_is_not_lost_in_silence(write):
    text = "name,type,lat,lon\nOak,Hospital,34.2,-118.1\nElm,Hospital,,\n,Pump,34.1,-118.3\n"
    sites = read_sites(write("sites.csv", text), ReadOptions())
    assert (sites.names[0], sites.kinds) == ("Oak", ("Hospital", "Pump"))
    assert "34.100" in sites.names[1]
    assert any(note.startswith("Warning") and "line 3" in note for note in sites.notes)


POPULATION_FILES = {
    "census.txt": "\ufeffSTATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\r\n"
    "06,037,400100,1,1713,+34.200000,-118.100000\r\n06,037,400100,2,0,+34.100000,-118.300000\r\n",
    "grouped.csv": 'pop density,Total population,lat,lon\n9.5,"1,713",34.2,-118.1\n0,0,34.1,-118.3',
    "blocks.json": json.dumps(
        {
            "features": [
                {"attributes": {"POP100": count, "INTPTLAT": f"+{lat}", "INTPTLON": str(lon)}}
                for count, (lon, lat) in zip((1713, 0), PLACES, strict=True)
            ]
        }
    ),
    "tracts.geojson": collection(
        feature(square(-118.11, 34.19, 0.02), POP20=1713), feature(point(*PLACES[1]), POP20=0)
    ),
}


@pytest.mark.parametrize("name", POPULATION_FILES)
def test_population_however_it_is_saved(write, name):
    population = read_population(write(name, POPULATION_FILES[name]), ReadOptions())
    assert population.people.tolist() == [1713, 0]
    assert population.lonlat == pytest.approx(np.array(PLACES))


@pytest.mark.parametrize(
    ("reader", "name", "text", "cause"),
    [
        (read_sites, "a.csv", "lat,lon\n34,-118\n", "no column for the name"),
        (read_sites, "a.csv", "name,lat,lon\nA,34,-118\nB,340,-118\n", "line 3.*out of range"),
        (read_sites, "a.csv", "name,lat,lon\nA,-118,34\n", "swapped"),
        (read_sites, "a.geojson", collection(feature(point(-118, 34), id=1)), "for the name"),
        (read_sites, "a.geojson", collection(), "no features"),
        (read_population, "a.csv", "lat,lon,people\n34,-118,5\n34,-117,-4\n", "line 3"),
        (read_population, "a.csv", "lat,lon,pop density\n34,-118,5\n", "number of people"),
        (read_districts, "a.geojson", collection(feature(square(-118, 34, 1))), "names a tier"),
    ],
)
def test_what_is_wrong_is_named(write, reader, name, text, cause):
    with pytest.raises(InputError, match=cause):
        reader(write(name, text), ReadOptions())


@pytest.mark.parametrize(
    "tiers",
    [
        ({"HFTD": "Tier 2"}, {"HFTD": "Tier 3"}, {"HFTD": "Non-HFTD"}),
        ({"tier": 2}, {"tier": 3.0}, {"tier": 0}),
        ({"Name": "CPUC Tier 2 - Elevated"}, {"Name": "TIER_3"}, {"Name": "Elsewhere"}),
    ],
)
def test_each_point_takes_its_highest_tier(write, tiers):
    shapes = (square(-120, 36, 1), square(-119.5, 36.5, 1), square(-117, 36, 1))
    text = collection(*(feature(shape, **tier) for shape, tier in zip(shapes, tiers, strict=True)))
    districts = read_districts(write("hftd.geojson", text), ReadOptions())
    places = [[-119.9, 36.1], [-119.2, 36.8], [-118.7, 37.3], [-116.5, 36.5]]
    assert districts.tier_at(places).tolist() == [2, 3, 3, 0]


def test_a_hole_that_is_listed_as_a_part_stays_a_hole(write):
    parts = [square(-120, 36, 1)["coordinates"], square(-119.6, 36.4, 0.2)["coordinates"]]
    text = collection(feature({"type": "MultiPolygon", "coordinates": parts}))
    districts = read_districts(write("Fire_Threat_Tier2.geojson", text), ReadOptions())
    assert districts.tier_at([[-119.9, 36.1], [-119.5, 36.5]]).tolist() == [2, 0]
    assert "no Tier 3" in districts.notes[-1]


def test_the_cpucs_map_has_its_published_areas(shared):
    districts = read_districts(shared / "data/shutoffs/cpuc_hftd.geojson", ReadOptions())
    square_miles = {tier: acres(area) / 640 for tier, area in districts.areas.items()}
    assert square_miles == pytest.approx({2: 57_800, 3: 12_500}, rel=0.005)
