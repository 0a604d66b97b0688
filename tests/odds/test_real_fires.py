"""The envelope and the ensemble against 29 real fires."""

import numpy as np
import pytest

from wildfire.analyses.hindcast.scoring import fires_in, hindcast, summary
from wildfire.io.store.study_file import load_study

AREA_RATIO_WITHOUT_FRINGES = 42.1


@pytest.fixture(scope="module")
def fires(shared):
    files = [*fires_in(shared / "fires"), *fires_in(shared / "more-fires")]
    return {study.parent.name: hindcast(load_study(study), seen) for study, seen in files}


def test_the_envelope_holds_them_and_no_coarse_ground_stops_it(fires):
    scores = summary(list(fires.values()))
    assert len(fires) == 29 and scores["contained"] >= 0.95
    assert scores["area_ratio"] <= 1.3 * AREA_RATIO_WITHOUT_FRINGES
    assert max(fire.unburnable_share for fire in fires.values()) <= 0.1
    assert min(fires[name].contained for name in ("partrick-2017", "rye-2017")) >= 0.85


def test_the_command_scores_the_five_fires_that_the_envelope_is_fitted_to(run, shared):
    _, answer, _ = run("hindcast", shared / "fires", "--json")
    assert len(answer["fires"]) == 5 and min(fire["contained"] for fire in answer["fires"]) >= 0.85
    assert answer["contained"] >= 0.95 and answer["area_ratio"] <= 9 and answer["overlap"] >= 0.3
    for fire in answer["fires"]:
        assert (
            0 < fire["acres_p10"] < fire["acres_p50"] < fire["acres_p90"] < fire["envelope_acres"]
        )
        assert 0 < fire["likely_overlap"] < 1


def test_the_ensemble_has_their_sizes_and_places(fires):
    """These fires are in its fit. scripts/fit_odds.py gives the scores with each left out."""
    scores = summary(list(fires.values()))
    widths = [fire.likely_acres.p90 / fire.likely_acres.p10 for fire in fires.values()]
    assert 0.5 <= scores["median_size_ratio"] <= 2
    assert scores["share_in_range"] >= 0.7 and np.median(widths) <= 100
    assert scores["likely_overlap"] >= 0.28
