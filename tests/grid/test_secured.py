"""The secured dispatch in both engines: answers, bounds, time limits and solvers."""

import json
import logging
from itertools import count

import highspy
import pytest

from tests.grid import plain
from tests.grid.cases import INF, every_contingency, grid_of, random_case
from wildfire.core.control import UNLIMITED, Control, Status
from wildfire.core.errors import InputError
from wildfire.core.values import subsets
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.grid.recourse import shed_table
from wildfire.grid.secured import secured_dispatch
from wildfire.io.grids.matpower import read_matpower
from wildfire.paper.reference import dispatch as reference
from wildfire.solvers import licence

ON_HIGHS = Control(solver="highs")
ENGINES = pytest.mark.parametrize(
    "engine", [secured_dispatch, reference.secured_dispatch], ids=["fast", "reference"]
)


def achieved(grid, conditions, lines, contingencies, dispatch):
    """The objective of a dispatch, from its shed table."""
    plain.assert_valid(grid, conditions, dispatch)
    table = shed_table(grid, conditions, dispatch, subsets(lines))
    shed_mwh = sum(table[subset][hour].shed_mw for subset, hour in contingencies)
    return dispatch.cost_per_hour + 10_000 * shed_mwh / (conditions.hours * len(table))


@ENGINES
def test_every_worked_answer_is_matched(shared, engine):
    folder = shared / "data" / "matpower"
    for answer in json.loads((folder / "answers.json").read_text()):
        grid, lines = read_matpower(folder / answer["case"]), tuple(map(str, answer["secure"]))
        secured = engine(grid, as_given(grid), lines, every_contingency(lines, 1), ON_HIGHS)
        assert secured.status is Status.OPTIMAL, answer
        assert secured.objective == pytest.approx(answer["objective"], rel=2e-5), answer
        plain.assert_valid(grid, as_given(grid), secured.dispatch)


def test_the_california_test_system_is_secured(shared):
    grid = read_matpower(shared / "data" / "cats" / "CaliforniaTestSystem.m")
    conditions, lines = as_given(grid), ("4821", "4823", "7774")
    base = base_dispatch(grid, conditions)
    secured = secured_dispatch(grid, conditions, lines, every_contingency(lines, 1), start=base)
    table = shed_table(grid, conditions, secured.dispatch, subsets(lines))
    shed_cost = 10_000 / 7 * sum(hours[0].shed_mw for hours in table.values())
    assert secured.status is Status.OPTIMAL
    assert secured.objective == pytest.approx(secured.dispatch.cost_per_hour + shed_cost, rel=1e-5)
    assert secured.dispatch.cost_per_hour > base.objective


@ENGINES
def test_redispatch_is_bought_when_it_is_cheaper_than_shed(engine):
    grid = grid_of([0, 100], [(0, 1, 0.1, 60), (0, 1, 0.1, 60)], [(0, 200, 10), (1, 200, 50)])
    secured = engine(grid, as_given(grid), ("1",), [(("1",), 0)], ON_HIGHS)
    assert secured.dispatch.generation_mw[0] == pytest.approx([60, 40])
    assert secured.objective == pytest.approx(2600)


def test_an_objective_of_nothing_is_still_proved():
    grid = grid_of([0, 100], [(0, 1, 0.1, 60), (0, 1, 0.1, 60)], [(0, 1e5, 0), (1, 1e5, 0)])
    secured = secured_dispatch(grid, as_given(grid), ("1",), [(("1",), 0)])
    assert (secured.status, secured.objective) == (Status.OPTIMAL, pytest.approx(0, abs=1e-4))


@pytest.mark.parametrize("seed", range(6))
def test_three_regimes_with_storage_and_budgets_match_the_plain_program(seed):
    grid, conditions, lines = random_case(seed)
    everything = every_contingency(lines, conditions.hours)
    threshold = [(subset, hour) for subset, hour in everything if hour >= len(subset)]
    secured = None
    for contingencies in ([], threshold, everything):
        secured = secured_dispatch(grid, conditions, lines, contingencies, start=secured)
        expected = plain.secured_objective(grid, conditions, lines, contingencies)
        assert secured.status is Status.OPTIMAL
        assert secured.bound <= expected * (1 + 1e-8)
        assert secured.objective == pytest.approx(expected, rel=2e-5)
        truly = achieved(grid, conditions, lines, contingencies, secured.dispatch)
        assert truly == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("seed", range(16))
