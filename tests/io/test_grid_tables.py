import geopandas
import numpy as np
import pytest
import shapely

from tests.io.samples import BUS_TABLE, CASE, collection, feature, project, square
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.grids.plausibility import doubts
from wildfire.io.grids.tables import read_grid
from wildfire.io.remote.downloads import origin
from wildfire.model.study import ReadOptions

LONLAT = np.array([[-118.15, 34.20], [-118.08, 34.19], [-118.05, 34.15]])


@pytest.fixture
def read(write):
    def grid(buses=BUS_TABLE, generators=None, case=CASE, **options):
        fuels = write("gens.csv", generators) if generators else None
        case, places = write("case.m", case), write("buses.csv", buses)
        return read_grid(case, places, fuels, ReadOptions(**options))

    return grid


def test_california_test_system(shared, write):
    case, buses, generators = (
        shared / "data/cats" / name
        for name in ("CaliforniaTestSystem.m", "CATS_buses.csv", "CATS_gens.csv")
    )
    grid = read_grid(case, buses, generators, ReadOptions())
    assert grid.buses.lonlat[0].tolist() == [-122.2429162, 37.77243572]
    assert grid.buses.name[0] == "Alameda"
    kind = np.array(grid.generators.kind)
    totals = {name: grid.generators.capacity_mw[kind == name].sum() for name in set(kind)}
    expected = {"nuclear": 2323, "import": 5200, "hydro": 7923, "wind": 5303, "solar": 12795.4}
    assert {name: totals[name] for name in expected} == pytest.approx(expected)
    assert grid.storage.power_mw.sum() == pytest.approx(229.5 + 759.1)
    assert grid.storage.energy_mwh.sum() == pytest.approx(4 * 229.5 + 8 * 759.1)
    assert origin(write("renamed.m", case.read_bytes())).provenance == "synthetic"
    assert origin(write("edited.m", case.read_bytes() + b"\n")) is None


def test_buses_match_by_number_and_take_a_name_or_the_nearest_place(read):
    text = "Longitude;Bus Name;Bus Number;Latitude\n-118,050;Cañada;35;34,150\n"
    grid = read((text + "-118,150;;10,0;34,200\n-118,080;B;20;34,190\n").encode("cp1252"))
    assert grid.buses.lonlat == pytest.approx(LONLAT)
    assert grid.buses.name == ("Altadena", "B", "Cañada")


def test_ids_that_do_not_match_are_listed(read):
    with pytest.raises(InputError, match=r"not in buses\.csv: 20, 35\..*not in case\.m: 21, 36\."):
        read(BUS_TABLE.replace("\n20,", "\n21,").replace("\n35,", "\n36,"))
    assert "not in case.m: 99." in " ".join(read(BUS_TABLE + "99,34,-118\n").notes)
    partial = read(BUS_TABLE.rpartition("35,")[0])
    assert "not in buses.csv: 35." in " ".join(partial.notes)
    assert np.isnan(partial.buses.lonlat[2]).all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BUS_TABLE + "10,35,-119\n", "more than once.*bus 10"),
        (BUS_TABLE.replace("34.19", "341.9"), "line 3: '341.9'"),
        (BUS_TABLE.replace("\n20,", "\n20.5,"), "line 3: '20.5'"),
    ],
)
def test_bad_bus_rows(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_swapped_or_projected_coordinates_need_their_system(read):
    swapped = BUS_TABLE.replace("lat,lon", "lon,lat")
    with pytest.raises(Ambiguity, match="swapped"):
        read(swapped)
    assert read(swapped, crs="lat,lon").buses.lonlat == pytest.approx(LONLAT)
    rows = zip((10, 20, 35), *project(*LONLAT.T, "EPSG:3310"), strict=True)
    metres = "bus,x,y\n" + "".join(f"{bus},{x},{y}\n" for bus, x, y in rows)
    assert read(metres, crs="EPSG:3310").buses.lonlat == pytest.approx(LONLAT)


def test_generators_match_by_row_with_those_out_of_service(read):
    grid = read(
        generators="bus,fuel,energy_mwh\n10,NG,\n20,Coal,\n35,Batteries,45\n20,Warp core,\n"
    )
    assert grid.generators.kind == ("gas", "other")
    assert grid.generators.row.tolist() == [1, 4]
    storage = grid.storage
    assert (storage.bus[0], storage.power_mw[0], storage.energy_mwh[0]) == (2, 30, 45)
    assert "'Warp core'" in " ".join(grid.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("fuel\ngas\nsolar\nwind\n", "3 generators, but case.m has 4"),
        ("fuel\n" + "gas\n" * 5, "5 generators, but case.m has 4"),
        ("fuel\n1\n2\n3\n4\n", "'fuel' holds no fuel types"),
        ("bus,fuel\n10,gas\n35,gas\n20,gas\n20,gas\n", r"generator 3 \(bus 20, not 35\)"),
    ],
)
def test_generator_rows_that_do_not_match(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(generators=text)


@pytest.mark.parametrize(
    "labels", ["genfuel = {'ng'; 'coal'; 'ess'; 'wind'}", "gentype = {'CC'; 'ST'; 'BA'; 'WT'}"]
)
def test_storage_named_in_the_case_is_storage(read, labels):
    grid = read(case=f"{CASE}mpc.{labels};")
    assert grid.generators.kind == ("gas", "wind")
    assert (grid.storage.power_mw.tolist(), grid.storage.energy_mwh.tolist()) == ([30], [120])


def test_columns_that_are_not_used_are_named(read):
    fuels = "Fuel Price,Fuel,PMax MW,cost_per_mwh\n" + "2,gas,5,70\n" * 4
    loads = BUS_TABLE.replace("\n", ",5\n").replace("lon,5", "lon,MW Load")
    grid = read(loads, fuels)
    assert grid.generators.cost_per_mwh.tolist() == [20, 0, 0]
    for words in ("'Fuel Price', 'PMax MW'", "'MW Load'", "costs are not used"):
        assert words in " ".join(grid.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Number,Name,IDExtra,Latitude,Longitude\n10,A,1,34,-118\n", "table of substations"),
        ("id,lat,lon\n10,34.2,-118.1\n20,34.1,-118\n", "'id' may number substations.*: 35"),
        ("Sub Num,Bus Count,lat,lon\n10,20,34.2,-118.1\n", "no column for the bus number"),
        ("bus,name,lat,lon\n10,Mill,34,-118\n20,Dam,34,-118\n35,Town,34,-118\n", "other buses"),
    ],
)
def test_numbers_that_may_not_be_the_buses_are_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, case=CASE + "mpc.bus_name = {'DAM'; 'TOWN'; 'MILL'};")


