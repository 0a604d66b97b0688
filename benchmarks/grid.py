"""The dispatch against the extensive LP and PyPSA, and how it grows with the work."""

import logging
import math
import os
from collections.abc import Iterator
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.grid_cases import bundled_day, lines_near, pypsa_network, tiled
from benchmarks.isolated import isolated
from benchmarks.table import Ratio, Timing, timed
from wildfire.core.control import UNLIMITED, Control, Status
from wildfire.core.values import subsets
from wildfire.grid.choice import joint_choice, single_line_shed
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.grid.recourse import shed_table
from wildfire.grid.secured import secured_dispatch
from wildfire.io.grids.matpower import read_matpower

# Of the lines near the Eaton fire, the three that shed most alone.
_EATON_LINES = ("4823", "4819", "7486")
_CAP = 1.2  # the slow side is stopped at this many times what the target needs
_LIMIT_S = 120.0
# Lines, hours and copies of the bundled grid.
_SIZES = ((5, 24, 1), (6, 24, 1), (7, 24, 1), (8, 24, 1), (5, 48, 1), (5, 72, 1), (5, 24, 10))
_FIRE = "park"  # the hardest of the three: its outages overload lines as well as cutting off load


def ratios() -> Iterator[Ratio]:
    yield _against_the_extensive_program(target=300)
    yield _against_pypsa(target=10)


def _against_the_extensive_program(target: float) -> Ratio:
    """The slow side is one solve, although quadratic costs take the reference engine several."""
    from wildfire.reference.dispatch import ExtensiveProgram
    from wildfire.reference.solvers import solve

    shared = Path(os.environ.get("WILDFIRE_SHARED", "../shared"))
    grid = read_matpower(shared / "data" / "cats" / "CaliforniaTestSystem.m")
    case = grid, as_given(grid), _EATON_LINES, [(subset, 0) for subset in subsets(_EATON_LINES)]
    fast, fast_s = timed(lambda: secured_dispatch(*case))
    control = Control(solver="highs").within(_CAP * target * fast_s)
    slow, slow_s = timed(lambda: solve(ExtensiveProgram(*case).problem(), control))
    capped = slow.status is not Status.OPTIMAL
    if not capped:
        _require_same(fast.objective, slow.value, within=2e-4)
    work = "One hour of the California Test System, 7 contingencies, against the extensive LP"
    return Ratio(work, fast_s, slow_s, capped, target)


def _against_pypsa(target: float) -> Ratio:
    """Both sides build their model and solve it, and must end at the same cost."""
    grid, conditions = bundled_day(_FIRE, 24)
    # A copy of the grid has not been factored.
    fast, fast_s = timed(partial(base_dispatch, copy(grid), conditions))
    dollars, slow_s = timed(partial(_pypsa_cost, pypsa_network(grid, conditions)))
    _require_same(fast.objective, dollars and dollars / conditions.hours, within=1e-5)
    work = "24-hour base dispatch of the bundled grid, against PyPSA"
    return Ratio(work, fast_s, slow_s, False, target)


def _pypsa_cost(network: Any) -> float | None:
    for library in ("pypsa", "linopy"):
        logging.getLogger(library).setLevel(logging.ERROR)
    _, ending = network.optimize(
        solver_name="highs",
        io_api="direct",
        include_objective_constant=False,
        solver_options={"output_flag": False},
    )
    return network.objective if ending == "optimal" else None


def _require_same(fast: float, slow: float | None, within: float) -> None:
    if slow is None or not math.isclose(fast, slow, rel_tol=within):
        raise AssertionError(f"The two sides disagree: {fast} against {slow} dollars an hour.")


def growth() -> Iterator[Timing]:
    for lines, hours, copies in _SIZES:
        (buses, seconds, outcome), peak_mb = isolated(_whole_grid_side, lines, hours, copies)
        yield Timing(f"{lines} lines, {hours} hours, {buses:,} buses", seconds, peak_mb, outcome)


def _whole_grid_side(count: int, hours: int, copies: int) -> tuple[int, float, str]:
    """Base dispatch, both choices of lines, the shed table, and security against everything."""
    grid, conditions = bundled_day(_FIRE, hours)
    candidates = lines_near(grid, _FIRE)
    grid, conditions = tiled(grid, conditions, copies)
    base, base_s = timed(lambda: base_dispatch(grid, conditions))
    case = grid, conditions, base.dispatch
    _, single_s = timed(lambda: single_line_shed(*case, candidates))
    lines, joint_s = timed(lambda: joint_choice(*case, candidates, count))
    table, table_s = timed(lambda: shed_table(*case, subsets(lines)))
    everything = [(subset, hour) for subset in table for hour in range(hours)]
    control = UNLIMITED.within(_LIMIT_S)
    secured, secured_s = timed(
        lambda: secured_dispatch(grid, conditions, lines, everything, control, base)
    )
    steps = {
        "base": base_s,
        "choice": single_s + joint_s,
        "shed table": table_s,
        f"{len(everything):,} contingencies": secured_s,
    }
    parts = ", ".join(f"{step} {seconds:.2f} s" for step, seconds in steps.items())
    outcome = f"{secured.status}, gap {secured.gap:.0e}; {parts}"
    return len(grid.buses.number), sum(steps.values()), outcome
