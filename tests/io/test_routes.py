import json

import geopandas
import numpy as np
import pytest
import shapely

from tests.io.samples import BUS_TABLE, CASE, collection, feature, kml, project
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE, Plane
from wildfire.inspection import inspect_file
from wildfire.model.study import ReadOptions, Study
from wildfire.study import network

A, B, C = [-118.15, 34.20], [-118.08, 34.19], [-118.05, 34.15]
NORTH, SOUTH = [-118.11, 34.26], [-118.12, 34.13]
FIRST = "10 20 0 0.1 0 100 0 0 0 0 1 -360 360;\n"
DOUBLE = CASE.replace(FIRST, FIRST * 2)
PLACE = {"start": "2025-08-01T12:00Z", "ignition": {"lon": -118.1, "lat": 34.2}}


def line(*points, **properties):
    return feature({"type": "LineString", "coordinates": list(points)}, **properties)


@pytest.fixture
def study(write):
    def with_routes(*features, case=CASE, routes=None):
        routes = routes or write("routes.geojson", collection(*features))
        files = {"grid": write("case.m", case), "buses": write("buses.csv", BUS_TABLE)}
        return Study(**PLACE, files={**files, "routes": routes})

    return with_routes


def path_of(study, branch):
    return shapely.MultiLineString(network.grid_map(study).line_parts(branch))


def passes(study, branch, point):
    return path_of(study, branch).distance(shapely.Point(point)) < 1e-6


def notes(study):
    return " ".join(network.sources(study)["routes"].notes)


@pytest.mark.parametrize(
    "names",
    [
        {"branch_row": 1},
        {"branch": 1},
        {"f_bus": 10, "t_bus": 20, "branch_id": 40417},
        {"From Bus": "20", "To Bus": 10.0},
        {"BusNumFrom": 10, "BusNumTo": 20, "BRANCH_ROW": None},
    ],
)
def test_a_route_is_matched_by_row_or_by_buses_in_either_order(study, names):
    routed = study(line(B, NORTH, A, **names))
    (part,) = network.grid_map(routed).routes["1"]
    assert part.tolist() == [A, NORTH, B]
    assert network.grid_map(routed).line_parts("2")[0].tolist() == [B, C]
    assert "1 of 2 lines follow a route; the other 1 run straight" in notes(routed)
    assert network.warnings(routed) == ()
    assert inspect_file(routed.files.routes, ReadOptions()).kind == "routes"


@pytest.mark.parametrize(
    "name", ["routes.shp", "routes.gpkg", "routes.kml", "arcgis.kml", "esri.json"]
)
def test_every_map_format(study, write, tmp_path, name):
    metres = np.column_stack(project(*np.array([A, NORTH, B]).T, "EPSG:3310"))
    if name.endswith("kml"):
        data = '<ExtendedData><Data name="branch_row"><value>1</value></Data></ExtendedData>'
        if name == "arcgis.kml":
            row = "<tr><td>BRANCH_ROW</td>\n<td align=left>1</td></tr>"
            data = f"<description><![CDATA[<table>{row}</table>]]></description>"
        points = " ".join(f"{x},{y},0" for x, y in (A, NORTH, B))
        drawn = f"<LineString><coordinates>{points}</coordinates></LineString>"
        write(name, kml(f"<Placemark>{data}{drawn}</Placemark>"))
    elif name.endswith("json"):
        item = {"attributes": {"branch_row": 1}, "geometry": {"paths": [metres.tolist()]}}
        write(name, json.dumps({"spatialReference": {"wkid": 3310}, "features": [item]}))
    else:
        frame = geopandas.GeoDataFrame({"branch_row": [1]}, geometry=[shapely.LineString(metres)])
        frame.set_crs(3310).to_file(tmp_path / name)
    (part,) = network.grid_map(study(routes=tmp_path / name)).routes["1"]
    assert part == pytest.approx(np.array([A, NORTH, B]), abs=2e-5)


def test_parallel_circuits_share_routes_unless_the_file_tells_them_apart(study):
    ends = {"f_bus": 10, "t_bus": 20}
    one = study(line(A, NORTH, B, **ends), case=DOUBLE)
    assert passes(one, "1", NORTH) and passes(one, "2", NORTH)
    both = study(line(A, NORTH, B, **ends), line(A, SOUTH, B, **ends), case=DOUBLE)
    assert all(passes(both, branch, point) for branch in "12" for point in (NORTH, SOUTH))
    assert "each at risk along all of them: line 1, 2" in notes(both)
    told = study(line(A, NORTH, B, **ends, ckt="2 "), line(A, SOUTH, B, **ends, ckt=1), case=DOUBLE)
    assert [passes(told, branch, NORTH) for branch in "12"] == [False, True]


def test_gaps_and_short_ends_are_joined_and_named(study):
    pieces = [[[-118.14, 34.22], NORTH], [[-118.09, 34.21], [-118.10, 34.25]]]
    routed = study(feature({"type": "MultiLineString", "coordinates": pieces}, branch_row=1))
    assert all(passes(routed, "1", point) for point in (A, B, NORTH))
    assert path_of(routed, "1").buffer(1e-7).geom_type == "Polygon"
    assert "short of their buses" in network.warnings(routed)[0]


def test_a_route_far_from_its_buses_is_named_or_refused(study):
    elsewhere = line([-119, 35], [-119.1, 35.1], branch_row=2)
    routed = study(line(A, NORTH, B, branch_row=1), elsewhere)
    assert list(network.grid_map(routed).routes) == ["1"]
    assert network.warnings(routed)[0].endswith("run straight: line 2.")
    with pytest.raises(InputError, match="1 of 1 routes lie far"):
        network.grid_map(study(elsewhere))


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ({"branch_row": 0}, "Count the rows from 1"),
        ({"branch_row": 2, "f_bus": 10, "t_bus": 20}, "that branch joins 20, 35"),
        ({"f_bus": 10, "t_bus": 35}, "no route is for a branch.*buses 10–35"),
        ({"SUB_1": "Mill"}, "do not say which branches.*'SUB_1'"),
    ],
)
def test_routes_of_some_other_case_are_refused(study, names, cause):
    with pytest.raises(InputError, match=cause):
        network.grid_map(study(line(A, NORTH, B, **names)))


def test_thinning_stays_within_20_m(study):
    wander = np.random.default_rng(3).normal(0, 4e-5, (3000, 2)).cumsum(axis=0)
    points = np.linspace(A, B, 3000) + wander - np.linspace(wander[0], wander[-1], 3000)
    routed = study(line(*points.tolist(), branch_row=1))
    plane, thinned = Plane(*A), path_of(routed, "1")
    miles = shapely.distance(shapely.points(plane.to_miles(points)), plane.shape_to_miles(thinned))
    assert miles.max() * METRES_PER_MILE <= 20
    assert shapely.get_num_coordinates(thinned) < 300


def test_a_line_across_the_world_is_a_warning(write):
    buses = write("buses.csv", BUS_TABLE.replace("-118.05", "118.05"))
    far = Study(**PLACE, files={"grid": write("case.m", CASE), "buses": buses})
    (warning,) = network.warnings(far)
    assert warning.startswith("Line 2, from bus 20 to bus 35, is 6,4")
    assert "straight between their buses" in " ".join(network.sources(far)["grid"].notes)
