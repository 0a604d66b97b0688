"""Seeded fire problems of any size, for the benchmarks and the tests."""

from dataclasses import dataclass

import numpy as np

from wildfire.core.chaparral import SpreadSet
from wildfire.core.values import Floats, Subset, subsets
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.problem import FireProblem, Region, Spread


@dataclass(frozen=True)
class Case:
    """`free` is high flexibility. `slow_share` of the regions have a multiplier of 0.01 to 0.1."""

    seed: int = 0
    spread_set: SpreadSet = "ball"
    free: bool = False
    lines: int = 5
    periods: int = 24
    regions: int = 8
    half_width_miles: float = 20.0
    slow_share: float = 0.25

    def problem(self) -> FireProblem:
        """Each part has its own stream, so that changing one size leaves the other parts alone."""
        land, weather, grid, loads = np.random.default_rng(self.seed).spawn(4)
        wind_mph = _wind(weather, self.periods - 1)
        elements = {chr(65 + at): _line(grid, self.half_width_miles) for at in range(self.lines)}
        return FireProblem(
            periods=self.periods,
            spread=Spread(self.spread_set),
            wind_mph=0 * wind_mph if self.free else wind_mph,
            epsilon_mph=46.0 if self.free else 10.0,
            ignition=None if self.free else np.zeros((1, 2)),
            regions=_regions(land, self),
            elements=elements,
            weights=_weights(loads, list(elements), self.periods),
        )


def _regions(random: np.random.Generator, case: Case) -> tuple[Region, ...]:
    """Cut the box with straight lines, as the fitted tree does."""
    reach = case.half_width_miles
    cells = [Convex.around(reach * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]))]
    while len(cells) < case.regions:
        cell = cells.pop(0)
        through = random.dirichlet(np.full(len(cell.vertices), 2.0)) @ cell.vertices
        along, across = _axes(random.uniform(0, np.pi))
        for side in (across, -across):
            half = through + 4 * reach * np.array([along, -along, side - along, side + along])
            part = cell.cut_to(Convex.around(half))
            assert part is not None
            cells.append(part)
    slow = random.permutation(len(cells)) < case.slow_share * len(cells)
    multipliers = np.where(
        slow, random.choice([0.01, 0.03, 0.1], len(cells)), random.uniform(0.2, 1.0, len(cells))
    )
    return tuple(map(Region, multipliers.round(2).tolist(), [cell.vertices for cell in cells]))


def _axes(angle: float) -> Floats:
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def _wind(random: np.random.Generator, steps: int) -> Floats:
    heading, peak = random.uniform(0, 2 * np.pi, 2)
    angle = heading + random.normal(0, 0.15, steps).cumsum()
    speed_mph = 26 + 10 * np.sin(peak + np.arange(steps) * np.pi / 12)
    return speed_mph[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


def _line(random: np.random.Generator, half_width_miles: float) -> Floats:
    middle = random.uniform(-0.6, 0.6, 2) * half_width_miles
    half = _axes(random.uniform(0, np.pi))[0] * random.uniform(0.05, 0.25) * half_width_miles
    return np.array([middle - half, middle + half])


def _weights(random: np.random.Generator, names: list[str], periods: int) -> dict[Subset, Floats]:
    """Shed that follows the day and grows faster than the sum of its lines, but not always."""
    alone = dict(zip(names, random.uniform(10, 60, len(names)), strict=True))
    day = 1 + 0.25 * np.sin(np.arange(periods) * np.pi / 12)
    return {
        subset: day * sum(map(alone.__getitem__, subset)) * random.uniform(0.8, 1.2) * growth
        for subset in subsets(names)
        for growth in [len(subset) ** 0.3]
    }
