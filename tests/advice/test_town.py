"""The three decisions on the four-bus town, from the study to its JSON and sentences."""

from dataclasses import replace
from itertools import combinations

import pytest

import wildfire
from tests.advice import plainly
from tests.told import figures
from tests.town import HOURS, strip
from wildfire.analyses import solving
from wildfire.analyses.catalogue import DISPATCH, TREATMENT
from wildfire.analyses.dispatch import securing, sentences, tables
from wildfire.analyses.exporting import with_plan
from wildfire.analyses.hardening import sentences as plan_sentences
from wildfire.analyses.hardening.answer import Budget
from wildfire.analyses.store.result_file import dump_result, load_result
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import UNLIMITED, Status
from wildfire.core.errors import InputError
from wildfire.study.inputs import Inputs


def secured(study, control=UNLIMITED):
    return solving.extended(wildfire.spread(study), DISPATCH, control)


def test_the_mill_runs_its_own_generator_from_the_hour_that_it_is_cut_off(windy_town):
    result = secured(windy_town)
    out_at = result.whole.worst.outage_period
    hamlet_h, mill_h = HOURS - out_at["1"], HOURS - min(out_at.get("2", HOURS), out_at["3"])
    answer = wildfire.as_json(result)["whole_grid"]["secured"]
    assert answer["shed_mwh"] == answer["ceiling_mwh"] == pytest.approx(30 * hamlet_h)
    assert answer["saved_mwh"] == pytest.approx(100 * mill_h)
    assert answer["extra_cost"] == pytest.approx(70 * 100 * mill_h / HOURS)
    assert answer["base_shed"] == 0
    from_then = [0] * (HOURS - mill_h) + [100] * mill_h
    assert {move["place"]: move["change_mw"] for move in answer["moves"]} == {
        "Mill": from_then,
        "Plant": [-mw for mw in from_then],
    }
    actions = {row[0]: row[2] for row in tables.moves(result).rows}
    assert actions == {"Mill plant": "Turn up", "Plant plant": "Turn down"}


def test_an_unlikely_fire_is_not_worth_the_dear_generator(windy_town):
    """A MWh is then worth $60, and moving one costs $70."""
    result = secured(windy_town.changed(fire_chance=0.006))
    assert result.whole.secured.left.shed_mwh == result.whole.worst.shed_mwh
    assert not result.whole.secured.moves and figures(sentences.headline(result))[0] == 0.6


@pytest.mark.parametrize("freedom", [{}, {"ignition_area": {"radius_miles": 2}}])
def test_the_secured_dispatch_equals_a_plain_program_over_the_same_fires(windy_town, freedom):
    study = windy_town.changed(wind={"epsilon_mph": 8}, **freedom)
    inputs = Inputs(study)
    found = securing.securing(inputs, wildfire.spread(study)[WholeGrid])
    exposure = Threat(inputs).exposure
    fires = [exposure.periods(fire.hours) for fire in found.fires]
    grid, conditions = inputs.grid, inputs.conditions
    expected = plainly.minimax_objective(grid, conditions, exposure.lines, fires, 0.05)
    achieved = found.dispatch.cost_per_hour + 500 * found.left.shed_mwh / HOURS
    assert found.settled and achieved == pytest.approx(expected, rel=1e-4)


def test_load_cut_in_advance_counts_against_the_saving(windy_town):
    result = secured(windy_town)
    saved_mwh = result.whole.secured.saved_mwh(result.whole.worst.shed_mwh)
    result = result.with_answer(replace(result.whole.secured, cut_in_advance_mwh=40.0))
    assert figures(sentences.headline(result))[-2:] == [40, round(saved_mwh - 40)]


