"""The adversary on the landscape: an evolutionary search over ignitions and hourly winds.

Few of its fires are burnt in full. Where the ignition is free, it first explores with sketches on
coarse cells. It then refines the leaders with fires that keep to their trails. Every fire that it
returns has been burnt in full.

It proves nothing. The seed and a count of fires decide its course, so it repeats on any number of
cores.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wildfire.core.control import Control
from wildfire.core.threads import by_rows, each
from wildfire.core.values import Floats, Ints
from wildfire.landscape.breeding import Breeder, Choices, Offsets
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.reach import Reach
from wildfire.landscape.sketch import Sketch
from wildfire.landscape.trails import Trails

_FIRES, _FIRES_A_LINE = 1_500, 80  # the budget, which is doubled for a wide ignition area
_WIDE_MILES = 10
_USUAL_STEPS = 24  # a longer fire costs more to try, so fewer are
_GENERATION, _SMALLEST_GENERATION = 64, 12
_NICHES = 12
_EXPLORING_SHARE = 0.6  # of the fires, where the ignition is free
_BURNS_A_GENERATION = 2
_FIRST_BEARINGS = 6
_WIDE_UNLIKE, _UNLIKE = 0.6, 0.15  # shares of the best fire's hours of outage
_HANDOVER_VARIETY, _LAST_VARIETY = 0.5, 0.6


@dataclass(frozen=True, eq=False)
class Trial:
    """One allowed fire. It does not depend on the dispatch, so later searches can start from it."""

    ignition: int
    offsets: Offsets
    hours: Floats  # at which it touches each line in reach
    trails: Ints | None = None


Fitness = Callable[[Floats], Floats]  # one value for each row of `Trial.hours`


@dataclass(frozen=True, eq=False)
class _Candidate:
    """Until a fire is `burnt` in full, its hours are estimates and its trails are borrowed."""

    fire: Trial
    fitness: float
    burnt: bool


class Search:
    def __init__(self, reach: Reach, exposure: Exposure, seed: int) -> None:
        self._reach, self._exposure = reach, exposure
        self._random = np.random.default_rng(seed)
        self._breeder = Breeder(reach, exposure, self._random)
        self.wind_mph = self._breeder.wind_mph
        self._is_free = len(reach.ignitions) > 1
        # A wide ignition area holds many unlike fires, and a few lines make few unlike outages.
        is_wide = self._breeder.span_miles > _WIDE_MILES
        self._unlike = _WIDE_UNLIKE if is_wide else _UNLIKE
        fires = int(_FIRES * (2 if is_wide else 1) / max(1, reach.steps / _USUAL_STEPS) ** 0.5)
        self.budget = min(fires, _FIRES_A_LINE * (len(exposure.lines) + 2))
        self._sketched: list[Trial] = []  # first fires, with hours from the sketch
        self._founders: Choices | None = None  # first fires that are yet to be tried on trails

    @property
    def has_choice(self) -> bool:
        free = self._reach.allowed.epsilon_mph > 0 or self._is_free
        return free and bool(self._exposure.lines)

    def forecast(self) -> Trial:
        allowed = self._reach.allowed
        offsets = (allowed.forecast_mph - allowed.nominal_mph) @ [1, 1j]
        return self._in_full(self._reach.origin, offsets / (allowed.epsilon_mph or 1))

    def scout(self, fires: int) -> None:
        """Draw about this many first fires, from which `evolved` will also start."""
        steady, aimed = self._breeder.steady(fires), self._breeder.aimed(fires // 2)
        self._founders = aimed if self._is_free else steady + aimed
        if self._is_free:
            self._sketched = self._estimated(self._sketch, steady + aimed)

    def evolved(
        self, trials: Sequence[Trial], fitness: Fitness, fires: int, control: Control
    ) -> list[Trial]:
        """The leaders, best first, after breeding this many more fires from these."""
        known = self._different(_scored(trials, fitness, burnt=True), _HANDOVER_VARIETY)
        if self._is_free:
            exploring = int(_EXPLORING_SHARE * fires)
            seeds = self._explored(known, fitness, exploring, control)
            fires -= exploring
        else:
            seeds = self._first_bearings() if self._founders and len(trials) == 1 else []
        untraced = [one.fire for one in known if one.fire.trails is None]
        everyone = [one for one in known if one.fire.trails is not None]
        everyone += self._burnt([*seeds, *untraced], fitness)
        if self._founders:
            everyone += self._on_trails(self._founders, everyone, fitness)
            self._founders = None
        everyone = self._refined(everyone, fitness, fires, control)
        return [one.fire for one in self._different(everyone, _LAST_VARIETY)]

    def _explored(
        self, known: list[_Candidate], fitness: Fitness, fires: int, control: Control
    ) -> list[Trial]:
        """The leaders by their sketches. Many unlike fires are kept at first, and then fewer."""
        again = self._estimated(self._sketch, _choices([one.fire for one in known]))
        everyone = _scored([*again, *self._sketched], fitness, burnt=False)
        size, count = _generations(fires)
        for variety in np.linspace(1, _HANDOVER_VARIETY, count):
            if control.expired:
                break
            leaders = self._different(everyone, variety)
            children = self._estimated(self._sketch, self._children(leaders, size)[0])
            everyone = [*leaders, *_scored(children, fitness, burnt=False)]
        leaders = self._different(everyone, _HANDOVER_VARIETY)
        return [one.fire for one in leaders[: max(2, count)]]

    def _refined(
        self, everyone: list[_Candidate], fitness: Fitness, fires: int, control: Control
    ) -> list[_Candidate]:
        """Every fire that was burnt in full on the way. Each such fire lays new trails."""
        burnt = [one for one in everyone if one.burnt]
        size, count = _generations(fires)
        widest = _HANDOVER_VARIETY if self._is_free else 1.0
        for variety in np.linspace(widest, 0, count + 1):
            leaders = self._different(everyone, variety)
            hopes = [one for one in leaders if not one.burnt][:_BURNS_A_GENERATION]
            confirmed = self._burnt([one.fire for one in hopes], fitness)
            burnt += confirmed
            if control.expired or not variety:
                break
            leaders = [*confirmed, *(one for one in leaders if one not in hopes)]
            leaders.sort(key=lambda one: -one.fitness)
            children, parents = self._children(leaders, size)
            everyone = [*leaders, *self._on_trails(children, leaders, fitness, parents)]
        return burnt

    def _different(self, everyone: list[_Candidate], variety: float) -> list[_Candidate]:
        """The best fires whose outages differ from those of every better one."""
        order = np.argsort([-one.fitness for one in everyone], kind="stable")
        hours = np.array([everyone[at].fire.hours for at in order])
        periods = self._exposure.periods(hours).astype(np.int16)
        least_hours = self._unlike * variety**2 * (self._reach.steps + 1 - periods[0]).sum()
        kept: list[_Candidate] = []
        while len(order) and len(kept) < _NICHES:
            kept.append(everyone[order[0]])
            unlike = np.abs(periods - periods[0]).sum(axis=1) > least_hours
            order, periods = order[unlike], periods[unlike]
        return kept

    def _children(self, leaders: list[_Candidate], count: int) -> tuple[Choices, list[Trial]]:
        """With the parent of each. The better leaders have more."""
        rows = (len(leaders) * self._random.random(count) ** 2).astype(int)
        fires = [one.fire for one in leaders]
        return self._breeder.children(_choices(fires), rows), [fires[row] for row in rows]

    def _first_bearings(self) -> list[Trial]:
        """A few unlike fires, to lay the first trails."""
        turns = np.exp(2j * np.pi * np.arange(_FIRST_BEARINGS) / _FIRST_BEARINGS)
        along = np.exp(1j * np.angle(self._reach.allowed.nominal_mph @ [1, 1j]))
        return [Trial(self._reach.origin, turn * along, np.zeros(0)) for turn in turns]

    def _on_trails(
        self,
        choices: Choices,
        leaders: list[_Candidate],
        fitness: Fitness,
        parents: Sequence[Trial] = (),
    ) -> list[_Candidate]:
        laid = [one.fire.trails for one in leaders if one.fire.trails is not None]
        trails = Trails(self._reach, self._exposure, [*laid, choices.ignitions])
        fires = self._estimated(trails, choices)
        if parents:
            fires = [
                replace(fire, trails=of.trails) for fire, of in zip(fires, parents, strict=True)
            ]
        return _scored(fires, fitness, burnt=False)

    def _estimated(self, ground: Sketch | Trails, choices: Choices) -> list[Trial]:
        def hours(ignitions: Ints, offsets: Offsets) -> Floats:
            return ground.hours_in(ignitions, self._reach.speeds_mph(self.wind_mph(offsets)))

        if not len(choices.ignitions):
            return []
        found = by_rows(hours, choices.ignitions, choices.offsets)
        return list(map(Trial, choices.ignitions.tolist(), choices.offsets, found))

    def _burnt(self, fires: list[Trial], fitness: Fitness) -> list[_Candidate]:
        in_full = each(lambda fire: self._in_full(fire.ignition, fire.offsets), fires)
        return _scored(in_full, fitness, burnt=True)

    def _in_full(self, ignition: int, offsets: Offsets) -> Trial:
        burn = self._reach.fire(ignition, self.wind_mph(offsets))
        return Trial(ignition, offsets, *self._exposure.hours_and_trails(burn))

    @cached_property
    def _sketch(self) -> Sketch:
        return Sketch(self._reach, self._exposure)


def _generations(fires: int) -> tuple[int, int]:
    """Their size and their number."""
    size = min(_GENERATION, max(fires, _SMALLEST_GENERATION))
    return size, max(1, fires // size)


def _choices(fires: Sequence[Trial]) -> Choices:
    ignitions = np.array([fire.ignition for fire in fires])
    return Choices(ignitions, np.array([fire.offsets for fire in fires]))


def _scored(fires: Sequence[Trial], fitness: Fitness, burnt: bool) -> list[_Candidate]:
    if not fires:
        return []
    values = by_rows(fitness, np.array([fire.hours for fire in fires])).tolist()
    return [_Candidate(fire, value, burnt) for fire, value in zip(fires, values, strict=True)]
