"""One fire's perimeter, out of a file that may hold several fires at several times."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import numpy as np
import shapely

from wildfire.io.ambiguity import ask
from wildfire.io.gis.gis_files import Layer
from wildfire.io.gis.outline_times import in_utc
from wildfire.io.gis.outlines import Outline, acres, outlines_of
from wildfire.io.gis.vector import read_layers
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.text import listed, quoted
from wildfire.model.study import ReadOptions

EVERY_FIRE = "all"
_UNNAMED = "Unnamed"
_LATE_EDIT = timedelta(days=1)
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
    # These two are in UTC if the file gave a zone, and otherwise as they were written.
    mapped: datetime | None = None  # its age is counted from this: the earliest that it was true
    edited: datetime | None = None  # the last edit of its record, if the file has one


@dataclass(frozen=True, eq=False)
class PerimeterFile:
    where: str
    fires: dict[str, dict[str, list[Outline]]]  # by name, then by time, earliest first
    notes: tuple[str, ...]

    def choose(self, options: ReadOptions) -> Perimeter:
        """The fire that the options name, as it was last seen by their time or else at all."""
        if len(self.fires) > 1 and (options.fire or "").lower() == EVERY_FIRE:
            return self._every_fire(options)
        name = self.fire(options.fire)
        notes = self.notes
        if len(self.fires) > 1:
            notes += (f"The file has {len(self.fires):,} fires; this is {name}.",)
        elif options.fire and options.fire.lower() != EVERY_FIRE and not self._fit(options.fire):
            notes += (f"Warning: `fire` is {quoted(options.fire)}, but the file has only {name}.",)
        parts, timing = self._as_seen(name, options)
        return _merged(parts, name, max(part.observed for part in parts), notes + timing)

    def fire(self, wanted: str | None) -> str:
        fits = self._fit(wanted) if wanted and len(self.fires) > 1 else []
        if len(fits) == 1 or len(self.fires) == 1:
            return next(iter(fits or self.fires))
        if fits:
            raise ask(f"{self.where}: {len(fits):,} fires are {quoted(wanted)}.", "fire", fits)
        missing = f", and none is {quoted(wanted)}" if wanted else ""
        raise ask(
            f"{self.where}: the file holds {len(self.fires):,} fires{missing}.",
            "fire",
            (*self.fires, EVERY_FIRE),
        )

    def _fit(self, wanted: str) -> list[str]:
        """The fire of this name, or else those whose own name or id it is."""
        return [name for name in self.fires if _plain(name) == _plain(wanted)] or [
            name
            for name, times in self.fires.items()
            for first, *_ in [next(iter(times.values()))]
            if _plain(wanted) in (_plain(first.fire), _plain(first.fire_id))
        ]

    def _as_seen(self, name: str, options: ReadOptions) -> tuple[list[Outline], tuple[str, ...]]:
        times, wanted = self.fires[name], options.observed
        every = [part for parts in times.values() for part in parts]
        stamps = sorted({part.observed for part in every} - {""})
        observed = self._last_by(stamps, options) if wanted else max(times)
        if observed is None and len(stamps) > 1:
            raise ask(
                f"{self.where}: {name} has no outline by {quoted(wanted)}.", "observed", stamps
            )
        if observed is None:
            seen = f"the only outline is of {stamps[0]}" if stamps else "the file gives no times"
            return every, (f"Warning: `observed` is {quoted(wanted)}, but {seen}.",)
        if len(times) > 1:
            which = "the latest" if observed == max(times) else "one"
            note = f"This is {which} of {len(times):,} times (`observed`): {observed}."
            return times[observed], (note,)
        pieces = [part for part in every if part.observed <= observed]
        later = (f"Left out {len(every) - len(pieces):,} piece(s) drawn after {observed}.",)
        return pieces, later if len(pieces) < len(every) else ()

    def _last_by(self, stamps: list[str], options: ReadOptions) -> str | None:
        """The last time up to the end of the year, month, day, hour or minute that is named."""
        wanted = (options.observed or "").strip()
        until = wanted.replace("T", " ").removesuffix("Z")
        if not re.fullmatch(r"\d{4}(-\d\d(-\d\d( \d\d(:\d\d){0,2})?)?)?", until):
            moment = parse_moment(wanted, options.date_order or "month-first")
            if moment is None:
                raise ask(f"{self.where}: {quoted(wanted)} is not a time.", "observed", stamps)
            moment = moment.astimezone(UTC) if moment.tzinfo else moment
            until = (
                f"{moment:%Y-%m-%d %H:%M}"
                if moment.time() != time() or ":" in wanted
                else f"{moment:%Y-%m-%d}"
            )
        return max((stamp for stamp in stamps if stamp[: len(until)] <= until), default=None)

    def _every_fire(self, options: ReadOptions) -> Perimeter:
        parts: list[Outline] = []
        for name, times in self.fires.items():
            stamps = [part.observed for group in times.values() for part in group if part.observed]
            if not (options.observed and stamps) or self._last_by(stamps, options):
                parts += self._as_seen(name, options)[0]
        if not parts:
            raise ask(f"{self.where}: no outline is by {quoted(options.observed)}.", "observed")
        return _merged(parts, "All fires", "", self.notes, is_one_fire=False)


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


def _differing(parts: list[Outline]) -> list[str]:
    """Attributes that are not understood, unless others have named the fire and the time."""
    if all(part.fire and part.observed for part in parts):
        return []
    values = defaultdict(set)
    for part in parts:
        for key, value in part.unread.items():
            values[key].add(value)
    return [quoted(key) for key, seen in values.items() if len(seen) > 1]


def _merged(
    parts: list[Outline], name: str, observed: str, notes: tuple[str, ...], is_one_fire: bool = True
) -> Perimeter:
    distinct = list({part.shape.wkb: part for part in parts}.values())
    if len(distinct) < len(parts):
        notes += (f"Dropped {len(parts) - len(distinct):,} duplicate feature(s).",)
    if len(distinct) > 1:
        notes += (f"Merged {len(distinct):,} features into one perimeter.",)
    if any(part.repaired for part in distinct):
        notes += ("Repaired invalid geometry (rings that cross, or an outline listed as a hole).",)
    if is_one_fire and (keys := _differing(distinct)):
        notes += (
            f"Warning: the features differ in {listed(keys)}, which is not used, so they may be "
            "different fires or times. Name a fire under `fire`, and a time under `date`.",
        )
    if is_one_fire and len(distinct) > 1 and not _lie_together(distinct):
        notes += ("Warning: the features lie miles apart, and may be different fires.",)
    shape, first = covered(distinct), distinct[0]
    mapped = _last(part.times.earliest for part in parts) if is_one_fire else None
    edited = _last(part.times.edited for part in parts) if is_one_fire else None
    if mapped and edited and in_utc(edited) - in_utc(mapped) > _LATE_EDIT:
        notes += (
            f"The outline is dated {mapped:%Y-%m-%d %H:%M}, but its record was last edited on "
            f"{edited:%Y-%m-%d %H:%M} (UTC). The fire had this outline at some time between them.",
        )
    return Perimeter(
        shape, acres(shape), name, notes, observed, first.ignition, first.discovered, mapped, edited
    )


def _last(moments: Iterable[datetime | None]) -> datetime | None:
    return max(filter(None, moments), key=in_utc, default=None)
