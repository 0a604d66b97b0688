"""The whole analysis against the paper-and-pencil answers of tests/town.py."""

import math
import time

import numpy as np
import pytest

import wildfire
from tests.solved import until_sequence
from tests.town import BALL_MPH, HOURS, PLANE, ROTHERMEL_MPH, strip
from wildfire.paper.fire.check import check_fire, check_rothermel
from wildfire.paper.scenario import prepare
from wildfire.paper.text import fire as sentences
from wildfire.paper.text import protection

NEAR, FAR = math.ceil(4 / BALL_MPH), math.ceil(9.5 / BALL_MPH)
WORST_MWH = 30 * (HOURS - NEAR) + 100 * (HOURS - FAR)


@pytest.fixture(scope="module")
def result(town):
    return wildfire.run(town)


@pytest.fixture(scope="module")
def answer(result):
    return wildfire.as_json(result)


def test_times_follow_from_distance_and_speed(answer):
    assert answer["status"] == "optimal"
    assert answer["lines"] == ["1", "3", "4"]
    far = dict.fromkeys(["3", "4", "1+3", "1+4", "3+4", "1+3+4"], FAR)
    assert answer["min_time"] == {"1": NEAR, **far}
    assert answer["rothermel_time"]["1"] == math.ceil(4 / ROTHERMEL_MPH)
    assert answer["rothermel_time"]["1+3+4"] == math.ceil(9.5 / ROTHERMEL_MPH)


def test_the_worst_sequence_beats_the_simultaneous_outage(answer):
    shed = answer["max_shed"]
    assert shed["value"] == pytest.approx(WORST_MWH)
    assert shed["simultaneous"] == pytest.approx(130 * (HOURS - FAR))
    assert shed["outage_period"] == {"1": NEAR, "3": FAR, "4": FAR}
    assert shed["ignition"] == pytest.approx([PLANE.lon, PLANE.lat])
    assert np.allclose(shed["wind"], [20, 0])
    assert PLANE.to_miles(shed["paths"]["1"][-1])[0] == pytest.approx(4, abs=1e-3)
    assert answer["rothermel_shed"]["value"] == pytest.approx(30 * 7 + 100 * 2)


def test_every_reported_fire_passes_the_checker(result):
    fires = [soonest.fire for soonest in result.min_time.values()]
    for fire in [result.worst.fire, *fires, *(option.worst.fire for option in result.hardening)]:
        check_fire(result.problem, fire)
    for fire in [result.rothermel.worst, *result.rothermel.quickest.values()]:
        check_rothermel(result.problem, fire)


def test_securing_runs_the_dear_generator_only_in_the_hours_that_need_it(answer):
    none, threshold, every = (answer["dispatch"][name] for name in ("none", "threshold", "all"))
    late = HOURS - FAR
    assert [none["contingencies"], every["contingencies"]] == [0, 7 * HOURS]
    assert threshold["contingencies"] == HOURS - NEAR + 6 * late
    assert none["base_cost"] == none["objective"] == pytest.approx(1300)
    assert threshold["base_cost"] == pytest.approx(1300 + 70 * 100 * late / HOURS, rel=2e-3)
    assert every["base_cost"] == pytest.approx(1300 + 70 * 100, rel=2e-3)
    hamlet_mwh = 30 * (HOURS - NEAR + 3 * late)
    assert none["shed_threshold"] == pytest.approx(hamlet_mwh + late * (4 * 40 + 2 * 100))
    assert threshold["shed_threshold"] == pytest.approx(hamlet_mwh, rel=1e-3)
    assert every["shed_all"] == pytest.approx(30 * 4 * HOURS, rel=1e-3)
    assert every["objective"] == pytest.approx(8300 + 10_000 * 30 * 4 / 7, rel=2e-4)


def test_a_hardened_circuit_leaves_its_twin_to_overload_it(result, answer):
    left = {key: option["max_shed"] for key, option in answer["hardening"].items()}
    assert left["1"] == pytest.approx(100 * (HOURS - FAR))
    assert left["3"] == pytest.approx(30 * (HOURS - NEAR) + 40 * (HOURS - FAR))
    assert left["1+3+4"] == 0
    assert protection.hardening_rows(result, 2)[0].shed_mwh == pytest.approx(40 * (HOURS - FAR))
    assert "from 640 to 400 MWh" in protection.protection_headline(result)
    assert protection.protection_headline(result).endswith("B and C would do as well.")


def test_a_wide_break_keeps_the_far_lines_out_of_reach(town):
    result = wildfire.run(town.changed(treatments=[strip(5, 8)]))
    assert result.untreated.worst.value == pytest.approx(WORST_MWH)
    assert result.worst.value == pytest.approx(30 * (HOURS - NEAR))
    assert result.min_time[("3",)].earliest is None
    assert "out of reach" in protection.treatment_sentences(result)[0]


def test_a_thinned_strip_gains_the_hours_that_it_takes_to_cross(town):
    # One step to its edge, one into it, slow steps to its far edge, and one on to the line.
    thinned = {**strip(1, 3), "multiplier": 0.1}
    slow_steps = math.ceil((3 - 1 - BALL_MPH) / (BALL_MPH / 5))
    result = wildfire.run(town.changed(treatments=[thinned]))
    assert result.min_time[("1",)].earliest == 2 + slow_steps + 1
    assert protection.delays(result)[0] == ("A", "hour 4", "hour 6", "two hours later")


