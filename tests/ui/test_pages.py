"""The set-up pages without a browser, and without solving."""

from dataclasses import replace

import pytest

from tests.report import landscapes
from tests.ui.driving import EATON, study_of, widget, words
from wildfire.analyses import solving
from wildfire.analyses.store import runs
from wildfire.california import bundled
from wildfire.ui.runtime.jobs import Job
from wildfire.ui.runtime.state import SOLVE
from wildfire.ui.runtime.worker import Order
from wildfire.ui.views import plans
from wildfire.ui.widgets import text


def test_the_whole_grid_answer_outlives_a_failure_of_the_later_stages(opened):
    early = landscapes.early(landscapes.result())
    job = Job(Order(solving.answers, (early.study,)))
    job.record("value", early)
    job.record("failed", "The solver broke.")
    for stem in ("worst_case_fire", "compare"):
        app = opened(stem, early.study, {"jobs": {SOLVE: job}})
        assert '<p class="lead">A fire here could burn three lines' in words(app)
        assert "The solver broke" in app.error[0].value


def test_a_new_forecast_replaces_the_stale_answer_before_the_rest_is_solved(opened):
    old = landscapes.result()
    study = old.study.changed(wind={"epsilon_mph": 3})
    assert "lead stale" in words(opened("worst_case_fire", study, {"result": old}))

    job = Job(Order(solving.answers, (study,)))
    job.record("value", replace(landscapes.every_state()["forecast only"], study=study))
    held = {"result": old, "jobs": {SOLVE: job}}
    assert '<p class="lead">Unfought in the forecast wind' in words(
        opened("worst_case_fire", study, held)
    )
    held["finished"] = old
    assert "Out of date" in " ".join(one.value for one in opened("paper", study, held).markdown)


def test_a_multiplier_lasts_until_the_regions_are_fitted_afresh(opened):
    app = opened("fuel_regions")
    widget(app.number_input, "Region 2").set_value(0.33).run()
    assert study_of(app).regions.multipliers == {2: 0.33}
    widget(app.slider, "Depth").set_value(1).run()
    assert (study_of(app).regions.depth, study_of(app).regions.multipliers) == (1, {})
    assert "multipliers were cleared" in app.toast[0].value
    assert len(app.number_input) == 2


def test_a_refused_value_is_explained_and_the_field_goes_back(opened):
    app = opened("scenario", step="Model")
    widget(app.number_input, "V").set_value(-1.0).run()
    assert study_of(app) == EATON and app.toast
    assert widget(app.number_input, "V").value == EATON.spread.V


def test_more_hours_hold_the_last_hourly_wind(opened):
    study = EATON.changed(hours=4, wind={"speed_mph": (10, 20, 30)})
    app = opened("scenario", study, step="Ignition")
    widget(app.number_input, "Hours").set_value(6).run()
    assert study_of(app).wind.speed_mph == (10, 20, 30, 30, 30)


def test_a_study_whose_file_is_gone_is_explained(opened, tmp_path):
    app = opened("scenario", EATON.changed(files={"wind": tmp_path / "gone.csv"}))
    assert text.plain("gone.csv: there is no such file") in app.error[0].value


def test_a_fire_with_no_line_near_it_says_so(opened):
    app = opened("scenario", EATON.changed(preset=None, ignition={"lat": 36.8, "lon": -117.6}))
    assert "No line runs near this fire" in app.info[0].value


def test_a_treatment_is_not_said_to_be_worked_on_when_nothing_runs(opened):
    outline = [(-118.2, 34.14), (-118.02, 34.14), (-118.02, 34.17)]
    app = opened("protect", EATON.changed(treatments=[{"outline": outline}]))
    widget(app.segmented_control, "How to protect").set_value("Treat fuel").run()
    leads = words(app)
    assert "What does the treatment gain?" in leads and "Working out" not in leads


@pytest.mark.parametrize("speed_mph", [None, [0]])
def test_calibration_says_when_it_leaves_out_a_what_if_wind(opened, speed_mph):
    app = opened("learn", EATON.changed(wind={"speed_mph": speed_mph}))
    widget(app.segmented_control, "Part").set_value("Calibration").run()
    notes = words(app)
    assert ("not the one that you set" in notes) == bool(speed_mph)


@pytest.mark.parametrize(("name", "follows"), [("Fire near Altadena", True), ("Drill", False)])
def test_a_study_named_after_its_place_is_renamed_when_it_moves(opened, name, follows):
    app = opened("scenario", EATON.changed(name=name), step="Ignition")
    widget(app.number_input, "Longitude").set_value(-118.25).run()
    moved = study_of(app)
    place = bundled.nearest_place(moved.ignition.lon, moved.ignition.lat)
    assert place != "Altadena" and moved.name == (f"Fire near {place}" if follows else name)


def test_a_real_fire_is_scored_only_for_the_study_that_it_was_given_to(opened):
    app = opened("learn")
    widget(app.segmented_control, "Part").set_value("Calibration").run()
    seen = b"lon,lat,hours\n-118.11,34.19,2\n-118.12,34.18,3\n"
    app.file_uploader[0].set_value(("seen.csv", seen, "text/csv")).run()
    assert "sketch of the final fire" not in words(app)

    app.session_state["browser"].turn_to(bundled.preset("palisades"))
    assert "sketch of the final fire" in words(app.run()) and not app.error
    assert app.file_uploader[0].value is None


def test_a_double_click_on_save_makes_one_run(opened, home):
    result = landscapes.result()
    app = opened("compare", result.study, {"result": result})
    for name in ("Windy", "", "Windy", "Another"):
        app.text_input(key="run-name").set_value(name)
        widget(app.button, "Save run").click().run()
    assert sorted(run.name for run in runs.saved_runs()[0]) == ["Another", "Windy"]


def test_the_overview_labels_its_stand_ins_and_draws_fuel_on_request(opened):
    app = opened("overview")
    assert "Synthetic voltages" in words(app) and "(a sketch)" in words(app)
    widget(app.toggle, "Fuel").set_value(True).run()
    assert "Stand-in fuel" in words(app) and "Timber" in words(app)
    assert ".png" in str(app.get("bidi_component")[-1].proto)


def test_compare_holds_the_result_from_before_a_plan_was_applied(opened, home):
    before = landscapes.result()
    after = replace(before, study=before.study.changed(lines={"hardened": before.grid.line_id[:1]}))
    held = {"result": after, "attachments": {plans.BEFORE: before}}
    shown = words(opened("compare", after.study, held))
    assert "Before the last hardening" in shown and "What differs" in shown
