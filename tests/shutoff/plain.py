"""The load-shed LP as a textbook writes it, and every plan tried on it."""

from functools import cache
from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from tests.grid.cases import random_case
from wildfire.grid.shutoff.problem import Loading, ShutoffProblem


def least_shed_mw(grid, loading, hour, opened, protected=()):
    """`opened` are positions of branches. The answer is inf if a protected bus cannot be served."""
    branches, links, buses = grid.branches, grid.links, len(grid.buses.number)
    kept = np.setdiff1d(np.arange(len(branches.id)), opened)
    at = sparse.eye_array(buses, format="csr")
    across = at[branches.from_bus[kept]] - at[branches.to_bus[kept]]
    linked = (at[links.to_bus] - at[links.from_bus]).T
    ohm = sparse.diags_array(branches.reactance_pu[kept])
    demand_mw, limit_mw = loading.demand_mw[hour], branches.limit_mw[kept]
    sheddable_mw = np.where(np.isin(np.arange(buses), protected), 0, demand_mw)
    free, none = np.full(buses, np.inf), np.zeros(buses)
    rows = [[at, at, None, -across.T, linked], [None, None, -across, ohm, None]]
    found = linprog(
        np.concatenate([none + 1, np.zeros(2 * buses + len(kept) + len(links.to_bus))]),
        A_eq=sparse.block_array(rows),
        b_eq=np.concatenate([demand_mw, -grid.base_mva * branches.shift_rad[kept]]),
        bounds=np.column_stack([
            np.concatenate([none, none, -free, -limit_mw, links.min_mw]),
            np.concatenate([sheddable_mw, loading.supply_mw[hour], free, limit_mw, links.max_mw]),
        ]),
    )  # fmt: skip
    return found.fun if found.status == 0 else np.inf


def every_plan(problem):
    """The risk removed and the shed of each choice of one stretch, or none, for each line."""
    periods = np.arange(problem.periods)
    stretches = [periods < 0]
    stretches += [(a <= periods) & (periods <= b) for a in periods for b in periods[a:]]
    choices = [
        [periods >= 0] if out else stretches[:1] if kept_in else stretches
        for kept_in, out in zip(problem.held_in, problem.held_out, strict=True)
    ]

    @cache
    def shed_mw(hour, opened):
        protected = np.flatnonzero(problem.protected)
        return least_shed_mw(problem.grid, problem.loading, hour, opened, protected)

    for chosen in product(*choices):
        is_open = np.array(chosen).T
        by_hour = enumerate(is_open[problem.period])
        shed_mwh = sum(shed_mw(hour, tuple(problem.lines[out])) for hour, out in by_hour)
        yield (problem.risk * is_open).sum() / problem.risk.sum(), shed_mwh


def least_of_every_plan(problem, share):
    return min(shed for removed, shed in every_plan(problem) if removed >= share - 1e-9)


def problem_of(grid, conditions, lines, risk):
    """`risk` has a row for each hour, or one for them all."""
    risk, none = np.atleast_2d(risk).astype(float), np.zeros(len(lines), dtype=bool)
    period = np.arange(conditions.hours) % len(risk)
    protected = np.zeros(len(grid.buses.number), dtype=bool)
    loading = Loading.of(grid, conditions)
    return ShutoffProblem(grid, loading, np.array(lines), risk, period, none, none, protected)


def random_problem(seed, lines=6, hours=1, buses=12, odd=False):
    grid, conditions, _ = random_case(seed, buses, hours, odd=odd)
    random = np.random.default_rng(seed)
    chosen = random.choice(len(grid.branches.id), lines, replace=False)
    return problem_of(grid, conditions, chosen, random.integers(1, 100, (hours, lines)))
