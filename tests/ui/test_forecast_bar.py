"""What the pages offer for a fire that is burning under a red flag, without a browser."""

from tests.io import conftest as io_fixtures
from tests.io import test_forecasts
from tests.io.optional_replies import alert
from tests.io.test_optional_downloads import RIDGE, mapped_ridge
from tests.ui.driving import study_of, widget, words
from wildfire.io.remote import live
from wildfire.ui.intake import download_tasks

services, set_time = io_fixtures.services, test_forecasts.set_time


def test_an_old_perimeter_is_offered_detections_and_its_warnings_can_be_read(
    opened, services, set_time
):
    services.burning = [mapped_ridge(hours_ago=9)]
    services.alerts = [alert("CAZ548", 0, 9), alert("CAZ211", 0, 9, "Fire Weather Watch")]
    app = opened("data", live.burning_fire(RIDGE, hours=3).study)
    badges = " ".join(one.value for one in app.markdown if "red-badge" in one.value)
    assert ("Red Flag Warning" in badges, "Watch" in badges) == (True, False)
    assert "Zone CAZ211" in words(app.button(key="read-red_flags").click().run())
    assert study_of(app.button(key="default-red_flags").click().run()).files.red_flags is None

    widget(app.button, "Add satellite detections").click().run()
    (job,) = app.session_state["browser"].jobs.values()
    assert job.order.task is download_tasks.forecasts_and_detections
