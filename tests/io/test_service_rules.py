"""What the services do that their interfaces do not show: limits, plans, caches and bearings."""

import json
from datetime import timedelta

import numpy as np
import pytest

from tests.io import test_forecasts
from tests.io.samples import BUS_TABLE, CASE
from tests.io.services import Reply
from tests.io.test_forecasts import DOWN, NOON, demand, fetched, study_from
from wildfire.io.remote import caiso, clock, downloads, fetching, live, open_meteo, web
from wildfire.io.remote.caiso import OASIS
from wildfire.study.inputs import Inputs

set_time = test_forecasts.set_time
pytestmark = pytest.mark.usefixtures("set_time")


def refusal(status, reason):
    return Reply(json.dumps({"error": True, "reason": reason}).encode(), status)


def test_forecast_bearings_are_from_true_north(services):
    services.faults["nws"].extend(DOWN)
    assert Inputs(fetched("wind", study_from())).forecast[1] == pytest.approx(45)
    assert services.asked("meteo")[0][1]["models"] == "ncep_nbm_conus"


def test_a_place_that_the_national_blend_lacks_still_has_a_forecast(services):
    services.faults["meteo"].append(refusal(400, "No data is available for this location"))
    open_meteo.forecast(web.Web(), study_from())
    open_meteo.forecast(web.Web(), study_from(ignition={"lon": -8.2, "lat": 39.9}))
    models = [query.get("models") for _, query in services.asked("meteo")]
    assert models == ["ncep_nbm_conus", "gfs_global", None]


def test_a_standard_key_takes_recent_days_from_the_forecast_host(services, monkeypatch):
    monkeypatch.setenv(open_meteo.KEY_VARIABLE, "secret")
    services.standard_key = True
    study = fetched("wind", study_from("2025-06-20 12:00"))
    assert Inputs(study).forecast[1] == pytest.approx(45)
    assert services.asked("meteo")[-1][1]["past_days"] == "82"
    assert "Professional" in downloads.credit(study.files.wind).notes[0]

    (outcome,) = fetching.fetch(study_from("2025-06-01 12:00"), ["wind"])
    assert "Professional" in outcome.failure
    assert "secret" not in outcome.failure

    update = live.with_forecasts(study_from("2025-09-09 22:00"))
    assert (update.failures, update.wind_trouble) == ([], "")
    assert "ensemble needs its Professional" in downloads.credit(update.study.files.wind).notes[-1]


@pytest.mark.parametrize(
    ("limit", "waited"), [("Minutely", [60, 60]), ("Hourly", []), ("Daily", [])]
)
def test_only_the_minutes_limit_is_waited_out(services, monkeypatch, limit, waited):
    services.faults["meteo"].extend([refusal(429, f"{limit} API request limit exceeded.")] * 3)
    client, waits = web.Web(), []
    monkeypatch.setattr(client.cancelled, "wait", waits.append)
    with pytest.raises(web.DownloadError, match=f"{limit} API request limit"):
        open_meteo.forecast(client, study_from())
    assert waits == waited


def test_oasis_is_never_asked_twice_in_five_seconds(services, monkeypatch):
    """On a clock that moves only when the client waits."""
    now_s, asked_at, answer = [0.0], [], services.reply

    def limited(target, agent):
        asked_at.append(now_s[0])
        is_early = len(asked_at) > 1 and asked_at[-1] - asked_at[-2] <= 5
        return Reply(b"", 429) if is_early else answer(target, agent)

    def wait(seconds):
        now_s[0] += seconds

    monkeypatch.setattr(caiso, "OASIS", OASIS)  # with its gap
    monkeypatch.setattr(clock, "elapsed_s", lambda: now_s[0])
    monkeypatch.setattr(web, "_next_turn", {})
    monkeypatch.setattr(services, "reply", limited)
    services.faults["oasis"].append(Reply(b"busy", 503))
    client = web.Web()
    monkeypatch.setattr(client.cancelled, "wait", wait)
    for report in (caiso.demand_forecast, caiso.output_forecast):
        assert report(client, NOON, NOON + timedelta(days=1))
    assert asked_at == [0, 6, 12]


def test_an_old_copy_of_caisos_day_does_not_pass_for_todays(services):
    yesterday = Reply(services.reply("/caiso/20250909/demand.csv").body.replace(b",20", b",40"))
    services.faults["caiso"].extend([yesterday] * 3)
    study = fetched("demand", study_from("2025-09-10 08:00"))
    assert demand(study).total_mw[0] == 30_150  # the forecast's
    assert "earlier day's readings" in " ".join(downloads.credit(study.files.demand).notes)
    path, query = services.asked("caiso")[-1]
    assert (path, query["_"].isdecimal()) == ("current/demand.csv", True)


def test_one_failing_year_does_not_fail_a_search(services, monkeypatch, caplog):
    answer = services.reply

    def failing_2011(target, agent):
        return Reply(b"", 500) if "_2011/" in target else answer(target, agent)

    monkeypatch.setattr(services, "reply", failing_2011)
    assert [fire.name for fire in fetching.find_fires("camp")] == ["Camp", "Campbell"]
    assert "2011" in caplog.text


def test_a_wind_that_is_not_the_first_choice_is_said(services):
    assert live.with_forecasts(study_from()).wind_trouble == ""
    services.faults["nws"].extend(DOWN)
    assert "Only Open-Meteo's" in live.with_forecasts(study_from()).wind_trouble
    services.faults["meteo"].extend(DOWN)
    update = live.with_forecasts(study_from())
    assert update.study.files.wind  # the earlier download
    assert "could not be downloaded" in update.wind_trouble


@pytest.mark.parametrize("how", ["forecast", "burning", "grid afterwards"])
def test_caisos_demand_only_shapes_the_load_of_a_smaller_case(services, write, how):
    files = {"grid": write("case.m", CASE), "buses": write("buses.csv", BUS_TABLE)}
    mine = study_from(files=files)
    if how == "forecast":
        study = live.with_forecasts(live.at_point(-118.1, 34.19, mine.start, like=mine)).study
    elif how == "burning":
        study = live.burning_fire("2025-CAAAA-000002", like=mine).study
    else:
        study = fetched("demand", study_from()).changed(files=files)
    inputs, utc_hours = Inputs(study), (19 + np.arange(24)) % 24
    shape = (30_000 + 10 * utc_hours) / 30_230
    own_mw = inputs.grid.buses.load_mw.sum()
    assert inputs.conditions.load_mw.sum(axis=1) == pytest.approx(own_mw * shape)
    assert not any("Demand" in warning for warning in inputs.warnings)
    assert inputs.sources["demand"].provenance == "stand-in"


def test_the_whole_states_grid_takes_caisos_demand_as_it_is(services):
    assert Inputs(fetched("demand", study_from())).conditions.load_mw[0].sum() == pytest.approx(
        30_190
    )
