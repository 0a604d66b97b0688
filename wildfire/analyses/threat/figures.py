"""Fires as a result holds them: on the ground about the envelope, with their lines and paths."""

from dataclasses import replace

import numpy as np

from wildfire.analyses.threat.answer import LandscapeFire
from wildfire.analyses.threat.threat import Threat
from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.account import account
from wildfire.grid.further_loss import switching
from wildfire.grid.sequences import Sequences
from wildfire.grid.solution import Recourse
from wildfire.grid.worst_outages import Bound
from wildfire.landscape.spread import Burn

_MARGIN_CELLS = 12
_PATHS = 6


class Figures:
    def __init__(self, threat: Threat, sequences: Sequences, hardened: Bools) -> None:
        self._reach, self._exposure = threat.reach, threat.exposure
        self._sequences, self._hardened = sequences, hardened
        reach = threat.reach
        row, column = np.divmod(np.append(reach.envelope.cells, reach.origin), reach.cells.columns)
        self._crop = tuple(
            slice(max(0, int(at.min()) - _MARGIN_CELLS), int(at.max()) + 1 + _MARGIN_CELLS)
            for at in (row, column)
        )
        self.ground = reach.ground.cropped(*self._crop)

    def envelope(self, bound: Bound) -> LandscapeFire:
        recourse = tuple(account(self._sequences.responder, *hour) for hour in bound.hours)
        return self._described(self._reach.envelope, recourse)

    def fire(self, ignition: int, wind_mph: Floats, periods: Ints) -> LandscapeFire:
        burn, sequences = self._reach.fire(ignition, wind_mph), self._sequences
        fire = self._described(burn, sequences.recourse(periods))
        openings = switching(sequences.responder, periods)
        return replace(
            fire,
            opened=tuple(opening.hour for opening in openings),
            switching=openings,
            at_once_mw=sequences.at_once_mw(periods),
            ignition=self._reach.cells.centres(ignition),
            wind_mph=wind_mph,
            paths=self._paths(burn, fire),
        )

    def _hours(self, burn: Burn) -> Floats:
        return np.where(self._hardened, np.inf, self._exposure.hours(burn))

    def _described(self, burn: Burn, recourse: tuple[Recourse, ...]) -> LandscapeFire:
        cells, lines, hours = self._reach.cells, self._exposure.lines, self._hours(burn)
        periods = self._exposure.periods(hours)
        order = np.argsort(hours, kind="stable")[: np.isfinite(hours).sum()]
        behind_mw, flow_mw = self._sequences.load_behind_mw(periods, order), self._sequences.flow_mw
        return LandscapeFire(
            arrival_h=burn.raster(cells)[self._crop].clip(0).astype(np.float32),
            acres=len(burn.cells) * cells.acres_each,
            touched_h={lines[at]: float(hours[at]) for at in order},
            recourse=recourse,
            carried_mw={lines[at]: abs(float(flow_mw[periods[at], at])) for at in order},
            behind_mw={lines[at]: float(behind_mw[at]) for at in order},
        )

    def _paths(self, burn: Burn, fire: LandscapeFire) -> dict[str, Floats]:
        """To the lines that cut off most load for longest; then to those that carried most."""
        cells, left = self._reach.cells, len(fire.recourse)
        worth = {
            line: (fire.behind_mw[line] + 1e-3 * fire.carried_mw[line]) * (left - period)
            for line, period in fire.outage_period.items()
        }
        chosen = sorted(worth, key=lambda line: -worth[line])[:_PATHS]
        touched = dict(zip(self._exposure.lines, self._exposure.first_cells(burn), strict=True))
        hours = burn.raster(cells).ravel()
        paths = burn.paths_to([touched[line] for line in chosen])
        return {
            line: np.column_stack([cells.centres(path), hours[path]])
            for line, path in zip(chosen, paths, strict=True)
        }
