"""Primal heuristics make hard problems quicker, and must not change an answer."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from benchmarks.fire_cases import Case
from tests.fire.helpers import PLAIN, SETS, plain_problem, proved_times, proved_worst
from wildfire.core.control import UNLIMITED, Control
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.fast import oracle
from wildfire.paper.fire.fast.fixed_wind import FixedWind
from wildfire.paper.fire.fast.geometry import RegionGeometry


@pytest.mark.parametrize("spread_set", SETS)
def test_the_fixed_wind_heuristic_goes_as_far_as_its_own_wind_carries_it(spread_set):
    # At 2 mph the bus is three hours away. The calmest wind allowed gives 1.5 mph, and needs four.
    problem = plain_problem({"bus": [(5.9, 0)]}, wind=(7.5, 0), epsilon=2.5)
    geometry = RegionGeometry(replace(problem, spread=replace(PLAIN, set=spread_set)), 32)

    def model(mph, deadline):
        bus, wind_mph = geometry.shape(problem.elements["bus"]), np.tile([mph, 0.0], (11, 1))
        return FixedWind(geometry, [bus], np.zeros(2), wind_mph).path_model(
            {0: deadline}, UNLIMITED
        )

    assert model(10, 2) is None and model(5, 3) is None
    assert model(10, 3).horizon == 3
    assert model(10, 9).horizon == 3 + 1


@pytest.mark.parametrize(("seed", "spread_set"), [(18, "ball"), (23, "ball"), (8, "inner-product")])
def test_fixed_winds_leave_the_answers_as_they_are(seed, spread_set, monkeypatch):
    problem = Case(seed, spread_set, free=True, slow_share=0.4).problem()
    heuristic, took = oracle.Oracle._try_fixed_wind, []

    def watched(*arguments):
        took.append(heuristic(*arguments))
        return took[-1]

    monkeypatch.setattr(oracle.Oracle, "_try_fixed_wind", watched)
    adversary = FastAdversary(problem)
    times, value = proved_times(adversary), proved_worst(adversary).value
    assert any(took)

    monkeypatch.setattr(oracle.Oracle, "_try_fixed_wind", lambda *_arguments: False)
    adversary = FastAdversary(problem)
    assert proved_times(adversary) == times
    assert proved_worst(adversary).value == pytest.approx(value)


@dataclass(frozen=True)
class NearlyOver(Control):
    """Any share of its time has run out, but the whole never does."""

    def share(self, fraction):
        return Control(deadline=-np.inf)


def test_proofs_go_on_after_the_search_for_incumbents():
    problem = Case(18, free=True, slow_share=0.4).problem()
    assert proved_times(FastAdversary(problem, NearlyOver())) == proved_times(
        FastAdversary(problem)
    )
