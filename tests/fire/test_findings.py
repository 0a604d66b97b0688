"""How the experiments count one of the paper's findings."""

from dataclasses import replace

import numpy as np
import pytest

from tests.fire.helpers import plain_problem
from wildfire.paper.experiments.findings import last_line_waits
from wildfire.paper.experiments.trials import Timed, Trial
from wildfire.paper.fire.adversary import FastAdversary


@pytest.mark.parametrize(
    ("both_mw", "taken", "waits"),
    [
        ([9] * 12, {"near", "far"}, False),
        ([0] * 12, {"near"}, False),  # the far line is never taken, which is not taking it later
        ([0] * 10 + [9] * 2, {"near", "far"}, True),
    ],
)
def test_a_line_that_is_never_taken_is_not_taken_later(both_mw, taken, waits):
    weights = {("near",): np.ones(12), ("near", "far"): np.array(both_mw, float)}
    problem = replace(plain_problem({"near": [(0.4, 0)], "far": [(0.9, 0)]}), weights=weights)
    adversary = FastAdversary(problem)
    times = {subset: Timed(time, 0.0) for subset, time in adversary.min_times().items()}
    worst = adversary.worst_sequence()
    assert set(worst.fire.paths) == taken
    assert last_line_waits(Trial(problem, times, Timed(worst, 0.0))) is waits