def test_the_engines_agree(seed):
    grid, conditions, lines = random_case(seed, hours=3, odd=seed > 3, quadratic=seed % 4 == 0)
    contingencies = every_contingency(lines, conditions.hours)[seed % 3 :]
    fast = secured_dispatch(grid, conditions, lines, contingencies)
    slow = reference.secured_dispatch(grid, conditions, lines, contingencies, ON_HIGHS)
    assert fast.status is slow.status is Status.OPTIMAL
    assert max(fast.bound, slow.bound) <= min(fast.objective, slow.objective) * (1 + 1e-8)
    for secured in (fast, slow):
        truly = achieved(grid, conditions, lines, contingencies, secured.dispatch)
        assert secured.objective == pytest.approx(truly, rel=2e-5)
    assert fast.objective == pytest.approx(slow.objective, rel=3e-5)


def test_plants_that_security_does_not_concern_stay_where_they_were():
    plants = [(0, 45, 10)] * 4 + [(1, 200, 50)]
    grid = grid_of([0, 100], [(0, 1, 0.1, 90), (0, 1, 0.1, 90)], plants)
    base = base_dispatch(grid, as_given(grid))
    secured = secured_dispatch(grid, as_given(grid), ("1",), [(("1",), 0)], start=base)
    moved_mw = abs(secured.dispatch.generation_mw - base.dispatch.generation_mw).sum()
    assert moved_mw == pytest.approx(20)


@ENGINES
def test_with_no_time_there_is_still_a_dispatch_and_a_bound(engine):
    grid, conditions, lines = random_case(1)
    contingencies = every_contingency(lines, conditions.hours)
    late = engine(grid, conditions, lines, contingencies, ON_HIGHS.within(0))
    best = plain.secured_objective(grid, conditions, lines, contingencies)
    assert late.status is Status.TIME_LIMIT
    assert late.bound < best < late.objective
    assert late.objective == pytest.approx(
        achieved(grid, conditions, lines, contingencies, late.dispatch)
    )


def test_bounds_hold_whichever_round_the_time_runs_out_in(monkeypatch):
    grid, conditions, lines = random_case(2, buses=30)
    contingencies = every_contingency(lines, conditions.hours)
    best = plain.secured_objective(grid, conditions, lines, contingencies)
    reports = []
    control = Control(report=reports.append)
    for rounds in count(1):
        reports.clear()
        spent = property(lambda _, n=rounds: sum("gap" in report.detail for report in reports) >= n)
        monkeypatch.setattr(Control, "expired", spent)
        secured = secured_dispatch(grid, conditions, lines, contingencies, control)
        truly = achieved(grid, conditions, lines, contingencies, secured.dispatch)
        assert secured.bound <= best * (1 + 1e-8)
        assert secured.objective == pytest.approx(truly, rel=1e-5)
        if secured.status is Status.OPTIMAL:
            break
    assert rounds > 2


@ENGINES
@pytest.mark.parametrize(
    ("lines", "contingency", "cause"),
    [
        (("9",), (("9",), 0), "id 9"),
        (("1",), (("2",), 0), "not among"),
        (("1",), (("1",), 1), "hour 1"),
    ],
)
def test_a_contingency_that_does_not_exist_is_refused(engine, lines, contingency, cause):
    grid = grid_of([0, 1], [(0, 1, 0.1, INF), (0, 1, 0.1, INF)], [(0, 9, 1)])
    with pytest.raises(InputError, match=cause):
        engine(grid, as_given(grid), lines, [contingency], UNLIMITED)


@pytest.fixture
def gurobi(caplog):
    if not licence.gurobi_environment()[0]:
        pytest.skip("Gurobi is not installed or has no licence")
    caplog.set_level(logging.WARNING, "wildfire")
    return Control(solver="gurobi")


@ENGINES
@pytest.mark.parametrize("seed", range(3))
def test_gurobi_gives_the_same_answer(engine, seed, gurobi, monkeypatch):
    grid, conditions, lines = random_case(seed, buses=8, hours=3, count=2)
    contingencies = every_contingency(lines, conditions.hours)
    expected = plain.secured_objective(grid, conditions, lines, contingencies)
    monkeypatch.setattr(highspy.Highs, "run", lambda _: pytest.fail("HiGHS was run"))
    secured = engine(grid, conditions, lines, contingencies, gurobi)
    assert secured.objective == pytest.approx(expected, rel=2e-5)


def test_past_the_licence_highs_takes_over_with_one_notice(gurobi, caplog):
    grid, conditions, _ = random_case(0, buses=150, hours=48)
    expected = base_dispatch(grid, conditions).objective
    assert base_dispatch(grid, conditions, gurobi).objective == pytest.approx(expected, rel=1e-5)
    if not caplog.messages:
        pytest.skip("this Gurobi licence has no size limit")
    assert ["too large" in message for message in caplog.messages] == [True]
