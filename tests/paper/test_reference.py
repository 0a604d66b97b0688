"""The printed program against closed forms, the shared answers and the fast engine."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.paper.helpers import random_problem, uniform_problem
from tests.paper.test_solvers import Stopwatch, needs_gurobi
from wildfire.core.control import Control, Status
from wildfire.core.values import subset_key
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.check import check_fire
from wildfire.paper.fire.problem import Spread
from wildfire.paper.problem_file import read_problem
from wildfire.paper.reference import adversary as reference
from wildfire.paper.reference.adversary import PrintedAdversary, model_size

SCIP = Control(engine="reference", solver="scip")
SETS = pytest.mark.parametrize("spread_set", ["ball", "inner-product"])


def downwind(spread_set, miles, periods=4, **options):
    """Buses straight downwind of a fire whose head runs 0.1 × (1 + 2 × 20) = 4.1 mph."""
    buses = {name: [[x, 0.0]] for name, x in zip("ABC", miles, strict=False)}
    return uniform_problem(Spread(spread_set, V=0.1, C=2.0, B=1.0), buses, periods, **options)


def proved_times(adversary, subsets=None):
    times = adversary.min_times(subsets)
    for subset, time in times.items():
        assert time.status == Status.OPTIMAL
        if time.fire:
            check_fire(adversary.problem, time.fire)
            assert tuple(time.fire.paths) == subset
    return {subset_key(subset): time.earliest for subset, time in times.items()}


def proved_worst(adversary, hardened=()):
    worst, problem = adversary.worst_sequence(hardened), adversary.problem
    check_fire(problem, worst.fire)
    assert worst.status == Status.OPTIMAL
    assert worst.value == pytest.approx(sum(problem.weight_by_period(worst.fire.outage_period)))
    return worst


@SETS
def test_times_follow_the_head_rate_and_may_be_past_the_horizon(spread_set):
    adversary = PrintedAdversary(downwind(spread_set, [0.0, 8.1, 12.4]), SCIP)
    times = proved_times(adversary, [("A",), ("B",), ("C",), ("A", "B"), ("B", "C")])
    assert times == {"A": 0, "B": 2, "C": None, "A+B": 2, "B+C": None}


@pytest.mark.parametrize(("miles", "period"), [(4.0, 1), (4.2, 2)])
def test_a_multiplier_scales_the_inner_product_set_exactly(miles, period):
    problem = downwind("inner-product", [miles / 4], periods=3, multiplier=0.25)
    assert proved_times(PrintedAdversary(problem, SCIP)) == {"A": period}


def test_the_ball_set_takes_a_b_above_one():
    rate = 0.1 * (1 + 2 * 9**1.5)
    buses = {"A": [[0.99 * rate, 0]], "B": [[1.01 * rate, 0]]}
    problem = uniform_problem(Spread(V=0.1, C=2, B=1.5), buses, wind=(5, 0), epsilon=4.0)
    assert proved_times(PrintedAdversary(problem, SCIP)) == {"A": 1, "B": 2, "A+B": 2}


def test_the_fire_delays_an_outage_that_would_help_and_spares_what_is_hardened():
    weights = {
        ("A",): [9, 9, 9, 9],
        ("B",): [1, 1, 1, 1],
        ("A", "B"): [0, 0, 5, 20],
        ("C",): [99] * 4,
    }
    problem = downwind("ball", [4.0, 3.0, 19.0])
    problem = replace(problem, weights={key: np.array(w, float) for key, w in weights.items()})
    adversary = PrintedAdversary(problem, SCIP)
    worst = proved_worst(adversary)
    assert (worst.value, worst.fire.outage_period) == (38, {"A": 1, "B": 3})
    assert proved_worst(adversary, ["A"]).value == 3
    assert proved_worst(adversary, ["A", "B"]).fire.paths == {}
    assert proved_worst(adversary, ["A", "B", "C"]).value == 0


def test_an_ignition_area_need_not_be_convex():
    notched = np.array([[0, -9], [9, -9], [9, -8], [1, -8], [1, 8], [9, 8], [9, 9], [0, 9.0]])
    problem = replace(downwind("ball", [8.0]), ignition=notched)
    assert proved_times(PrintedAdversary(problem, SCIP)) == {"A": 2}


def test_a_single_period_leaves_only_the_ignition():
    problem = replace(downwind("inner-product", [0.0, 1.0], 1), weights={("A",): np.array([7.0])})
    adversary = PrintedAdversary(problem, SCIP)
    assert proved_times(adversary) == {"A": 0, "B": None, "A+B": None}
    assert proved_worst(adversary).value == 7


def test_a_route_that_works_only_within_the_solvers_tolerance_is_not_reported(monkeypatch):
    problem, build = downwind("ball", [4.11]), reference.build_program
    lenient = replace(problem, spread=replace(problem.spread, V=0.101))
    monkeypatch.setattr(reference, "build_program", lambda _, goal: build(lenient, goal))
    assert proved_times(PrintedAdversary(problem, SCIP)) == {"A": 2}


@pytest.mark.parametrize(
    ("name", "subsets"),
    [
        ("small-ball-fixed", None),
        ("small-ball-free", [("A", "B", "C")]),
        ("inner-product-fixed", [("A",)]),
        ("inner-product-free", [("A", "B")]),
    ],
)
def test_shared_answers(shared, name, subsets):
    answer = json.loads((shared / f"problems/{name}.answer.json").read_text())
    adversary = PrintedAdversary(read_problem(shared / f"problems/{name}.json"), SCIP)
    for key, period in proved_times(adversary, subsets).items():
        assert period in answer["min_time"][key]
    if "max_shed" in answer:
        least, most = answer["max_shed"]
        assert least - 1e-6 <= proved_worst(adversary).value <= most + 1e-6


@SETS
@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_engines_agree(spread_set, free, seed):
    problem = random_problem(seed, spread_set, free, periods=5 if spread_set == "ball" else 4)
    slow, fast = PrintedAdversary(problem, SCIP), FastAdversary(problem)
    assert proved_times(slow) == proved_times(fast)
    assert proved_worst(slow).value == pytest.approx(proved_worst(fast).value)


@needs_gurobi
@pytest.mark.parametrize(
    ("spread_set", "sizes"),
    [("ball", {"periods": 3}), ("inner-product", {"periods": 2, "lines": 1, "regions": 2})],
)
@pytest.mark.parametrize("seed", range(4))
def test_gurobi_agrees_within_its_free_licence(spread_set, sizes, seed, caplog):
    problem = random_problem(seed, spread_set, free=seed == 0, slowest=0.8, **sizes)
    slow, fast = PrintedAdversary(problem, Control(solver="gurobi")), FastAdversary(problem)
    assert proved_times(slow) == proved_times(fast)
    assert proved_worst(slow).value == pytest.approx(proved_worst(fast).value)
    assert caplog.messages == []


class ShortSolves(Stopwatch):
    def within(self, seconds):
        return self


@pytest.mark.parametrize("control", [SCIP.within(0), ShortSolves(solver="scip", deadline=0.1)])
def test_a_time_out_gives_bounds_and_never_says_safe(control):
    problem = random_problem(2, "inner-product", periods=12, regions=5, lines=3)
    everything, fast = tuple(problem.elements), FastAdversary(problem)
    truth = fast.min_times([everything])[everything].earliest
    adversary = PrintedAdversary(problem, control)
    time, worst = adversary.min_times([everything])[everything], adversary.worst_sequence()
    assert time.status == worst.status == Status.TIME_LIMIT
    assert time.earliest <= truth <= (time.achieved or problem.periods)
    assert worst.value <= fast.worst_sequence().value <= worst.bound < np.inf


def test_after_a_time_out_other_subsets_still_give_bounds_and_more_time_gives_proofs():
    adversary = PrintedAdversary(downwind("ball", [4.0, 8.0, 19.0]), SCIP)
    adversary.min_times([("A", "B"), ("C",)])
    adversary.control = SCIP.within(0)
    times = adversary.min_times()
    assert times["A",].earliest == 0 and times["A",].achieved <= 2
    assert (times["B", "C"].earliest, times["B", "C"].status) == (None, Status.OPTIMAL)
    adversary.control = SCIP
    assert proved_times(adversary, [("A",)]) == {"A": 1}


@SETS
@pytest.mark.parametrize(("lines", "binary"), [(1, 168), (5, 744)])
def test_binaries_are_as_many_as_in_the_papers_table(spread_set, lines, binary):
    problem = random_problem(0, spread_set, periods=24, regions=5, lines=lines)
    assert model_size(problem, "min-time").binary == binary
