import numpy as np
import pytest

from tests.io.samples import BUS_TABLE, CASE, project
from wildfire.core.errors import InputError
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.grids.tables import read_grid
from wildfire.io.remote.downloads import origin
from wildfire.model.study import ReadOptions

LONLAT = np.array([[-118.15, 34.20], [-118.08, 34.19], [-118.05, 34.15]])


@pytest.fixture
def read(write):
    def grid(buses=BUS_TABLE, generators=None, **options):
        fuels = write("gens.csv", generators) if generators else None
        case, places = write("case.m", CASE), write("buses.csv", buses)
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
        ("fuel\ngas\nsolar\nwind\n", "3 generators, but case.m has at least 4"),
        ("bus,fuel\n10,gas\n35,gas\n20,gas\n20,gas\n", r"generator 3 \(bus 20, not 35\)"),
    ],
)
def test_generator_rows_that_do_not_match(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(generators=text)
