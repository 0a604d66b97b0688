"""One fire's perimeter, out of a file that may hold several fires at several times."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import shapely

from wildfire.io.ambiguity import ask
from wildfire.io.gis.gis_files import Layer
from wildfire.io.gis.outlines import Outline, acres, outlines_of
from wildfire.io.gis.vector import read_layers
from wildfire.io.text import quoted
from wildfire.model.study import ReadOptions

EVERY_FIRE = "all"
_UNNAMED = "Unnamed"
_APART_DEG = 0.05  # about three miles; nearer than this, differently labelled shapes are one fire


@dataclass(frozen=True, eq=False)
class Perimeter:
    shape: shapely.Geometry  # valid, in longitude and latitude
    acres: float
    name: str
    notes: tuple[str, ...]
    observed: str = ""
    ignition: tuple[float, float] | None = None  # longitude, latitude
    discovered: datetime | None = None


@dataclass(frozen=True, eq=False)
class PerimeterFile:
    where: str
    fires: dict[str, dict[str, list[Outline]]]  # by name, then by time, earliest first
    notes: tuple[str, ...]

    def choose(self, options: ReadOptions) -> Perimeter:
        """The fire and time that the options name. The time defaults to the latest."""
        if len(self.fires) > 1 and (options.fire or "").lower() == EVERY_FIRE:
            latest = [part for times in self.fires.values() for part in times[max(times)]]
            return _merged(latest, "All fires", "", self.notes)
        name = self.fire(options.fire)
        times = self.fires[name]
        observed = self._time(name, options.observed)
        notes = self.notes
        if len(self.fires) > 1:
            notes += (f"The file has {len(self.fires):,} fires; this is {name}.",)
        if len(times) > 1:
            which = "the latest" if observed == max(times) else "one"
            notes += (f"This is {which} of {len(times):,} times (`observed`): {observed}.",)
        return _merged(times[observed], name, observed, notes)

    def fire(self, wanted: str | None) -> str:
        if len(self.fires) == 1:
            return next(iter(self.fires))
        for name in self.fires:
            if _plain(name) == _plain(wanted or ""):
                return name
        missing = f", and none is {quoted(wanted)}" if wanted else ""
        raise ask(
            f"{self.where}: the file holds {len(self.fires):,} fires{missing}.",
            "fire",
            (*self.fires, EVERY_FIRE),
        )

    def _time(self, name: str, wanted: str | None) -> str:
        times = list(self.fires[name])
        start = (wanted or "").strip().replace("T", " ").removesuffix("Z")
        matches = [time for time in times if len(times) == 1 or time.startswith(start)]
        if not matches:
            raise ask(
                f"{self.where}: {name} has no outline at {quoted(wanted)}.", "observed", times
            )
        return matches[-1]


def read_perimeter(path: Path, options: ReadOptions) -> Perimeter:
    return read_perimeter_file(path, options).choose(options)


def read_perimeter_file(path: Path, options: ReadOptions) -> PerimeterFile:
    return perimeters_from(read_layers(path, options.encoding), options, path)


def perimeters_from(layers: list[Layer], options: ReadOptions, path: Path) -> PerimeterFile:
    outlines, notes = outlines_of(layers, options, path.name)
    by_fire = _by_fire(outlines, path.stem)
    return PerimeterFile(
        path.name, {name: _by_time(by_fire[name]) for name in sorted(by_fire)}, notes
    )


def covered(outlines: list[Outline]) -> shapely.Geometry:
    return shapely.union_all([outline.shape for outline in outlines])


def _plain(name: str) -> str:
    return name.strip().lower().removesuffix(" fire")


def _by_fire(outlines: list[Outline], file_name: str) -> dict[str, list[Outline]]:
    ids: dict[str, set[str]] = defaultdict(set)
    for outline in outlines:
        ids[outline.fire] |= {outline.fire_id} - {""}
    named = [name for name in ids if name]
    labels = {outline.label for outline in outlines}
    lone_label = next(iter(labels)) if len(labels) == 1 else ""
    together = len(named) < 2 and _lie_together(outlines)
    groups = defaultdict(list)
    for outline in outlines:
        if len(ids[outline.fire]) > 1:  # many fires are called Creek
            name = f"{outline.fire or _UNNAMED} ({outline.fire_id})"
        elif named:
            name = outline.fire or (named[0] if together else _UNNAMED)
        elif together or len(labels) == 1:
            name = lone_label or file_name
        else:
            name = outline.label or _UNNAMED
        groups[name].append(outline)
    return groups


def _lie_together(outlines: list[Outline]) -> bool:
    bounds = shapely.bounds([outline.shape for outline in outlines])
    boxes = shapely.box(*(bounds + _APART_DEG / 2 * np.array([-1, -1, 1, 1])).T)
    return isinstance(shapely.union_all(boxes), shapely.Polygon)


def _by_time(outlines: list[Outline]) -> dict[str, list[Outline]]:
    """Shapes that do not overlap are pieces of one perimeter, whenever each was drawn."""
    groups = defaultdict(list)
    for outline in sorted(outlines, key=lambda outline: outline.observed):
        groups[outline.observed].append(outline)
    shapes = [outline.shape for outline in outlines]
    if len(groups) > 1:
        tree = shapely.STRtree(shapes)
        inside = (tree.query(shape.point_on_surface(), predicate="within") for shape in shapes)
        if all(len(holders) < 2 for holders in inside):
            return {max(groups): outlines}
    return dict(groups)


def _merged(parts: list[Outline], name: str, observed: str, notes: tuple[str, ...]) -> Perimeter:
    distinct = list({part.shape.wkb: part for part in parts}.values())
    if len(distinct) < len(parts):
        notes += (f"Dropped {len(parts) - len(distinct):,} duplicate feature(s).",)
    if len(distinct) > 1:
        notes += (f"Merged {len(distinct):,} features into one perimeter.",)
    if any(part.repaired for part in distinct):
        notes += ("Repaired invalid geometry (rings that cross, or an outline listed as a hole).",)
    if len(distinct) > 1 and not _lie_together(distinct):
        notes += ("Warning: the features lie miles apart, and may be different fires.",)
    shape, first = covered(distinct), distinct[0]
    return Perimeter(shape, acres(shape), name, notes, observed, first.ignition, first.discovered)
