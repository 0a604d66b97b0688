"""The worst fire against one dispatch: screen thousands by an estimate, and solve the leaders."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wildfire.analyses.threat.answer import CeilingHolds, LandscapeFire, WholeGrid
from wildfire.analyses.threat.ceiling import SAME_MWH, Ceiling
from wildfire.analyses.threat.figures import Figures
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Floats, Ints
from wildfire.grid.next_loss import next_losses
from wildfire.grid.sequences import Sequences
from wildfire.grid.worst_outages import Bound
from wildfire.landscape.search import Fitness, Search, Trial

_FIRST_SHARE = 0.4  # of the search's budget of fires, like the next
_ROUND_SHARE = 0.3
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 5
_CLOSE = 0.003  # an estimate this near to the exact shed needs no further round
# Overloads make the worst fire hard to find, and on a small grid more fires cost next to nothing.
_FEW_BUSES, _SMALL_GRID_EFFORT = 100, 3
_EARLINESS = 0.002  # of the ceiling: breaks ties toward fires that take more lines sooner


class Adversary:
    """Making one solves the forecast fire and the ceiling, whatever the time limit.

    `sequences` are under the dispatch that it attacks, by default the study's, and adversaries can
    share them. `hardened` adds to the study's own hardened lines.
    """

    def __init__(
        self,
        threat: Threat,
        sequences: Sequences | None = None,
        hardened: Sequence[str] = (),
        seed: int | None = None,
    ) -> None:
        study, lines = threat.study, threat.exposure.lines
        self.threat = threat
        self.sequences = sequences or threat.sequences()
        self._hardened = np.isin(np.array(lines, dtype=str), np.array(hardened, dtype=str))
        self.ceiling = Ceiling(threat, self.sequences, self._hardened)
        seed = study.landscape.seed if seed is None else seed
        self._search = Search(threat.reach, threat.exposure, seed)
        self._forecast = self._search.forecast()
        self.solved = [self._forecast]  # the fires whose shed is known exactly
        self._figures = Figures(threat, self.sequences, self._hardened)
        self._described: dict[Trial, LandscapeFire] = {}

    @property
    def worst(self) -> Trial:
        return max(self.solved, key=self.shed_mwh)

    def periods(self, trial: Trial) -> Ints:
        """The hour from which each line in reach is out."""
        return self.threat.exposure.periods(self._hours(trial))

    def shed_mw(self, trial: Trial) -> Floats:
        """Exact, for each hour. It depends on the fire's own outages alone."""
        return self.sequences.shed_mw(self.periods(trial))

    def shed_mwh(self, trial: Trial) -> float:
        return float(self.shed_mw(trial).sum())

    @property
    def ceiling_holds(self) -> CeilingHolds:
        if self.ceiling.unconditional:
            return "always"
        exceeded = self.shed_mwh(self.worst) > self.ceiling.bound.shed_mwh + SAME_MWH
        return "exceeded" if exceeded else "with_switching"

    @property
    def bound(self) -> Bound:
        """The ceiling. One that assumes switching gives way to a fire that sheds more without."""
        if self.ceiling_holds != "exceeded":
            return self.ceiling.bound
        hours = self.sequences.responder.follow(self.periods(self.worst))
        return Bound(tuple(hours), unconditional=False)

    @property
    def proved(self) -> bool:
        """Whether the worst fire just reaches the ceiling."""
        return abs(self.shed_mwh(self.worst) - self.ceiling.bound.shed_mwh) <= SAME_MWH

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
        self._search.scout(int(_FIRST_SHARE * budget))
        trials = [self._forecast, *self.threat.known]
        for done in range(1, _MOST_ROUNDS + 1):
            found, most = self.shed_mwh(self.worst), self.bound.shed_mwh
            detail = f"{found:,.0f} to {most:,.0f} MWh"
            control.report(Progress("Searching for the worst fire", detail=detail))
            # Where only islands have mattered the estimate is exact, and one long round is best.
            learning = len(self.sequences.screen().monitored) > 0 and effort >= _ROUND_SHARE
            fires = int(budget * (_ROUND_SHARE if learning or done > 1 else 1))
            if learning and self.sequences.responder.at_risk.network.buses <= _FEW_BUSES:
                fires *= _SMALL_GRID_EFFORT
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
        worst, forecast_mph = self.worst, self.threat.reach.allowed.forecast_mph
        forecast = found = self._fire(self._forecast, forecast_mph)
        if worst is not self._forecast:
            found = self._fire(worst, self._search.wind_mph(worst.offsets))
        return WholeGrid(
            self._figures.ground,
            forecast,
            found,
            self._figures.envelope(self.bound),
            age_hours=self.threat.reach.allowed.age_hours,
            recourse=self.threat.study.recourse,
            ceiling_holds=self.ceiling_holds,
        )

    def with_next_losses(self, whole: WholeGrid, control: Control = UNLIMITED) -> WholeGrid:
        """`whole` holds this adversary's last figures."""
        fires = [self.periods(self._forecast), self.periods(self.worst)]
        of_forecast, of_worst = next_losses(self.sequences.responder, fires, control)
        forecast = worst = replace(whole.forecast, next_loss=of_forecast)
        if whole.worst is not whole.forecast:
            worst = replace(whole.worst, next_loss=of_worst)
        cut_short = whole.cut_short or not of_worst
        return replace(whole, forecast=forecast, worst=worst, cut_short=cut_short)

    def _fire(self, trial: Trial, wind_mph: Floats) -> LandscapeFire:
        if trial not in self._described:
            fire = self._figures.fire(trial.ignition, wind_mph, self.periods(trial))
            self._described[trial] = fire
        return self._described[trial]

    def _solve(self, trial: Trial) -> bool:
        """Whether its estimate was close."""
        estimate_mwh = self.sequences.screen().shed_mw(self.periods(trial)).sum()
        self.solved.insert(0, trial)
        return abs(self.shed_mwh(trial) - estimate_mwh) <= _CLOSE * estimate_mwh + SAME_MWH

    def _least_like_solved(self, trials: list[Trial]) -> Trial:
        """The one most likely to show an overload that the estimate does not know."""
        solved = np.array([self.periods(trial) for trial in self.solved])
        return max(
            trials, key=lambda trial: (solved - self.periods(trial)).clip(0).sum(axis=1).min()
        )

    @property
    def _may_worsen(self) -> bool:
        if not self._search.has_choice:
            return False
        if not self.proved:
            return True
        # Where overloads shed load, a fire with fewer lines out may pass a conditional ceiling.
        return not self.ceiling.unconditional and len(self.sequences.screen().monitored) > 0

    def _hours(self, trial: Trial) -> Floats:
        return np.where(self._hardened, np.inf, trial.hours)

    def _fitness(self) -> Fitness:
        screen, exposure = self.sequences.screen(), self.threat.exposure
        never = len(self.sequences.hours)
        per_line_hour = (
            _EARLINESS * (1 + self.ceiling.bound.shed_mwh) / (never * len(exposure.lines))
        )

        def fitness(hours: Floats) -> Floats:
            hours = np.where(self._hardened, np.inf, hours)
            shed_mwh = screen.shed_mw(exposure.periods(hours)).sum(axis=1)
            return shed_mwh + per_line_hour * np.maximum(never - hours, 0).sum(axis=1)

        return fitness
