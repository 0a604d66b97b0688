"""The dispatch against the extensive LP, and how it grows with the work."""

from collections.abc import Iterator
from copy import copy

from benchmarks.data import shared
from benchmarks.grid_cases import bundled_day, lines_near, tiled
from benchmarks.isolated import isolated
from benchmarks.table import Ratio, Timing, median_run, require_same, timed
from wildfire.core.control import UNLIMITED, Control, Status
from wildfire.core.values import Subset, subsets
from wildfire.grid.choice import joint_choice, single_line_shed
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import Conditions, Grid, as_given
from wildfire.grid.recourse import shed_table
from wildfire.grid.secured import secured_dispatch
from wildfire.io.grids.matpower import read_matpower

# Of the lines near the Eaton fire, the three that shed most alone.
_EATON_LINES = ("4823", "4819", "7486")
_CAP = 1.2  # the slow side is stopped at this many times what the target needs
_PGLIB_TARGETS = {"case300_ieee": 2.5, "case1354_pegase": 20}
_FINISH_S = 90.0
_LIMIT_S = 120.0
# Lines, hours and copies of the bundled grid.
_SIZES = ((5, 24, 1), (6, 24, 1), (7, 24, 1), (8, 24, 1), (5, 48, 1), (5, 72, 1), (5, 24, 10))
_FIRE = "park"  # the hardest of the three: its outages overload lines as well as cutting off load


def ratios() -> Iterator[Ratio]:
    """With the three busiest lines at risk. A slow side that cannot finish leaves a floor."""
    for case, target in _PGLIB_TARGETS.items():
        grid = read_matpower(shared() / "data" / "matpower" / f"pglib_opf_{case}.m")
        conditions = as_given(grid)
        flow_mw = base_dispatch(grid, conditions).dispatch.flow_mw[0]
        lines = tuple(grid.branches.id[line] for line in (-abs(flow_mw)).argsort(stable=True)[:3])
        yield _against_the_extensive_program(case, grid, conditions, lines, target, _FINISH_S)


def floors() -> Iterator[Ratio]:
    grid = read_matpower(shared() / "data" / "cats" / "CaliforniaTestSystem.m")
    name = "the California Test System"
    yield _against_the_extensive_program(name, grid, as_given(grid), _EATON_LINES, 300, None)


def _against_the_extensive_program(
    name: str,
    grid: Grid,
    conditions: Conditions,
    lines: Subset,
    target: float,
    limit_s: float | None,
) -> Ratio:
    """The slow side is one solve, although quadratic costs take the reference engine several."""
    from wildfire.paper.reference.dispatch import ExtensiveProgram
    from wildfire.paper.reference.solvers import solve

    case = conditions, lines, [(subset, 0) for subset in subsets(lines)]
    # A copy of the grid has not been factored.
    fast, fast_s = median_run(lambda: timed(lambda: secured_dispatch(copy(grid), *case)))
    control = Control(solver="highs").within(limit_s or _CAP * target * fast_s)
    slow, slow_s = timed(lambda: solve(ExtensiveProgram(grid, *case).problem(), control))
    capped = slow.status is not Status.OPTIMAL
    if not capped:
        require_same(fast.objective, slow.value, within=2e-4)
    work = f"One hour of {name}, {len(case[2])} contingencies, against the extensive LP"
    return Ratio(work, fast_s, slow_s, capped, target)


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
