"""What the adversary is asked, and what it answers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from wildfire.core.chaparral import CHAPARRAL_B, CHAPARRAL_C, CHAPARRAL_V, SpreadSet
from wildfire.core.control import Status
from wildfire.core.values import Floats, Subset


@dataclass(frozen=True)
class Spread:
    """Rothermel's rate `V (1 + C s^B)` in a wind of `s` mph, and the set that relaxes it."""

    set: SpreadSet = "ball"
    V: float = CHAPARRAL_V
    C: float = CHAPARRAL_C
    B: float = CHAPARRAL_B

    @property
    def exponent(self) -> float:
        """The B in use: the ball set needs at least 1, and the inner-product set at most 1."""
        return max(self.B, 1.0) if self.set == "ball" else min(self.B, 1.0)


@dataclass(frozen=True, eq=False)
class Region:
    """A convex polygon, counter-clockwise and not closed, where fire runs at `multiplier` × V."""

    multiplier: float
    vertices: Floats


@dataclass(frozen=True, eq=False)
class FireProblem:
    """Periods run from 0 (ignition) to `periods - 1`, an hour apart."""

    periods: int
    spread: Spread
    wind_mph: Floats  # (periods - 1, 2): where the nominal wind blows to, one vector a step
    epsilon_mph: float  # how far the wind may stray from nominal
    ignition: Floats | None  # None: anywhere; (1, 2): a point; (n, 2): a simple polygon
    regions: tuple[Region, ...]  # they tile a box
    elements: dict[str, Floats]  # the convex hull of the vertices: one for a bus, two for a line
    weights: dict[Subset, Floats] = field(default_factory=dict)  # one a period; 0 if left out

    def restricted_to(self, ids: Sequence[str]) -> Self:
        """The same fire with only these elements, in this order."""
        weights = {
            tuple(name for name in ids if name in subset): values
            for subset, values in self.weights.items()
            if set(subset) <= set(ids)
        }
        return replace(self, elements={name: self.elements[name] for name in ids}, weights=weights)

    def lost(self, outage_period: dict[str, int]) -> list[Subset]:
        """The elements that are out in each period."""
        return [
            tuple(name for name in self.elements if outage_period.get(name, t + 1) <= t)
            for t in range(self.periods)
        ]

    def weight_by_period(self, outage_period: dict[str, int]) -> list[float]:
        """The weight that a sequence of outages collects in each period."""
        return [
            float(self.weights[subset][t]) if subset in self.weights else 0.0
            for t, subset in enumerate(self.lost(outage_period))
        ]

    def simultaneous(self, period: int | None) -> float:
        """The weight collected if every element goes out in `period`; None is never."""
        if period is None:
            return 0.0
        return sum(self.weight_by_period(dict.fromkeys(self.elements, period)))


@dataclass(frozen=True, eq=False)
class Fire:
    """One ignition and one wind history, with a path to each element that the fire takes out."""

    ignition: Floats  # (2,)
    wind_mph: Floats  # (periods - 1, 2)
    paths: dict[str, Floats]  # one point a period, from 0 to the element's outage

    @property
    def outage_period(self) -> dict[str, int]:
        return {name: len(path) - 1 for name, path in self.paths.items()}

    @property
    def last_outage(self) -> int | None:
        return max(self.outage_period.values(), default=None)


@dataclass(frozen=True, eq=False)
class OutageTime:
    """Bounds on a subset's minimum time-to-outage. None is later than any period."""

    earliest: int | None  # proved: no fire does it sooner
    fire: Fire | None  # the quickest fire found, with paths to this subset only

    @property
    def achieved(self) -> int | None:
        return None if self.fire is None else self.fire.last_outage

    @property
    def status(self) -> Status:
        return Status.of(self.earliest == self.achieved)


@dataclass(frozen=True, eq=False)
class WorstSequence:
    """The outage sequence that collects the most weight."""

    value: float  # what `fire` collects
    bound: float  # proved: no fire collects more
    fire: Fire  # it has no paths if no outage is worth causing or within reach
    status: Status


def all_proved(answers: Iterable[OutageTime | WorstSequence]) -> bool:
    return all(answer.status is Status.OPTIMAL for answer in answers)


@dataclass(frozen=True, eq=False)
class RothermelFires:
    """Checked fires in the exact Rothermel set. They bound the truth from the other side.

    A search finds them, so a missing one does not prove that there is none.
    """

    quickest: dict[Subset, Fire | None]
    worst: Fire | None
    cut_short: bool = False  # by a time limit, so a longer search might find more
