"""Which fires a search tries: the first ones, and then small changes to the best so far.

A fire is chosen by its ignition, which is a cell, and by its *offsets*. Those are complex numbers,
one for each step, which give the wind's offset from the nominal wind as a share of ε.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wildfire.core.values import Floats, Ints
from wildfire.landscape.edges import DIRECTIONS
from wildfire.landscape.exposure import Exposure
from wildfire.landscape.reach import Reach

Offsets = NDArray[Any]  # complex

_FEWEST_BEARINGS, _BEARINGS = 6, 24
_MOST_AIMED = 64
_INSIDE = 1 - 1e-9  # keeps a rounded wind within ε
_MOVE_CHANCE = 0.4  # that a child's ignition moves
_UNDER_A_LINE_CHANCE = 0.3  # that it moves to a cell under a line, which is then out at once
_WHOLE_CHANCE = 0.15  # that a change to the wind covers every hour
_AGAIN_CHANCE = 0.4  # that it is followed by another
_CHANGE_CHANCES = (0.4, 0.15, 0.12, 0.1, 0.13, 0.1)  # in the order of `Breeder._changed`


@dataclass(frozen=True, eq=False)
class Choices:
    """The adversary's choices for several fires, one in each row."""

    ignitions: Ints
    offsets: Offsets

    def __add__(self, more: "Choices") -> "Choices":
        ignitions = np.append(self.ignitions, more.ignitions)
        return Choices(ignitions, np.vstack([self.offsets, more.offsets]))


class Breeder:
    def __init__(self, reach: Reach, exposure: Exposure, random: np.random.Generator) -> None:
        self._reach, self._exposure, self._random = reach, exposure, random
        self._places = reach.cells.centres(reach.ignitions)
        self._nearest = KDTree(self._places)
        self._under_lines = KDTree(self._places[np.isin(reach.ignitions, exposure.crossings[1])])
        self.span_miles = float(np.ptp(self._places, axis=0).max())

    def wind_mph(self, offsets: Offsets) -> Floats:
        allowed = self._reach.allowed
        turned = np.stack([offsets.real, offsets.imag], axis=-1)
        return allowed.nominal_mph + allowed.epsilon_mph * _INSIDE * turned

    def steady(self, count: int) -> Choices:
        """Winds pushed steadily to each side. There are `count` only if the ignition is free."""
        reach, random = self._reach, self._random
        bearings = int(np.clip(count // 2, _FEWEST_BEARINGS, _BEARINGS))
        turns = _turns(bearings)[:, None]
        along = np.exp(1j * np.angle(reach.allowed.nominal_mph @ [1, 1j]))
        winds = np.vstack([turns * along, turns * np.ones(reach.steps)])
        count = len(winds) if len(self._places) == 1 else max(len(winds), count)
        offsets = winds[np.arange(count) % len(winds)]
        ignitions = np.resize(random.permutation(reach.ignitions), count)
        return Choices(ignitions, offsets)

    def aimed(self, count: int) -> Choices:
        """For so many lines, the winds that drive fire along the envelope's quickest path to it."""
        reach, hours = self._reach, np.arange(self._reach.steps + 1)
        turns = _turns(3 * _BEARINGS)
        speeds_mph = reach.speeds_mph(self.wind_mph(turns[:, None] * np.ones(reach.steps)))
        best = turns[speeds_mph.argmax(axis=0)][-reach.steps :]  # for each step and edge
        targets = self._random.permutation(np.unique(self._exposure.first_cells(reach.envelope)))
        arrival = reach.envelope.raster(reach.cells).ravel()
        paths = [
            path
            for path in reach.envelope.paths_to(targets[: min(count, _MOST_AIMED)].tolist())
            if len(path) > 1
        ]
        starts, offsets = np.empty((len(paths), 2)), np.empty((len(paths), reach.steps), complex)
        for row, path in enumerate(paths):
            places = reach.cells.centres(path)
            moves = np.diff([np.interp(hours, arrival[path], along) for along in places.T]).T
            moves[hours[:-1] >= arrival[path[-1]]] = places[-1] - places[0]
            starts[row] = places[0]
            offsets[row] = best[hours[:-1], (moves @ DIRECTIONS.T).argmax(axis=1)]
        return Choices(self._ignitions_at(starts), offsets)

    def children(self, leaders: Choices, parents: Ints) -> Choices:
        """One child for each of `parents`, which are rows of `leaders`."""
        random, count = self._random, len(parents)
        ignitions, offsets = leaders.ignitions[parents], leaders.offsets[parents]
        changing = np.full(count, self._reach.allowed.epsilon_mph > 0)
        if len(self._places) > 1:
            moving = ~changing | (random.random(count) < _MOVE_CHANCE)
            ignitions[moving] = self._moved(ignitions[moving])
            changing &= ~moving | (random.random(count) < 0.5)
        while changing.any():
            offsets[changing] = self._changed(offsets[changing], leaders.offsets)
            changing &= random.random(count) < _AGAIN_CHANCE
        return Choices(ignitions, offsets)

    def _moved(self, ignitions: Ints) -> Ints:
        """By anything from one cell to half of the area's width."""
        random, cells, count = self._random, self._reach.cells, len(ignitions)
        most_cells = 1 + self.span_miles / cells.size_miles / 2
        stride_miles = cells.size_miles * most_cells ** random.random((count, 1))
        places = cells.centres(ignitions) + stride_miles * random.normal(size=(count, 2))
        if self._under_lines.n:
            snapped = random.random(count) < _UNDER_A_LINE_CHANCE
            places[snapped] = self._under_lines.data[self._under_lines.query(places[snapped])[1]]
        return self._ignitions_at(places)

    def _changed(self, offsets: Offsets, others: Offsets) -> Offsets:
        """Each row with one change, over a stretch of anything from one hour to all of them."""
        random, (count, steps) = self._random, offsets.shape
        hour, each = np.arange(steps), (count, 1)
        length = np.rint(steps ** random.random(each)).astype(int)
        start = random.integers(1 - length, steps)
        within = (hour >= start) & (hour < start + length)
        within |= random.random(each) < _WHOLE_CHANCE

        def taken_from(hours: Ints) -> Offsets:
            return np.take_along_axis(offsets, hours.clip(0, steps - 1), axis=1)

        turn = random.normal(size=each) * 0.08 * 12 ** random.random(each)
        turned = np.exp(1j * (np.angle(offsets) + turn))
        drawn = np.exp(2j * np.pi * random.random(each))
        held = taken_from(np.where(random.random(each) < 0.5, start - 1, start + length))
        borrowed = others[random.integers(len(others), size=count)]
        shifted = taken_from(hour + random.choice([-2, -1, 1, 1, 2], each))
        straightened = np.exp(1j * np.angle((offsets * within).sum(axis=1, keepdims=True)))
        changes = turned, drawn, held, borrowed, shifted, straightened
        kind = random.choice(len(changes), each, p=_CHANGE_CHANCES)
        return np.where(within, np.choose(kind, changes), offsets)

    def _ignitions_at(self, places: Floats) -> Ints:
        """The nearest cells that are allowed."""
        return self._reach.ignitions[self._nearest.query(places)[1]]


def _turns(count: int) -> Offsets:
    """Evenly spaced bearings."""
    return np.exp(2j * np.pi * np.arange(count) / count)
