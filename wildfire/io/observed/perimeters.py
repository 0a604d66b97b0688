"""A fire's perimeters, each with the time at which it was mapped."""

import re
from dataclasses import replace
from datetime import time, timedelta
from pathlib import Path

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.gis.attributes import field, fields_of
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.gis.outlines import Outline
from wildfire.io.gis.perimeter import PerimeterFile, perimeters_from
from wildfire.io.gis.stamps import ELAPSED_MINUTES, has_clock_parts
from wildfire.io.observed.cells import centres_in, first_seen, in_time, plane_of
from wildfire.io.tabular.zones import chosen_zone, zone_name
from wildfire.landscape.scores import Observed
from wildfire.model.study import Study

_STAMP = "%Y-%m-%d %H:%M:%S"
_ELAPSED_HOURS = r"hours(after|since)?(ignition)?|hour|elapsed(hours)?"
_NEAR_DEG = 0.02  # a fire whose outline passes this near the ignition may be the study's


def from_layers(layers: list[Layer], study: Study, path: Path) -> Observed:
    layers = [replace(one, features=[_stamped(f, study) for f in one.features]) for one in layers]
    file = perimeters_from(layers, study.local_options, path)
    name = _fire(file, study)
    outlines = [one for group in file.fires[name].values() for one in group]
    timed = [outline for outline in outlines if outline.observed]
    if not timed:
        raise InputError(
            f"{path.name}: its perimeters have no times. Give each a `time`, or `hours` after "
            "ignition."
        )
    notes = file.notes
    if len(file.fires) > 1:
        notes += (f"The file has {len(file.fires):,} fires; this is {name}.",)
    if len(timed) < len(outlines):
        notes += (f"Left out {len(outlines) - len(timed):,} perimeter(s) with no time.",)
    timed, dating = _as_past(timed, path.name)
    notes += dating
    hours, reading = _hours(timed, study, path.name)
    reading += _other_start(layers, hours)
    timely, timing = in_time(hours, study, "perimeter", path.name)
    shapes = [outline.shape for outline, kept in zip(timed, timely, strict=True) if kept]
    return from_shapes(shapes, hours[timely].tolist(), study, path.name, notes + reading + timing)


def from_shapes(
    shapes: list[shapely.Geometry],
    hours: list[float],
    study: Study,
    where: str,
    notes: tuple[str, ...] = (),
) -> Observed:
    """Polygons in longitude and latitude, each seen so many hours after ignition."""
    centres = [centres_in(plane_of(study).shape_to_miles(shape), where) for shape in shapes]
    seen = np.repeat(hours, [len(cells) for cells in centres]).astype(float)
    return first_seen(np.concatenate(centres), seen, study, notes)


def _as_past(outlines: list[Outline], where: str) -> tuple[list[Outline], tuple[str, ...]]:
    """Each outline at the latest time that its record allows, unless that time is not its own."""
    kept = [
        replace(outline, times=replace(outline.times, is_past=True))
        for outline in outlines
        if not outline.times.is_capped
    ]
    if not kept:
        raise InputError(
            f"{where}: every perimeter was last edited after the fire was contained, so the file "
            "does not show when the fire had that outline. Give each a `perimeter_datetime`."
        )
    notes = []
    if left_out := len(outlines) - len(kept):
        notes.append(f"Left out {left_out:,} perimeter(s) edited too late for a time to be known.")
    if doubted := sum(one.times.earliest != one.times.latest for one in kept):
        notes.append(
            f"{doubted:,} perimeter(s) are timed by their last edit, so the fire may have had "
            "those outlines sooner."
        )
    return kept, tuple(notes)


def _stamped(feature: Feature, study: Study) -> Feature:
    """The hours after ignition as the field of a perimeter's time, if it has no other."""
    fields = fields_of(feature.properties)
    is_timed = any(":" in value for key, value in fields.items() if re.search("date|time", key))
    elapsed = None if is_timed or has_clock_parts(fields) else _elapsed(fields)
    if elapsed is None:
        return feature
    stamp = (study.start + elapsed).isoformat()
    return replace(feature, properties={"perimeter_datetime": stamp, **feature.properties})


def _elapsed(fields: dict[str, str]) -> timedelta | None:
    for unit, names in (("minutes", ELAPSED_MINUTES), ("hours", _ELAPSED_HOURS)):
        if re.fullmatch(r"\d{1,5}(\.\d+)?", count := field(fields, names)):
            return timedelta(**{unit: float(count)})
    return None


def _other_start(layers: list[Layer], hours: np.ndarray) -> tuple[str, ...]:
    """A warning if FARSITE's clock and its count of minutes put the ignition at different times."""
    attributes = [fields_of(one.properties) for layer in layers for one in layer.features]
    counts = filter(None, (_elapsed(one) for one in attributes if field(one, ELAPSED_MINUTES)))
    last = max(counts, default=None)
    if last is None or abs(last / timedelta(hours=1) - hours.max()) < 0.5:
        return ()
    return (
        f"Warning: the last outline is {hours.max():.1f} hours after the study's `start` by its "
        f"clock, but {last / timedelta(hours=1):.1f} hours into its simulation. The clock is "
        "used.",
    )


def _fire(file: PerimeterFile, study: Study) -> str:
    """The one that the study names, or else the one at its ignition that was mapped most often."""
    if study.read.fire or len(file.fires) == 1:
        return file.fire(study.read.fire)
    ignition = shapely.Point(study.ignition.lon, study.ignition.lat)
    first, last = (f"{study.start + timedelta(hours=h):{_STAMP}}" for h in (-24, limits.PERIODS))
    counts = {
        name: sum(
            first <= outline.observed <= last and outline.shape.dwithin(ignition, _NEAR_DEG)
            for group in times.values()
            for outline in group
        )
        for name, times in file.fires.items()
    }
    return max(counts, key=lambda name: counts[name]) if any(counts.values()) else file.fire(None)


def _hours(outlines: list[Outline], study: Study, where: str) -> tuple[np.ndarray, tuple[str, ...]]:
    zone = chosen_zone(study.read, where) or study.zone
    hours, notes = [], []
    for moment in filter(None, (outline.times.listed for outline in outlines)):
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=zone)
            notes.append(f"Times with no zone are read as {zone_name(zone)} time (`time_zone`).")
            if moment.time() == time():
                moment += timedelta(days=1)
                notes.append("A date with no time is read as its end.")
        hours.append((moment - study.start) / timedelta(hours=1))
    return np.array(hours), tuple(dict.fromkeys(notes))
