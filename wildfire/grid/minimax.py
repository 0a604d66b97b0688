"""The dispatch that minimizes its running cost plus the value of the worst of some fires' shed.

A fire is a sequence of N-k contingencies, one an hour. Each has a column for its shed, which fires
share, and each fire has a row that holds its sum under one more column: the worst.
"""

import math
from collections.abc import Sequence

import numpy as np

from wildfire.core.control import Status
from wildfire.core.values import Floats, Ints
from wildfire.grid.equipment import Commitments, Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import SHED_COST_PER_MWH, Storage
from wildfire.grid.opening import Operation
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.program import TOLERANCE_MW
from wildfire.grid.secured import Scopf
from wildfire.grid.solution import Dispatch, Secured

# Each fire takes this share of the worst one's weight, or the lesser fires would shed at random.
# That only lowers the objective, so the bound holds.
_TIE = 1e-5


class MinimaxDispatch(Scopf):
    """`chance` is that of the fire, and `before` holds the dispatch with no contingency in mind.

    Supply is never turned up after an outage. No line goes out before the hour `first_trip`.
    """

    def __init__(
        self, before: Operation, lines: Sequence[str], chance: float, first_trip: int = 0
    ) -> None:
        grid, base = before.grid, before.dispatch
        commitments = _battery_commitments(grid.storage, base, first_trip)
        units = Units(grid, before.conditions, commitments, charging_is_load=False)
        unproved = Secured(base, base.cost_per_hour, -math.inf, Status.TIME_LIMIT)
        super().__init__(units, chance * SHED_COST_PER_MWH, unproved)
        self._lines, self._at_risk = np.array(lines, dtype=object), AtRisk(power_flow(grid), lines)
        self._worst = self._program.add_columns(self._weight, 0.0, math.inf)
        # By the lines that are out and the hour: its model's position, and its shed's column.
        self._held: dict[tuple[bytes, int], tuple[int, int]] = {}
        self._fires: list[Ints] = []  # rows of (hour, model, column)

    def add_fire(self, periods: Ints) -> None:
        """`periods` is the hour from which each line is out; one past the last is never."""
        program = self._program
        out = periods <= np.arange(self._units.hours)[:, None]
        keys = [(lost.tobytes(), hour) for hour, lost in enumerate(out) if lost.any()]
        new: dict[bytes, list[int]] = {}
        for lost, hour in keys:
            if (lost, hour) not in self._held:
                new.setdefault(lost, []).append(hour)
        for hours in new.values():
            self._add_outage(out[hours[0]], hours)
        fire = np.array([(key[1], *self._held[key]) for key in keys], dtype=np.int64).reshape(-1, 3)
        self._fires.append(fire)
        row = program.add_rows(-math.inf, 0.0)
        program.add_entries(row, fire[:, 2], 1.0)
        program.add_entries(row, self._worst, -1.0)
        program.change_columns(self._worst, self._worst_share * self._weight, 0.0, math.inf)

    @property
    def _worst_share(self) -> float:
        return 1 - _TIE * len(self._fires)

    def _add_outage(self, lost: np.ndarray, hours: list[int]) -> None:
        program, none = self._program, np.zeros(len(hours))
        columns = program.add_columns(_TIE * self._weight, none, math.inf)
        rows = np.full(self._units.hours, -1)
        rows[hours] = program.add_rows(none, none)
        program.add_entries(rows[hours], columns, -1.0)
        for hour, column in zip(hours, columns.tolist(), strict=True):
            self._held[lost.tobytes(), hour] = len(self._models), column
        self.add(Outage(self._at_risk, self._lines[lost].tolist()), np.array(hours), rows)

    def _counted_mwh(self, shed_mw: list[Floats]) -> float:
        table = np.reshape(shed_mw, (len(shed_mw), self._units.hours))
        return float(max(table[fire[:, 1], fire[:, 0]].sum() for fire in self._fires))

    def _charged_mwh(self, shed_mw: list[Floats]) -> float:
        every_mwh = super()._counted_mwh(shed_mw)
        return self._worst_share * self._counted_mwh(shed_mw) + _TIE * every_mwh

    def _sharers(self) -> int:
        return len(self._fires)


def _battery_commitments(storage: Storage, base: Dispatch, first_trip: int) -> Commitments:
    """Batteries start as they do in `base`, and end with no less.

    Stopping a charge is free, so one that also discharged would seem a reserve that needs no
    energy. Once lines can trip, each therefore only charges or only discharges, as `base` decides.
    """
    at_risk = np.arange(len(base.charge_mw))[:, None] >= first_trip
    charging = base.charge_mw > base.discharge_mw + TOLERANCE_MW
    stored_mwh = np.zeros_like(base.stored_mwh)
    stored_mwh[-1] = base.stored_mwh[-1]
    most_in_mw, most_out_mw = (storage.power_mw * storage.efficiency**way for way in (-1, 1))
    return Commitments(
        base.starting_charge_mwh(storage.efficiency),
        least={"stored": stored_mwh},
        most={
            "charge": np.where(at_risk & ~charging, base.charge_mw, most_in_mw),
            "discharge": np.where(at_risk & charging, base.discharge_mw, most_out_mw),
        },
    )
