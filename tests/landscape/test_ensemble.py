"""The ensemble's members: inside the envelope, repeatable, and as large as their constants say."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy import stats

from tests.landscape.helpers import even, rugged, steady
from wildfire.core.geo import wind_vectors
from wildfire.landscape import rate
from wildfire.landscape.ensemble import FITTED, Range, Tally, members
from wildfire.landscape.reach import Allowed, reach_of

ORIGIN = np.zeros(2)


def tallied(reach, count=100, seed=0, behaviour=FITTED):
    tally = Tally(reach.cells)
    for member in members(reach, seed, count, behaviour):
        tally.add(member)
    return tally


def in_a_west_wind(gust_mph=30, hours=8, epsilon_mph=10, **changes):
    wind_mph = steady(gust_mph, 270, hours)
    return reach_of(Allowed(ORIGIN, wind_mph, wind_mph, epsilon_mph, **changes), even)


@pytest.mark.parametrize("seed", range(8))
def test_no_member_is_ahead_of_the_envelope(seed):
    random = np.random.default_rng(seed)
    wind_mph = wind_vectors(random.uniform(0, 45, 8), random.uniform(0, 360, 8))
    allowed = Allowed(ORIGIN, wind_mph[2:], wind_mph[2:], epsilon_mph=[0, 4, 12][seed % 3])
    square = shapely.box(-1, -1, 1, 1)
    allowed = [
        allowed,
        replace(allowed, area=square),
        replace(allowed, area=square, alight=True, age_hours=1.4, earlier_mph=wind_mph[:2]),
        replace(allowed, nominal_mph=0 * wind_mph[2:], epsilon_mph=50),
    ][seed % 4]
    reach = reach_of(allowed, rugged)
    envelope = reach.envelope.raster(reach.cells).ravel()
    # These members would far outrun the envelope, but for their cap.
    for member in members(reach, seed, 20, replace(FITTED, head_mph=4.0)):
        assert len(member.cells) and (envelope[member.cells] <= member.hours + 1e-6).all()


def test_the_seed_decides_the_odds_and_barely_moves_them():
    reach = in_a_west_wind()
    first, again, other = (tallied(reach, 200, seed) for seed in (0, 0, 1))
    assert np.array_equal(first.chance, again.chance) and first.acres == again.acres
    assert 0 < np.abs(first.chance - other.chance).max() < 0.1
    assert Range.of(other.acres).p50 == pytest.approx(Range.of(first.acres).p50, rel=0.1)


def test_sizes_are_those_of_ellipses_with_a_lognormal_pace():
    slow = replace(FITTED, head_mph=0.7, pace_sigma=0.3, turn_deg=0)
    acres = Range.of(tallied(in_a_west_wind(40, 12), behaviour=slow).acres)
    ages = np.arange(12) + 0.5
    first_mph = rate.CALM_MPH + 0.7 * 2**slow.gust_exponent
    head_miles = (first_mph / (1 + ages / slow.halving_hours)).sum()
    long_radius = head_miles / (1 + np.sqrt(1 - slow.length_over_width**-2))
    median = 640 * np.pi * long_radius**2 / slow.length_over_width
    expected = stats.lognorm(2 * 0.3, scale=median).ppf([0.1, 0.5, 0.9])
    assert [acres.p10, acres.p50, acres.p90] == pytest.approx(expected, rel=0.1)


def test_the_chance_falls_with_distance_and_is_highest_downwind():
    reach = in_a_west_wind()
    tally = tallied(reach)
    here, near, far, beside, behind = tally.chance.flat[
        reach.cells.at([[0, 0], [2, 0], [5, 0], [0, 2], [-2, 0]])
    ]
    assert 1 == here > near > beside > behind and near > far > 0
    assert tally.chance.sum() * reach.cells.acres_each == pytest.approx(np.mean(tally.acres))


def test_in_a_calm_no_direction_is_favoured():
    reach = in_a_west_wind(gust_mph=0, hours=24)
    fires = list(members(reach, 0, 200))
    middles = np.array([reach.cells.centres(fire.cells).mean(axis=0) for fire in fires])
    middles = middles[np.abs(middles).min(axis=1) > 0]
    quadrants = np.bincount((middles > 0) @ [1, 2], minlength=4)
    assert len(middles) > 60 and quadrants.max() < 1.5 * quadrants.min()


def test_members_start_all_over_an_ignition_area():
    reach = in_a_west_wind(hours=2, area=shapely.box(-4, -4, 4, 4))
    starts = reach.cells.centres([member.cells[0] for member in members(reach, 0, 100)])
    assert np.abs(starts).max() <= 4 and np.abs(starts.mean(axis=0)).max() < 1
    assert (starts.std(axis=0) > 2).all()


def test_a_burning_fire_keeps_its_perimeter_in_every_member():
    square = shapely.box(-1, -1, 1, 1)
    reach = in_a_west_wind(area=square, alight=True)
    tally = tallied(reach, 20)
    assert (tally.chance.flat[reach.cells.within(square)] == 1).all()
    assert Range.of(tally.acres).p50 > 1.3 * 640 * square.area


def test_a_slope_does_not_carry_a_member_that_is_all_but_held():
    def steep(cells):
        return replace(even(cells), elevation_m=np.tile(800 * cells.x_mi, (cells.rows, 1)))

    wind_mph = steady(30, 270, 12)
    reach = reach_of(Allowed(ORIGIN, wind_mph, wind_mph, 10), steep)
    (member,) = members(reach, 0, 1, replace(FITTED, head_mph=0.0))
    assert reach.cells.centres(member.cells)[:, 0].max() < 0.5  # the slope alone would give 4 miles


def test_a_tally_counts_only_what_has_burnt_by_its_hour():
    reach = in_a_west_wind()
    early, late = Tally(reach.cells, by_hour=2), Tally(reach.cells)
    for member in members(reach, 0, 10):
        early.add(member)
        late.add(member)
    assert (early.chance <= late.chance).all() and sum(early.acres) < sum(late.acres) / 2
