"""Edits reach the one study in order, and what is shown belongs to it. Each test forces an order
of events that a lagging browser or a busy server brings about by chance.
"""

import json
from dataclasses import replace

import numpy as np
import pytest
from streamlit.runtime.scriptrunner_utils.script_requests import RerunData, ScriptRequests

from tests.report import landscapes
from tests.ui.driving import EATON, on_screen, report, study_of, widget, words
from wildfire.analyses import solving
from wildfire.study.inputs import Inputs
from wildfire.ui.runtime.jobs import Job
from wildfire.ui.runtime.state import SOLVE
from wildfire.ui.runtime.worker import Order


def change_elsewhere(app, **changes):
    app.session_state["browser"].study = study_of(app).changed(**changes)
    app.run()
    return study_of(app)


@pytest.mark.parametrize(
    ("step", "changes"),
    [
        ("Wind", {"wind": {"speed_mph": 55, "from_deg": 200, "epsilon_mph": 3}}),
        ("Ignition", {"ignition": {"lat": 34.2, "lon": -118.1}, "hours": 6}),
        ("Model", {"flexibility": "high", "name": "Drill"}),
    ],
)
def test_widgets_that_a_browser_still_shows_do_not_undo_a_newer_edit(opened, step, changes):
    app = opened("scenario", step=step)
    lagging = on_screen(app)
    newer = change_elsewhere(app, **changes)
    report(app, lagging)
    assert study_of(app) == newer


def test_a_real_move_of_a_replaced_widget_counts_once_and_changes_only_its_own_key(opened):
    app = opened("scenario", step="Wind")
    widget(app.slider, "Uncertainty").set_value(20)
    lagging = on_screen(app)
    widget(app.slider, "Uncertainty").set_value(10)
    change_elsewhere(app, wind={"speed_mph": 55, "epsilon_mph": 3})
    report(app, lagging)
    assert (study_of(app).wind.speed_mph, study_of(app).wind.epsilon_mph) == ((55,), 20)
    assert widget(app.slider, "Uncertainty").value == 20

    newer = change_elsewhere(app, wind={"epsilon_mph": 4})
    report(app, lagging)
    assert study_of(app) == newer


def test_an_answer_is_current_again_when_the_study_goes_back_during_a_solve(opened):
    solved = replace(landscapes.result(), study=EATON.changed(lines={"ids": ()}))
    app = opened("scenario", solved.study, {"result": solved}, step="Wind")
    widget(app.slider, "Uncertainty").set_value(13).run()
    assert "lead stale" in words(app)

    job = Job(Order(solving.answers, (study_of(app),)))
    job.record("value", replace(landscapes.early(solved), study=study_of(app)))
    app.session_state["browser"].jobs[SOLVE] = job
    assert "lead stale" not in words(app.run())

    widget(app.slider, "Uncertainty").set_value(round(solved.study.wind.epsilon_mph)).run()
    assert study_of(app) == solved.study and "lead stale" not in words(app)


@pytest.mark.parametrize(
    "order",
    [("Strongest gust", "Reset", "Uncertainty"), ("Uncertainty", "Reset", "Strongest gust")],
)
def test_edits_that_a_busy_server_merges_are_applied_in_their_order(opened, order):
    app, waiting = (
        opened("scenario", EATON.changed(wind={"speed_mph": 5}), step="Wind"),
        ScriptRequests(),
    )
    for label in order:
        if label == "Reset":
            reset = widget(app.button, label).click()
        else:
            widget(app.slider, label).set_value(44)
        waiting.request_rerun(RerunData(widget_states=on_screen(app)))
        if label == "Reset":
            reset.set_value(False)
    report(app, waiting.on_scriptrunner_yield().rerun_data.widget_states)
    wind = study_of(app).wind
    assert wind.epsilon_mph == 44
    assert (wind.speed_mph is None) == (order[-1] != "Strongest gust")


class WindTable:
    """The browser's side of the hourly table, which holds edits on top of the rows it was sent."""

    def __init__(self, app):
        self.app, self.edits = app, {}

    def type_gust(self, step, mph):
        states, editor = on_screen(self.app), self.app.dataframe[0].proto.id
        rows = self.edits.setdefault(editor, {})
        rows[step] = {"speed_mph": mph}
        edits = {"edited_rows": rows, "added_rows": [], "deleted_rows": []}
        states.widgets.add(id=editor, string_value=json.dumps(edits))
        report(self.app, states)
        return states

    def gusts(self):
        table = self.app.dataframe[0]
        gusts = table.value["speed_mph"].tolist()
        for step, cells in self.edits.get(table.proto.id, {}).items():
            gusts[step] = cells["speed_mph"]
        return gusts


def test_the_hourly_table_always_shows_the_wind_of_the_study(opened):
    app = opened("scenario", step="Wind")
    table, expected = WindTable(app), Inputs(EATON).wind[0].tolist()
    table.type_gust(1, 61)
    table.type_gust(3, 72)
    expected[1], expected[3] = 61, 72
    assert table.gusts() == list(study_of(app).wind.speed_mph) == expected
    assert len(table.edits) == 1  # the table kept its place

    for refused in (None, 9999):
        table.type_gust(2, refused)
        assert table.gusts() == list(study_of(app).wind.speed_mph) == expected

    lagging = table.type_gust(0, 44)
    change_elsewhere(app, wind={"speed_mph": 15})
    report(app, lagging)
    assert study_of(app).wind.speed_mph == (15,) and np.all(np.equal(table.gusts(), 15))


def test_an_export_asked_for_right_after_an_edit_is_not_the_old_one(opened):
    solved = landscapes.result()
    app = opened("worst_case_fire", solved.study, {"result": solved})
    widget(app.button, "Export").click().run()
    assert len(app.get("download_button")) == 1

    widget(app.button, "Export").click()
    change_elsewhere(app, wind={"epsilon_mph": 3})
    assert not app.get("download_button") and app.toast
