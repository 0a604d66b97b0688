"""RAW files as other programs write them, and the equipment that joins buses without a line."""

import numpy as np
import pytest

from tests.io.raw_cases import machine, raw_case
from tests.io.samples import CASE
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.io.grids.cases import read_case
from wildfire.model.files import ReadOptions

LOAD_MW = 90
ALONE = {"TRANSFORMER": [], "GENERATOR": [machine(33, 1, 1, 70, 200)]}  # buses 3 and 4 are cut off


@pytest.fixture
def inspected(write):
    return lambda text: inspect_file(write("case.raw", text), ReadOptions())


def converter(bus, setting, code=1):
    return f"{bus},2,25,10,0,8,230,0.5,1,1.1,0.9,0.01,{setting},1,0,{code}"


def is_stranded(found):
    return any("no supply before any fire" in note for note in found.notes)


@pytest.mark.parametrize("version", [33, 35])
def test_a_whole_case_is_read_though_it_says_that_it_holds_changes(inspected, version):
    found = inspected(raw_case(version).replace("0, 100.00", "1, 100.00"))
    assert (found.figures["buses"], found.figures["load_mw"]) == (5, LOAD_MW)


@pytest.mark.parametrize("comment", ["PSS/E-34.2  MON, JAN 05", "PSS(R)E 34 RAW", "rev 34"])
def test_the_version_may_be_only_in_the_comment(inspected, comment):
    found = inspected(raw_case(34).replace(", 34, 0, 1, 60.00 / x", f" / {comment}"))
    assert found.content.branches.limit_mw[:2].tolist() == [100, 120]


@pytest.mark.parametrize("name", ["O'HARE", "JONES' TAP", "A'B'C", "L'EST, N", "MILLERS'"])
def test_a_name_may_hold_an_apostrophe(inspected, name):
    buses = inspected(raw_case(33).replace("'TOWN'", f"'{name} '")).content.buses
    assert (buses.name[2], buses.kv[2]) == (name, 115)


def test_a_machine_at_a_load_bus_runs_in_matpower_but_not_in_psse(inspected, write):
    found = inspected(raw_case(33).replace("13.8,2", "13.8,1"))
    assert (found.figures["generators"], found.figures["capacity_mw"]) == (1, 200)
    assert any("bus 4" in note and "type 1" in note for note in found.notes)
    assert read_case(write("case.m", CASE)).generators.capacity_mw.sum() == 240


@pytest.mark.parametrize(
    ("mode", "settings"), [(1, (400, -60, -30)), (2, (400, -150, -75))], ids=["MW", "amperes"]
)
def test_a_multi_terminal_dc_line_carries_its_schedule(inspected, mode, settings):
    converters = [converter(*one) for one in zip((1, 3, 4), settings, strict=True)]
    line = [f"'MT',3,1,1,{mode},1,0,0", *converters, "1,1,1,1,'DC'", "1,1,'1',1,0.01"]
    found = inspected(raw_case(33, {**ALONE, "MULTI-TERMINAL DC": line}))
    links = found.content.links
    assert np.column_stack([links.from_bus, links.to_bus, links.max_mw]).tolist() == [
        [0, 2, 60],
        [0, 3, 30],
    ]
    assert not is_stranded(found)


def test_a_series_device_joins_its_buses_and_load_that_is_cut_off_is_named(inspected):
    def case(mode):
        devices = ["'A',2,3,1,60,0,1,50,9999,0.9,1.1,1,75,0.02", f"'B',3,4,{mode}", "'SHUNT',1,0,1"]
        return inspected(raw_case(33, {**ALONE, "FACTS DEVICE": devices}))

    branches = case(1).content.branches
    assert branches.reactance_pu[2:].tolist() == [0.02, 0.05]
    assert branches.limit_mw[2:].tolist() == [75, np.inf]
    assert not is_stranded(case(1))
    assert any("30 MW" in note and "bus 4" in note for note in case(0).notes)


def test_buses_that_are_given_by_name_are_refused_as_that(inspected):
    with pytest.raises(InputError, match="by its name"):
        inspected(raw_case(33, {"LOAD": ["'TOWN        115.00','1',1,1,1,10.0,0.0"]}))


def test_what_joins_buses_but_is_not_modelled_is_refused_by_name(inspected, write):
    with pytest.raises(InputError, match="GNE device 'LINK'"):
        inspected(raw_case(33, {"GNE": ["'LINK','MODEL',2,1,3,0,0,0", "1,1,1"]}))
    assert inspected(raw_case(33, {"GNE": ["'LINK','MODEL',2,1,3,0,0,0", "0,1,1"]}))
    with pytest.raises(InputError, match="`switch`"):
        read_case(write("case.m", CASE + "mpc.switch = [10 35 0 0 1 100 1];\n"))
