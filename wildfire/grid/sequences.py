"""The shed, hour by hour, as lines go out one after another under one dispatch."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from wildfire.core.control import Solver
from wildfire.core.values import Floats, Ints
from wildfire.grid.equipment import CorrectiveActions, Units
from wildfire.grid.flows import power_flow
from wildfire.grid.islanding import balance_islands
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.recourse import FixedDispatch
from wildfire.grid.screening import Screen
from wildfire.grid.solution import Dispatch, Recourse


@lru_cache(maxsize=2)
def _held(
    grid: Grid, conditions: Conditions, dispatch: Dispatch, solver: Solver | None
) -> tuple[FixedDispatch, CorrectiveActions, Floats]:
    """What every set of lines at risk shares, as the cells of an atlas do."""
    units = Units(grid, conditions)
    headroom_mw = units.corrective.headroom(units.output(dispatch))
    return FixedDispatch(units, dispatch, solver), units.corrective, headroom_mw


class Sequences:
    """A sequence is an array of the hour from which each of `lines` is out; a later one is never.

    Each N-k contingency is solved once in each hour, however many sequences share it.
    """

    def __init__(
        self,
        grid: Grid,
        conditions: Conditions,
        dispatch: Dispatch,
        lines: Sequence[str],
        solver: Solver | None = None,
    ) -> None:
        self.lines, self._line_ids = np.array(lines, dtype=object), grid.branches.id
        self.hours = np.arange(conditions.hours)
        self._at_risk = AtRisk(power_flow(grid), lines)
        self._dispatch = dispatch
        self._fixed, self._corrective, self._headroom_mw = _held(grid, conditions, dispatch, solver)
        self.flow_mw = dispatch.flow_mw[:, self._at_risk.branches]
        supply_mw = np.bincount(
            grid.generators.bus, dispatch.generation_mw.sum(axis=0), len(grid.buses.number)
        )
        self._screen = Screen(self._at_risk, dispatch, supply_mw.astype(float))
        self._known: dict[tuple[bytes, int], Recourse] = {}
        self._solved: dict[bytes, tuple[Ints, Floats]] = {}
        self._learnt = 0

    @property
    def work(self) -> int:
        """The contingencies solved so far."""
        return len(self._known)

    def recourse(self, periods: Ints) -> tuple[Recourse, ...]:
        """Exact, for each hour."""
        out = periods <= self.hours[:, None]
        keys = [(np.packbits(lost).tobytes(), hour) for hour, lost in enumerate(out)]
        missing: dict[bytes, list[int]] = {}
        for lost, hour in keys:
            if out[hour].any() and (lost, hour) not in self._known:
                missing.setdefault(lost, []).append(hour)
        for lost, hours in missing.items():
            outage = Outage(self._at_risk, self.lines[out[hours[0]]].tolist())
            self._known |= {
                (lost, hour): found for hour, found in self._solve(outage, hours).items()
            }
        answers = tuple(self._known.get(key, Recourse()) for key in keys)
        self._solved[periods.tobytes()] = periods, np.array([hour.shed_mw for hour in answers])
        return answers

    def _solve(self, outage: Outage, hours: list[int]) -> dict[int, Recourse]:
        found = {}
        for hour in hours:
            flow_mw, headroom_mw = self._dispatch.flow_mw[hour], self._headroom_mw[hour]
            if (simple := balance_islands(outage, self._corrective, flow_mw, headroom_mw)) is None:
                break  # later hours are likely to need the program too
            found[hour] = simple
        if rest := hours[len(found) :]:
            solved = self._fixed.correct(outage, np.array(rest)).recourse(self._line_ids)
            found |= {hour: solved.get(hour, Recourse()) for hour in rest}
        return found

    def shed_mw(self, periods: Ints) -> Floats:
        """Exact, for each hour."""
        return np.array([hour.shed_mw for hour in self.recourse(periods)])

    def screen(self) -> Screen:
        """The quick estimate, brought up to date with all that has been solved."""
        if self._learnt < len(self._solved):
            self._learnt = len(self._solved)
            forcing = Counter(line for known in self._known.values() for line in known.overloaded)
            branches = self._at_risk.network.positions([line for line, _ in forcing.most_common()])
            self._screen.learn(list(self._solved.values()), branches)
        return self._screen

    def load_behind_mw(self, periods: Ints, order: Ints) -> Floats:
        """What each line adds to the islands' shortfall when they trip in this order."""
        behind_mw, so_far = np.zeros(len(periods)), np.full(len(periods), len(self.hours))
        before_mw = np.zeros(len(self.hours))
        for line in order[periods[order] < len(self.hours)]:
            so_far[line] = periods[line]
            after_mw = self._screen.islanded_mw(so_far)
            behind_mw[line] = max(0.0, (after_mw - before_mw)[periods[line]])
            before_mw = after_mw
        return behind_mw
