from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from tests.report import helpers
from tests.report.helpers import BOTH, HOURS
from tests.told import figures, values
from wildfire.core.control import Status
from wildfire.grid.solution import Recourse
from wildfire.paper import sections
from wildfire.paper.fire.problem import OutageTime, Spread
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text import fire as sentences
from wildfire.report.text import outages, wording

STATES = helpers.every_state()
FULL = STATES["full"]


def test_the_headline_leads_with_the_load_and_the_clock():
    section = sections.sequence(FULL)
    assert values(section) == {"lines": 2, "worst": 459, "peak": 133, "first": 2, "all": 5}
    assert figures(section.lead) == [20, "20:00", 133]
    assert figures(section.explanation) == [459, HOURS]
    assert figures(sections.sequence(helpers.result(overload_mw=0.0)).lead) == [133, "23:00"]


def test_each_kind_of_empty_result_has_an_explanation_of_its_own():
    empty = [sections.sequence(STATES[name]) for name in ("no lines", "out of reach", "no shed")]
    assert len({one.lead for one in empty}) == len({one.explanation for one in empty}) == 3
    assert [values(one).get("worst") for one in empty] == [None, 0, 0]
    assert [values(one).get("first") for one in empty] == [None, None, 2]


def test_a_time_limit_gives_bounds_and_never_claims_the_worst_or_safety():
    worst = replace(FULL.worst, bound=np.inf, status=Status.TIME_LIMIT)
    times = {**FULL.min_time, BOTH: OutageTime(3, helpers.fire(a=2, b=5))}
    cut, nothing = helpers.changed(FULL, worst=worst, min_time=times), STATES["time limit"]
    for result, bounds in ((cut, [459]), (nothing, [0, 900])):
        section = sections.sequence(result)
        assert "time limit" in section.lead and "at least" in str(section.figures["worst"])
        assert figures(section.explanation) == bounds
    assert figures(sections.times(cut).lead) == [3, "21:00", 5, "23:00"]
    assert "ruled out" in sections.times(nothing).lead
    unproved = sentences.sequence_against_simultaneous(nothing)
    assert figures(unproved) == [0, 900] and "time limit" in unproved


def test_the_sequence_is_set_against_the_simultaneous_outage():
    assert figures(sentences.sequence_against_simultaneous(FULL)) == [459, 5, "23:00", 399]


def test_dispatch_says_what_is_saved_and_at_what_price():
    section = sections.regimes(FULL)
    assert values(section)["saved"] == pytest.approx(100 * 120 / 519)
    assert (figures(section.lead), figures(section.explanation)) == ([23, 250], [12, 24])
    useless = [
        sections.regimes(one) for one in (helpers.result(overload_mw=0.0), STATES["out of reach"])
    ]
    assert [(values(one)["saved"], figures(one.lead)) for one in useless] == [(0, [])] * 2
    assert useless[0].lead != useless[1].lead


@pytest.mark.parametrize(
    ("recourse", "named", "shed_mw"),
    [
        (FULL.outages[BOTH][0], ["Island", "Town", "Ridge"], []),
        (FULL.outages[("7",)][0], ["Overload", "Ford – Plant #11"], [20]),
        (Recourse(4.0, {0: 4.0}), ["Shortfall"], [4]),
        (Recourse(1e-7, {0: 1e-7}), ["No load"], []),
    ],
)
def test_the_cause_of_shed_is_named(recourse, named, shed_mw):
    reason = outages.why(FULL, recourse)
    assert all(name in reason for name in named) and figures(reason) == shed_mw


def test_no_line_nearby_is_not_blamed_on_the_user():
    assert "none is near" in sentences.headline(
        helpers.changed(STATES["no lines"], line_rule="single")
    )


def test_both_ends_are_shown_and_a_failed_search_proves_nothing():
    assert figures(sentences.both_ends(FULL, BOTH)) == [5, 6]
    assert "does not rule one out" in sentences.both_ends(FULL, ("9",))
    assert "has not finished" in sentences.both_ends(STATES["unfinished"], BOTH)
    assert figures(sentences.rothermel_shed(FULL)) == [326]


def test_a_set_that_rounds_b_down_is_not_called_a_bound():
    def rounded(result):
        spread = Spread("inner-product", B=1.5)
        return helpers.changed(result, problem=replace(result.problem, spread=spread))

    assert "can be faster" in sentences.both_ends(rounded(STATES["out of reach"]), BOTH)
    assert "can be faster" in sentences.why_two_ends(rounded(FULL))
    beaten = helpers.changed(rounded(FULL), min_time={BOTH: OutageTime(7, helpers.fire(a=2, b=7))})
    assert "beats" in sentences.both_ends(beaten, BOTH)
    assert figures(sentences.both_ends(beaten, BOTH)) == [6]


def test_the_b_in_use_is_stated():
    assert figures(sentences.assumptions(FULL))[-2:] == [1, 0.909]


def test_the_clock_follows_a_change_and_names_the_day_in_a_long_study():
    study = FULL.study.changed(start=datetime(2025, 3, 9, 0), hours=48)
    assert wording.moment(study, 2) == "Sun 03:00, two hours after ignition"


def test_a_time_that_comes_twice_in_autumn_names_its_zone():
    study = FULL.study.changed(start=datetime(2025, 11, 2, 0, 30), hours=4)
    times = [wording.clock(study, period) for period in range(4)]
    assert times == ["00:30", "01:30 PDT", "01:30 PST", "02:30"]


def test_shed_that_is_only_brought_forward_is_not_passed_off_as_saved():
    early = replace(FULL.dispatch["threshold"], base_shed_mw=np.full(HOURS, 5.0))
    result = helpers.changed(FULL, dispatch={**FULL.dispatch, "threshold": early})
    assert figures(dispatch_sentences.headline(result)) == [23, 250, 40]


def test_a_dispatch_cut_short_gives_its_gap():
    cut = replace(FULL.dispatch["all"], status=Status.TIME_LIMIT, gap=0.031)
    result = helpers.changed(FULL, dispatch={**FULL.dispatch, "all": cut})
    assert 3.1 in figures(dispatch_sentences.explanation(result))


def test_a_proof_that_no_load_is_lost_covers_rothermel_fires():
    assert sentences.rothermel_shed(STATES["no shed"]).endswith("either.")
    assert "does not rule one out" in sentences.rothermel_shed(STATES["time limit"])


def test_harmless_lines_are_not_said_to_be_chosen_for_their_shed():
    assert "for the load" in sentences.line_choice(helpers.changed(FULL, line_rule="joint"))
    assert "no outage" in sentences.line_choice(
        helpers.changed(STATES["no shed"], line_rule="joint")
    )
