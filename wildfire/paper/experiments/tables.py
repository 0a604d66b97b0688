"""The paper's four tables of results."""

from collections.abc import Iterator, Sequence
from statistics import mean
from typing import get_args

from wildfire.core.chaparral import SpreadSet
from wildfire.model.study import Flexibility
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.experiments.trials import Experiment
from wildfire.paper.fire.problem import FireProblem
from wildfire.paper.reference.adversary import Objective, model_size
from wildfire.report.table import Cell, Table

_SIZE = ("Binary variables", "All variables", "Conic constraints", "All constraints")


def tables(experiments: Sequence[Experiment]) -> dict[str, Table]:
    """By file name."""
    times = (
        f"{flexibility.title()}: {figure} (ms)"
        for flexibility in get_args(Flexibility)
        for figure in ("least", "mean", "most")
    )
    screening = ("Fire", "Contingencies", "Count", "Time (s)", "Base cost ($/h)")
    sheds = ("Cut beforehand (MWh)", "Shed, threshold (MWh)", "Shed, all (MWh)")
    sequence = ("Fire", "Set", "Flexibility", "Time (s)", "Simultaneous (MWh)", "Worst (MWh)")
    return {
        "min-time-models": Table.of(("Set", "Lines", *_SIZE, *times), _min_time(experiments)),
        "screening": Table.of(
            (*screening, *sheds, "Status"),
            _screening(experiments),
        ),
        "sequence-models": Table.of(("Fire", "Set", *_SIZE), _sequence_models(experiments)),
        "sequences": Table.of((*sequence, "Bound (MWh)", "Status"), _sequences(experiments)),
        "time-to-outage": Table.of(
            ("Fire", "Set", "Flexibility", "Lines", "No sooner than", "Achieved by", "Time (ms)"),
            _times(experiments),
        ),
    }


def _size(problem: FireProblem, objective: Objective) -> tuple[int, ...]:
    size = model_size(problem, objective)
    return size.binary, size.variables, size.conic, size.constraints


def _min_time(experiments: Sequence[Experiment]) -> Iterator[Sequence[Cell]]:
    """Sizes are the first fire's; times are over every fire and every subset of that size."""
    first = experiments[0]
    for spread_set in get_args(SpreadSet):
        for count in range(1, len(first.result[PaperAnswer].lines) + 1):
            problem = first.trials[spread_set, "low"].problem
            size = _size(problem.restricted_to(first.result[PaperAnswer].lines[:count]), "min-time")
            row: list[Cell] = [spread_set, count, *size]
            for flexibility in get_args(Flexibility):
                times_ms = [
                    1000 * timed.seconds
                    for each in experiments
                    for subset, timed in each.trials[spread_set, flexibility].min_time.items()
                    if len(subset) == count
                ]
                row += [min(times_ms), mean(times_ms), max(times_ms)]
            yield row


def _screening(experiments: Sequence[Experiment]) -> Iterator[Sequence[Cell]]:
    for each in experiments:
        for name, timed in reversed(each.screening.items()):
            regime = timed.answer
            yield (
                *(each.name, name, regime.contingencies, timed.seconds, regime.base_cost),
                float(regime.base_shed_mw.sum()),
                *(regime.shed_threshold_mwh, regime.shed_all_mwh, regime.status.value),
            )


def _sequence_models(experiments: Sequence[Experiment]) -> Iterator[Sequence[Cell]]:
    for each in experiments:
        for spread_set in get_args(SpreadSet):
            problem = each.trials[spread_set, "low"].problem
            yield each.name, spread_set, *_size(problem, "max-shed")


def _sequences(experiments: Sequence[Experiment]) -> Iterator[Sequence[Cell]]:
    for each in experiments:
        for (spread_set, flexibility), trial in each.trials.items():
            worst = trial.worst.answer
            yield (
                *(each.name, spread_set, flexibility, trial.worst.seconds),
                *(trial.simultaneous_mwh, worst.value, worst.bound, worst.status.value),
            )


def _times(experiments: Sequence[Experiment]) -> Iterator[Sequence[Cell]]:
    for each in experiments:
        for (spread_set, flexibility), trial in each.trials.items():
            for subset, timed in trial.min_time.items():
                yield (
                    *(each.name, spread_set, flexibility, "+".join(subset)),
                    *(timed.answer.earliest, timed.answer.achieved, 1000 * timed.seconds),
                )
