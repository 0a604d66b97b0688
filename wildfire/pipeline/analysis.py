"""From a study to its result: the only place where the fire and the grid meet.

Each stage is cached under its own inputs, so a new wind does not redo the base dispatch. A stage
that a time limit cut short is not cached.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
import shapely

from wildfire.core.cache import cached, fingerprint
from wildfire.core.control import UNLIMITED, Control, Progress, Status
from wildfire.core.values import Floats, Subset, subsets
from wildfire.fire import treatment
from wildfire.fire.guide import rounding_warning
from wildfire.fire.problem import FireProblem, OutageTime, RothermelFires, WorstSequence, all_proved
from wildfire.fire.reach import earliest_arrivals
from wildfire.fire.rothermel import rothermel_fires
from wildfire.grid import choice
from wildfire.grid import dispatch as unsecured
from wildfire.grid.recourse import shed_table
from wildfire.grid.solution import Contingency, Secured, ShedTable
from wildfire.model.results import Hardening, Regime, RegimeName, Result, Untreated
from wildfire.model.study import Study
from wildfire.pipeline import engines, inputs, regimes
from wildfire.pipeline.scenario import Scenario, prepare

Rule = Literal["picked", "single", "joint"]

_NO_SHED_MWH = 1e-3


def analyse(study: Study, control: Control = UNLIMITED) -> Result:
    """The whole analysis of a study."""
    *_, result = stages(study, control)
    return result


def stages(study: Study, control: Control = UNLIMITED) -> Iterator[Result]:
    """The worst fire; then with protection, with Rothermel fires, and with secured dispatch."""
    # However long the grid takes to prepare, some of the time limit is kept for finding a fire.
    reserve_s = 0.25 * control.remaining_s
    control.report(Progress("Reading the study and fitting fuel regions"))
    scenario = prepare(study)
    lines, rule = choose_lines(study, control)
    problem, outages = weighted_problem(scenario, lines, control)
    search = engines.adversary(problem, control)
    min_time, worst = _worst_fire(search, control.share(0.6).at_least(reserve_s))
    result = Result(
        study=study,
        sources=inputs.sources(study),
        notes=(*scenario.notes, *_notes(scenario, problem)),
        plane=scenario.plane,
        grid=scenario.grid,
        perimeter=_rings(scenario),
        line_rule=rule,
        problem=problem,
        outages=outages,
        min_time=min_time,
        worst=worst,
    )
    yield result

    result = replace(
        result,
        untreated=_untreated(scenario, problem, control.share(0.3)),
        hardening=_hardening(search, control.share(0.3)),
    )
    yield result
    result = replace(result, rothermel=_rothermel(result, control.share(0.4)))
    yield result
    yield replace(result, dispatch=secure(result, control))


def base_dispatch(study: Study, control: Control = UNLIMITED) -> Secured:
    """The cheapest dispatch with no contingency in mind."""

    def solve() -> Secured:
        return unsecured.base_dispatch(inputs.grid(study), inputs.conditions(study), control)

    return cached("base", _operation(study), solve)


def candidate_shed(study: Study) -> dict[str, float]:
    """The MWh lost over the study's hours when each candidate line is out alone."""
    return _single_shed(study, prepare(study).candidates)


def choose_lines(study: Study, control: Control = UNLIMITED) -> tuple[Subset, Rule]:
    """The picked lines, or the study's automatic choice, and the rule that gave them.

    `auto` is the paper's rule among the lines that the fire might reach. Where that would have to
    take a line that sheds nothing alone, its ranking says nothing, and the joint rule is used.
    """
    settings = study.lines
    if settings.ids is not None:
        return settings.ids, "picked"
    # Treatments leave the choice alone, so that their gain is measured on the same lines.
    scenario = prepare(study.changed(treatments=()))
    if not scenario.candidates:
        return (), "single"
    dispatch = base_dispatch(study, control).dispatch
    control.report(Progress("Choosing lines"))
    pool = scenario.candidates if settings.rule == "single" else _within_reach(scenario)
    if settings.rule != "joint":
        shed_mwh = _single_shed(study, scenario.candidates)
        ranked = tuple(sorted(pool, key=lambda line: -shed_mwh[line])[: settings.count])
        if settings.rule == "single" or shed_mwh[ranked[-1]] > _NO_SHED_MWH:
            return ranked, "single"
    grid, conditions = inputs.grid(study), inputs.conditions(study)
    return cached(
        "joint-choice",
        [_operation(study), pool, settings.count],
        lambda: choice.joint_choice(grid, conditions, dispatch, pool, settings.count),
    ), "joint"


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

    def solve(contingencies: list[Contingency], start: Secured, control: Control) -> Secured:
        def search() -> Secured:
            if control.expired:  # starting an engine would cost a pass over every contingency
                return regimes.unsecured(base, result.outages, contingencies)
            return engines.secured_dispatch(grid, conditions, lines, contingencies, control, start)

        if not contingencies:
            return base
        key = [_operation(study), lines, contingencies, control.engine, control.solver]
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


def _operation(study: Study) -> str:
    """All that a dispatch depends on."""
    return fingerprint([inputs.grid(study), inputs.conditions(study)])


def _single_shed(study: Study, candidates: Subset) -> dict[str, float]:
    def solve() -> dict[str, float]:
        grid, conditions = inputs.grid(study), inputs.conditions(study)
        return choice.single_line_shed(grid, conditions, base_dispatch(study).dispatch, candidates)

    return cached("single-shed", [_operation(study), candidates], solve)


def _within_reach(scenario: Scenario) -> Subset:
    """With none in reach, every candidate stays, so that the result can say just that."""
    problem = scenario.threatening(scenario.candidates)
    arrivals = cached("reach", problem, lambda: earliest_arrivals(problem))
    reached = tuple(line for line in scenario.candidates if arrivals[line] is not None)
    return reached or scenario.candidates


def _outages(study: Study, lines: Subset, secured: Secured, control: Control) -> ShedTable:
    grid, conditions, dispatch = inputs.grid(study), inputs.conditions(study), secured.dispatch
    return cached(
        "outages",
        [_operation(study), lines, dispatch],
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


def _rings(scenario: Scenario) -> tuple[Floats, ...]:
    if scenario.perimeter is None:
        return ()
    parts = shapely.get_parts(scenario.perimeter.simplify(0.01))
    rings = shapely.get_exterior_ring(parts)
    return tuple(scenario.plane.to_lonlat(shapely.get_coordinates(ring)) for ring in rings if ring)


def _notes(scenario: Scenario, problem: FireProblem) -> Iterator[str]:
    if warning := rounding_warning(problem):
        yield warning
    for line, inside in problem.elements.items():
        if not np.allclose(scenario.plane.to_miles(scenario.grid.line_ends(line)), inside):
            name = scenario.grid.line_name(line)
            yield f"{name} runs beyond the study area; only the part inside it is at risk."
