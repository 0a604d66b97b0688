"""A press that arrives with the edits before it, and a job that ends while its page is drawn."""

import streamlit as st

from tests.io.samples import collection, feature, square
from tests.ui.driving import EATON, study_of, widget
from wildfire.io.remote.fetching import Outcome
from wildfire.ui.intake import source_list
from wildfire.ui.views import burning_now


def job_of(app, slot):
    assert not app.exception
    return app.session_state["browser"].jobs[slot]


def test_a_download_is_of_what_was_chosen_just_before_the_press(opened):
    app = opened("data")
    widget(app.button_group, "What to download").set_value([]).run()
    widget(app.button_group, "Optional").set_value(["population", "districts"])
    widget(app.button, "Download real data").click().run()
    assert job_of(app, "download").order.args == (EATON, ("population", "districts"))


def test_a_download_of_nothing_is_not_started(opened):
    app = opened("data")
    widget(app.button_group, "What to download").set_value([])
    widget(app.button, "Download real data").click().run()
    assert "download" not in app.session_state["browser"].jobs
    assert len(app.toast) == 1


def test_a_sweep_has_the_settings_made_just_before_the_press(opened, home):
    app = opened("atlas")
    widget(app.selectbox, "Where").set_value("Napa County")
    widget(app.selectbox, "Cell size").set_value(20)
    widget(app.number_input, "Wind (mph)").set_value(65)
    widget(app.button_group, "Wind from").set_value(["West"])
    widget(app.button, "Sweep").click().run()
    plan = job_of(app, "atlas").order.args[0]
    assert plan.cell_miles == 20
    assert [(wind.speed_mph, wind.from_deg) for wind in plan.winds] == [(65, 270)]


def test_a_perimeter_ticked_as_burning_just_before_the_press_is_burning(opened):
    outline = collection(feature(square(EATON.ignition.lon, EATON.ignition.lat, 0.01)))
    app = opened("data")
    app.file_uploader[0].set_value([("fire.geojson", outline.encode(), "text/plain")]).run()
    widget(app.checkbox, "Burning now").check()
    widget(app.button, "Use this file").click().run()
    assert study_of(app).already_burning


def test_a_download_that_ends_while_the_page_is_drawn_is_reported(opened, monkeypatch):
    app = opened("data")
    widget(app.button, "Download real data").click().run()
    job, sources_of = job_of(app, "download"), source_list.sources_of

    def ending_the_download(study):
        job.record("value", (study, [Outcome("districts", failure="It answered HTTP 404.")]))
        job.record("done")
        return sources_of(study)

    monkeypatch.setattr(source_list, "sources_of", ending_the_download)
    app.run()
    assert any("HTTP 404" in warning.value for warning in app.warning)


def test_a_press_outlasts_a_rerun_that_comes_before_its_button(opened, monkeypatch):
    app = opened("overview")
    show, reruns = burning_now.show, [st.rerun]

    def rerunning_once():
        if reruns:
            reruns.pop()()
        return show()

    monkeypatch.setattr(burning_now, "show", rerunning_once)
    app.button(key="open-park").click().run()
    assert study_of(app).preset == "park"
