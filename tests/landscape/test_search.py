"""The search and its two kinds of quick fire, against fires burnt in full and closed forms."""

import numpy as np
import pytest
import shapely

from tests.landscape.helpers import even, rugged, steady
from wildfire.core.control import UNLIMITED
from wildfire.landscape import rate
from wildfire.landscape.exposure import Exposure, Routes
from wildfire.landscape.reach import Allowed, reach_of
from wildfire.landscape.search import Search
from wildfire.landscape.sketch import Sketch
from wildfire.landscape.trails import Trails

HOURS = 8
WIND_MPH = steady(30, 270, HOURS)


def scene(ground, places, area=None, epsilon_mph=12.0):
    """A short line at each of these places."""
    allowed = Allowed(np.zeros(2), WIND_MPH, WIND_MPH, epsilon_mph, area)
    reach = reach_of(allowed, ground, cell_miles=0.25)
    places = np.array(places, dtype=float)
    ids = tuple(map(str, range(len(places))))
    return reach, Exposure(reach, Routes(ids, np.arange(len(ids)), places - 0.1, places + 0.1))


def scattered(seed):
    return np.random.default_rng(seed).uniform([-1, -6], [14, 6], (40, 2))


def earliness(hours):
    return np.maximum(HOURS - hours, 0).sum(axis=1)


def leaders(reach, exposure, fitness, seed=0):
    search = Search(reach, exposure, seed)
    search.scout(100)
    return search, search.evolved([search.forecast()], fitness, 600, UNLIMITED)


@pytest.mark.parametrize("seed", range(3))
def test_a_fire_on_trails_is_exact_in_their_own_wind_and_never_early_in_another(seed):
    reach, exposure = scene(rugged, scattered(seed))
    winds_mph = WIND_MPH + np.random.default_rng(seed).uniform(-8, 8, (6, HOURS, 2))
    burns = [reach.fire(reach.origin, wind_mph) for wind_mph in winds_mph]
    in_full = np.array([exposure.hours(burn) for burn in burns])
    _, cells = exposure.hours_and_trails(burns[0])
    trails = Trails(reach, exposure, [cells])
    quick = trails.hours_in(np.full(len(burns), reach.origin), reach.speeds_mph(winds_mph))

    assert np.isfinite(in_full[0]).sum() > 5 and len(cells) < len(burns[0].cells) / 4
    assert quick[0] == pytest.approx(in_full[0])
    assert (quick >= in_full - 1e-9).all()
    assert exposure.hours(reach.fire(reach.origin, winds_mph[1])) == pytest.approx(in_full[1])


def test_each_fire_of_a_batch_has_its_own_ignition_and_wind(monkeypatch):
    monkeypatch.setattr("wildfire.landscape.sketch._USUAL_CELLS", 400)
    reach, exposure = scene(even, [(9, 0)], shapely.box(-1, -1, 4, 1))
    east_miles, gusts_mph = np.array([0, 3, 0, 3]), [40, 40, 30, 30]
    ignitions = reach.cells.at(np.column_stack([east_miles, np.zeros(4)]))
    speeds_mph = reach.speeds_mph(np.array([steady(gust, 270, HOURS) for gust in gusts_mph]))
    hours = Sketch(reach, exposure).hours_in(ignitions, speeds_mph)[:, 0]
    assert hours * rate.head_mph(gusts_mph) == pytest.approx(9 - east_miles, abs=0.8)


@pytest.mark.parametrize("area", [None, shapely.box(-3, -3, 3, 3)], ids=["fixed", "free"])
def test_every_leader_replays_in_an_allowed_wind_on_any_number_of_threads(area, monkeypatch):
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("WILDFIRE_THREADS", threads)
        reach, exposure = scene(rugged, scattered(0), area)
        search, fires = leaders(reach, exposure, earliness)
        found.append([(fire.ignition, fire.offsets.tolist()) for fire in fires])
    assert found[0] == found[1]
    for fire in fires:
        wind_mph = search.wind_mph(fire.offsets)
        assert fire.ignition in reach.ignitions
        assert (np.linalg.norm(wind_mph - WIND_MPH, axis=1) <= 12).all()
        assert fire.hours.tolist() == exposure.hours(reach.fire(fire.ignition, wind_mph)).tolist()


def test_a_line_downwind_is_reached_at_the_head_rate_of_the_strongest_gust():
    reach, exposure = scene(even, [(12, 0)])
    _, (best, *_) = leaders(reach, exposure, earliness)
    assert best.hours[0] == pytest.approx(12 / rate.head_mph(42), rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_free_ignition_goes_to_the_one_place_where_several_lines_meet(seed):
    junction = (6.5, -4.0)
    places = [junction] * 5 + [(-7, 7), (-7, -7), (0, 7), (7, 7)]
    reach, exposure = scene(even, places, shapely.box(-8, -8, 8, 8), epsilon_mph=5.0)
    _, (best, *_) = leaders(reach, exposure, earliness, seed)
    assert reach.cells.centres(best.ignition) == pytest.approx(junction, abs=0.26)
    assert np.count_nonzero(best.hours == 0) == 5
