"""The landscape fire against closed forms, and against SciPy's shortest paths."""

import numpy as np
import pytest
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from tests.landscape.helpers import even, patchy, steady
from wildfire.core.geo import METRES_PER_MILE, wind_vectors
from wildfire.landscape import edges, embers, rate
from wildfire.landscape.exposure import Exposure, Routes
from wildfire.landscape.ground import Cells, Cover, Ground
from wildfire.landscape.reach import Allowed, reach_of
from wildfire.landscape.spread import BORDER_CELLS, Landscape

CELLS = Cells(-15.125, -15.125, 0.25, 121, 121)
MIDDLE = CELLS.at([[0.0, 0.0]])


def hours_at(landscape, wind_mph, *points):
    raster = landscape.burn(MIDDLE, rate.edge_speeds_mph(wind_mph)).raster(CELLS)
    return raster.flat[CELLS.at(points)]


@pytest.mark.parametrize("gust_mph", [0, 15, 50, 120])
def test_arrival_is_within_5_percent_of_the_ellipse_at_every_bearing(gust_mph):
    landscape, head, e = (
        Landscape(CELLS, np.ones(CELLS.shape)),
        rate.head_mph(gust_mph),
        rate.eccentricity(gust_mph),
    )
    for from_deg in range(0, 360, 1 if gust_mph else 360):
        burn = landscape.burn(
            MIDDLE, rate.edge_speeds_mph(steady(gust_mph, from_deg, int(7 / head) + 1))
        )
        way = CELLS.centres(burn.cells[1:])
        exact = (np.hypot(*way.T) - e * way @ wind_vectors(1, from_deg)) / (head * (1 - e))
        assert len(exact) > 100
        assert 1 - 1e-6 <= (burn.hours[1:] / exact).min() <= (burn.hours[1:] / exact).max() <= 1.05


def plain_edges(multiplier, elevation_m):
    """For each direction: starts, ends, miles of chaparral, and the speed that the slope adds.

    Fuel is sampled at 24 points along an edge, which fall evenly within every cell.
    """
    rows, columns = np.indices(CELLS.shape)
    inner = np.minimum(np.minimum(rows, columns), np.minimum(rows[::-1], columns[:, ::-1]))
    multiplier = np.where(inner >= BORDER_CELLS, multiplier, 0)
    row, column = np.nonzero(multiplier)
    along = (np.arange(24)[:, None] + 0.5) / 24
    for east, north in edges.OFFSETS:
        under = multiplier[
            np.rint(row + along * north).astype(int), np.rint(column + along * east).astype(int)
        ]
        miles, burns = 0.25 * np.hypot(east, north), under > 0
        pace = np.divide(1, under, where=burns, out=np.zeros_like(under)).sum(0) / burns.sum(0)
        rise_m = elevation_m[row + north, column + east] - elevation_m[row, column]
        uphill_mph = rate.UPHILL_MPH * (rise_m.clip(0) / METRES_PER_MILE / miles) ** 2
        open_ = burns[-1] & (miles * (~burns).mean(0) <= embers.EMBER_MILES)
        start = row * CELLS.columns + column
        end = start + north * CELLS.columns + east
        yield start[open_], end[open_], (miles * pace)[open_], uphill_mph[open_]


def hilly(seed, relief_m):
    """Patchy ground, and its plain edges."""
    multiplier, elevation_m = patchy(seed), relief_m * patchy(seed + 9)
    multiplier.flat[MIDDLE] = 1
    landscape = Landscape(CELLS, multiplier, elevation_m if relief_m else None)
    return landscape, list(plain_edges(multiplier, elevation_m))


@pytest.mark.parametrize(("seed", "relief_m"), [(0, 0), (1, 0), (2, 600)])
def test_a_steady_wind_gives_scipys_shortest_paths(seed, relief_m):
    speeds_mph = rate.edge_speeds_mph(steady(35, 37 * seed + 10, 12))
    landscape, ways = hilly(seed, relief_m)
    burn = landscape.burn(MIDDLE, speeds_mph)
    start, end, miles, uphill_mph = map(np.concatenate, zip(*ways, strict=True))
    hours = miles / (np.repeat(speeds_mph[0], [len(way[0]) for way in ways]) + uphill_mph)
    graph = sparse.csr_array((hours, (start, end)), shape=(CELLS.rows * CELLS.columns,) * 2)
    expected = dijkstra(graph, indices=MIDDLE[0])
    assert len(burn.cells) == len(set(burn.cells.tolist())) == (expected < 12).sum() > 1000
    assert burn.hours == pytest.approx(expected[burn.cells], rel=1e-5)


