from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from tests.report import helpers
from tests.report.helpers import BOTH, HOURS
from wildfire.core.control import Status
from wildfire.grid.solution import Recourse
from wildfire.paper.fire.problem import OutageTime, Spread
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text import fire as sentences
from wildfire.report.text import outages, wording

STATES = helpers.every_state()
FULL = STATES["full"]


def test_the_headline_leads_with_the_load_and_the_clock():
    steady = helpers.result(overload_mw=0.0)
    assert sentences.headline(steady) == (
        "Worst case for the two picked lines: 133 MW is cut off from 23:00, five hours after "
        "ignition."
    )
    assert sentences.headline(FULL) == (
        "Worst case for the two picked lines: 20 MW is cut off from 20:00, two hours after "
        "ignition, rising to 133 MW."
    )
    assert sentences.explanation(FULL) == (
        "It takes out both lines, and 459 MWh is lost over 8 hours."
    )


@pytest.mark.parametrize(
    ("state", "headline", "explanation"),
    [
        ("no lines", "No line is picked", "Pick lines"),
        ("out of reach", "No fire reaches the two picked lines within 8 hours", "stronger wind"),
        ("no shed", "through the two picked lines alone", "The rest of the grid carries the load"),
        ("time limit", "found or ruled out", "at least 0 MWh and at most 900 MWh"),
    ],
)
def test_an_empty_result_is_explained(state, headline, explanation):
    assert headline in sentences.headline(STATES[state])
    assert explanation in sentences.explanation(STATES[state])


def test_no_line_nearby_is_not_blamed_on_the_user():
    assert "none is near" in sentences.headline(replace(STATES["no lines"], line_rule="single"))


def test_a_time_limit_gives_bounds_and_never_claims_the_worst_or_safety():
    worst = replace(FULL.worst, bound=np.inf, status=Status.TIME_LIMIT)
    times = {**FULL.min_time, BOTH: OutageTime(3, helpers.fire(a=2, b=5))}
    cut = replace(FULL, worst=worst, min_time=times)
    assert sentences.headline(cut).startswith("The worst found before the time limit")
    assert "at least 459 MWh. " in sentences.explanation(cut)
    assert "before hour 3 (21:00); one does it by hour 5 (23:00)" in sentences.fastest(cut, BOTH)
    assert "none is ruled out" in sentences.fastest(STATES["time limit"], BOTH)
    assert "before the time limit" in sentences.sequence_against_simultaneous(STATES["time limit"])


def test_both_ends_are_shown_and_a_failed_search_proves_nothing():
    assert sentences.both_ends(FULL, BOTH) == (
        "No sooner than hour 5; a Rothermel fire does it by hour 6."
    )
    assert "does not rule one out" in sentences.both_ends(FULL, ("9",))
    assert "has not finished" in sentences.both_ends(STATES["unfinished"], BOTH)
    assert sentences.rothermel_shed(FULL) == "An exact Rothermel fire loses 326 MWh."


def test_a_set_that_rounds_b_down_is_not_called_a_bound():
    def rounded(result):
        spread = Spread("inner-product", B=1.5)
        return replace(result, problem=replace(result.problem, spread=spread))

    assert "can be faster" in sentences.both_ends(rounded(STATES["out of reach"]), BOTH)
    assert "can be faster" in sentences.why_two_ends(rounded(FULL))
    beaten = replace(rounded(FULL), min_time={BOTH: OutageTime(7, helpers.fire(a=2, b=7))})
    assert "beats this set's bound: hour 6" in sentences.both_ends(beaten, BOTH)


def test_the_sequence_is_set_against_the_simultaneous_outage():
    assert sentences.sequence_against_simultaneous(FULL) == (
        "The worst sequence of the two picked lines loses 459 MWh. "
        "Losing both lines at once, at hour 5 (23:00), would lose 399 MWh."
    )


def test_the_b_in_use_is_stated():
    assert "B = 1 (rounded from 0.909)" in sentences.assumptions(FULL)


def test_the_clock_follows_a_change_and_names_the_day_in_a_long_study():
    study = FULL.study.changed(start=datetime(2025, 3, 9, 0), hours=48)
    assert wording.moment(study, 2) == "Sun 03:00, two hours after ignition"


def test_dispatch_says_what_is_saved_and_at_what_price():
    assert dispatch_sentences.headline(FULL) == (
        "Preparing for this fire's outages avoids 23% of their shed, for $250 an hour more."
    )
    assert "12 of 24 are within a fire's reach" in dispatch_sentences.explanation(FULL)
    assert "does not help" in dispatch_sentences.headline(helpers.result(overload_mw=0.0))
    assert "No fire reaches" in dispatch_sentences.headline(STATES["out of reach"])


def test_shed_that_is_only_brought_forward_is_not_passed_off_as_saved():
    early = replace(FULL.dispatch["threshold"], base_shed_mw=np.full(HOURS, 5.0))
    result = replace(FULL, dispatch={**FULL.dispatch, "threshold": early})
    assert "includes cutting 40 MWh in advance" in dispatch_sentences.headline(result)


def test_a_dispatch_cut_short_gives_its_gap():
    cut = replace(FULL.dispatch["all"], status=Status.TIME_LIMIT, gap=0.031)
    result = replace(FULL, dispatch={**FULL.dispatch, "all": cut})
    assert "All is within 3.10%" in dispatch_sentences.explanation(result)


@pytest.mark.parametrize(
    ("recourse", "reason"),
    [
        (FULL.outages[BOTH][0], "Island: Town and Ridge are cut off from the grid."),
        (FULL.outages[("7",)][0], "Overload: 20 MW is shed to relieve Ford – Plant #11."),
        (Recourse(4.0, {0: 4.0}), "Shortfall: 4.0 MW is shed since supply was cut off."),
        (
            Recourse(1e-7, {0: 1e-7}),
            "No load is cut off in this hour: the rest of the grid carries it.",
        ),
    ],
)
def test_the_cause_of_shed_is_named(recourse, reason):
    assert outages.why(FULL, recourse) == reason


def test_an_unproved_sequence_is_given_with_its_bounds():
    said = sentences.sequence_against_simultaneous(STATES["time limit"])
    assert "not proved, and loses at least 0 MWh and at most 900 MWh." in said


def test_a_proof_that_no_load_is_lost_covers_rothermel_fires():
    assert sentences.rothermel_shed(STATES["no shed"]).endswith("either.")
    assert "does not rule one out" in sentences.rothermel_shed(STATES["time limit"])


def test_harmless_lines_are_not_said_to_be_chosen_for_their_shed():
    assert "for the load" in sentences.line_choice(replace(FULL, line_rule="joint"))
    assert "no outage" in sentences.line_choice(replace(STATES["no shed"], line_rule="joint"))
