"""What the paper's model answers: for a study's chosen lines, or for a problem file."""

from dataclasses import dataclass, field
from typing import Literal

from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset
from wildfire.grid.solution import ShedTable
from wildfire.paper.fire.problem import (
    FireProblem,
    OutageTime,
    RothermelFires,
    WorstSequence,
    all_proved,
)

RegimeName = Literal["none", "threshold", "all"]
ChosenBy = Literal["picked", "single", "joint"]


@dataclass(frozen=True, eq=False)
class Regime:
    """One secured dispatch, summed up. Arrays have one value an hour."""

    contingencies: int
    status: Status
    base_cost: float  # $/h
    objective: float  # $/h
    gap: float
    shed_threshold_mwh: float  # over the contingencies that a fire can cause
    shed_all_mwh: float  # over every subset and hour
    demand_mw: Floats
    base_shed_mw: Floats  # unserved before any outage
    mix_mw: dict[str, Floats]  # by kind of generator, and "storage" (negative while charging)
    stored_mwh: Floats
    redispatch_mw: dict[int, Floats]  # by bus: output beyond that of the unsecured dispatch
    outages: ShedTable


@dataclass(frozen=True, eq=False)
class Hardening:
    """The worst fire when these lines cannot be taken out."""

    lines: Subset
    worst: WorstSequence


@dataclass(frozen=True, eq=False)
class UntreatedOutages:
    """The same study without its fuel treatments, which shows what they gain."""

    min_time: dict[Subset, OutageTime]
    worst: WorstSequence
    width_miles: tuple[float, ...]  # of each treatment, at its widest
    run_miles: tuple[float, ...]  # the longest one-hour step of a fire beside each


@dataclass(frozen=True, eq=False)
class PaperAnswer:
    """Points of `problem` and of its fires are in miles on the study's plane; weights are MW shed.

    The fire is answered first. `hardening`, `untreated`, `rothermel` and `dispatch` follow, and
    each is empty until it has been solved.
    """

    line_rule: ChosenBy
    problem: FireProblem
    outages: ShedTable  # under the unsecured dispatch
    min_time: dict[Subset, OutageTime]
    worst: WorstSequence
    rothermel: RothermelFires | None = None
    hardening: tuple[Hardening, ...] = ()  # for every subset of the lines
    untreated: UntreatedOutages | None = None
    dispatch: dict[RegimeName, Regime] = field(default_factory=dict)

    @property
    def lines(self) -> Subset:
        return tuple(self.problem.elements)

    @property
    def cut_short(self) -> bool:
        fires: list[OutageTime | WorstSequence] = [
            *self.min_time.values(),
            self.worst,
            *(option.worst for option in self.hardening),
        ]
        if self.untreated:
            fires += [*self.untreated.min_time.values(), self.untreated.worst]
        regimes = Status.overall(regime.status for regime in self.dispatch.values())
        return not all_proved(fires) or regimes is Status.TIME_LIMIT


@dataclass(frozen=True, eq=False)
class FireAnswer:
    """The answer to a problem file. `min_time` always has the subset of all the elements."""

    problem: FireProblem
    min_time: dict[Subset, OutageTime]
    worst: WorstSequence | None  # None if it was not asked for, or the problem has no weights
    rothermel: RothermelFires | None

    @property
    def status(self) -> Status:
        parts = [time.status for time in self.min_time.values()]
        return Status.overall([*parts, self.worst.status] if self.worst else parts)