def test_a_column_of_names_that_holds_the_numbers(read):
    rows = "".join(f"{bus},230,{x},{y}\n" for bus, (x, y) in zip((10, 20, 35), LONLAT, strict=True))
    assert read("name,v_nom,x,y\n" + rows).buses.lonlat == pytest.approx(LONLAT)


def test_buses_as_a_map_layer(write, tmp_path):
    points = [
        feature({"type": "Point", "coordinates": point}, **{"Bus ID": bus, "Bus Name": f"B{bus}"})
        for bus, point in zip((10, 20, 35), LONLAT.tolist(), strict=True)
    ]
    layer = write("buses.geojson", collection(*points[::-1]))
    assert inspect_file(layer, ReadOptions()).kind == "buses"
    package = tmp_path / "grid.gpkg"
    sites = geopandas.GeoDataFrame({"id": [10]}, geometry=[shapely.Point(0, 1)], crs=4326)
    sites.to_file(package, layer="sites")
    geopandas.read_file(layer).to_crs(3310).to_file(package, layer="points")
    case = write("case.m", CASE)
    for path in (layer, package):
        buses = read_grid(case, path, None, ReadOptions()).buses
        assert buses.lonlat == pytest.approx(LONLAT)
        assert buses.name == ("B10", "B20", "B35")
    with pytest.raises(InputError, match="no points with a bus number"):
        read_grid(case, write("a.json", collection(feature(square(0, 0)))), None, ReadOptions())


def test_a_bus_without_coordinates_lies_at_its_transformer(read):
    stepped = CASE.replace("35 1 40  0 0 0 1 1 0 230", "35 1 40  0 0 0 1 1 0 66")
    partial = BUS_TABLE.rpartition("35,")[0]
    assert read(partial, case=stepped).buses.lonlat[2] == pytest.approx(LONLAT[1])
    assert "No fire can reach 1 line(s)" in doubts(read(partial))[0]


def test_inputs_that_make_no_sense_together_are_doubted(read):
    assert doubts(read(), (-118.1, 34.2)) == ()
    assert "nearest bus is 6,4" in doubts(read(BUS_TABLE.replace("-", "")), (-118.1, 34.2))[0]
    assert "exceeds the 240 MW" in doubts(read(case=CASE.replace("20 1 60", "20 1 600")))[0]
    short = CASE.replace("20 35 0 0.1", "10 35 0 0.1 0 0 0 0 0 0 1 0 0;\n20 35 0 0.1")
    scattered = "bus,lat,lon\n10,34,-118\n20,36,-120\n35,38,-118\n"
    (doubt,) = doubts(read(scattered, case=short.replace(" 0.1 ", " 0.002 ")))
    assert doubt.startswith("3 of 3 lines are far longer than their reactance allows")
