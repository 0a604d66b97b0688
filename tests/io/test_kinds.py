"""A file's kind goes by its signature, and a format that is not read is named."""

import json

import pytest

from tests.io.raw_cases import raw_case
from tests.io.samples import BUS_TABLE, CASE, collection, feature, square, zipped
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_case, inspect_file, with_unused
from wildfire.io.grids.cases import read_case
from wildfire.model.study import ReadOptions

PERIOD = {
    "startTime": "2025-08-01T13:00:00-07:00",
    "endTime": "2025-08-01T14:00:00-07:00",
    "windSpeed": "25 mph",
    "windDirection": "W",
}
READ = {
    "forecast.geojson": (json.dumps(feature(square(-118, 34), periods=[PERIOD])), "wind"),
    "case.txt": (raw_case(34), "grid"),
    "converted.m": ("% From PowerWorld\n%{\nsolution parameters\n%}\n" + CASE, "grid"),
    "plants.csv": ("Bus ID,Fuel,Start Time Hr,Pump Load MW\n1,NG,2,0\n", "generators"),
    "numbers.csv": ("0,1,33\n" + BUS_TABLE, "buses"),
}
NOT_READ = {
    "case.txt": ("title\n!\nsolution parameters\n!\nbus data  [  2]\n", "PSLF.*RAW"),
    "case.dat": ("DATA (Bus, [BusNum,BusName])\n{\n}\n", "PowerWorld.*RAW"),
    "case.pwb": (b"\x98\x3a\0\0" * 50, "PowerWorld.*RAW"),
    "case.sav": (b"FuP_pHySPCD%" + bytes(50), "binary PSS/E.*RAW"),
    "case.rawx": ('{"network": {"caseid": {"fields": []}}}', "RAWX.*RAW"),
    "net.json": ('{"_class": "pandapowerNet", "geometry": 1}', "pandapower.*to_mpc"),
    "net.nc": (b"\x89HDF\r\n\x1a\n\0\0network_pypsa_version", "PyPSA.*matpower"),
    "net.zip": (zipped(dict.fromkeys(("buses.csv", "lines.csv", "network.csv"), "")), "PyPSA"),
}


@pytest.mark.parametrize("name", READ)
def test_content_goes_before_the_name(write, name):
    content, kind = READ[name]
    assert inspect_file(write(name, content), ReadOptions()).kind == kind


@pytest.mark.parametrize("name", NOT_READ)
def test_what_is_not_read_is_named_with_its_conversion(write, name):
    content, cause = NOT_READ[name]
    for read in (read_case, lambda path: inspect_file(path, ReadOptions())):
        with pytest.raises(InputError, match=f"{name}: this is .*{cause}"):
            read(write(name, content))


@pytest.mark.parametrize(
    "text", ["Output of each resource today\tMW\n1\t900\n2\t950\n", "resource,mw\nA1,900\nB2,950\n"]
)
def test_a_word_in_a_header_does_not_make_a_table_of_fuels(write, text):
    with pytest.raises(InputError):
        inspect_file(write("output.txt", text), ReadOptions())


def test_lines_that_name_no_branch_are_neither_routes_nor_a_perimeter(write):
    line = feature({"type": "LineString", "coordinates": [[-118, 34], [-117, 35]]}, owner="X")
    with pytest.raises(InputError, match=r"no perimeter.*`branch_row`"):
        inspect_file(write("lines.geojson", collection(line)), ReadOptions())


def test_options_and_files_that_do_not_apply_are_named(write):
    table, options = write("buses.csv", BUS_TABLE), ReadOptions(fire="Oak", encoding="cp1252")
    notes = with_unused(inspect_file(table, options), options).notes
    assert notes[-1] == "Not used for this kind of file: `fire`."
    with pytest.raises(InputError, match="not a MATPOWER or PSS/E case"):
        inspect_case(table, table, None, None, options)
