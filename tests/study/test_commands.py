"""The command line as a program or a person meets it."""

import csv
import json

import pytest

import wildfire
from tests.town import command
from wildfire.commands.output import out as console


def answered(*arguments):
    ran = command(*arguments, "--json")
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def test_run_prints_the_answer_and_keeps_a_name_as_text(town_file):
    named = town_file.with_name("named.toml")
    named.write_text(town_file.read_text().replace('"Town"', '"[red]Town[/blue] :fire:"'))
    ran = command("run", named)
    assert ran.returncode == 0, ran.stderr
    for words in ("[red]Town[/blue] :fire:", "640 MWh", "ran to its end"):
        assert words in " ".join(ran.stdout.split())


@pytest.mark.parametrize("study", ["kincade", "park"])
def test_run_fits_one_screen_and_details_gives_the_rest(study, run, monkeypatch):
    monkeypatch.setattr(console, "width", 80)
    brief, full = (run("run", study, *flags)[1].splitlines() for flags in ([], ["--details"]))
    assert len(brief) <= 50 < len(full) and max(map(len, full)) <= 80
    result = wildfire.run(study)
    for line in (*result.lines, next(iter(result.whole.ceiling.touched_h))):
        assert any(result.grid.line_name(line) in row for row in full)


def test_protect_ranks_a_budget(town_file, run):
    assert answered("protect", town_file, "--budget", 2)["ranking"] == ["1+3", "1+4", "3+4"]
    printed = run("protect", town_file, "--budget", 2, "--details")[1]
    assert "from 640 to 160 MWh" in " ".join(printed.split())


def test_export_writes_a_briefing_tables_and_layers(town_file, tmp_path):
    answered("export", town_file, "--out", tmp_path / "new" / "folder")
    folder = tmp_path / "new" / "folder"
    assert "640 MWh" in (folder / "briefing.html").read_text(encoding="utf-8")
    with (folder / "worst-fire-by-hour.csv").open(encoding="utf-8-sig") as file:
        assert sum(float(row["Shed (MW)"]) for row in csv.DictReader(file)) == pytest.approx(640)
    assert list(folder.glob("*.geojson"))


@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_solve_matches_a_worked_answer(shared, engine):
    problem = shared / "problems" / "small-ball-free.json"
    expected = json.loads(problem.with_suffix(".answer.json").read_text())
    answer = answered("solve", problem, "--engine", engine)
    assert answer["status"] == "optimal"
    assert answer["min_time"] == {key: low for key, (low, _) in expected["min_time"].items()}
    assert answer["max_shed"]["value"] == pytest.approx(expected["max_shed"][0], abs=0.05)


def test_solve_takes_an_objective_and_some_lines(shared, run):
    problem = shared / "problems" / "known-wind.json"
    answer = answered("solve", problem, "--objective", "min-time", "--lines", "C, A", "--only-all")
    assert answer["min_time"] == {"C+A": 5}
    assert "max_shed" not in answer
    assert "Worst sequence: 1,007.8" in run("solve", problem)[1]


def test_a_time_limit_is_never_read_as_safe(shared):
    problem = shared / "problems" / "range-free.json"
    expected = json.loads(problem.with_suffix(".answer.json").read_text())
    answer = answered("solve", problem, "--time-limit", 0)
    assert answer["status"] == "time_limit"
    assert all(answer["min_time"][key] <= high for key, (_, high) in expected["min_time"].items())
    assert answer["max_shed"]["bound"] >= expected["max_shed"][0]


@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_opf_secures_the_town(town_file, run, engine):
    arguments = ("opf", town_file.with_name("town.m"), "--secure", "3", "--engine", engine)
    # 40 MW move to the dear generator, so that one 60 MW circuit can carry the rest.
    assert answered(*arguments)["objective"] == pytest.approx(1300 + 40 * 70, rel=2e-4)
    assert "4,100" in run(*arguments)[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "atlantis"], "atlantis: no such file"),
        (["run", "town.m"], "town.m: not valid TOML"),
        (["run", "town.toml", "--time-limit", "-1"], "time limit"),
        (["run", "town.toml", "--engine", "warp"], "warp"),
        (["solve", "town.toml"], "town.toml: not valid JSON"),
        (["opf", "town.m", "--secure", "9"], "town.m: it has no branch in service with the id 9"),
        (["export", "town.toml", "--out", "town.m"], "cannot write"),
        (["atlas", "town.toml", "--wind", "gale"], "--wind gale"),
        (["atlas", "town.toml", "--area", "Narnia"], "no county"),
        (["atlas", "town.toml", "--area", "-125,33,-124,34"], "no cell"),
    ],
)
def test_bad_input_exits_2_with_one_plain_message(town_file, run, monkeypatch, arguments, cause):
    monkeypatch.chdir(town_file.parent)
    status, out, err = run(*arguments, "--json")
    assert (status, out) == (2, "")
    assert cause in err
    assert "Traceback" not in err


def test_a_process_given_bad_input_ends_the_same_way():
    ran = command("run", "atlantis", "--json")
    assert (ran.returncode, ran.stdout) == (2, "")
    assert ran.stderr.startswith("Error: atlantis: no such file") and ran.stderr.count("\n") == 1
