"""A study's answer, with all that is needed to show it again without its input files."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.control import Status
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Subset
from wildfire.grid.solution import ShedTable
from wildfire.model.grid_map import GridMap
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.paper.fire.problem import FireProblem, OutageTime, RothermelFires, WorstSequence

RegimeName = Literal["none", "threshold", "all"]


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
class Untreated:
    """The same study without its fuel treatments, which shows what they gain."""

    min_time: dict[Subset, OutageTime]
    worst: WorstSequence
    width_miles: tuple[float, ...]  # of each treatment, at its widest
    run_miles: tuple[float, ...]  # the longest one-hour step of a fire beside each


@dataclass(frozen=True, eq=False)
class SpreadResult:
    """The landscape model's answer. Only a run saved before that model has no `whole_grid`."""

    study: Study
    sources: dict[str, Source]  # grid, demand, wind, fuel, and any others that the study names
    notes: tuple[str, ...]
    plane: Plane
    grid: GridMap
    perimeter: tuple[Floats, ...]  # outer rings in longitude and latitude, simplified
    whole_grid: WholeGrid | None = field(default=None, kw_only=True)
    warnings: tuple[str, ...] = field(default=(), kw_only=True)  # they belong beside the headline

    @property
    def whole(self) -> WholeGrid:
        """`whole_grid`, for code that cannot do without it."""
        if self.whole_grid is None:
            raise InputError("This run was saved without whole-grid figures. Solve it again.")
        return self.whole_grid

    def advised(self, **advice: Any) -> Self:
        """The same result with these parts of the whole grid's advice."""
        return replace(self, whole_grid=replace(self.whole, **advice))


@dataclass(frozen=True, eq=False)
class Result(SpreadResult):
    """That, and the paper's model for the chosen lines.

    Points of `problem` and of its fires are in miles on `plane`; weights are MW shed.

    The fire is answered first. `rothermel`, `hardening`, `untreated` and `dispatch` follow, and
    are empty in a result that is not yet `complete`.
    """

    line_rule: Literal["picked", "single", "joint"]
    problem: FireProblem
    outages: ShedTable  # under the unsecured dispatch
    min_time: dict[Subset, OutageTime]
    worst: WorstSequence
    rothermel: RothermelFires | None = None
    hardening: tuple[Hardening, ...] = ()  # for every subset of the lines
    untreated: Untreated | None = None
    dispatch: dict[RegimeName, Regime] = field(default_factory=dict)

    @property
    def lines(self) -> Subset:
        return tuple(self.problem.elements)

    @property
    def complete(self) -> bool:
        return bool(self.dispatch)

    @property
    def status(self) -> Status:
        if self.whole_grid and self.whole_grid.any_cut_short:
            return Status.TIME_LIMIT
        times = [*self.min_time.values()]
        sequences = [self.worst, *(option.worst for option in self.hardening)]
        if self.untreated:
            times += self.untreated.min_time.values()
            sequences.append(self.untreated.worst)
        regimes = self.dispatch.values()
        return Status.overall(
            part.status for parts in (times, sequences, regimes) for part in parts
        )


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
