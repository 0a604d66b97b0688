"""`wildfire inspect` and `wildfire fetch`."""

import pytest

from tests.io.samples import BUS_TABLE, CASE, wfpi_tiff
from wildfire.io.store.study_file import load_study
from wildfire.model.study import Files


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "data/perimeters/Eaton_Perimeter_20250121.geojson",
            {"kind": "perimeter", "acres": 14056.3},
        ),
        (
            "data/matpower/pglib_opf_case14_ieee.m",
            {"kind": "grid", "buses": 14, "branches": 20, "load_mw": 259},
        ),
        (
            "data/wind/park_2024-07-24_27_openmeteo.csv",
            {"kind": "wind", "hours": 74, "peak_mph": round(54 / 1.609344, 2)},
        ),
        ("data/demand/CAISO-demand-20240107.csv", {"kind": "demand", "hours": 24}),
        ("data/cats/CATS_buses.csv", {"kind": "buses", "buses": 8870}),
        ("data/cats/CATS_gens.csv", {"kind": "generators", "generators": 3892}),
        ("studies/eaton-cats.toml", {"kind": "study", "hours": 24}),
        ("problems/known-wind.json", {"kind": "problem", "elements": ["A", "B", "C"]}),
    ],
)
def test_inspect_knows_each_kind(run, shared, name, expected):
    code, answer, _ = run("inspect", shared / name, "--json")
    assert code == 0
    assert {key: answer[key] for key in expected} == expected


def test_inspect_goes_by_content(run, write):
    _, answer, _ = run("inspect", write("download.bin", wfpi_tiff()), "--json")
    assert (answer["kind"], answer["columns"], answer["rows"]) == ("fuel", 4588, 2890)
    case, buses = write("case.txt", CASE), write("b.csv", BUS_TABLE)
    assert "A grid of 3 buses" in run("inspect", case)[1]
    assert run("inspect", case, "--buses", buses, "--json")[1]["buses_placed"] == 3


def test_inspect_lists_the_fires_to_pick_from(run, shared):
    path = shared / "data/perimeters/firis_history_2025-01-10.geojson"
    _, answer, _ = run("inspect", path, "--json")
    assert answer["acres"] is None
    assert len(answer["choices"]) == 21
    _, out, _ = run("inspect", path, "--fire", "Palisades", "--observed", "2025-01-08 21")
    assert "Palisades: 15,832 acres" in out


def test_inspect_names_the_option_that_settles_a_file(run, write):
    path = write("wind.csv", "gust,dir\n10,N\n")
    code, out, err = run("inspect", path, "--json")
    assert (code, out) == (2, "")
    assert "--wind-unit" in err
    assert run("inspect", path, "--wind-unit", "knots", "--json")[1]["peak_mph"] == 11.51


def test_fetch_reports_each_source_and_stand_ins_undo_it(run, services):
    code, answer, _ = run("fetch", "--only", "grid,perimeter", "--json")
    assert (code, answer["failed"]) == (1, 3)
    assert [one["sources"]["perimeter"]["status"] for one in answer["studies"]] == [
        "downloaded"
    ] * 3
    assert load_study("park").files.perimeter.name == "nifc-2024-CABTU-013761.geojson"
    assert run("fetch", "park", "--stand-ins")[0] == 0
    assert load_study("park").files == Files()
    assert load_study("eaton").files.perimeter


def test_fetch_offline_says_so_once(run, offline):
    code, out, err = run("fetch")
    assert (code, out, err.count("offline")) == (2, "", 1)


def test_fetch_fills_in_what_a_study_of_ones_own_lacks(run, services, write, tmp_path):
    wind = write("wind.csv", "gust_mph,from_deg\n20,270\n")
    text = 'start = 2024-09-01T12:00:00\nignition = {lat = 38, lon = -120}\nfiles.wind = "wind.csv"'
    path = write("mine.toml", text)
    code, answer, _ = run("fetch", path, "--out", tmp_path / "new", "--json")
    files = load_study(answer["studies"][0]["study"]).files
    assert (code, path.read_text(), files.wind) == (0, text, wind.resolve())
    assert "20240901" in files.fuel.name
    assert files.demand.name == "caiso-2024-09-01.csv"


def test_fetch_finds_fires_and_makes_a_study_of_one(run, services):
    assert "2025-CAAAA-000004" in run("fetch", "--search", "creek")[1]
    assert len(run("fetch", "--active", "--json")[1]["fires"]) == 2
    _, answer, _ = run("fetch", "--fire", "Dry Creek", "--progression", "--json")
    assert load_study(answer["studies"][0]["study"]).name == "Dry Creek fire"
    assert "Daily" in services.asked("nifc")[-1][0]
