"""The dispatch against PyPSA. Both sides build their model and solve it, and must cost the same."""

import logging
import warnings
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.grid_cases import bundled_day, pypsa_network
from benchmarks.table import Ratio, median_run, require_same, timed
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid, Links
from wildfire.grid.secured import secured_dispatch

_TARGET = 50
_DERATING = 0.7  # at its own ratings the bundled grid has no line at a limit
_SECURED_HOURS = 8
# Busy lines whose loss overloads others and cuts nothing off, which PyPSA cannot model.
_OUTAGES = ("2678", "4785", "4845")
_HIGHS = {"output_flag": False, "solver": "ipm"}
_OPTIONS = {"solver_name": "highs", "io_api": "direct", "solver_options": _HIGHS}
_MODEL = {"include_objective_constant": False}


def _quiet() -> None:
    warnings.filterwarnings("ignore", category=FutureWarning, module="pypsa")
    for library in ("pypsa", "linopy"):
        logging.getLogger(library).setLevel(logging.ERROR)


def _derated(hours: int) -> tuple[Grid, Conditions]:
    """Phase shifts are set to zero on both sides, since PyPSA's lines have none."""
    grid, conditions = bundled_day("park", hours)
    limit_mw, shift_rad = _DERATING * grid.branches.limit_mw, 0 * grid.branches.shift_rad
    branches = replace(grid.branches, limit_mw=limit_mw, shift_rad=shift_rad)
    return replace(grid, branches=branches), conditions


def congested_day() -> Iterator[Ratio]:
    _quiet()
    grid, conditions = _derated(24)
    # A copy of the grid has not been factored.
    fast, fast_s = median_run(lambda: timed(lambda: base_dispatch(copy(grid), conditions)))
    full = np.abs(fast.dispatch.flow_mw) > grid.branches.limit_mw - 1e-3
    if not full.any():
        raise SystemExit("No line is at its limit, so the day is not congested.")
    network = pypsa_network(grid, conditions)
    slow_s = _matched(fast.objective, network, lambda: network.optimize(**_MODEL, **_OPTIONS))
    work = (
        f"24-hour dispatch, with {full.any(axis=0).sum()} lines at their limits "
        f"in {full.any(axis=1).sum()} of the hours, against PyPSA"
    )
    yield Ratio(work, fast_s, slow_s, False, _TARGET)


def secured() -> Iterator[Ratio]:
    """PyPSA's SCOPF is preventive N-1, with nothing done after an outage.

    Ours is the same where no DC line can be reset, and redispatch is cheaper than any shed.
    """
    _quiet()
    grid, conditions = _derated(_SECURED_HOURS)
    grid = replace(grid, links=Links())
    singly = [((line,), hour) for line in _OUTAGES for hour in range(conditions.hours)]
    fast, fast_s = median_run(
        lambda: timed(lambda: secured_dispatch(copy(grid), conditions, _OUTAGES, singly))
    )
    premium = fast.objective / fast.unsecured_bound - 1
    if premium < 1e-3:
        raise SystemExit("These contingencies hardly bind, so they test nothing.")
    network = pypsa_network(grid, conditions)
    outages = [f"line{position}" for position in power_flow(grid).positions(_OUTAGES)]
    secure = network.optimize.optimize_security_constrained
    slow_s = _matched(
        fast.objective,
        network,
        lambda: secure(branch_outages=outages, model_kwargs=_MODEL, **_OPTIONS),
    )
    work = (
        f"{conditions.hours}-hour N-1 SCOPF for {len(outages)} lines, which adds {premium:.1%} "
        "to the cost, against PyPSA's"
    )
    yield Ratio(work, fast_s, slow_s, False, _TARGET)


def _matched(dollars_an_hour: float, network: Any, solve: Callable[[], tuple[str, str]]) -> float:
    """The seconds that PyPSA takes to reach the same cost.

    Its post-processing is left out: that finds voltage angles, which our side does not report.
    """
    with patch.object(type(network.optimize), "post_processing"):
        (_, ending), seconds = timed(solve)
    slow = network.objective / len(network.snapshots) if ending == "optimal" else None
    require_same(dollars_an_hour, slow, within=1e-5)
    return seconds