def test_a_narrow_break_is_said_to_be_too_narrow(town):
    result = wildfire.run(town.changed(treatments=[strip(2.0, 2.1)]))
    assert result.worst.value == pytest.approx(WORST_MWH)
    verdict, remark = protection.treatment_sentences(result)
    assert "gains no time" in verdict
    assert "too narrow to matter" in remark
    assert "0.10 miles wide" in remark


def test_a_new_wind_does_not_redo_the_dispatch(town, result, monkeypatch):
    monkeypatch.setattr("wildfire.grid.dispatch.base_dispatch", None)
    monkeypatch.setattr("wildfire.paper.secured.shed_table", None)
    monkeypatch.setattr("wildfire.paper.scenario.fit_regions", None)
    monkeypatch.setattr("wildfire.core.cache._memory", type(wildfire.core.cache._memory)())
    away = until_sequence(town.changed(wind={"from_deg": 90}))
    assert away.min_time[("1",)].earliest is None
    assert "no fire reaches" in sentences.headline(away)


def test_a_time_limit_gives_bounds_and_is_not_cached(town, home):
    study = town.changed(flexibility="high")
    cut_short, proved = wildfire.run(study, time_limit=0), wildfire.run(study)
    assert (cut_short.status, proved.status) == ("time_limit", "optimal")
    assert cut_short.worst.value <= proved.worst.value <= cut_short.worst.bound
    for subset, bounds in cut_short.min_time.items():
        assert bounds.earliest <= proved.min_time[subset].earliest
    counts = [each.dispatch["threshold"].contingencies for each in (cut_short, proved)]
    assert counts[0] >= counts[1]
    bounds, best = cut_short.dispatch["all"], proved.dispatch["all"].objective
    assert bounds.objective == pytest.approx(1300 + 10_000 * (4 * 30 + 4 * 40 + 2 * 100) / 7)
    assert bounds.objective * (1 - bounds.gap) <= best <= bounds.objective
    assert (cut_short.rothermel.cut_short, proved.rothermel.cut_short) == (True, False)


def test_a_slow_grid_does_not_use_up_the_time_to_find_a_fire(town, home, monkeypatch):
    real_clock, late_s = time.monotonic, [0]
    monkeypatch.setattr(time, "monotonic", lambda: real_clock() + late_s[0])

    def stall(progress):
        if progress.stage == "Load shed":
            late_s[0] = 2000

    result = wildfire.run(town, time_limit=1000, progress=stall)
    assert (result.status, result.worst.status) == ("time_limit", "optimal")
    assert result.worst.value == pytest.approx(WORST_MWH)


def test_high_flexibility_frees_the_ignition_and_the_wind(town):
    problem = prepare(town.changed(flexibility="high", wind={"epsilon_mph": 10})).problem
    assert problem.ignition is None
    assert problem.epsilon_mph == 30
    assert not problem.wind_mph.any()


def test_an_ignition_circle_brings_the_fire_nearer(town):
    result = until_sequence(town.changed(ignition_area={"radius_miles": 2}))
    assert result.min_time[("1",)].earliest == math.ceil(2 / BALL_MPH)
    assert np.hypot(*result.worst.fire.ignition) <= 2 + 1e-6


def test_no_line_is_a_normal_answer(town):
    answer = wildfire.as_json(wildfire.run(town.changed(lines={"ids": []})))
    assert (answer["status"], answer["min_time"], answer["max_shed"]["value"]) == ("optimal", {}, 0)


def test_the_reference_engine_gives_the_same_answer(town, answer):
    printed = wildfire.as_json(wildfire.run(town, engine="reference"))
    assert printed["min_time"] == answer["min_time"]
    assert printed["max_shed"]["value"] == pytest.approx(WORST_MWH)
    for name, regime in printed["dispatch"].items():
        assert regime["objective"] == pytest.approx(answer["dispatch"][name]["objective"], rel=2e-4)


def test_a_dispatch_too_large_to_write_out_goes_to_the_fast_engine(town_file, monkeypatch, caplog):
    monkeypatch.setattr("wildfire.core.limits.PRINTED_BUSES", 7)
    monkeypatch.setattr("wildfire.paper.reference.dispatch.secured_dispatch", None)
    secured = wildfire.opf(town_file.with_name("town.m"), [3], engine="reference")
    assert secured.objective == pytest.approx(1300 + 40 * 70, rel=2e-4)
    assert "8 copies of a bus" in caplog.text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ignition": {"lat": 36.0, "lon": -123.5}}, "at sea"),
        ({"lines": {"ids": ["99"]}}, "no line 99"),
        ({"regions": {"multipliers": {7: 0.5}}}, "region 7"),
        ({"files": {"buses": None}}, "no coordinates"),
        ({"files": {"grid": None}}, "needs its case"),
        ({"ignition_area": {"radius_miles": 300}}, "limit is 400"),
    ],
)
def test_a_study_that_cannot_be_laid_out_says_why(town, changes, cause):
    with pytest.raises(wildfire.InputError, match=cause):
        wildfire.run(town.changed(**changes))
