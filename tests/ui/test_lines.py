"""Picking and opening lines, and what every map shows of a study's measures."""

import json

import numpy as np
import pytest

from tests.ui.driving import EATON, on_screen, report, study_of, widget, words
from wildfire.core.control import UNLIMITED
from wildfire.paper.scenario import prepare
from wildfire.study.inputs import Inputs
from wildfire.ui.editors import line_editor
from wildfire.ui.runtime import map_tasks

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


def test_a_click_on_the_scenario_map_opens_a_line_and_another_closes_it(opened, lone_lines):
    app = opened("scenario")
    for line in (*lone_lines[:2], lone_lines[0]):
        click_line(app, line)
    assert (study_of(app).lines.opened, study_of(app).lines.ids) == ((lone_lines[1],), None)
    assert study_of(widget(app.button, "Clear").click().run()) == EATON


def test_opening_the_only_line_to_a_bus_costs_that_bus_its_load():
    inputs = Inputs(EATON)
    grid, load_mw = inputs.grid, inputs.conditions.load_mw
    ends = np.column_stack([grid.branches.from_bus, grid.branches.to_bus])
    is_spur = np.bincount(ends.ravel()) == 1
    is_spur[np.concatenate([grid.generators.bus, grid.storage.bus])] = False
    bus = int(np.argmax(is_spur * load_mw[0]))
    line = grid.branches.id[int(np.argmax((ends == bus).any(axis=1)))]

    (cost,) = map_tasks.opening_cost(EATON.changed(lines={"opened": [line]}), UNLIMITED)
    lost = load_mw[:, bus].sum(), load_mw[:, bus].max()
    assert lost[0] > 0 and (cost.shed_mwh, cost.peak_mw) == pytest.approx(lost, rel=1e-4)
    assert cost.places == (grid.buses.name[bus],) and cost.running_dollars < 0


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
    study = EATON.changed(
        lines={"hardened": lone_lines[:1], "opened": lone_lines[1:2]}, treatments=[BREAK]
    )
    legend = words(opened(page, study, **query)).partition('class="legend"')[2]
    assert all(label in legend for label in ("Hardened line", "Opened line", "Fuel break"))
