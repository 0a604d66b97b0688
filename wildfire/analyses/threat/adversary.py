"""The worst fire against one dispatch: screen thousands by an estimate, and solve the leaders."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.ceiling import SAME_MW, Ceiling, Hourly, lesser, total_mwh
from wildfire.analyses.threat.figures import Figures
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Progress
from wildfire.core.values import Floats, Ints
from wildfire.grid.sequences import Sequences
from wildfire.grid.solution import Dispatch
from wildfire.landscape.search import Fitness, Search, Trial

_FIRST_SHARE = 0.4  # of the search's budget of fires, like the next
_ROUND_SHARE = 0.3
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 5
_CLOSE = 0.003  # an estimate this near to the exact shed needs no further round
_EARLINESS = 0.002  # of the ceiling: breaks ties toward fires that take more lines sooner


class Adversary:
    """Making one solves the forecast fire and the ceiling, whatever the time limit.

    `hardened` adds to the study's own hardened lines. Adversaries against one dispatch can share
    their `sequences`.
    """

    def __init__(
        self,
        threat: Threat,
        dispatch: Dispatch,
        hardened: Sequence[str] = (),
        seed: int | None = None,
        sequences: Sequences | None = None,
    ) -> None:
        study, inputs, lines = threat.study, threat.inputs, threat.exposure.lines
        self.threat = threat
        self.sequences = sequences or Sequences(inputs.grid, inputs.conditions, dispatch, lines)
        self._hardened = np.isin(np.array(lines, dtype=str), np.array(hardened, dtype=str))
        self.ceiling = Ceiling(threat.reach, threat.exposure, self.sequences, self._hardened)
        seed = study.landscape.seed if seed is None else seed
        self._search = Search(threat.reach, threat.exposure, seed)
        self._forecast = self._search.forecast()
        self.solved = [self._forecast]  # the fires whose shed is known exactly
        self._figures = Figures(threat, self.sequences, self._hardened)

    @property
    def worst(self) -> Trial:
        return max(self.solved, key=self.shed_mwh)

    def periods(self, trial: Trial) -> Ints:
        """The hour from which each line in reach is out."""
        return self.threat.exposure.periods(self._hours(trial))

    def recourse(self, trial: Trial) -> Hourly:
        """Exact. In an hour where opening more lines sheds less, that is what counts."""
        own = self.sequences.recourse(self.periods(trial))
        return lesser(own, self.ceiling.cap(trial.ignition))

    def shed_mwh(self, trial: Trial) -> float:
        return total_mwh(self.recourse(trial))

    def stages(self, control: Control) -> Iterator[WholeGrid]:
        """The figures at once, with the worst fire, and with an ignition area's ceiling lowered."""
        finished = True
        if self._may_worsen:
            yield replace(self.figures(), searching=True)
            finished = self.search(control.share(0.7) if self.ceiling.divisible else control)
        if self.ceiling.divisible:
            yield replace(self.figures(), searching=True)
            finished &= self.ceiling.lower(self.shed_mwh(self.worst), control)
        yield replace(self.figures(), cut_short=not finished)

    def search(self, control: Control, effort: float = 1.0) -> bool:
        """Look for worse fires, starting from all that the threat knows. False if time ran out."""
        if not self._may_worsen:
            return True
        if control.expired:
            return False
        budget = effort * self._search.budget
        first = self._search.first_fires(int(_FIRST_SHARE * budget), control)
        trials = [self._forecast, *self.threat.known, *first]
        for done in range(1, _MOST_ROUNDS + 1):
            found, most = self.shed_mwh(self.worst), total_mwh(self.ceiling.recourse)
            detail = f"{found:,.0f} to {most:,.0f} MWh"
            control.report(Progress("Searching for the worst fire", detail=detail))
            # Where only islands have mattered the estimate is exact, and one long round is best.
            learning = len(self.sequences.screen().monitored) > 0 and effort >= _ROUND_SHARE
            fires = int(budget * (_ROUND_SHARE if learning or done > 1 else 1))
            leaders = self._search.evolved(trials, self._fitness(), fires, control)
            trials += leaders
            self.threat.known += leaders
            close = self._solve(leaders[0])
            if control.expired or not self._may_worsen:
                break
            if close and (not learning or done >= _FEWEST_ROUNDS):
                break
            self._solve(self._least_like_solved(leaders))
        return not control.expired

    def figures(self) -> WholeGrid:
        search, worst, allowed = self._search, self.worst, self.threat.reach.allowed
        forecast = self._figures.fire(
            self._forecast.ignition, allowed.forecast_mph, self.recourse(self._forecast)
        )
        found = forecast
        if worst is not self._forecast:
            found = self._figures.fire(
                worst.ignition, search.wind_mph(worst.offsets), self.recourse(worst)
            )
        ceiling = self._figures.envelope(self.ceiling.recourse)
        return WholeGrid(
            self._figures.ground, forecast, found, ceiling, age_hours=allowed.age_hours
        )

    def _solve(self, trial: Trial) -> bool:
        """Whether its estimate was close."""
        estimate_mwh = self._fitness(earliness=0.0)(trial)
        self.solved.insert(0, trial)
        return abs(self.shed_mwh(trial) - estimate_mwh) <= _CLOSE * estimate_mwh + SAME_MW

    def _least_like_solved(self, trials: list[Trial]) -> Trial:
        """The one most likely to show an overload that the estimate does not know."""
        solved = np.array([self.periods(trial) for trial in self.solved])
        return max(
            trials, key=lambda trial: (solved - self.periods(trial)).clip(0).sum(axis=1).min()
        )

    @property
    def _may_worsen(self) -> bool:
        below = self.shed_mwh(self.worst) < total_mwh(self.ceiling.recourse) - SAME_MW
        return below and self._search.has_choice

    def _hours(self, trial: Trial) -> Floats:
        return np.where(self._hardened, np.inf, trial.hours)

    def _fitness(self, earliness: float = _EARLINESS) -> Fitness:
        screen, exposure = self.sequences.screen(), self.threat.exposure
        cap_mw = np.array([hour.shed_mw for hour in self.ceiling.whole_area])
        never = len(cap_mw)
        per_line_hour = earliness * (1 + cap_mw.sum()) / (never * len(exposure.lines))

        def fitness(trial: Trial) -> float:
            hours = self._hours(trial)
            shed_mwh = np.minimum(screen.shed_mw(exposure.periods(hours)), cap_mw).sum()
            return shed_mwh + per_line_hour * np.maximum(never - hours, 0).sum()

        return fitness
