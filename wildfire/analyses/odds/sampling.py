"""Burn the ensemble's members, and solve the load that each one cuts off."""

from collections.abc import Iterator

import numpy as np

from wildfire.analyses.odds.answer import Contour, LineOdds, Odds
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Progress
from wildfire.core.values import Floats, Ints
from wildfire.grid.solution import Dispatch
from wildfire.grid.spot_checks import SpotChecked
from wildfire.landscape.ensemble import LIKELY_CHANCE, MEMBERS, Range, Tally, members
from wildfire.landscape.ground import Cells
from wildfire.landscape.reach import Reach
from wildfire.landscape.spread import Burn
from wildfire.report.text.wording import VISIBLE_MW

CONTOUR_CHANCES = (0.02, 0.1, 0.25, LIKELY_CHANCE)
_FEWEST_MEMBERS = 20  # solved whatever the time limit
_MEMBERS_A_REPORT = 20


def sample_odds(threat: Threat, dispatch: Dispatch, cells: Cells, control: Control) -> Odds:
    """The odds of a study's fire. `cells` is the part of its window that the maps are to cover."""
    reach, exposure = threat.reach, threat.exposure
    tally, growth = Tally(reach.cells), _Growth(reach)
    touched_h, outages = [], SpotChecked(threat.sequences(dispatch))
    for done, member in enumerate(members(reach, threat.study.landscape.seed)):
        if done >= _FEWEST_MEMBERS and control.expired:
            break
        if done % _MEMBERS_A_REPORT == 0:
            control.report(Progress("Working out the odds", detail=f"{done} of {MEMBERS} fires"))
        tally.add(member)
        growth.add(member)
        touched_h.append(exposure.hours(member))
        outages.add(exposure.periods(touched_h[-1]))

    count, crop, shed = len(touched_h), reach.cells.slices_of(cells), outages.shed_mw
    lines = dict(_line_odds(exposure.lines, np.array(touched_h), threat.study.hours))
    return Odds(
        members=count,
        cells=cells,
        chance=tally.chance[crop].astype(np.float32),
        contours=tuple(
            Contour(chance, growth.arrival_h(chance * count)[crop].astype(np.float32))
            for chance in CONTOUR_CHANCES
        ),
        acres=Range.of(tally.acres),
        lines_out=Range.of(np.isfinite(touched_h).sum(axis=1)),
        peak_mw=Range.of(shed.max(axis=1)),
        shed_mwh=Range.of(shed.sum(axis=1)),
        shed_mw=tuple(Range.of(hour) for hour in shed.T),
        loss_chance=float(np.mean(shed.sum(axis=1) >= VISIBLE_MW)),
        lines=dict(sorted(lines.items(), key=lambda pair: (-pair[1].chance, pair[1].likely_h))),
        cut_short=count < MEMBERS,
    )


def _line_odds(
    lines: tuple[str, ...], touched_h: Floats, hours: int
) -> Iterator[tuple[str, LineOdds]]:
    """From when each member (a row) touches each line (a column)."""
    for line, times in zip(lines, touched_h.T, strict=True):
        if len(reached := times[np.isfinite(times)]):
            out_by_hour = (times <= np.arange(hours)[:, None]).mean(axis=1)
            yield line, LineOdds(tuple(out_by_hour.tolist()), float(np.median(reached)))


class _Growth:
    """How many members reach each of the envelope's cells in each hour."""

    def __init__(self, reach: Reach) -> None:
        self._shape, self._cells = reach.cells.shape, np.sort(reach.envelope.cells)
        self._arrivals = np.zeros((reach.steps + 1, len(self._cells)), np.min_scalar_type(MEMBERS))

    def add(self, member: Burn) -> None:
        hours: Ints = np.ceil(member.hours.clip(0)).astype(np.int64)
        places = np.searchsorted(self._cells, member.cells).clip(max=len(self._cells) - 1)
        self._arrivals[hours, places] += 1

    def arrival_h(self, count: float) -> Floats:
        """When this many members have reached each cell, taking arrivals as even within an hour."""
        (kept,) = np.nonzero(self._arrivals.sum(axis=0) >= count)
        so_far = self._arrivals[:, kept].cumsum(axis=0, dtype=np.int16)
        hour, column = (so_far >= count).argmax(axis=0), np.arange(len(kept))
        early_by = (so_far[hour, column] - count) / self._arrivals[hour, kept]
        arrival_h = np.full(self._shape, np.nan)
        arrival_h.flat[self._cells[kept]] = np.maximum(hour - early_by, 0)
        return arrival_h
