"""The advice as `run`, `protect` and `export` give it."""

import csv
import json

import pytest

from wildfire.commands import analyses
from wildfire.io.store.study_file import study_toml


@pytest.fixture
def saved(tmp_path):
    def save(study):
        (tmp_path / "study.toml").write_text(study_toml(study), encoding="utf-8")
        return str(tmp_path / "study.toml")

    return save


def printed(capfd):
    return " ".join(capfd.readouterr().out.split())


def test_protect_gives_the_plan_beside_the_papers_ranking(windy_town, saved, capfd):
    analyses.protect(saved(windy_town), budget=4, as_json=True)
    answer = json.loads(capfd.readouterr().out)
    plan = answer["whole_grid"]["hardened"]
    assert (sorted(plan["lines"]), plan["shed_mwh"], plan["ceiling_mwh"]) == (list("1234"), 0, 0)
    assert [step["budget"] for step in plan["by_budget"]] == [1, 2, 3, 4]
    assert answer["ranking"] and "dispatch" not in answer


@pytest.mark.parametrize("picked", [None, ["1", "3"]])
def test_the_whole_grid_leads_whichever_lines_were_picked(windy_town, saved, capfd, picked):
    study = saved(windy_town.changed(lines={"ids": picked}))
    for command, whole, chosen in (
        (analyses.run, "Securing the dispatch cuts", "Time to outage"),
        (analyses.protect, "Every line, by budget", "which of the lines to harden"),
    ):
        command(study, details=True)
        words = printed(capfd)
        assert words.index(whole) < words.index(chosen)


def test_the_briefing_carries_the_dispatch_and_the_plan(windy_town, saved, tmp_path):
    analyses.export(saved(windy_town), tmp_path / "out", budget_miles=42)
    briefing = (tmp_path / "out" / "briefing.html").read_text(encoding="utf-8")
    assert "Securing the dispatch cuts" in briefing and "Hardening four lines (41.5" in briefing
    with (tmp_path / "out" / "whole-grid-dispatch-by-hour.csv").open(encoding="utf-8-sig") as file:
        changes = {(row["Place"], float(row["Change (MW)"])) for row in csv.DictReader(file)}
    assert changes == {("Mill", 100), ("Plant", -100)}
