"""Solve one fire under both spread sets and both flexibilities, timing each model on its own."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from wildfire.core.control import Control, Progress, Status
from wildfire.core.errors import InputError
from wildfire.core.values import Subset, subsets
from wildfire.grid.recourse import shed_table
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.paper import engines, regimes, variants
from wildfire.paper.answer import PaperAnswer, Regime, RegimeName
from wildfire.paper.fire.problem import FireProblem, OutageTime, WorstSequence
from wildfire.paper.scenario import Scenario, prepare
from wildfire.paper.variants import VARIANTS, Variant
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch

T = TypeVar("T")

SCREENED: Variant = ("ball", "low")  # the setting in which the paper screens contingencies


@dataclass(frozen=True)
class Timed(Generic[T]):
    answer: T
    seconds: float


@dataclass(frozen=True, eq=False)
class Trial:
    """One fire, set and flexibility."""

    problem: FireProblem
    min_time: dict[Subset, Timed[OutageTime]]
    worst: Timed[WorstSequence]

    @property
    def times(self) -> dict[Subset, OutageTime]:
        return {subset: timed.answer for subset, timed in self.min_time.items()}

    @property
    def together(self) -> OutageTime:
        return self.times[tuple(self.problem.elements)]

    @property
    def simultaneous_mwh(self) -> float:
        return self.problem.simultaneous(self.together.achieved)

    @property
    def status(self) -> Status:
        parts = [time.status for time in self.times.values()]
        return Status.overall([*parts, self.worst.answer.status])


@dataclass(frozen=True, eq=False)
class Experiment:
    """`result` is the screened setting's, and names the lines that every trial shares."""

    scenario: Scenario
    result: Findings
    trials: dict[Variant, Trial]
    screening: dict[RegimeName, Timed[Regime]]

    @property
    def name(self) -> str:
        return self.result.study.name

    @property
    def status(self) -> Status:
        parts = [timed.answer.status for timed in self.screening.values()]
        return Status.overall([*parts, *(trial.status for trial in self.trials.values())])


def screened(study: Study) -> Study:
    return _in(study, SCREENED)


def experiment(result: Findings, control: Control, limit_s: float | None) -> Experiment:
    """`result` holds the worst sequence of the `screened` study.

    `limit_s` holds for each model. No model learns from another, as in the paper.
    """
    paper = result[PaperAnswer]
    study = result.study
    if not paper.lines:
        raise InputError(f"{study.name}: no line is near the fire, so there is nothing to study.")
    trials = {}
    for variant in VARIANTS:
        scenario = prepare(_in(study, variant), paper.lines)
        problem = replace(scenario.threatening(paper.lines), weights=paper.problem.weights)
        stage = f"{study.name}: {variants.label(variant).lower()}"
        trials[variant] = _trial(problem, control, limit_s, stage)
    screening = dict(_screening(result, trials[SCREENED], control, limit_s))
    return Experiment(prepare(study, paper.lines), result, trials, screening)


def _in(study: Study, variant: Variant) -> Study:
    return study.changed(spread={"set": variant[0]}, flexibility=variant[1])


def _timed(solve: Callable[[Control], T], control: Control, limit_s: float | None) -> Timed[T]:
    began = time.perf_counter()
    return Timed(solve(control.quiet().within(limit_s)), time.perf_counter() - began)


def _trial(problem: FireProblem, control: Control, limit_s: float | None, stage: str) -> Trial:
    def soonest(subset: Subset, control: Control) -> OutageTime:
        return engines.adversary(problem.restricted_to(subset), control).min_times([subset])[subset]

    def worst(control: Control) -> WorstSequence:
        return engines.adversary(problem, control).worst_sequence()

    every, min_time = subsets(tuple(problem.elements)), {}
    for done, subset in enumerate(every):
        control.report(Progress(stage, done, len(every) + 1))
        min_time[subset] = _timed(partial(soonest, subset), control, limit_s)
    return Trial(problem, min_time, _timed(worst, control, limit_s))


def _screening(
    result: Findings, trial: Trial, control: Control, limit_s: float | None
) -> Iterator[tuple[RegimeName, Timed[Regime]]]:
    study, lines = result.study, result[PaperAnswer].lines
    inputs = Inputs(study)
    grid, conditions = inputs.grid, inputs.conditions
    base = base_dispatch(inputs).dispatch
    chosen = regimes.contingencies(trial.times, study.hours)
    for name, contingencies in chosen.items():
        control.report(Progress(f"{study.name}: dispatch secured against {name}"))
        solve = partial(engines.secured_dispatch, grid, conditions, lines, contingencies)
        timed = _timed(solve, control, limit_s)
        outages = shed_table(grid, conditions, timed.answer.dispatch, subsets(lines))
        regime = regimes.summed_up(grid, conditions, timed.answer, base, outages, chosen, name)
        yield name, Timed(regime, timed.seconds)
