"""`wildfire shutoff` and `wildfire.shutoff`, against worked answers."""

import csv
import json

import numpy as np
import pytest

import wildfire
from tests.conftest import ROOT
from tests.grid.cases import random_case
from tests.shutoff.plain import least_shed_mw
from tests.town import HOURS, PLANE
from wildfire.analyses import solving
from wildfire.analyses.shutoff.analysis import SHUTOFF
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.analyses.store.result_file import dump_result, load_result
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.grid.responder import Responder
from wildfire.grid.shutoff.operating import PlannedOperation
from wildfire.grid.shutoff.problem import Loading
from wildfire.io.grids.cases import read_case

pytestmark = pytest.mark.usefixtures("short_frontier", "few_fires")


@pytest.fixture
def risk_file(tmp_path):
    """Line 1 alone feeds the hamlet's 30 MW. The mill can serve itself."""
    (tmp_path / "risk.csv").write_text("branch_row,risk\n1,50\n2,20\n3,15\n4,15\n")
    return tmp_path / "risk.csv"


@pytest.mark.parametrize("row", range(8))
def test_the_worked_answers(run, shared, row):
    folder = shared / "operations"
    worked = [one for one in json.loads((folder / "answers.json").read_text()) if "case" in one][
        row
    ]
    options = "--risk", folder / worked["risk"], "--remove", worked["remove"], "--json"
    code, answer, _ = run("shutoff", folder / worked["case"], *options)
    assert (code, answer["status"]) == (0, "optimal")
    for key in ("shed_mw", "riskiest_first_shed_mw"):
        assert answer[key] == pytest.approx(worked[key], abs=0.01)
    assert answer["bound"] == pytest.approx(worked["shed_mw"], abs=0.01)
    risks = dict(csv.reader((folder / worked["risk"]).read_text().splitlines()[1:]))
    removed = sum(float(risks[line]) for line in answer["open"]) / sum(map(float, risks.values()))
    assert answer["risk_removed"] == pytest.approx(removed) and removed >= worked["remove"]


def test_rts_with_its_published_risks(shared):
    case = shared / "data/rts/RTS_GMLC.m"
    table = shared / "data/shutoffs/RTSGMLC_Max_NoSgmt_20210701_20210831.csv"
    plan = wildfire.shutoff(case, risk=table, risk_column="2021-07-04", remove=0.6, time_limit=3)
    grid = read_case(case)
    opened = [grid.branches.id.index(line) for line in plan.open]
    plain_mw = least_shed_mw(grid, Loading.of(grid, as_given(grid)), 0, opened)
    assert plan.shed_mw == pytest.approx(plain_mw, abs=1e-3) and plan.risk_removed >= 0.6
    assert plan.bound <= plan.shed_mw <= plan.riskiest_first_shed_mw


@pytest.mark.parametrize("seed", range(3))
def test_a_studys_plans_are_scored_as_the_operators_would_respond(seed):
    grid, conditions, lines = random_case(seed, odd=seed == 1)
    dispatch = base_dispatch(grid, conditions).dispatch
    out = np.array([[0, 0, 0], [1, 1, 0], [1, 1, 1], [0, 0, 1]], dtype=bool)
    positions = np.array([grid.branches.id.index(line) for line in lines])
    operation = PlannedOperation(grid, conditions, dispatch, positions, np.zeros(12, dtype=bool))
    expected = Responder(grid, conditions, dispatch, lines, "planned").shed_while(out)
    shed_mw = operation.shed_mw(out) - dispatch.shed_mw
    assert shed_mw.sum(axis=1) == pytest.approx(expected, abs=1e-3)


def test_a_study_with_its_own_risks_is_planned_and_written_out(run, town_file, risk_file, tmp_path):
    options = "--risk", risk_file, "--remove", 0.6, "--out", tmp_path / "plan", "--json"
    code, answer, _ = run("shutoff", town_file, *options)
    assert (code, answer["status"], answer["shed_mwh"]) == (0, "optimal", 30 * HOURS)
    assert "1" in answer["open"] and answer["bound"] == pytest.approx(30 * HOURS)
    assert answer["people"] == 30 * 1200
    assert max(one["risk_removed"] for one in answer["frontier"] if not one["shed_mwh"]) >= 0.4
    layer = json.loads((tmp_path / "plan/shutoff-plan.geojson").read_text())
    assert [line["properties"]["line"] for line in layer["features"]] == answer["open"]
    rows = list(csv.DictReader((tmp_path / "plan/shutoff-plan.csv").open(encoding="utf-8-sig")))
    assert [row["Id"] for row in rows] == answer["open"]
    assert (rows[0]["Open at"], rows[0]["Open until"]) == (
        "2025-06-01T05:00-07:00",
        "2025-06-01T17:00-07:00",
    )
    assert "Hamlet" in (tmp_path / "plan/briefing.html").read_text(encoding="utf-8")


def test_a_line_opens_for_the_hours_of_its_risk_in_one_stretch(town, tmp_path):
    hourly = [0, 0, 0, 5, 1, 5, 0, 0, 0, 0, 0, 0]
    header = ",".join(f"hour {hour}" for hour in range(HOURS))
    (tmp_path / "risk.csv").write_text(f"branch_row,{header}\n1,{','.join(map(str, hourly))}\n")
    plan = wildfire.shutoff(town, risk=tmp_path / "risk.csv", remove=0.9)
    assert [(one["from_period"], one["until_period"]) for one in plan.switching] == [(3, 6)]
    assert (plan.status, plan.shed_mwh, plan.at(0.4).shed_mwh) == ("optimal", 90, 30)


