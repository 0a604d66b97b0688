"""From a study to its result: the only place where the fire and the grid meet.

Each stage is cached under its own inputs, so a new wind does not redo the base dispatch. A stage
that a time limit cut short is not cached.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from wildfire.analyses.dispatch import securing
from wildfire.analyses.hardening import planning as hardening
from wildfire.analyses.threat import stages as whole_grid
from wildfire.analyses.treatment import bare_ground as treating
from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control, Progress, Status
from wildfire.core.errors import InputError
from wildfire.core.values import Subset, subsets
from wildfire.grid.recourse import shed_table
from wildfire.grid.solution import Contingency, Secured, ShedTable
from wildfire.model.advice import Budget
from wildfire.model.results import Hardening, Regime, RegimeName, Result, SpreadResult, Untreated
from wildfire.model.study import Study
from wildfire.paper import engines, regimes
from wildfire.paper.fire import treatment
from wildfire.paper.fire.guide import rounding_warning
from wildfire.paper.fire.problem import (
    FireProblem,
    OutageTime,
    RothermelFires,
    WorstSequence,
    all_proved,
)
from wildfire.paper.fire.rothermel import rothermel_fires
from wildfire.paper.line_choice import candidate_shed, choose_lines
from wildfire.paper.scenario import Scenario, prepare
from wildfire.study import inputs
from wildfire.study.operation import base_dispatch, operation_key

__all__ = [
    "analyse", "answers", "base_dispatch", "candidate_shed", "choose_lines", "for_briefing",
    "protect", "secure", "stages", "weighted_problem", "with_hardening",
]  # fmt: skip

BRIEFING_BUDGET = Budget(3)

R = TypeVar("R", bound=SpreadResult)


def analyse(study: Study, control: Control = UNLIMITED) -> Result:
    """The whole analysis of a study."""
    *_, result = stages(study, control)
    return result


def stages(study: Study, control: Control = UNLIMITED) -> Iterator[Result]:
    """The `answers` that hold the paper's model."""
    return (answer for answer in answers(study, control) if isinstance(answer, Result))


def answers(study: Study, control: Control = UNLIMITED) -> Iterator[SpreadResult]:
    """Each adds to the last: the whole grid's figures, the chosen lines' worst fire, their
    protection, Rothermel fires, the whole grid's secured dispatch, and the chosen lines'.
    """
    # However long the grid takes to prepare, some of the time limit is kept for finding a fire.
    reserve_s = 0.25 * control.remaining_s
    for spread in whole_grid.stages(study, control.share(0.3)):
        yield spread
    lines, rule = choose_lines(study, control.share(0.3), spread.whole)
    control.report(Progress("Fitting fuel regions"))
    scenario = prepare(study, lines)
    problem, outages = weighted_problem(scenario, lines, control)
    search = engines.adversary(problem, control)
    min_time, worst = _worst_fire(search, control.share(0.6).at_least(reserve_s))
    notes = tuple(dict.fromkeys([*spread.notes, *_notes(scenario, problem)]))
    result = Result(
        **vars(replace(spread, notes=notes)),
        line_rule=rule,
        problem=problem,
        outages=outages,
        min_time=min_time,
        worst=worst,
    )
    yield result

    result = replace(
        result.advised(untreated=treating.untreated(result, control.share(0.3))),
        untreated=_untreated(scenario, problem, control.share(0.3)),
        hardening=_hardening(search, control.share(0.3)),
    )
    yield result
    result = replace(result, rothermel=_rothermel(result, control.share(0.4)))
    yield result
    result = result.advised(secured=securing.secured(study, result.whole, control.share(0.6)))
    yield result
    yield replace(result, dispatch=secure(result, control))


def protect(study: Study, budget: Budget, control: Control = UNLIMITED) -> Result:
    """The worst fire, what the fuel treatments gain, and the lines to harden; no dispatch."""
    results = stages(study, control.share(0.6))
    next(results)
    return with_hardening(next(results), budget, control)


def with_hardening(result: R, budget: Budget, control: Control = UNLIMITED) -> R:
    """The result with its plans to harden lines. One with no whole grid is left as it is."""
    if result.whole_grid is None:
        return result
    *_, plans = hardening.plans(result.study, result.whole_grid, budget, control)
    return result.advised(plans=plans)


def for_briefing(result: R, control: Control = UNLIMITED) -> R:
    """With a plan to harden lines, if it has none and its files are still there to make one."""
    if result.whole_grid is None or result.whole_grid.plans or result.whole_grid.searching:
        return result
    try:
        return with_hardening(result, BRIEFING_BUDGET, control)
    except InputError:
        return result


def weighted_problem(
    scenario: Scenario, lines: Subset, control: Control = UNLIMITED
) -> tuple[FireProblem, ShedTable]:
    """The fire problem whose weights are the MW shed under the base dispatch."""
    outages = _outages(scenario.study, lines, base_dispatch(scenario.study, control), control)
    weights = {
        subset: np.array([recourse.shed_mw for recourse in hours])
        for subset, hours in outages.items()
    }
    return replace(scenario.threatening(lines), weights=weights), outages


