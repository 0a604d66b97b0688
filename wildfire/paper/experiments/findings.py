"""Each of the paper's findings as a test, counted over the cases that were proved."""

from collections.abc import Callable, Iterator, Sequence
from typing import get_args

import numpy as np
import shapely

from wildfire.core.chaparral import SpreadSet
from wildfire.core.control import Status
from wildfire.core.values import Floats
from wildfire.model.study import Flexibility
from wildfire.paper.answer import Regime, RegimeName
from wildfire.paper.experiments.trials import Experiment, Trial
from wildfire.report.table import Table

Cases = Callable[[Experiment], Iterator[bool]]

_TIE_MWH = 0.5


def findings(experiments: Sequence[Experiment]) -> Table:
    """A fire with any model that a time limit cut short is left out of the count."""
    proved = [each for each in experiments if each.status is Status.OPTIMAL]
    rows = []
    for claim, unit, cases in _FINDINGS:
        outcomes = [bool(outcome) for each in proved for outcome in cases(each)]
        rows.append((claim, f"{sum(outcomes)} of {len(outcomes)} {unit}"))
    return Table.of(("The paper finds that", "Here it holds for"), rows)


def _hours(trial: Trial) -> Floats:
    """By subset, with "never" as one period past the last."""
    never = trial.problem.periods
    return np.array([never if t.earliest is None else t.earliest for t in trial.times.values()])


def _regime(each: Experiment, name: RegimeName) -> Regime:
    return each.screening[name].answer


def _high_is_sooner(each: Experiment) -> Iterator[bool]:
    for kind in get_args(SpreadSet):
        yield _hours(each.trials[kind, "high"]).mean() < _hours(each.trials[kind, "low"]).mean()


def _ball_is_later(each: Experiment) -> Iterator[bool]:
    for flexibility in get_args(Flexibility):
        ball, inner = (_hours(each.trials[kind, flexibility]) for kind in get_args(SpreadSet))
        yield ball.mean() > inner.mean()


def _lines_interact(each: Experiment) -> Iterator[bool]:
    for trial in each.trials.values():
        hours = _hours(trial)
        yield hours[-1] > hours[: len(trial.problem.elements)].max()


def _fewer_contingencies(each: Experiment) -> Iterator[bool]:
    yield _regime(each, "threshold").contingencies <= 0.75 * _regime(each, "all").contingencies


def _quicker(each: Experiment) -> Iterator[bool]:
    yield each.screening["threshold"].seconds <= 0.85 * each.screening["all"].seconds


def _cheap(each: Experiment) -> Iterator[bool]:
    yield _regime(each, "all").base_cost <= 1.03 * _regime(each, "none").base_cost


def _as_good_as_all(each: Experiment) -> Iterator[bool]:
    extra_mwh = _regime(each, "threshold").shed_threshold_mwh
    extra_mwh -= _regime(each, "all").shed_threshold_mwh
    yield extra_mwh <= 0.02 * _regime(each, "none").shed_threshold_mwh


def _securing_helps(each: Experiment) -> Iterator[bool]:
    unsecured_mwh = _regime(each, "none").shed_threshold_mwh
    yield _regime(each, "threshold").shed_threshold_mwh < 0.5 * unsecured_mwh


def _sequence_is_worse(each: Experiment) -> Iterator[bool]:
    for trial in each.trials.values():
        yield trial.worst.answer.value > trial.simultaneous_mwh + _TIE_MWH


def _ball_less_inner_mwh(each: Experiment, flexibility: Flexibility) -> float:
    ball, inner = (each.trials[kind, flexibility].worst.answer for kind in get_args(SpreadSet))
    return ball.value - inner.value


def _ball_sheds_less(each: Experiment) -> Iterator[bool]:
    yield _ball_less_inner_mwh(each, "low") < -_TIE_MWH


def _ball_sheds_more(each: Experiment) -> Iterator[bool]:
    yield _ball_less_inner_mwh(each, "high") > _TIE_MWH


def _starts_on_a_line(each: Experiment) -> Iterator[bool]:
    trial = each.trials["ball", "high"]
    lines = shapely.linestrings([*trial.problem.elements.values()])
    yield shapely.distance(shapely.Point(trial.worst.answer.fire.ignition), lines).min() < 1e-4


def _worst_fire_waits(each: Experiment) -> Iterator[bool]:
    yield last_line_waits(each.trials["ball", "high"])


def last_line_waits(trial: Trial) -> bool:
    """Whether some fire takes the worst sequence's lines sooner. Lines left in do not count."""
    fire = trial.worst.answer.fire
    taken = tuple(line for line in trial.problem.elements if line in fire.paths)
    return bool(taken) and (fire.last_outage or 0) > (trial.times[taken].earliest or 0)


_FINDINGS: tuple[tuple[str, str, Cases], ...] = (
    ("high flexibility takes lines out sooner, on average", "fires × sets", _high_is_sooner),
    ("the ball set takes longer than the inner product", "fires × flexibilities", _ball_is_later),
    ("all lines together can take longer than the slowest alone", "settings", _lines_interact),
    ("thresholding drops a quarter or more of the contingencies", "fires", _fewer_contingencies),
    ("thresholding saves 15% or more of the solve time", "fires", _quicker),
    ("securing raises the running cost by less than 3%", "fires", _cheap),
    ("thresholding protects as well as all, where fire can reach", "fires", _as_good_as_all),
    ("securing can more than halve the shed", "fires", _securing_helps),
    ("a sequence sheds more than the simultaneous outage", "settings", _sequence_is_worse),
    ("under low flexibility the ball set sheds less", "fires", _ball_sheds_less),
    ("under high flexibility the ball set sheds more", "fires", _ball_sheds_more),
    ("a free ignition is placed on a line", "fires", _starts_on_a_line),
    ("the worst sequence takes its last line later than it could", "fires", _worst_fire_waits),
)
