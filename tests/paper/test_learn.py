"""The Learn page, driven through the app as a user would."""

import pytest
from streamlit.testing.v1 import AppTest

from wildfire.core import folders
from wildfire.io.store.study_file import load_study
from wildfire.paper.text.lesson import lesson


def learn(part, **changes):
    app = AppTest.from_file(str(folders.APP / "app.py"), default_timeout=300)
    app.switch_page("pages/learn.py").run()
    browser = app.session_state["browser"]
    browser.study = load_study("eaton").changed(**changes)
    app.button_group(key="learn-part").set_value(part).run()
    assert not app.exception
    return app


def calibration(**changes):
    app = learn("Calibration", **changes)
    return app.radio(key="learn-model").set_value("The paper's V, B and C").run()


def words(app):
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click().run()


def spread_of(app):
    return app.session_state["browser"].study.spread


def test_the_guided_example_steps_through_with_a_chart_each():
    app = learn("Guided example")
    for number, step in enumerate(lesson(), 1):
        assert step.headline in words(app) and f"Step {number} of 5" in words(app)
        assert len(app.get("plotly_chart")) == 1
        press(app, "Next" if number < 5 else "Back")
    assert "Step 4 of 5" in words(app)


def test_the_example_shows_what_its_story_claims():
    # Line A's near end is 6.71 miles off, at 63° to a 15 mph wind: 0.76 mph in the forecast,
    # and 2.02 mph with 14 mph more from behind.
    _, forecast, adversary, both, proof = (step.headline for step in lesson())
    assert "at hour 9" in forecast and "by hour 4" in adversary and "until hour 6" in both
    assert "no sooner than hour 4" in proof


def test_the_sets_follow_the_sliders():
    app = learn("Spread sets")
    for name, value in {"forecast": 20.0, "epsilon": 0.0, "V": 0.1, "C": 2.0, "B": 1.0}.items():
        app.slider(key=f"learn-{name}").set_value(value)
    assert "In this 20 mph wind, fire runs at 4.10 mph" in words(app.run())
    assert "(RMC): 1.00 ×" in words(app)
    assert "may no longer contain" in words(app.slider(key="learn-B").set_value(1.5).run())
    assert 'role="alert"' in words(app)  # 0.1 × (1 + 2 × 20^1.5) = 18 mph is no real fire's speed


@pytest.mark.parametrize("end", ["min", "max"])
def test_the_sets_can_be_drawn_at_the_ends_of_the_sliders(end):
    app = learn("Spread sets")
    for slider in app.slider:
        slider.set_value(getattr(slider, end))
    assert "nan" not in words(app.run()).split()


def test_the_guide_warns_of_a_set_that_is_no_worst_case_and_mends_it():
    app = learn("Which set?", spread={"set": "inner-product", "B": 1.5})
    assert "choose the ball set" in words(app) and app.warning
    press(app, "Use the ball set")
    assert spread_of(app).set == "ball" and not app.warning


def test_a_fuel_is_applied_with_the_set_that_it_needs():
    app = calibration(spread={"set": "inner-product"})
    assert "B = 0.9093, C = 2.5010" in words(app)
    app.selectbox(key="learn-fuel").set_value("Tall grass").run()
    press(app, "Use these values")
    spread = spread_of(app)
    assert (spread.set, spread.B) == ("ball", 1.311) and spread.V < 0.05
    assert "The study uses these values" in [button.label for button in app.button]


def test_v_is_fitted_to_the_perimeter_and_a_sketch_is_called_one():
    app = calibration(wind={"speed_mph": [5.0] * 23})
    rule = app.radio(key="learn-rule")
    rule.set_value(rule.options[1]).run()
    app.number_input(key="learn-hours").set_value(40).run()
    press(app, "Use these values")
    assert 0 < spread_of(app).V < 0.04
    assert "stand-in sketch" in words(app)


def test_without_a_perimeter_the_page_says_why_v_cannot_be_fitted():
    app = calibration(preset=None)
    assert "no perimeter" in words(app) and [radio.key for radio in app.radio] == ["learn-model"]