def secure(result: Result, control: Control = UNLIMITED) -> dict[RegimeName, Regime]:
    """Dispatch secured against no contingency, those that a fire can cause, and all."""
    study, lines = result.study, result.lines
    grid, conditions = inputs.grid(study), inputs.conditions(study)
    base = base_dispatch(study, control)
    chosen = regimes.contingencies(result.min_time, study.hours)

    # A search passes over every outage to start, to try its last dispatch, and for its table.
    pass_s = _pass_seconds(study, base, lines) if 0 < control.remaining_s < math.inf else 0.0

    def solve(contingencies: list[Contingency], start: Secured, control: Control) -> Secured:
        def search() -> Secured:
            if control.remaining_s <= 3 * pass_s:
                return regimes.unsecured(base, result.outages, contingencies)
            timely = control.within(control.remaining_s - pass_s)
            return engines.secured_dispatch(grid, conditions, lines, contingencies, timely, start)

        if not contingencies:
            return base
        key = [operation_key(study), lines, contingencies, control.engine, control.solver]
        return cached("secured", key, search, keep=lambda found: found.status is Status.OPTIMAL)

    # `all` does not depend on the fire, so it is cached across what-ifs and starts `threshold`.
    against_all = solve(chosen["all"], base, control.share(0.6))
    answers: dict[RegimeName, Secured] = {
        "none": base,
        "threshold": solve(chosen["threshold"], against_all, control),
        "all": against_all,
    }
    summaries = {}
    for name, secured in answers.items():
        outages = _outages(study, lines, secured, control)
        summaries[name] = regimes.summed_up(
            grid, conditions, secured, base.dispatch, outages, chosen, name
        )
    return summaries


def _pass_seconds(study: Study, base: Secured, lines: Subset) -> float:
    """About how long one shed table takes, from a sample of its subsets."""
    every, began = subsets(lines), time.monotonic()
    sample = every[:: max(1, len(every) // 8)]
    shed_table(inputs.grid(study), inputs.conditions(study), base.dispatch, sample)
    return (time.monotonic() - began) * len(every) / max(1, len(sample))


def _outages(study: Study, lines: Subset, secured: Secured, control: Control) -> ShedTable:
    grid, conditions, dispatch = inputs.grid(study), inputs.conditions(study), secured.dispatch
    return cached(
        "outages",
        [operation_key(study), lines, dispatch],
        lambda: shed_table(grid, conditions, dispatch, subsets(lines), control),
    )


def _worst_fire(
    search: engines.Adversary, control: Control
) -> tuple[dict[Subset, OutageTime], WorstSequence]:
    def solve() -> tuple[dict[Subset, OutageTime], WorstSequence]:
        search.control = control.share(0.6)
        min_time = search.min_times()
        search.control = control
        return min_time, search.worst_sequence()

    return cached(
        "fire",
        [search.problem, control.engine, control.solver],
        solve,
        keep=lambda answer: all_proved([*answer[0].values(), answer[1]]),
    )


def _rothermel(result: Result, control: Control) -> RothermelFires:
    return cached(
        "rothermel",
        [result.problem, result.min_time, result.worst],
        lambda: rothermel_fires(result.problem, result.min_time, result.worst, control),
        keep=lambda fires: not fires.cut_short,
    )


def _hardening(search: engines.Adversary, control: Control) -> tuple[Hardening, ...]:
    """Always on the fast engine: the printed program would take minutes for each subset."""
    if control.engine != "fast":
        control = replace(control, engine="fast", solver=None)
        search = engines.adversary(search.problem, control)
    options = subsets(tuple(search.problem.elements))

    def solve() -> Iterator[Hardening]:
        for done, hardened in enumerate(options):
            control.report(Progress("Ranking lines to harden", done, len(options)))
            search.control = control.quiet()
            yield Hardening(hardened, search.worst_sequence(hardened))

    return cached(
        "hardening",
        search.problem,
        lambda: tuple(solve()),
        keep=lambda found: all_proved(option.worst for option in found),
    )


def _untreated(scenario: Scenario, problem: FireProblem, control: Control) -> Untreated | None:
    outlines = [scenario.plane.to_miles(area.outline) for area in scenario.study.treatments]
    if not outlines:
        return None
    control.report(Progress("Solving again without the fuel treatments"))
    bare = replace(problem, regions=scenario.untreated)
    min_time, worst = _worst_fire(engines.adversary(bare, control), control.quiet())
    return Untreated(
        min_time,
        worst,
        width_miles=tuple(map(treatment.width_miles, outlines)),
        run_miles=tuple(treatment.run_miles(bare, outline) for outline in outlines),
    )


def _notes(scenario: Scenario, problem: FireProblem) -> Iterator[str]:
    study, grid = scenario.study, scenario.grid
    if study.already_burning:
        yield "The paper's model is left out: it has one ignition, so it bounds no perimeter."
        return
    yield from scenario.notes
    if warning := rounding_warning(problem):
        yield warning
    for line in study.lines.ids or ():
        if line in study.lines.hardened:
            yield f"{grid.line_name(line)} is picked but hardened, so no fire takes it out."
    for line, element in problem.elements.items():
        if not shapely.box(*scenario.box).covers(scenario.route(line)):
            yield (
                f"{grid.line_name(line)} runs beyond the study area; in the paper's model only the "
                "part inside it is at risk."
            )
        if len(element) > 2:
            yield (
                f"{grid.line_name(line)} bends, so the paper's model takes it out once fire enters "
                "the convex hull of its route: no later than the true time, and perhaps sooner."
            )
