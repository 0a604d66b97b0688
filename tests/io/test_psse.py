import re

import numpy as np
import pytest

import wildfire
from tests.io.raw_cases import line, machine, raw_case, three_winding, two_winding
from tests.io.samples import collection, feature
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.inspection import inspect_case, inspect_file
from wildfire.io.grids.cases import read_case
from wildfire.io.grids.chords import chord_map
from wildfire.io.grids.plausibility import doubts
from wildfire.io.grids.routes import read_routes
from wildfire.io.grids.routing import match_routes
from wildfire.io.grids.tables import read_grid
from wildfire.model.study import ReadOptions, Study
from wildfire.study.inputs import Inputs, resolve

VERSIONS = (33, 34, 35)


@pytest.fixture
def read(write):
    return lambda version=33, **changes: read_case(
        write("case.raw", raw_case(version, {k.replace("_", " "): v for k, v in changes.items()}))
    )


def flows(grid, injection_mw):
    """A DC power flow, plainly written."""
    branches, count = grid.branches, len(grid.buses.number)
    incidence = np.eye(count)[branches.from_bus] - np.eye(count)[branches.to_bus]
    per_radian = grid.base_mva / branches.reactance_pu
    shifted_mw = incidence.T @ (per_radian * branches.shift_rad)
    angle = np.linalg.pinv(incidence.T * per_radian @ incidence) @ (injection_mw + shifted_mw)
    return per_radian * (incidence @ angle - branches.shift_rad)