def test_a_protected_site_keeps_its_supply(town, risk_file, tmp_path):
    lon, lat = PLANE.to_lonlat((4.2, -6))
    (tmp_path / "sites.csv").write_text(f"name,latitude,longitude\nClinic,{lat},{lon}\n")
    study = town.changed(files={"sites": tmp_path / "sites.csv", "risk": risk_file})
    assert wildfire.shutoff(study).sites_cut_off == ["Clinic"]
    protected = wildfire.shutoff(study, protect_sites=True)
    assert (protected.shed_mwh, protected.risk_removed, protected.sites_cut_off) == (0, 0.5, [])
    assert protected.cautions and "Clinic" in protected.section.explanation


def test_a_town_left_on_its_own_plant_is_named_as_an_island(run, town_file, risk_file):
    answer = run(
        "shutoff", town_file, "--risk", risk_file, "--remove", "50%", "--hold-in", 1, "--json"
    )[1]
    (island,) = answer["islands"]
    assert (answer["remove"], island["places"], island["served_mw"]) == (0.5, ["Mill"], 100)
    assert "Mill" in answer["cautions"][0] and "100 MW" in island["sources"][0]


def test_one_screen_lists_the_lines_to_open_even_if_the_plan_leaves_an_island(
    run, town_file, risk_file
):
    printed = run("shutoff", town_file, "--risk", risk_file, "--remove", 0.5, "--hold-in", 1)[1]
    assert all(f"#{line}" in printed for line in (2, 3, 4)) and len(printed.splitlines()) <= 50


def test_held_lines(run, town_file, risk_file):
    options = "--risk", risk_file, "--remove", 0.3, "--hold-in", "2,3", "--hold-out", "4", "--json"
    assert sorted(run("shutoff", town_file, *options)[1]["open"]) == ["1", "4"]


def test_modelled_risk_gives_frames_and_survives_saving(in_even_fuel):
    plan = wildfire.shutoff(in_even_fuel, remove=0.7)
    assert (sorted(plan.open), plan.shed_mwh) == (["2", "3", "4"], 0)
    assert len(plan.tables["shutoff-risk"]) == len(plan.layers["shutoff-risk"]) == 4
    assert "shutoff-frontier" in plan.figures and wildfire.as_json(plan)["open"] == plan.open
    saved = dump_result(
        solving.solve(in_even_fuel.changed(shutoff={"remove": 0.7}), analyses=[SHUTOFF])
    )
    assert list(load_result(saved, "run")[Shutoff].plan.lines) == plan.open


def test_the_ignition_plays_no_part(town, risk_file):
    at_sea = town.changed(ignition={"lat": 36, "lon": -125})
    assert wildfire.shutoff(at_sea, risk=risk_file, remove=0.5).shed_mwh == 0


def test_with_no_forecast_the_wind_is_labelled_a_stand_in(in_even_fuel):
    offline = in_even_fuel.changed(hours=4, wind={"speed_mph": None, "from_deg": None})
    plan = wildfire.shutoff(offline, remove=0.5)
    assert plan.provenance["wind"]["provenance"] == "stand-in" and plan.section.cautions
    assert len(set(plan.risk_by_period)) > 1


@pytest.mark.parametrize(
    ("changes", "word"),
    [({"wind": {"speed_mph": 3}}, "calm"), ({"shutoff": {"area": "Modoc"}}, "no line")],
)
def test_nothing_to_do_gets_a_plain_answer(town, changes, word, tmp_path):
    plan = wildfire.shutoff(town.changed(**changes))
    assert (plan.status, plan.open, plan.shed_mwh, plan.cautions) == ("optimal", [], 0, [])
    assert word in plan.summary and plan.export(tmp_path / "plan")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--remove", "1.5"), "0 to 1"),
        (("--remove", "-0.1"), "0 to 1"),
        (("--remove", "most"), "0 to 1"),
        (("--remove", "nan"), "0 to 1"),
        (("--area", "Atlantis"), "Atlantis"),
        (("--area", "-120,39,-121,38"), "west"),
        (("--area", "1,2,3"), "four numbers"),
        (("--hold-in", "99"), "99"),
        (("--hold-in", "1", "--hold-out", "1"), "both"),
        (("--protect-sites",), "files.sites"),
        (("--risk", "absent.csv"), "absent.csv"),
    ],
)
def test_bad_options_are_refused_with_their_cause(run, town_file, options, cause):
    code, _, errors = run("shutoff", town_file, *options)
    assert code == 2 and cause in errors


def test_a_case_needs_risks_and_has_no_area(run, town_file, risk_file):
    case = town_file.with_name("town.m")
    assert "--risk" in run("shutoff", case)[2]
    assert run("shutoff", case, "--risk", risk_file, "--area", "Napa")[0] == 2
    code, printed, _ = run("shutoff", case, "--risk", risk_file)
    assert code == 0 and "30 MW" in printed


def test_the_manuals_python_example(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs/shutoffs.md").read_text(encoding="utf-8")
    exec(manual.split("```python")[1].split("```")[0], {})
    assert capsys.readouterr().out.splitlines() == ["['4', '3'] 15.0 70.0", "['1']"]
