"""Shut-off plans against the plain big-M MILP on HiGHS, and a county's plan against a what-if."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

import wildfire
from benchmarks.data import shared
from benchmarks.isolated import isolated
from benchmarks.table import Timing, timed
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Grid, as_given
from wildfire.grid.shutoff.problem import Loading
from wildfire.io.grids.cases import read_case
from wildfire.io.risk.table import read_risk
from wildfire.model.study import ReadOptions

PLAIN_LIMIT_S = 120.0
_WIDEST_ANGLE_RAD = 2 * np.pi  # the usual big-M, across an open line
_WFPI = "data/shutoffs/RTSGMLC_Max_NoSgmt_20210701_20210831.csv"
_CATS = ("CATS", "data/cats/CaliforniaTestSystem.m", "operations/cats-risk.csv")
_PROBLEMS = (
    ("IEEE 30", "data/matpower/pglib_opf_case30_ieee.m", "operations/30_ieee-risk30.csv", 0.8),
    ("IEEE 118", "data/matpower/pglib_opf_case118_ieee.m", "operations/118_ieee-risk30.csv", 0.8),
    ("RTS-GMLC", "data/rts/RTS_GMLC.m", _WFPI, 0.8),
    (*_CATS, 0.5),
    (*_CATS, 0.8),
)


def against_big_m() -> Iterator[Timing]:
    """Our time includes the whole frontier, and the MILP's only the one share."""
    for name, case, risk, share in _PROBLEMS:
        for side, solve in (("our plan", _ours), ("plain MILP", _plain)):
            (outcome, seconds), peak_mb = isolated(solve, shared() / case, shared() / risk, share)
            yield Timing(f"{name}, {share:.0%} of the risk: {side}", seconds, peak_mb, outcome)


def counties() -> Iterator[Timing]:
    (_, seconds), peak_mb = isolated(_what_if)
    yield Timing("Kincade: one what-if", seconds, peak_mb)
    for county in ("Sonoma", "Los Angeles"):
        (outcome, seconds), peak_mb = isolated(_county, county)
        yield Timing(f"{county} County, 24 hours (target 30 s)", seconds, peak_mb, outcome)


def _what_if() -> tuple[None, float]:
    return None, timed(lambda: wildfire.spread("kincade"))[1]


def _county(county: str) -> tuple[str, float]:
    plan, seconds = timed(lambda: wildfire.shutoff("kincade", area=county))
    rule = f"riskiest first {plan.riskiest_first_shed_mwh:,.0f}"
    return f"{plan.shed_mwh:,.0f} MWh, bound {plan.bound:,.0f}; {rule}", seconds


def _ours(case: Path, risk: Path, share: float) -> tuple[str, float]:
    plan, seconds = timed(lambda: wildfire.shutoff(case, risk=risk, remove=share))
    rule = f"riskiest first {plan.riskiest_first_shed_mw:,.1f}"
    return f"{plan.shed_mw:,.1f} MW, bound {plan.bound:,.1f}; {rule}", seconds


def _plain(case: Path, risk: Path, share: float) -> tuple[str, float]:
    def solve() -> str:
        grid = read_case(case)
        table = read_risk(risk, grid, ReadOptions())
        found = plain_milp(grid, table.lines, table.summed()[0], share)
        if found.x is None:
            return "no plan in the time"
        return f"{max(found.fun, 0):,.1f} MW, bound {max(found.mip_dual_bound, 0):,.1f}"

    return timed(solve)


def plain_milp(
    grid: Grid, lines: tuple[str, ...], risk: np.ndarray, share: float
) -> OptimizeResult:
    """Its columns are shed, supply, angles, flows, DC lines, and whether each line is closed."""
    network, branches, links = power_flow(grid), grid.branches, grid.links
    loading = Loading.of(grid, as_given(grid))
    demand_mw, supply_mw = loading.demand_mw[0], loading.supply_mw[0]
    limit_mw = np.minimum(branches.limit_mw, supply_mw.sum())
    mw_per_rad, switchable = grid.base_mva / branches.reactance_pu, network.positions(lines)
    at, each = sparse.eye_array(network.buses, format="csr"), sparse.eye_array(network.branches)
    closed = sparse.csr_array(each)[switchable].T
    big_mw = (closed @ np.ones(len(lines))) * np.abs(mw_per_rad) * _WIDEST_ANGLE_RAD
    driven = sparse.diags_array(-mw_per_rad) @ network.incidence
    big, rated = (sparse.diags_array(mw) @ closed for mw in (big_mw, limit_mw))
    linked, shift_mw = (at[links.to_bus] - at[links.from_bus]).T, mw_per_rad * branches.shift_rad
    rows = sparse.block_array([
        [at, at, None, -network.incidence.T, linked, None],
        [None, None, driven, each, None, big],
        [None, None, -driven, -each, None, big],
        [None, None, None, closed.T, None, -closed.T @ rated],
        [None, None, None, -closed.T, None, -closed.T @ rated],
        [None, None, None, None, None, sparse.csr_array(risk[None])],
    ])  # fmt: skip
    none, free, ones = np.zeros(network.buses), np.full(network.buses, np.inf), np.ones(len(lines))
    upper = np.concatenate([
        demand_mw, big_mw - shift_mw, big_mw + shift_mw, 0 * ones, 0 * ones,
        [(1 - share) * risk.sum()],
    ])  # fmt: skip
    lower = np.append(demand_mw, np.full(len(upper) - network.buses, -np.inf))
    bounds = Bounds(
        np.concatenate([none, none, -free, -limit_mw, links.min_mw, 0 * ones]),
        np.concatenate([demand_mw, supply_mw, free, limit_mw, links.max_mw, ones]),
    )
    column = np.arange(rows.shape[1])
    return milp(
        1.0 * (column < network.buses),
        constraints=LinearConstraint(rows, lower, upper),
        integrality=column >= len(column) - len(lines),
        bounds=bounds,
        options={"time_limit": PLAIN_LIMIT_S},
    )
