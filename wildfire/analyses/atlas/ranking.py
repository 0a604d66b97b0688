"""An atlas's two questions: where a fire does most harm, and which lines the fires take out."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import shapely

from wildfire.analyses.atlas import store
from wildfire.analyses.atlas.exposure import CellFigures
from wildfire.analyses.atlas.plan import AtlasWind, Cell, places

Measure = Literal["shed", "ceiling", "time"]
LineMeasure = Literal["fires", "shed"]


@dataclass(frozen=True)
class Spot:
    """A cell in one of the winds."""

    cell: Cell
    place: str
    wind: AtlasWind
    exposure: CellFigures

    @property
    def burns(self) -> bool:
        return self.exposure.status not in ("no_fire", "not_solved")

    @property
    def worst_mwh(self) -> float:
        """A cell that a time limit cut short counts at its ceiling, and so never looks safe."""
        cut_short = self.exposure.status == "time_limit"
        return self.ceiling_mwh if cut_short else self.exposure.shed_mwh or 0.0

    @property
    def ceiling_mwh(self) -> float:
        return self.exposure.bound_mwh or 0.0

    @property
    def soonest(self) -> float:
        return math.inf if self.exposure.first_outage is None else self.exposure.first_outage


@dataclass(frozen=True)
class LineOutages:
    """A line, and the worst fires of the cells and winds that take it out."""

    id: str
    name: str
    kv: float | None
    route: shapely.Geometry | None
    fires: int
    share: float  # of all the fires
    shed_mwh: float  # all that those fires shed, whichever of their lines is the cause
    costliest: Spot


def every_spot(atlas: store.Atlas, wind: AtlasWind | None = None) -> list[Spot]:
    """Each finished cell in `wind`, or in each of the winds."""
    rows = [row for row in atlas.rows() if wind in (None, row[1])]
    names = places([cell.centre for cell, _, _ in rows])
    return [
        Spot(cell, place, blowing, found)
        for (cell, blowing, found), place in zip(rows, names, strict=True)
    ]


def spots(
    atlas: store.Atlas, measure: Measure = "shed", wind: AtlasWind | None = None
) -> list[Spot]:
    """Each finished cell in `wind`, or in its worst wind; the most exposed come first."""

    def rank(spot: Spot) -> tuple[float, ...]:
        first = {"shed": -spot.worst_mwh, "ceiling": -spot.ceiling_mwh, "time": spot.soonest}
        # A wind that was not solved stands for its cell rather than one that is harmless.
        solved = spot.exposure.status != "not_solved"
        return first[measure], -spot.worst_mwh, -spot.ceiling_mwh, solved, spot.soonest

    worst: dict[Cell, Spot] = {}
    for spot in sorted(every_spot(atlas, wind), key=rank):
        worst.setdefault(spot.cell, spot)
    return list(worst.values())


def line_outages(
    atlas: store.Atlas, measure: LineMeasure = "fires", wind: AtlasWind | None = None
) -> list[LineOutages]:
    """The lines that go out, in the most or the costliest fires first.

    An atlas of chosen-line figures gives none: it does not record which of its lines went out.
    """
    if atlas.plan.figures == "chosen_lines":
        return []
    fires = [spot for spot in every_spot(atlas, wind) if spot.burns]
    taking: dict[str, list[Spot]] = defaultdict(list)
    for spot in fires:
        for line in spot.exposure.lines:
            taking[line].append(spot)
    grid = store.read_grid(atlas.folder)
    found = [_outages(line, grid.get(line), each, len(fires)) for line, each in taking.items()]
    if measure == "shed":
        return sorted(found, key=lambda line: (-line.shed_mwh, -line.fires))
    return sorted(found, key=lambda line: (-line.fires, -line.shed_mwh))


def _outages(
    line: str, mapped: store.MappedLine | None, fires: list[Spot], of_all: int
) -> LineOutages:
    mapped = mapped or store.MappedLine(f"Line #{line}")
    shed_mwh = [spot.exposure.shed_mwh or 0.0 for spot in fires]
    return LineOutages(
        id=line,
        name=mapped.name,
        kv=mapped.kv,
        route=shapely.from_wkt(mapped.route, on_invalid="ignore"),
        fires=len(fires),
        share=len(fires) / of_all,
        shed_mwh=round(sum(shed_mwh), 2),
        costliest=fires[shed_mwh.index(max(shed_mwh))],
    )
