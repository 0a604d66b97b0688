"""One more line out: the next loss, lines worth opening, and lines held open before a fire."""

import json

import numpy as np
import pytest

from tests.grid import plain, plain_response
from tests.grid.cases import INF, changed, free_case, fuelled, grid_of, random_case, steady
from wildfire.core.control import UNLIMITED
from wildfire.core.errors import InputError
from wildfire.grid import next_loss
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.further_loss import switching
from wildfire.grid.next_loss import next_losses
from wildfire.grid.opening import Operation, with_lines_open
from wildfire.grid.responder import Responder
from wildfire.grid.solution import LineLoss
from wildfire.io.grids.cases import read_case


def operation(grid, conditions):
    return Operation(grid, conditions, base_dispatch(grid, conditions).dispatch)


def responder(grid, conditions, lines):
    return Responder(grid, conditions, operation(grid, conditions).dispatch, lines)


def assert_next_loss(grid, conditions, hour, out, found):
    def added_mw(out):
        now_mw = plain_response.free_shed(grid, conditions, out, hour)
        return {
            line: max(0, plain_response.free_shed(grid, conditions, [*out, line], hour) - now_mw)
            for line in grid.branches.id
        }

    with_fire, without = added_mw(out), added_mw([])
    owing = {line: with_fire[line] - without[line] for line in with_fire}
    for loss, by_line in ((found.worst, with_fire), (found.owing_to_fire, owing)):
        most_mw = max(by_line.values())
        assert (by_line[loss.line] if loss else 0) == pytest.approx(most_mw, abs=0.011)
        if loss:
            assert loss.shed_mw == pytest.approx(with_fire[loss.line], abs=2e-3)
            assert loss.without_fire_mw == pytest.approx(without[loss.line], abs=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_next_loss_is_the_plain_programs(seed):
    grid, conditions, lines = free_case(seed, buses=10, hours=2, count=3, odd=seed % 2)
    periods = np.array([0, 1, 1])
    (losses,) = next_losses(responder(grid, conditions, lines), [periods])
    for hour, found in enumerate(losses):
        assert_next_loss(grid, conditions, hour, np.array(lines)[periods <= hour].tolist(), found)


def test_a_weakness_from_before_the_fire_is_kept_apart():
    # A spur of 90 MW, and a town of 40 MW on two lines.
    lines = [(0, 1, 0.1, INF), (0, 2, 0.1, INF), (0, 2, 0.1, INF)]
    grid = grid_of([0, 90, 40], lines, [(0, 500, 10)])
    ((calm, burning),) = next_losses(responder(grid, steady(grid, 2), ["2"]), [np.array([1])])
    assert calm.worst == burning.worst == LineLoss("1", 90, 90)
    assert (calm.owing_to_fire, burning.owing_to_fire) == (None, LineLoss("3", 40, 0))


def test_with_no_time_no_next_loss_is_claimed():
    grid, conditions, lines = free_case(0)
    fire = np.zeros(len(lines), dtype=int)
    assert next_losses(responder(grid, conditions, lines), [fire], UNLIMITED.within(0)) == [()]


def test_the_watchlist_finds_what_solving_every_branch_does(shared, monkeypatch):
    grid = read_case(shared / "data/matpower/pglib_opf_case118_ieee.m")
    lines = ["65", "68", "70", "71", "73", "76", "77", "78", "79", "81", "82", "83"]
    operators, fire = responder(grid, steady(grid, 3), lines), np.arange(12) // 6 + 1
    (every,) = next_losses(operators, [fire])
    monkeypatch.setattr(next_loss, "MOST_BRANCH_HOURS", 0)
    (screened,) = next_losses(operators, [fire])
    assert every[-1].exhaustive and every[-1].owing_to_fire and not screened[-1].exhaustive
    for exact, found in zip(every, screened, strict=True):
        assert (found.worst, found.owing_to_fire) == (exact.worst, exact.owing_to_fire)


def test_opening_a_weak_path_saves_what_its_overload_sheds():
    """Losing the direct line sends half of 100 MW by a path that can carry 30."""
    paths = [(0, 1, 0.2, 200), (0, 2, 0.3, 30), (2, 1, 0.3, 90), (0, 1, 0.6, 200)]
    grid = grid_of([0, 100, 0], paths, [(0, 300, 20)])
    operators = responder(grid, steady(grid, 2), ["1"])
    assert operators.shed_mw(np.array([1])) == pytest.approx([0, 40])
    (advice,) = switching(operators, np.array([1]))
    assert (advice.hour, advice.lines, advice.saved_mw) == (1, ("2",), pytest.approx(40))


def test_lines_held_open_shed_the_known_answers(shared):
    rows = json.loads((shared / "operations/answers.json").read_text())
    for row in (row for row in rows if "open" in row):
        name = row["study"].removesuffix(".toml")
        grid = read_case(shared / f"data/matpower/pglib_opf_case{name}.m")
        lines = list(map(str, row["open"]))
        opened = with_lines_open(operation(grid, steady(grid, 1)), lines, "redispatch")
        assert opened.dispatch.shed_mw.sum() == pytest.approx(row["shed_mw"], abs=0.01)
        plain.assert_valid(opened.grid, opened.conditions, opened.dispatch)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("rules", ["redispatch", "shed_only"])
def test_a_fire_adds_to_the_open_lines_as_if_all_were_out_together(seed, rules):
    grid, conditions, lines = free_case(seed, count=4, odd=seed % 2)
    opened = with_lines_open(operation(grid, conditions), lines[:2], rules)
    plain.assert_valid(opened.grid, opened.conditions, opened.dispatch)
    after = Responder(opened.grid, opened.conditions, opened.dispatch, lines[2:])
    before_mw = opened.dispatch.shed_mw.sum(axis=1)
    expected = [plain_response.free_shed(grid, conditions, lines, hour) for hour in after.hours]
    net_mw = np.maximum(expected - before_mw, 0)
    assert after.shed_mw(np.zeros(2, dtype=int)) == pytest.approx(net_mw, abs=2e-3)


def test_an_opened_island_of_solar_stays_dark_and_its_batteries_keep_their_books():
    spurs = [(0, 1, 0.1, INF), (0, 2, 0.1, INF)]
    grid = fuelled(grid_of([0, 40, 30], spurs, [(0, 99, 10), (1, 60, 0)]), "gas", "solar")
    opened = with_lines_open(operation(grid, steady(grid, 2)), ["1"], "redispatch")
    assert opened.dispatch.shed_mw.sum(axis=1) == pytest.approx([40, 40])
    after = Responder(opened.grid, opened.conditions, opened.dispatch, ["2"])
    assert after.shed_mw(np.array([1])) == pytest.approx([0, 30])

    grid, conditions, lines = random_case(3)
    intact = operation(grid, conditions)
    dispatch = with_lines_open(intact, lines, "redispatch").dispatch
    start_mwh = dispatch.starting_charge_mwh(grid.storage.efficiency)
    assert start_mwh == pytest.approx(intact.dispatch.stored_mwh[-1], abs=1e-6)


@pytest.mark.parametrize("reactances", [(0.1, 0.2, -0.3), (0.1, 0.1, -0.2), (0.07, 0.11, -0.18)])
def test_reactances_that_cancel_around_a_loop_are_refused(reactances):
    loop = [(0, 1, 1, INF), (1, 2, 1, INF), (2, 0, 1, INF)]
    grid = changed(grid_of([0, 50, 0], loop, [(0, 99, 10)]), "branches", reactance_pu=reactances)
    with pytest.raises(InputError, match="flows are undefined"):
        operation(grid, steady(grid, 1))