SPELLINGS = {
    "as written": lambda text: text,
    "no comments": lambda text: re.sub(r"(?m)^0 /.*", "0", text),
    "blanks for commas": lambda text: re.sub(r"(?<=[\d'])[,](?=[-\d' ])", "  ", text),
    "no titles": lambda text: text.replace("\n\n\n", "\n"),
    "titles": lambda text: text.replace("\n\n\n", "\n2025 summer, O'Neil\n0\n"),
    "double quotes": lambda text: text.replace("'", '"'),
    "pasted": lambda text: text.replace("0 /", "0\xa0/").replace(" / BEGIN SUB", "0 / BEGIN SUB"),
    "no closing Q": lambda text: text.removesuffix("Q\n"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("version", VERSIONS)
def test_every_version_and_spelling_is_one_case(write, version, spelling):
    grid = read_case(write("case.txt", SPELLINGS[spelling](raw_case(version))))
    assert grid.buses.name == ("MILL", "O/NEIL, N", "TOWN", "FARM", "O/NEIL, N (star)")
    assert grid.buses.load_mw.tolist() == [0, 0, 60, 30, 0]
    branches = grid.branches
    assert branches.reactance_pu == pytest.approx([0.1, 0.3, 0.1, 0.04, 0.06, 0.08])
    assert branches.limit_mw.tolist() == [100, 120, 80, 150, 90, 40]
    assert branches.is_transformer.tolist() == [False] * 2 + [True] * 4
    assert np.isfinite(grid.buses.lonlat[0, 0]) == (version > 33)
    assert grid.generators.capacity_mw.sum() == 250


def test_the_dispatch_follows_the_file_at_the_costs_that_are_stated(read):
    grid = read()
    dispatch = base_dispatch(grid, as_given(grid))
    assert dispatch.objective == pytest.approx(90 * 20)
    assert "assumed to cost $20/MWh up to its output in the file and $40/MWh" in grid.notes[0]
    heavier = read(LOAD=["3,'1',1,1,1,100"])
    assert base_dispatch(heavier, as_given(heavier)).objective == pytest.approx(90 * 20 + 10 * 40)


# One transformer: taps at 241.5 and 126.5 kV, and 0.003 + 0.05j p.u. on its own 50 MVA.
RATIOS = {
    1: ("1.05,220,30", "1.1,110"),
    2: ("241.5,220,30", "126.5,110"),
    3: (f"{241.5 / 220},220,30", "1.1,0"),
}
IMPEDANCES = {1: "0.006,0.1,50", 2: "0.003,0.05,50", 3: f"150000,{np.hypot(0.003, 0.05)},50"}


@pytest.mark.parametrize("cw", RATIOS)
@pytest.mark.parametrize("cz", IMPEDANCES)
def test_every_way_of_stating_a_transformer(read, cw, cz):
    two = two_winding(f"{cw},{cz}", IMPEDANCES[cz], *RATIOS[cw])
    taps = (241.5, 126.5, 13.8) if cw == 2 else (1.05, 1.1, 1)
    three = three_winding(f"{cw},{cz}", ",".join([IMPEDANCES[cz]] * 3), taps=taps)
    branches = read(TRANSFORMER=two + three).branches
    expected = [0.1 * 1.05 * 1.1, 0.05 * 1.05, 0.05 * 1.1, 0.05]
    assert branches.reactance_pu[2:] == pytest.approx(expected)
    assert branches.shift_rad[2] == pytest.approx(np.pi / 6)


def test_a_phase_shift_drives_flow_back_through_its_transformer(read):
    grid = read(TRANSFORMER=two_winding(first=f"1,0,{np.degrees(0.02)}") + three_winding())
    # 0.02 rad around a loop of 0.1 + 0.1 p.u.
    assert flows(grid, np.zeros(5))[2:] == pytest.approx([-10, 10, -10, 0], abs=1e-9)


@pytest.mark.parametrize(("status", "rows"), [(0, ""), (1, "456"), (2, "46"), (3, "45"), (4, "56")])
def test_windings_out_of_service(read, status, rows):
    grid = read(TRANSFORMER=two_winding() + three_winding(status=status))
    assert "".join(grid.branches.id) == "123" + rows
    assert np.isfinite(base_dispatch(grid, as_given(grid)).objective)


@pytest.mark.parametrize("version", VERSIONS)
def test_what_is_out_of_service_is_left_out(read, version):
    grid = read(
        version,
        GENERATOR=[machine(version, 1, 1, 0, 99, status=0), machine(version, 1, 2, 70, 200)],
        BRANCH=[line(version, 1, 0.1, 100, status=0), line(version, 2, 0.3, 120)],
        TRANSFORMER=two_winding(status=0),
        FIXED_SHUNT=["3,'1',1,2.5,19", "3,'2',0,7,19"],
    )
    assert (grid.branches.id, grid.generators.capacity_mw.sum()) == (("2",), 200)
    assert grid.buses.shunt_mw.tolist() == [0, 0, 2.5, 0]


def test_what_version_34_adds(read):
    grid = read(
        34,
        LOAD=["3,'1',1,1,1,50,0,0,0,0,0,1,1,0,20,0,1", "4,'1',1,1,1,50,0,0,0,0,0,1,1,0,20,0,0"],
        SYSTEM_SWITCHING_DEVICE=[f"1,2,'S',0.0001,77{',0' * 11},{status},1" for status in (0, 1)],
        GENERATOR=[machine(35, 1, 1, 70, 200)],
    )
    assert grid.buses.load_mw[2:4].tolist() == [30, 50]
    assert (grid.branches.id[2], grid.branches.limit_mw[2]) == ("4", 77)
    assert grid.generators.capacity_mw.sum() == 200


def test_dc_lines_carry_their_schedule(write):
    converters = ["1,1,17,12", "3,1,20,18"]
    changes = {
        "TWO-TERMINAL DC": [
            *("'MW',1,5,-40,500", *converters),
            *("'AMPS',2,5,60,500", *converters),
            *("'BLOCKED',0,5,99,500", *converters),
        ],
        "VSC DC LINE": ["'VSC',1,0.7", "4,2,2,-25,0.95", "2,1,1,100,1.0"],
    }
    grid = read_case(write("case.raw", raw_case(33, changes)))
    links = np.column_stack([grid.links.from_bus, grid.links.to_bus, grid.links.max_mw])
    assert links.tolist() == [[0, 2, 40], [0, 2, 30], [3, 1, 25]]


def test_substations_place_the_buses_and_circuits_keep_their_names(write):
    grid = read_grid(write("case.raw", raw_case(35)), None, None, ReadOptions())
    assert grid.buses.lonlat.tolist() == [[-118.05, 34.3]] + [[-118.06, 34.2]] * 4
    routes = [
        feature(
            {"type": "LineString", "coordinates": [[-118.05, 34.3], [lon, 34.25], [-118.06, 34.2]]},
            from_bus=1, to_bus=2, ckt=circuit,
        )
        for circuit, lon in ((1, -118.1), (2, -118.0))
    ]  # fmt: skip
    file = read_routes(write("routes.json", collection(*routes)), ReadOptions())
    matched = match_routes(file, grid, chord_map(grid, "")).routes
    assert [matched[row][0][1, 0] for row in "12"] == [-118.0, -118.1]


def test_tables_need_no_star_buses_and_match_machines_by_bus(write):
    machines = [machine(33, 1, 1, 70, 200), machine(33, 1, "B", 0, 200), machine(33, 4, 1, 20, 50)]
    case = write("case.raw", raw_case(33, {"GENERATOR": machines}))
    buses = write("buses.csv", "id,lat,lon\n1,34.3,-118\n2,34.2,-118\n3,34.2,-118\n4,34.2,-118\n")
    fuels = "bus,id,fuel,cost_per_mwh\n4,1,solar,0\n1,B,battery,\n1,1,coal,\n"
    grid = read_grid(case, buses, write("gens.csv", fuels), ReadOptions())
    assert doubts(grid) == ()
    assert grid.generators.kind == ("coal", "coal", "solar", "solar")
    assert grid.generators.cost_per_mwh.tolist() == [20, 40, 0, 0]
    assert grid.storage.power_mw.tolist() == [200]


REFUSED = {
    "an old version": (raw_case(33).replace(" 33,", " 30,"), "version 30.*33, 34 or 35"),
    "a change case": (
        raw_case(33, {"GENERATOR": []}).replace("0, 100", "1, 100"),
        "no generator.*changes to a case",
    ),
    "the wrong version": (raw_case(35).replace(" 35,", " 33,"), r"line \d+: .*version"),
    "another wrong version": (
        raw_case(33).replace(" 33,", " 34,").replace("0.02,100,", "0.02,100.00,"),
        "laid out as in version 33",
    ),
    "cut at a line": (raw_case(33).partition("0 / END OF BRANCH")[0], "cut short"),
    "cut at a section": (raw_case(33).partition("2,3,0,")[0], "cut short"),
    "an unknown bus": (raw_case(33).replace("1,-2,", "1,9,"), "line 17: bus 9 is not in"),
    "a word": (raw_case(33).replace("50.0", "fifty"), "line 9: the load is 'fifty'"),
    "a lost line": (raw_case(33, {"TRANSFORMER": three_winding()[:4]}), "needs 5 lines"),
    "kV under the wrong code": (raw_case(33, {"TRANSFORMER": two_winding("2,1")}), "Check CW"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused(write, name):
    text, cause = REFUSED[name]
    with pytest.raises(InputError, match=rf"case\.raw.*{cause}"):
        inspect_file(write("case.raw", text), ReadOptions())


@pytest.mark.parametrize("limit", ["BUSES", "TABLE_ROWS"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="the limit is 3"):
        read()


def test_rts_has_the_same_flows_from_its_raw_and_its_matpower_file(shared):
    raw, mat = (read_case(shared / "data/rts" / name) for name in ("RTS-GMLC.RAW", "RTS_GMLC.m"))
    assert raw.buses.number.tolist() == mat.buses.number.tolist()
    assert raw.buses.load_mw == pytest.approx(mat.buses.load_mw)

    def by_ends(grid, injection_mw):
        start, end = grid.branches.from_bus, grid.branches.to_bus
        flow_mw = flows(grid, injection_mw) * np.sign(end - start)
        ends = np.minimum(start, end), np.maximum(start, end)
        return np.column_stack([*ends, grid.branches.limit_mw, flow_mw])[np.lexsort(ends)]

    for injection_mw in np.random.default_rng(0).normal(0, 100, (3, 73)):
        injection_mw -= injection_mw.mean()
        assert by_ends(raw, injection_mw) == pytest.approx(by_ends(mat, injection_mw), abs=1e-6)


@pytest.mark.parametrize("case", ["RTS-GMLC.RAW", "RTS_GMLC.m"])
@pytest.mark.parametrize("buses", ["bus.csv", "bus.geojson"])
def test_rts_tables_and_layers_fit_both_cases(shared, case, buses):
    files = (shared / "data/rts" / name for name in (case, buses, "gen.csv", "branch.geojson"))
    found = inspect_case(*files, ReadOptions())
    grid = found.content
    assert grid.buses.lonlat[0] == pytest.approx([-113.835642, 33.396103])
    kind = np.array(grid.generators.kind)
    totals = {name: grid.generators.capacity_mw[kind == name].sum() for name in set(kind)}
    expected = {"oil": 324, "coal": 2317, "gas": 5035, "nuclear": 400, "hydro": 1000, "other": 0}
    assert totals == pytest.approx(expected)
    assert found.figures["lines_routed"] >= 104


def test_a_raw_case_serves_wherever_a_matpower_case_does(write):
    case = write("case.raw", raw_case(35))
    assert wildfire.opf(case, secure=["1"]).status == "optimal"
    place = {"start": "2025-08-01T12:00Z", "ignition": {"lon": -118.1, "lat": 34.25}}
    study = Study(**place, files={"grid": case}, wind={"speed_mph": 30, "from_deg": 270})
    resolve(study)
    assert Inputs(study).grid_map.line_id == ("1", "2")
    assert "no costs" in " ".join(Inputs(study).sources["grid"].notes)