@pytest.mark.parametrize(("seed", "relief_m"), [(0, 0), (2, 600)])
def test_in_a_changing_wind_each_cell_burns_when_its_soonest_edge_arrives(seed, relief_m):
    random = np.random.default_rng(seed)
    wind_mph = wind_vectors(random.uniform(0, 60, 12), random.uniform(0, 180, 12))
    (landscape, ways), speeds_mph = hilly(seed, relief_m), rate.edge_speeds_mph(wind_mph)
    # The second fire knows the edges' lengths, and so passes over more of them.
    first, burn = (landscape.burn(MIDDLE, speeds_mph) for _ in range(2))
    assert np.allclose(first.raster(CELLS), burn.raster(CELLS), rtol=1e-12, equal_nan=True)
    found = np.nan_to_num(burn.raster(CELLS).ravel(), nan=12)
    soonest = np.full_like(found, 12)
    soonest[MIDDLE] = 0
    for (start, end, miles, uphill_mph), hourly_mph in zip(ways, speeds_mph.T, strict=True):
        now, left = found[start], miles
        for hour, speed_mph in enumerate(hourly_mph):
            spent = np.minimum(hour + 1 - now, left / (speed_mph + uphill_mph)).clip(0)
            now, left = now + spent, left - spent * (speed_mph + uphill_mph)
        np.minimum.at(soonest, end, now)
    assert len(burn.cells) > 1000
    assert found == pytest.approx(soonest, rel=1e-4)


def test_an_edge_is_crossed_at_each_hours_own_speed():
    gusts = np.array([10, 40, 0, 25, 30])
    miles = np.cumsum([0, *rate.head_mph(gusts)])
    x = np.arange(1, int(miles[-1] * 4)) / 4
    found = hours_at(
        Landscape(CELLS, np.ones(CELLS.shape)),
        wind_vectors(gusts, [270] * 5),
        *zip(x, 0 * x, strict=True),
    )
    assert found == pytest.approx(np.interp(x, miles, range(6)), rel=1e-6)


@pytest.mark.parametrize("turn_deg", [0, 20, 45])
def test_water_stops_fire_and_embers_cross_a_short_gap(turn_deg):
    across = np.array([np.cos(np.radians(turn_deg)), np.sin(np.radians(turn_deg))])
    beyond = (CELLS.centres(np.arange(121**2)) @ across).reshape(CELLS.shape) - 2.1

    def crosses(width_miles):
        landscape = Landscape(CELLS, 1.0 * ((beyond < 0) | (beyond > width_miles)))
        hours = landscape.burn(MIDDLE, rate.edge_speeds_mph(steady(80, 270, 12))).raster(CELLS)
        assert np.isnan(hours[(beyond >= 0) & (beyond <= width_miles)]).all()
        return np.isfinite(hours[beyond > 0]).any()

    assert crosses(0.8 * embers.EMBER_MILES)
    assert not crosses(embers.EMBER_MILES + 0.4)  # a cell's diagonal more


