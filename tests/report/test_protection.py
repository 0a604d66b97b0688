"""What is said of fuel treatments."""

from dataclasses import replace

import numpy as np

from tests.report import helpers
from wildfire.core.control import Status
from wildfire.paper.answer import UntreatedOutages
from wildfire.paper.text import protection

FULL = helpers.result()


def treated(west, earliest=None, status=Status.OPTIMAL):
    """A strip two miles wide, from this many miles east of the ignition."""
    corners = np.array([[0, -4], [2, -4], [2, 4], [0, 4]]) + np.array([west, 0.0])
    study = FULL.study.changed(treatments=[{"outline": helpers.PLANE.to_lonlat(corners).tolist()}])
    bare = UntreatedOutages(FULL.min_time, FULL.worst, width_miles=(2.0,), run_miles=(3.0,))
    harmless = replace(helpers.harmless(FULL, earliest, status), study=study)
    return helpers.changed(harmless, untreated=bare)


def test_a_treatment_round_the_ignition_cannot_be_stepped_over():
    assert "can be stepped over" in protection.treatment_sentences(treated(west=1))[1]
    assert len(protection.treatment_sentences(treated(west=-1))) == 1


def test_the_hours_of_a_line_claim_no_more_than_was_proved():
    assert protection.delays(treated(1))[0][1:3] == ("hour 2", "not in 8 h")
    assert protection.delays(treated(1, 1, Status.TIME_LIMIT))[0][2] == "hour 1 or later"
