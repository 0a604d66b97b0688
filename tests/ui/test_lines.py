"""Picking the paper's lines, and what every map shows of a study's measures."""

import json

import pytest

from tests.ui.driving import EATON, on_screen, report, study_of, widget, words
from wildfire.paper.scenario import prepare
from wildfire.ui.editors import line_editor

BREAK = {"outline": [(-118.2, 34.14), (-118.02, 34.14), (-118.02, 34.17)]}


@pytest.fixture
def lone_lines():
    """Lines near the Eaton fire that have no parallel circuit."""
    scenario = prepare(EATON)
    ends = {one: sorted(scenario.grid.line_ends(one).tolist()) for one in scenario.candidates}
    return [one for one, own in ends.items() if [*ends.values()].count(own) == 1]


def click_line(app, line):
    chart = app.get("deck_gl_json_chart")[0].proto
    layer = next(one["id"] for one in json.loads(chart.json)["layers"] if "near" in one["id"])
    selection = {"indices": {layer: [0]}, "objects": {layer: [{"properties": {"id": line}}]}}
    states = on_screen(app)
    states.widgets.add(id=chart.id, string_value=json.dumps({"selection": selection}))
    report(app, states)
    return states


def test_the_first_click_picks_only_that_line_and_clear_drops_all(opened, monkeypatch, lone_lines):
    first, second, *automatic = lone_lines[:7]
    monkeypatch.setattr(
        line_editor, "at_risk", lambda scenario: scenario.study.lines.ids or tuple(automatic)
    )
    app = opened("paper", view="Pick lines")
    click_line(app, first)
    assert study_of(app).lines.ids == (first,)
    click_line(app, second)
    assert study_of(app).lines.ids == (first, second)
    assert study_of(widget(app.button, "Clear").click().run()).lines.ids == ()
    assert study_of(widget(app.button, "Choose for me").click().run()).lines.ids is None


def test_two_removals_that_arrive_together_both_count(opened, lone_lines):
    app = opened("paper", EATON.changed(lines={"ids": lone_lines[:3]}), view="Pick lines")
    for line in lone_lines[:2]:
        app.button(key=f"remove-{line}").click()
    assert study_of(app.run()).lines.ids == (lone_lines[2],)


def test_a_click_that_the_browser_repeats_from_another_view_counts_once(opened, lone_lines):
    app = opened("paper", view="Pick lines")
    lagging = click_line(app, lone_lines[0])
    app.switch_page("pages/data.py").run()
    report(app, lagging)
    assert study_of(app).lines.ids == (lone_lines[0],)


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("overview", {}),
        *(("scenario", {"step": step}) for step in ("Lines", "Ignition", "Wind", "Model")),
        ("paper", {"view": "Pick lines"}),
        ("fuel_regions", {}),
    ],
)
def test_every_map_shows_the_measures_of_the_study(opened, lone_lines, page, query):
    study = EATON.changed(lines={"hardened": lone_lines[:1]}, treatments=[BREAK])
    legend = words(opened(page, study, **query)).partition('class="legend"')[2]
    assert "Hardened line" in legend and "Fuel break" in legend