def test_fire_runs_faster_uphill_and_no_slower_down():
    ramp_m = np.tile(0.5 * METRES_PER_MILE * CELLS.x_mi, (121, 1))
    up, down = hours_at(
        Landscape(CELLS, np.ones(CELLS.shape), ramp_m), steady(0, 0, 48), (1, 0), (-1, 0)
    )
    assert [1 / up, 1 / down] == pytest.approx(
        rate.head_mph(0) + np.array([rate.UPHILL_MPH / 4, 0]), rel=1e-4
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_allowed_wind_is_faster_than_the_envelopes(seed):
    random = np.random.default_rng(seed)
    nominal = random.normal(size=(6, 2)) * random.choice([0, 3, 20, 50], size=(6, 1))
    epsilon = random.uniform(0.5, 40)
    turn, size = random.uniform(0, 2 * np.pi, (3000, 6)), random.random((3000, 6, 1)) ** 0.1
    winds = nominal + epsilon * size * np.stack([np.cos(turn), np.sin(turn)], axis=-1)
    found, bound = (
        rate.edge_speeds_mph(winds).max(axis=0),
        rate.fastest_edge_speeds_mph(nominal, epsilon),
    )
    assert (found <= bound).all()
    assert np.median(bound / found) < 1.05
    slowest = rate.slowest_edge_speeds_mph(nominal, epsilon)
    assert (slowest <= rate.edge_speeds_mph(winds)).all()


@pytest.mark.parametrize("seed", range(4))
def test_no_allowed_fire_is_ahead_of_the_envelope(seed):
    random = np.random.default_rng(seed)

    def hilly(cells):
        x, y = np.meshgrid(cells.x_mi, cells.y_mi)
        fuel = 0.7 + 0.5 * np.sin(x + seed) * np.cos(1.3 * y)
        return Ground(
            cells,
            np.where(fuel < 0.3, 0, fuel),
            np.uint8(3) * (fuel < 0.3),
            300 * np.sin(x - 2 * y),
        )

    nominal = wind_vectors(random.uniform(5, 45, 8), random.uniform(0, 120, 8))
    reach = reach_of(
        Allowed(np.zeros(2), nominal, nominal, 12.0, shapely.Point(0, 0).buffer(1.5)), hilly
    )
    envelope = reach.envelope.raster(reach.cells)
    for _ in range(25):
        turn = np.cumsum(random.normal(size=8))
        wind = nominal + 12 * np.column_stack([np.cos(turn), np.sin(turn)])
        burn = reach.fire(random.choice(reach.ignitions), wind)
        assert len(burn.cells) > 10
        assert (envelope.flat[burn.cells] <= burn.hours).all()


def test_the_window_grows_so_that_no_edge_stops_the_fire():
    wind = steady(40, 270, 10)

    def tall_grass(cells):
        return Ground(cells, np.full(cells.shape, 2.0), np.zeros(cells.shape, dtype=np.uint8))

    reach = reach_of(Allowed(np.zeros(2), wind, wind, 0.0), tall_grass)
    furthest = reach.cells.centres(reach.forecast().cells)[:, 0].max()
    assert furthest == pytest.approx(2 * 10 * rate.head_mph(40), abs=0.25)


def test_a_slow_fire_gets_finer_cells():
    sizes = [
        reach_of(Allowed(np.zeros(2), wind, wind, 0.0), even).cells.size_miles
        for wind in (steady(45, 0, 23), steady(10, 0, 3))
    ]
    assert sizes == [0.25, 0.0625]


@pytest.mark.parametrize(
    ("width_miles", "counts"), [(0.9 * embers.EMBER_MILES, False), (0.4, True), (1.1, True)]
)
def test_a_break_delays_fire_by_its_drawn_width_unless_embers_clear_it(width_miles, counts):
    strip = shapely.box(2.03, -20, 2.03 + width_miles, 20)
    landscape = Landscape(CELLS, embers.multipliers(even(CELLS), [(strip, 0.1)]))
    (hours,) = hours_at(landscape, steady(40, 270, 20), (5, 0))
    slowed_miles = hours * rate.head_mph(40) - 5
    assert slowed_miles / 9 == pytest.approx(width_miles * counts, abs=0.07)


def test_only_the_edge_of_a_town_burns():
    town = np.tile(CELLS.x_mi > 2.1, (121, 1))
    ground = Ground(CELLS, 1.0 * ~town, (town * Cover.TOWN).astype(np.uint8))
    burn = Landscape(CELLS, embers.multipliers(ground)).burn(
        MIDDLE, rate.edge_speeds_mph(steady(60, 270, 24))
    )
    assert CELLS.centres(burn.cells)[:, 0].max() == pytest.approx(
        2 + embers.TOWN_EDGE_MILES, abs=0.13
    )


def test_a_line_is_touched_along_its_route_and_out_from_the_next_whole_hour():
    wind = steady(40, 270, 6)
    reach = reach_of(Allowed(np.zeros(2), wind, wind, 0.0), even)
    starts = np.array([[7, -30], [4, 9], [3, 0], [-40, -5], [0, -1]], dtype=float)
    ends = np.array([[7, 30], [3, 0], [9, 30], [-40, 5], [0, 1]], dtype=float)
    exposure = Exposure(
        reach, Routes(("far", "bent", "upwind", "here"), np.array([0, 1, 1, 2, 3]), starts, ends)
    )
    hours = exposure.hours(reach.forecast())
    assert exposure.lines == ("here", "bent", "far")
    assert hours * rate.head_mph(40) == pytest.approx([0, 3, 7], abs=0.26)
    assert exposure.periods(np.array([0, 1, 1.01, np.inf])).tolist() == [0, 1, 2, 7]
