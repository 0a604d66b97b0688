"""From risks to plans, for a study's hours or for one hour of a case."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wildfire.analyses.shutoff.answer import (
    DarkBus,
    FrontierPoint,
    LineRisk,
    LitIsland,
    Opening,
    Risks,
    Shutoff,
    ShutoffPlan,
)
from wildfire.analyses.shutoff.islands import lit_islands
from wildfire.analyses.shutoff.risks import RiskByPeriod
from wildfire.core.control import Control, Progress
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Grid, as_given
from wildfire.grid.shutoff.budget import Effort
from wildfire.grid.shutoff.operating import PlannedOperation
from wildfire.grid.shutoff.planner import plan_shutoff
from wildfire.grid.shutoff.problem import Loading, ShutoffProblem, ShutoffSolution, SwitchingPlan
from wildfire.model.files import ReadOptions
from wildfire.model.shutoff_keys import ShutoffSettings
from wildfire.report.text.wording import VISIBLE_MW
from wildfire.study import supplied
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch

# The usual search's work, which is counted in processor seconds.
STUDY_SEARCH_S, CASE_SEARCH_S = 15.0, 60.0
# With no time limit, the clock still stops a study's search after so many times its work, and a
# case's within two minutes.
_STUDY_BACKSTOP, _CASE_BACKSTOP_S = 6.0, 110.0


@dataclass(frozen=True, eq=False)
class _Served:
    """Who is supplied from each bus, as far as that is known."""

    people: Floats | None = None
    sites: tuple[tuple[str, int], ...] = ()  # each site's name and bus


def work_within(time_limit_s: float, usual_s: float) -> float:
    """Half of a time limit, which leaves time for the rest of a solve and for a slower machine."""
    return time_limit_s / 2 if np.isfinite(time_limit_s) else usual_s


def plan_study(
    inputs: Inputs, risks: Risks, by_period: RiskByPeriod, control: Control, search_s: float
) -> Shutoff:
    """`search_s` is the work that the search may do."""
    study, grid, settings = inputs.study, inputs.grid, inputs.study.shutoff
    if both := [line for line in settings.held_in if line in study.lines.opened]:
        raise InputError(f"Line {both[0]} is in both `shutoff.held_in` and `lines.opened`.")
    if settings.protect_sites and study.files.sites is None:
        raise InputError("`shutoff.protect_sites` needs the critical sites in `files.sites`.")
    control.report(Progress("Dispatch before the shut-off"))
    people = supplied.headcount(grid, inputs.conditions, inputs.population)
    served = _Served(people.by_bus, _sites(inputs))
    held_out = (*settings.held_out, *study.lines.opened)
    problem = _problem(grid, Loading.of(grid, inputs.conditions), by_period, settings, held_out)
    if settings.protect_sites:
        problem.protected[[bus for _, bus in served.sites]] = True
    dispatch = base_dispatch(inputs, replace(control, deadline=np.inf)).dispatch
    operation = PlannedOperation(
        grid, inputs.conditions, dispatch, problem.lines, problem.protected
    )
    problem = replace(problem, loading=operation.loading())
    solution = plan_shutoff(
        problem,
        settings.remove,
        _with_backstop(control, _STUDY_BACKSTOP * search_s),
        operation.shed_mw,
        operation.sustained_loading(),
        Effort(STUDY_SEARCH_S, search_s),
    )
    answer = _answer(problem, solution, risks, settings.remove, served)
    return replace(
        answer,
        counted=people.counted,
        is_estimate=people.is_estimate,
        count_basis=people.basis,
        protected_sites=tuple(name for name, _ in served.sites if settings.protect_sites),
    )


def _with_backstop(control: Control, seconds: float) -> Control:
    return control if np.isfinite(control.deadline) else control.within(seconds)


def _sites(inputs: Inputs) -> tuple[tuple[str, int], ...]:
    if (sites := inputs.critical_sites) is None:
        return ()
    buses = supplied.site_buses(inputs.grid, inputs.conditions, sites).tolist()
    return tuple(
        site for site in zip(sites.names, buses, strict=True) if site[1] != supplied.NO_BUS
    )


def plan_case(
    grid: Grid, risk_file: Path, settings: ShutoffSettings, control: Control
) -> tuple[Shutoff, tuple[str, ...]]:
    """The answer, with notes on the table."""
    from wildfire.io.risk.table import read_risk

    control = _with_backstop(control, _CASE_BACKSTOP_S)
    table = read_risk(risk_file, grid, ReadOptions(), settings.risk_column)
    risk, notes = table.summed()
    by_period = RiskByPeriod(table.lines, risk[None], np.zeros(1, dtype=np.int64))
    shares = sorted(by_period.shares_by_line().items(), key=lambda item: -item[1])
    lines = tuple(LineRisk(line, branch_name(grid, line), share) for line, share in shares)
    risks = Risks("in the case", lines, by_period.shares_by_hour(), table.where, is_modelled=False)
    loading = Loading.of(grid, as_given(grid))
    problem = _problem(grid, loading, by_period, settings, settings.held_out)
    effort = Effort(CASE_SEARCH_S, work_within(control.limit_s, CASE_SEARCH_S))
    solution = plan_shutoff(problem, settings.remove, control, effort=effort)
    answer = _answer(problem, solution, risks, settings.remove, _Served())
    return replace(answer, is_case=True), notes


def branch_name(grid: Grid, line: str) -> str:
    (at,) = power_flow(grid).positions([line])
    ends = (grid.buses.name[buses[at]] for buses in (grid.branches.from_bus, grid.branches.to_bus))
    return f"{' – '.join(dict.fromkeys(ends))} #{line}"


def _problem(
    grid: Grid,
    loading: Loading,
    by_period: RiskByPeriod,
    settings: ShutoffSettings,
    held_out: Collection[str],
) -> ShutoffProblem:
    network = power_flow(grid)
    lines = network.positions(list(dict.fromkeys([*by_period.lines, *held_out])))
    return ShutoffProblem(
        grid,
        loading,
        lines,
        risk=np.pad(by_period.risk, ((0, 0), (0, len(lines) - len(by_period.lines)))),
        period=by_period.period,
        held_in=np.isin(lines, network.positions(settings.held_in)),
        held_out=np.isin(lines, network.positions(list(held_out))),
        protected=np.zeros(network.buses, dtype=bool),
    )


def _answer(
    problem: ShutoffProblem, solution: ShutoffSolution, risks: Risks, asked: float, served: _Served
) -> Shutoff:
    def described(plan: SwitchingPlan, islands: tuple[LitIsland, ...] = ()) -> ShutoffPlan:
        dark = tuple(_dark_buses(problem, plan, served))
        is_dark = {one.bus for one in dark}
        return ShutoffPlan(
            plan.risk_removed,
            plan.shed_mw.sum(axis=1).round(6),
            tuple(_openings(problem, plan)),
            dark,
            tuple(name for name, bus in served.sites if bus in is_dark),
            islands,
        )

    frontier = tuple(
        FrontierPoint(
            share,
            described(plan, lit_islands(problem, plan)),
            described(solution.riskiest_first[share]),
        )
        for share, plan in solution.plans.items()
    )
    searched = list(solution.plans).index(solution.target)
    return Shutoff(
        risks,
        asked,
        frontier,
        searched=searched,
        picked=searched,
        bound_mwh=round(solution.bound_mwh, 6),
        shed_before_mwh=round(solution.untouched.shed_mwh, 6),
        stopped_by_clock=solution.stopped_by_clock,
    )


def _openings(problem: ShutoffProblem, plan: SwitchingPlan) -> Iterator[Opening]:
    """In the order in which they open, and then the riskiest first."""
    by_hour, removed = plan.is_open[problem.period], (problem.share * plan.is_open).sum(axis=0)
    first, hours = by_hour.argmax(axis=0), by_hour.sum(axis=0)
    for at in np.lexsort((-removed, first)):
        if hours[at]:
            line, held = problem.grid.branches.id[problem.lines[at]], bool(problem.held_out[at])
            yield Opening(
                line, int(first[at]), int(first[at] + hours[at]), float(removed[at]), held
            )


def _dark_buses(problem: ShutoffProblem, plan: SwitchingPlan, served: _Served) -> Iterator[DarkBus]:
    """Those that lose the most come first."""
    is_dark = plan.shed_mw >= np.minimum(VISIBLE_MW, problem.loading.demand_mw / 2).clip(min=1e-4)
    (buses,) = np.nonzero(is_dark.any(axis=0))
    for bus in buses[np.argsort(-plan.shed_mw[:, buses].sum(axis=0), kind="stable")].tolist():
        (hours,) = np.nonzero(is_dark[:, bus])
        shed_mw = plan.shed_mw[hours, bus]
        worst_share = (shed_mw / problem.loading.demand_mw[hours, bus]).max()
        yield DarkBus(
            bus,
            problem.grid.buses.name[bus],
            int(hours[0]),
            int(hours[-1]) + 1,
            float(shed_mw.max()),
            float(shed_mw.sum()),
            None if served.people is None else float(worst_share * served.people[bus]),
        )
