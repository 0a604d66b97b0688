"""Small grids for tests: written out by hand, or drawn from a seed."""

from dataclasses import replace

import numpy as np

from wildfire.core.values import subsets
from wildfire.grid.network import Branches, Buses, Conditions, Generators, Grid, Links, Storage

INF = np.inf


def grid_of(load_mw, branches, plants, **parts):
    """`branches` are (from, to, reactance, limit); `plants` are (bus, capacity, $/MWh)."""
    buses = len(load_mw)
    start, end, reactance, limit = np.array(branches, dtype=float).reshape(-1, 4).T
    bus, capacity, cost = np.array(plants, dtype=float).reshape(-1, 3).T
    return Grid(
        100.0,
        Buses(
            np.arange(buses) + 1,
            ("",) * buses,
            np.zeros(buses),
            np.array(load_mw, dtype=float),
            np.zeros(buses),
            np.zeros((buses, 2)),
        ),
        Branches(
            tuple(str(row + 1) for row in range(len(start))),
            start.astype(int),
            end.astype(int),
            reactance,
            np.zeros(len(start)),
            limit,
            np.zeros(len(start), dtype=bool),
        ),
        Generators(
            np.arange(len(bus)) + 1,
            bus.astype(int),
            ("other",) * len(bus),
            capacity,
            cost,
            0 * cost,
        ),
        **parts,
    )


def changed(grid, table, **columns):
    columns = {name: np.array(values, dtype=float) for name, values in columns.items()}
    return replace(grid, **{table: replace(getattr(grid, table), **columns)})


def every_contingency(lines, hours):
    return [(subset, hour) for subset in subsets(lines) for hour in range(hours)]


def random_case(seed, buses=12, hours=4, count=3, odd=False, quadratic=False):
    """A congested grid with spurs, storage and energy budgets, its hours, and lines to lose.

    An `odd` one also has a second island, a DC line, shunts, negative load, a phase shifter, a
    negative reactance and a generator that can draw power.
    """
    random = np.random.default_rng(seed)
    main = buses - 2 * odd
    ends = [(random.integers(bus), bus) for bus in range(1, main)]
    ends += [random.choice(main, 2, replace=False) for _ in range(buses // 3)]
    ends += [(main, main + 1)] * odd
    limits = random.choice([30, 60, 100, 200, INF], len(ends))
    plants = 2 + buses // 3
    grid = grid_of(
        random.uniform(5, 40, buses) * (random.random(buses) < 0.7),
        np.column_stack([ends, random.uniform(0.01, 0.3, len(ends)), limits]),
        np.column_stack([
            random.integers(buses, size=plants),
            random.uniform(40, 150, plants),
            random.choice([0, 12, 30, 30, 80], plants),
        ]),
        storage=Storage(
            random.integers(buses, size=2),
            random.uniform(10, 30, 2),
            random.uniform(15, 60, 2),
            random.uniform(0.8, 1, 2),
            random.uniform(0, 2, 2),
        ),
    )  # fmt: skip
    if quadratic:
        grid = changed(grid, "generators", cost_per_mw2h=random.uniform(0, 0.3, plants))
    if odd:
        grid = _with_oddities(grid, random)
    capacity = grid.generators.capacity_mw
    conditions = Conditions(
        np.outer(random.uniform(0.4, 1.3, hours), grid.buses.load_mw),
        capacity * np.where(np.arange(plants) == 1, random.random((hours, 1)), 1),
        np.where(np.arange(plants) % 3 == 0, 0.3 * hours * capacity, INF),
    )
    return grid, conditions, tuple(random.choice(grid.branches.id, count, replace=False).tolist())


def _with_oddities(grid, random):
    def one(values, value):
        return np.where(np.arange(len(values)) == random.integers(len(values)), value, values)

    buses, branches = grid.buses, grid.branches
    grid = changed(grid, "buses", load_mw=one(buses.load_mw, -15), shunt_mw=one(buses.shunt_mw, 3))
    grid = changed(
        grid,
        "branches",
        shift_rad=one(branches.shift_rad, 0.01),
        reactance_pu=one(branches.reactance_pu, -0.003),
    )
    grid = changed(grid, "generators", min_mw=one(grid.generators.min_mw, -10))
    ends = np.array([0]), np.array([len(buses.number) - 1])
    return replace(grid, links=Links(*ends, np.array([-10.0]), np.array([25.0])))


def free_case(seed, **options):
    """A random case whose hours do not affect each other: it has no storage and no budgets."""
    grid, conditions, lines = random_case(seed, **options)
    unlimited = replace(conditions, budget_mwh=conditions.budget_mwh + INF)
    return replace(grid, storage=Storage()), unlimited, lines


def fuelled(grid, *kinds):
    return replace(grid, generators=replace(grid.generators, kind=kinds))


def steady(grid, hours):
    """The case's own load and capacities, for so many hours."""
    capacity = grid.generators.capacity_mw
    return Conditions(
        np.tile(grid.buses.load_mw, (hours, 1)), np.tile(capacity, (hours, 1)), capacity + INF
    )
