"""Time limits, numerical trouble, progress and the choice of solver."""

from dataclasses import dataclass, field
from itertools import count

import pytest

from benchmarks.fire_cases import Case
from tests.fire.helpers import SETS, proved_times, proved_worst
from wildfire.core.control import UNLIMITED, Control
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.check import check_fire
from wildfire.paper.fire.fast.program import Program
from wildfire.solvers import highs, licence


@dataclass(frozen=True)
class Countdown(Control):
    """A time limit that falls after a set number of looks at the clock."""

    looks: int = 0
    clock: count = field(default_factory=count)

    @property
    def expired(self):
        return next(self.clock) >= self.looks


@pytest.fixture(scope="module", params=[("ball", True), ("inner-product", False)], ids=str)
def solved(request):
    problem = Case(5, *request.param, lines=4, periods=10).problem()
    adversary = FastAdversary(problem)
    return problem, proved_times(adversary), proved_worst(adversary).value


def assert_brackets(adversary, times, value):
    problem, statuses = adversary.problem, set()
    for subset, time in adversary.min_times().items():
        ordered = [time.earliest, times["+".join(subset)], time.achieved]
        ordered = [problem.periods if period is None else period for period in ordered]
        assert ordered == sorted(ordered)
        statuses.add(time.status)
        if time.fire:
            check_fire(problem, time.fire)
    worst = adversary.worst_sequence()
    check_fire(problem, worst.fire)
    assert worst.value - 1e-6 <= value <= worst.bound + 1e-6
    assert worst.status == "time_limit" or worst.value == pytest.approx(value)
    return statuses | {worst.status}


@pytest.mark.parametrize("looks", [0, 3, 15, 40, 90, 150])
def test_a_time_limit_gives_bounds_and_the_solve_resumes(solved, looks):
    problem, times, value = solved
    adversary = FastAdversary(problem, Countdown(looks=looks))
    assert "time_limit" in assert_brackets(adversary, times, value)
    adversary.control = UNLIMITED
    assert proved_times(adversary) == times
    assert proved_worst(adversary).value == pytest.approx(value)


@pytest.mark.parametrize("looks", [10, 60, 120])
def test_an_interrupted_worst_sequence_is_bracketed(solved, looks):
    problem, _, value = solved
    worst = FastAdversary(problem, Countdown(looks=looks)).worst_sequence()
    check_fire(problem, worst.fire)
    assert worst.value - 1e-6 <= value <= worst.bound + 1e-6


def test_a_failing_solver_gives_bounds_and_no_endless_loop(solved, monkeypatch):
    problem, times, value = solved
    monkeypatch.setattr(Program, "solve", lambda _program: None)
    assert "time_limit" in assert_brackets(FastAdversary(problem), times, value)


def test_a_solver_that_wrongly_says_no_is_not_believed(solved, monkeypatch):
    problem, times, _ = solved
    honest = highs.HighsProgram.solve

    def gloomy(program):
        optimum = honest(program)
        if optimum:
            optimum.point[-2] = -1.0  # the margin
        return optimum

    monkeypatch.setattr(highs.HighsProgram, "solve", gloomy)
    assert proved_times(FastAdversary(problem)) == times


def test_progress_tells_the_bounds_and_the_first_fire(solved):
    problem, times, value = solved
    told = []
    adversary = FastAdversary(problem, Control(report=told.append))
    adversary.min_times()
    assert [report.done for report in told] == sorted(report.done for report in told)
    assert told[-1].done == told[-1].total == len(times)
    assert any(report.detail.startswith("A fire takes out") for report in told[:-1])
    adversary.worst_sequence()
    assert told[-1].detail == f"The worst fire sheds {value:,.0f} MWh"


@pytest.mark.parametrize("solver", ["scip", "gurobi"])
def test_other_solvers_agree(solved, solver, monkeypatch):
    if solver == "gurobi" and not licence.gurobi_environment()[0]:
        pytest.skip("Gurobi is not installed or has no licence")
    problem, times, value = solved
    monkeypatch.setattr(highs.HighsProgram, "solve", lambda *_: pytest.fail("HiGHS was used"))
    adversary = FastAdversary(problem, Control(solver=solver))
    assert proved_times(adversary) == times
    assert proved_worst(adversary).value == pytest.approx(value)


@pytest.mark.parametrize("spread_set", SETS)
def test_a_missing_gurobi_costs_one_notice(spread_set, without_gurobi, caplog):
    problem = Case(5, spread_set, lines=2).problem()
    times = proved_times(FastAdversary(problem, Control(solver="gurobi")))
    assert times == proved_times(FastAdversary(problem))
    assert caplog.messages == ["Gurobi is not installed, so the fast engine uses HiGHS."]