@pytest.mark.parametrize(
    ("epsilon_mph", "budget"), [(0, Budget(3)), (8, Budget(3)), (0, Budget(25, in_miles=True))]
)
def test_hardening_equals_brute_force_with_a_search_for_every_plan(windy_town, epsilon_mph, budget):
    study = windy_town.changed(wind={"epsilon_mph": epsilon_mph})
    plans = with_plan(wildfire.spread(study), budget).whole.plans
    miles = {"1": 12, "2": 5.5, "3": 12, "4": 12}

    def cost(lines):
        return sum(map(miles.get, lines)) if budget.in_miles else len(lines)

    def worst_mwh(lines):
        hardened = study.changed(lines={"hardened": sorted(lines)})
        return wildfire.spread(hardened).whole.worst.shed_mwh

    every = [lines for size in range(4) for lines in combinations(miles, size)]
    for plan in plans:
        least_mwh = min(worst_mwh(lines) for lines in every if cost(lines) <= plan.budget.amount)
        assert cost(plan.lines) <= plan.budget.amount
        assert plan.miles == pytest.approx([miles[line] for line in plan.lines], abs=0.01)
        assert plan.left.shed_mwh == pytest.approx(least_mwh, abs=1e-3)
        assert worst_mwh(plan.lines) == pytest.approx(least_mwh, abs=1e-3)
        assert plan.proved == (plan.left.ceiling_mwh <= least_mwh + 1e-3)
    assert epsilon_mph or all(plan.proved for plan in plans)


def test_a_budget_too_small_for_any_line_says_so(windy_town):
    result = with_plan(wildfire.spread(windy_town), Budget.checked(miles=5))
    answer = wildfire.as_json(result)["whole_grid"]["hardened"]
    assert (answer["budget_miles"], answer["lines"]) == (5, [])
    assert "No plan within 5 miles saves" in plan_sentences.headline(result, result.whole.hardened)


def test_a_plan_adds_to_the_lines_that_the_study_hardens(windy_town):
    study = windy_town.changed(lines={"hardened": ["2", "3", "4"]})
    plan = with_plan(wildfire.spread(study), Budget(2)).whole.hardened
    assert (plan.lines, plan.left.ceiling_mwh, plan.proved) == (("1",), 0, True)


@pytest.mark.parametrize(
    "given", [{"lines": 0}, {"lines": 11}, {"lines": 1.5}, {"miles": 0}, {"miles": float("nan")},
              {"lines": 2, "miles": 5}]
)  # fmt: skip
def test_a_budget_that_makes_no_sense_is_refused(given):
    with pytest.raises(InputError, match="budget"):
        Budget.checked(**given)


def test_with_no_time_nothing_is_advised_and_nothing_is_cached(windy_town, home):
    no_time = UNLIMITED.within(0)
    result = with_plan(secured(windy_town, no_time), Budget(2), no_time)
    whole = result.whole
    for part in (whole.secured, whole.hardened):
        assert part.cut_short and part.left.shed_mwh == whole.worst.shed_mwh
        assert part.left.ceiling_mwh == whole.ceiling.shed_mwh
    assert "time limit" in sentences.headline(result)
    assert "time limit" in plan_sentences.headline(result, whole.hardened)
    again = with_plan(secured(windy_town), Budget(2)).whole
    assert again.secured.moves and again.hardened.lines and not again.any_cut_short


@pytest.mark.parametrize(
    ("west", "east", "words"),
    [
        (5, 6.5, ["cuts the worst fire's shed from"]),
        (5, 5.1, ["saves no load", "Treatment 1 is too narrow"]),
        (-40, -38, ["saves no load", "Treatment 1 is beyond the reach"]),
    ],
)
def test_a_fuel_break_is_scored_at_its_width(windy_town, west, east, words):
    result = wildfire.spread(windy_town.changed(treatments=[strip(west, east)]))
    result = solving.extended(result, TREATMENT)
    assert result.whole.untreated.worst_mwh == wildfire.spread(windy_town).whole.worst.shed_mwh
    (section,) = TREATMENT.describe(result)
    said = [section.lead, *section.cautions]
    assert all(part in sentence for part, sentence in zip(words, said, strict=True))


def test_advice_comes_late_and_survives_saving(windy_town):
    answers = list(solving.answers(windy_town.changed(treatments=[strip(5, 5.1)])))
    assert DISPATCH.answer not in answers[0]
    result = with_plan(answers[-1])
    whole = wildfire.as_json(result)["whole_grid"]
    assert result.status is Status.OPTIMAL
    assert {"secured", "hardened", "untreated"} <= set(whole)
    assert wildfire.as_json(load_result(dump_result(result), "run"))["whole_grid"] == whole
