"""The table of places that lose power, and how their hours are worded."""

import numpy as np
import pytest

from tests.report import helpers
from tests.told import figures
from wildfire.grid.solution import Recourse
from wildfire.report.dark_places import dark_places, load_lost
from wildfire.report.text import wording

RESULT = helpers.result()


@pytest.mark.parametrize("seed", range(5))
def test_the_places_add_up_to_the_headline_however_little_each_loses(seed):
    shed_mw = 10 ** np.random.default_rng(seed).uniform(-2, -0.5, (helpers.HOURS, 5))
    hours = [Recourse(row.sum(), dict(enumerate(row.tolist()))) for row in shed_mw]
    assert shed_mw[shed_mw < wording.VISIBLE_MW].sum() > 0.2
    table = dark_places(RESULT, hours).by_column()["Lost (MWh)"]
    layer = [properties["lost_mwh"] for _, properties in load_lost(RESULT, hours)]
    assert [sum(table), sum(layer)] == pytest.approx([shed_mw.sum()] * 2, abs=0.03)


@pytest.mark.parametrize(
    ("hours", "clocks"),
    [
        ([1, 2], ["19:00", "21:00"]),
        ([0, 1, 5], ["18:00", "20:00", "23:00", "00:00"]),
        ([0, 2, 4], ["18:00", "23:00"]),
    ],
)
def test_stretches_of_hours_run_to_the_end_of_their_last_hour(hours, clocks):
    assert figures(wording.spans(RESULT.study, hours)) == clocks
