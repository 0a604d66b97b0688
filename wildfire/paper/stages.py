"""The paper's model for a study's chosen lines, in stages.

Each stage is cached under its own inputs, so a new wind does not redo the base dispatch. A stage
that a time limit cut short is not cached.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, get_args

import numpy as np
import shapely

from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Subset, subsets
from wildfire.grid.solution import ShedTable
from wildfire.model.findings import Findings
from wildfire.paper import engines
from wildfire.paper.answer import ChosenBy, Hardening, PaperAnswer, UntreatedOutages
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
from wildfire.paper.scenario import Scenario, scenario_of
from wildfire.paper.secured import outage_table, secure
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch

Stage = Literal["sequence", "ranking", "rothermel", "regimes"]
STAGES: tuple[Stage, ...] = get_args(Stage)


def stages(
    inputs: Inputs, result: Findings, lines: Subset, rule: ChosenBy, control: Control = UNLIMITED
) -> Iterator[Findings]:
    """The result after each of `STAGES`."""
    # However long the grid takes to prepare, some of the time is kept for finding a fire.
    reserve_s = 0.6 * control.remaining_s
    control.report(Progress("Fitting fuel regions"))
    scenario = scenario_of(inputs, lines)
    problem, outages = weighted_problem(scenario, lines, control)
    search = engines.adversary(problem, control)
    min_time, worst = _worst_fire(search, control.share(0.6).at_least(reserve_s))
    paper = PaperAnswer(rule, problem, outages, min_time, worst)
    result = result.with_answer(paper, _notes(scenario, problem))
    yield result
    paper = replace(
        paper,
        untreated=_untreated(scenario, problem, control.share(0.3)),
        hardening=_hardening(search, control.share(0.3)),
    )
    yield result.with_answer(paper)
    paper = replace(paper, rothermel=_rothermel(paper, control.share(0.4)))
    yield result.with_answer(paper)
    yield result.with_answer(replace(paper, dispatch=secure(inputs, paper, control)))


def weighted_problem(
    scenario: Scenario, lines: Subset, control: Control = UNLIMITED
) -> tuple[FireProblem, ShedTable]:
    """The fire problem whose weights are the MW shed under the base dispatch."""
    inputs = scenario.inputs
    outages = outage_table(inputs, lines, base_dispatch(inputs, control), control)
    weights = {
        subset: np.array([recourse.shed_mw for recourse in hours])
        for subset, hours in outages.items()
    }
    return replace(scenario.threatening(lines), weights=weights), outages


def _worst_fire(
    search: engines.FireEngine, control: Control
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


def _rothermel(paper: PaperAnswer, control: Control) -> RothermelFires:
    return cached(
        "rothermel",
        [paper.problem, paper.min_time, paper.worst],
        lambda: rothermel_fires(paper.problem, paper.min_time, paper.worst, control),
        keep=lambda fires: not fires.cut_short,
    )


def _hardening(search: engines.FireEngine, control: Control) -> tuple[Hardening, ...]:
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


def _untreated(
    scenario: Scenario, problem: FireProblem, control: Control
) -> UntreatedOutages | None:
    outlines = [scenario.plane.to_miles(area.outline) for area in scenario.study.treatments]
    if not outlines:
        return None
    control.report(Progress("Solving again without the fuel treatments"))
    bare = replace(problem, regions=scenario.untreated)
    min_time, worst = _worst_fire(engines.adversary(bare, control), control.quiet())
    return UntreatedOutages(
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
