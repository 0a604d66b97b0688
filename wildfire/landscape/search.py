"""The adversary on the landscape: an evolutionary search over ignitions and hourly winds.

It proves nothing. The seed and a count of fires decide its course, so it repeats on any machine.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
from scipy.spatial import KDTree

from wildfire.core.control import Control
from wildfire.core.values import Floats
from wildfire.landscape.edges import DIRECTIONS
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.reach import Reach

_FEWEST_BEARINGS, _BEARINGS = 6, 24
_MOST_AIMED = 64
_GENERATION = 48
_NICHES = 12
_CELLS_TO_BURN = 5_000_000  # by all the fires of one search, as far as the next two allow
_FEWEST_FIRES, _MOST_FIRES = 400, 1_500
_FIRES_A_LINE = 80
_WIDE_MILES = 10
_INSIDE = 1 - 1e-9  # keeps a rounded wind within ε


@dataclass(frozen=True, eq=False)
class Trial:
    """One allowed fire. It does not depend on the dispatch, so later searches can start from it."""

    ignition: int
    offsets: np.ndarray  # complex, one a step: the wind's offset from nominal, over ε
    hours: Floats  # at which it touches each line in reach


T = TypeVar("T")
U = TypeVar("U")
Fitness = Callable[[Trial], float]
_Genes = tuple[int, np.ndarray]


class Search:
    def __init__(self, reach: Reach, exposure: Exposure, seed: int) -> None:
        self._reach, self._exposure = reach, exposure
        self._random = np.random.default_rng(seed)
        self._places = reach.cells.centres(reach.ignitions)
        self._nearest = KDTree(self._places)
        self._span_miles = float(np.ptp(self._places, axis=0).max())
        # A fire burns about half of its own envelope, wherever it starts.
        cells = max(1, len(reach.envelope.cells) - len(reach.ignitions)) / 2
        # A wide ignition area holds many unlike fires, and a few lines make few unlike outages.
        wide = self._span_miles > _WIDE_MILES
        self._unlike = 0.6 if wide else 0.15  # a share of the best fire's hours of outage
        fewest = 2 * _FEWEST_FIRES if wide else _FEWEST_FIRES
        fires = int(np.clip(_CELLS_TO_BURN / cells, fewest, _MOST_FIRES))
        self.budget = min(fires, _FIRES_A_LINE * (len(exposure.lines) + 2))

    @property
    def has_choice(self) -> bool:
        free = self._reach.allowed.epsilon_mph > 0 or len(self._places) > 1
        return free and bool(self._exposure.lines)

    def wind_mph(self, offsets: np.ndarray) -> Floats:
        allowed = self._reach.allowed
        turned = np.stack([offsets.real, offsets.imag], axis=-1)
        return allowed.nominal_mph + allowed.epsilon_mph * _INSIDE * turned

    def forecast(self) -> Trial:
        allowed = self._reach.allowed
        offsets = (allowed.forecast_mph - allowed.nominal_mph) @ [1, 1j]
        return self._tried([(self._reach.origin, offsets / (allowed.epsilon_mph or 1))])[0]

    def first_fires(self, fires: int, control: Control) -> list[Trial]:
        """Winds pushed steadily to each side, from all over the area; and fires aimed at lines."""
        reach, steps = self._reach, self._reach.steps
        bearings = int(np.clip(fires // 2, _FEWEST_BEARINGS, _BEARINGS))
        turns = np.exp(2j * np.pi * np.arange(bearings) / bearings)[:, None]
        along = np.exp(1j * np.angle(reach.allowed.nominal_mph @ [1, 1j]))
        winds = [*(turns * along), *(turns * np.ones(steps))]
        count = len(winds) if len(self._places) == 1 else max(len(winds), fires)
        ignitions = np.resize(self._random.permutation(reach.ignitions), count).tolist()
        genes = [(ignition, winds[at % len(winds)]) for at, ignition in enumerate(ignitions)]
        genes += self._aimed(min(fires // 2, _MOST_AIMED))
        batches = (genes[at : at + _GENERATION] for at in range(0, len(genes), _GENERATION))
        return [trial for batch in batches if not control.expired for trial in self._tried(batch)]

    def _aimed(self, count: int) -> list[_Genes]:
        """For so many lines, the winds that drive fire along the envelope's quickest path to it."""
        reach, hours = self._reach, np.arange(self._reach.steps + 1)
        turns = np.exp(2j * np.pi * np.arange(3 * _BEARINGS) / (3 * _BEARINGS))
        speeds_mph = reach.speeds_mph(self.wind_mph(turns[:, None] * np.ones(reach.steps)))
        best = turns[speeds_mph.argmax(axis=0)][-reach.steps :]  # for each step and edge
        targets = self._random.permutation(np.unique(self._exposure.first_cells(reach.envelope)))
        arrival, genes = reach.envelope.raster(reach.cells).ravel(), []
        for path in reach.envelope.paths_to(targets[:count].tolist()):
            if len(path) > 1:
                places = reach.cells.centres(path)
                moves = np.diff([np.interp(hours, arrival[path], along) for along in places.T]).T
                moves[hours[:-1] >= arrival[path[-1]]] = places[-1] - places[0]
                edge = (moves @ DIRECTIONS.T).argmax(axis=1)
                genes.append((self._nearest_ignition(places[0]), best[hours[:-1], edge]))
        return genes

    def _nearest_ignition(self, place: Floats) -> int:
        return int(self._reach.ignitions[self._nearest.query(place)[1]])

    def evolved(
        self, trials: Sequence[Trial], fitness: Fitness, fires: int, control: Control
    ) -> list[Trial]:
        """The leaders, best first, after breeding this many more fires from these."""
        scored = _scored(trials, fitness)
        size = min(_GENERATION, max(fires, 2 * _FEWEST_BEARINGS))
        generations = max(1, fires // size)
        for generation in range(generations):
            # Many different fires are kept at first, and fewer as the end nears.
            leaders = self._different(scored, 1 - generation / generations)
            if control.expired:
                break
            children = [self._child([trial for _, trial in leaders]) for _ in range(size)]
            scored = [*_scored(self._tried(children), fitness), *leaders]
        return [trial for _, trial in self._different(scored, 0.6)]

    def _different(
        self, scored: list[tuple[float, Trial]], variety: float
    ) -> list[tuple[float, Trial]]:
        """The best fires whose outages differ from those of every better one."""
        scored = sorted(scored, key=lambda pair: -pair[0])
        periods = self._exposure.periods(np.array([trial.hours for _, trial in scored]))
        line_hours = (self._reach.steps + 1 - periods[0]).sum()
        free = np.ones(len(scored), dtype=bool)
        kept: list[int] = []
        while free.any() and len(kept) < _NICHES:
            kept.append(int(free.argmax()))
            free &= (
                np.abs(periods - periods[kept[-1]]).sum(axis=1)
                > self._unlike * variety**2 * line_hours
            )
        return [scored[at] for at in kept]

    def _child(self, leaders: list[Trial]) -> _Genes:
        random, steps = self._random, self._reach.steps
        parent = leaders[int(len(leaders) * random.random() ** 2)]
        ignition, offsets = parent.ignition, parent.offsets.copy()
        if len(self._places) > 1 and (random.random() < 0.4 or not self._reach.allowed.epsilon_mph):
            size = self._reach.cells.size_miles
            stride = size * (1 + self._span_miles / size / 2) ** random.random()
            place = self._reach.cells.centres(ignition) + stride * random.normal(size=2)
            ignition = self._nearest_ignition(place)
            if random.random() < 0.5:
                return ignition, offsets
        while True:
            length = round(steps ** random.random())
            start = int(random.integers(1 - length, steps))
            hours, kind = slice(max(start, 0), start + length), random.random()
            if random.random() < 0.15:
                hours = slice(None)
            if kind < 0.55:
                turn = random.normal() * 0.08 * 12 ** random.random()
                offsets[hours] = np.exp(1j * (np.angle(offsets[hours]) + turn))
            elif kind < 0.75:
                offsets[hours] = np.exp(2j * np.pi * random.random())
            elif kind < 0.85:
                offsets[hours] = offsets[random.integers(steps)]
            else:
                offsets[hours] = leaders[random.integers(len(leaders))].offsets[hours]
            if random.random() < 0.6:
                return ignition, offsets

    def _tried(self, genes: list[_Genes]) -> list[Trial]:
        speeds_mph = self._reach.speeds_mph(self.wind_mph(np.array([wind for _, wind in genes])))
        return _on_every_core(
            lambda at: Trial(*genes[at], self._exposure.hours_in(genes[at][0], speeds_mph[at])),
            range(len(genes)),
        )


def _scored(trials: Sequence[Trial], fitness: Fitness) -> list[tuple[float, Trial]]:
    return _on_every_core(lambda trial: (fitness(trial), trial), trials)


def _on_every_core(work: Callable[[T], U], items: Sequence[T]) -> list[U]:
    """`map`, for compiled work that lets go of the interpreter's lock."""
    wanted = os.environ.get("WILDFIRE_THREADS", "")
    threads = max(1, int(wanted)) if wanted.isdecimal() else min(os.cpu_count() or 1, 8)
    if threads == 1 or len(items) == 1:
        return list(map(work, items))
    size = -(-len(items) // threads)
    shares = [items[first : first + size] for first in range(0, len(items), size)]
    parts = _pool(threads).map(lambda share: list(map(work, share)), shares)
    return [done for part in parts for done in part]


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    """Lasting threads, since each keeps scratch memory for the landscape."""
    return ThreadPoolExecutor(threads, "fire")
