"""The parts of the grid that a plan leaves running apart from the rest, on their own plants."""

from collections import defaultdict

import numpy as np

from wildfire.analyses.shutoff.answer import LitIsland
from wildfire.core.values import Ints
from wildfire.grid.flows import components, power_flow
from wildfire.grid.selection import largest_in_each_group
from wildfire.grid.shutoff.problem import ShutoffProblem, SwitchingPlan
from wildfire.report.text.wording import VISIBLE_MW, amount


def lit_islands(problem: ShutoffProblem, plan: SwitchingPlan) -> tuple[LitIsland, ...]:
    """Each as it is when it first forms. Those that serve the most load come first."""
    grid, served_mw = problem.grid, problem.loading.demand_mw - plan.shed_mw
    branches, whole = grid.branches, power_flow(grid).island
    seen = np.zeros(len(whole), dtype=bool)
    found = []
    for hour, is_open in enumerate(plan.is_open[problem.period]):
        if not is_open.any():
            continue
        ends = (
            np.delete(end, problem.lines[is_open]) for end in (branches.from_bus, branches.to_bus)
        )
        island = components(len(whole), *ends)
        first_bus = np.unique(island, return_index=True)[1]
        is_new = np.bincount(island, served_mw[hour] * ~seen) >= VISIBLE_MW
        supply_mw = np.bincount(island, problem.loading.supply_mw[hour])
        is_new[largest_in_each_group(whole[first_bus], supply_mw, 1)] = False  # the main grid
        for number in np.flatnonzero(is_new):
            (buses,) = np.nonzero(island == number)
            seen[buses] = True
            loaded = buses[np.argsort(-served_mw[hour, buses], kind="stable")]
            loaded = loaded[served_mw[hour, loaded] > 0]
            places = tuple(dict.fromkeys(grid.buses.name[bus] for bus in loaded))
            load_mw = float(served_mw[hour, buses].sum())
            found.append(LitIsland(places, _sources(problem, hour, buses), hour, load_mw))
    return tuple(sorted(found, key=lambda one: -one.served_mw))


def _sources(problem: ShutoffProblem, hour: int, buses: Ints) -> tuple[str, ...]:
    """Largest first, as `25 MW at Angels Camp`."""
    supply_mw: dict[str, float] = defaultdict(float)
    for bus in buses:
        supply_mw[problem.grid.buses.name[bus]] += problem.loading.supply_mw[hour, bus]
    largest_first = sorted(supply_mw.items(), key=lambda entry: -entry[1])
    return tuple(f"{amount(mw, 'MW')} at {name}" for name, mw in largest_first if mw >= VISIBLE_MW)
