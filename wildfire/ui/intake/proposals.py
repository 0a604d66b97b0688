"""The study that new files would make. Nothing here changes the study in hand."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.core.geo import zone_at
from wildfire.io import placing
from wildfire.io.gis.crs import lack_their_sign, unsigned_cause
from wildfire.io.gis.perimeter import Perimeter
from wildfire.io.remote import downloads
from wildfire.io.series.demand import DemandSeries
from wildfire.io.series.hourly import HOUR_S, on_clock
from wildfire.io.series.wind import WindSeries
from wildfire.model import keys
from wildfire.model.study import GRID_ROLES, Study
from wildfire.study import load, weather
from wildfire.ui.intake.reviews import RASTER_ROLES, Review, review

_STATION_WITHIN_DEG = 0.5
_NOT_OF_A_STUDY = {
    "problem": "It is a problem file: run it with `wildfire solve`.",
    "detections": "It shows what a real fire burnt: use it under Calibration on the Learn page.",
}
# An answer about one file says nothing about the next of its kind.
_ANSWERS_ABOUT = {
    "perimeter": ("fire", "observed"),
    "wind": ("wind_unit", "station", "speed_column", "direction_column", "gust_factor"),
    "demand": ("area", "demand_column"),
    "fuel": ("fuel_kind",),
    "elevation": ("height_unit",),
}


@dataclass(frozen=True)
class Move:
    """An offer to take the study to the place or the hours that the new files are for."""

    label: str
    study: Study


def reviewed(
    study: Study, paths: Sequence[Path], answers: Mapping[str, str | None]
) -> list[Review]:
    """Times that name no zone are read on the clocks of the place that the files lead to."""
    afresh = dict.fromkeys(key for keys in (*_ANSWERS_ABOUT.values(), ["crs"]) for key in keys)
    given = study.local_options.changed(**afresh)
    reviews = [review(path, given, answers) for path in paths]
    found = {one.found.kind: one for one in reviews if one.found}
    study = _content(found, "study") or study
    zone = zone_at(**_new_place(study, found).get("ignition", dict(study.ignition)))
    if zone.key == given.local_zone:
        return reviews
    return [review(path, given.changed(local_zone=zone.key), answers) for path in paths]


def with_files(study: Study, files: Mapping[str, Path | None]) -> Study:
    """Also drops the settings that made sense only with the files that are replaced."""
    files = {role: path for role, path in files.items() if path != getattr(study.files, role)}
    read = dict.fromkeys(key for role in files for key in _ANSWERS_ABOUT.get(role, ()))
    changes: dict[str, Any] = {"files": files, "read": read}
    if "grid" in files:
        naming = (one for one in keys.declared(Study) if one.key.names_lines)
        changes |= keys.nested({one.path: one.field.default for one in naming})
    if "perimeter" in files:
        changes["already_burning"] = False
    if "wind" in files:
        changes["wind"] = {"speed_mph": None, "from_deg": None}
    if files.keys() & {"perimeter", "fuel", "canopy", "wind"}:
        changes["regions"] = {"multipliers": {}}
    return study.changed(**changes)


def without(study: Study, source: str) -> Study:
    """The study with one input back at its bundled default."""
    return with_files(study, dict.fromkeys(GRID_ROLES if source == "grid" else (source,)))


def proposed(
    study: Study,
    reviews: Sequence[Review],
    answers: Mapping[str, str | None],
    is_burning: bool = False,  # the new perimeter
) -> Study:
    found = _by_kind(reviews)
    for kind in found.keys() & _NOT_OF_A_STUDY.keys():
        raise InputError(f"{found[kind].path.name} is not part of a study. {_NOT_OF_A_STUDY[kind]}")
    study = _content(found, "study") or study
    files: dict[str, Path | None] = {kind: found[kind].path for kind in found.keys() - {"study"}}
    _complete_the_grid(study, found, files)
    asked = {question.key for one in reviews for question in one.questions}
    read = {
        key: answer for key, answer in answers.items() if key in asked & dict(study.read).keys()
    }
    if perimeter := _content(found, "perimeter"):
        read["observed"] = perimeter.observed if "observed" in asked else None
    burning = {"already_burning": is_burning} if perimeter else {}
    return with_files(study, files).changed(read=read, **burning)


def _complete_the_grid(
    study: Study, found: Mapping[str, Review], files: dict[str, Path | None]
) -> None:
    """A new case keeps the old one's tables only if it has no coordinates of its own."""
    if (case := _content(found, "grid")) is None:
        if files.keys() & {"buses", "generators"} and study.files.grid is None:
            raise InputError(
                "Add the PSS/E or MATPOWER case that the buses or generators belong to."
            )
    elif "buses" in files or np.isfinite(case.buses.lonlat).any():
        files.update({role: None for role in GRID_ROLES if role not in files})
    elif study.files.buses is None:
        raise InputError("Add the case's table of buses, with their latitudes and longitudes.")
    else:
        files.setdefault("routes", None)


def move(study: Study, reviews: Sequence[Review]) -> Move | None:
    """For a study that already has the new files."""
    found = _by_kind(reviews)
    place = _new_place(study, found)
    _require_signed(place, found)
    spans = _spans(_nearest_wind(study, found), _content(found, "demand"))
    wanted = _wanted_start(study, _content(found, "perimeter"), bool(place))
    start, hours = _new_hours(study, wanted, spans)
    if not place and (start, hours) == (study.start, study.hours):
        return None
    what_if = {} if hours == study.hours else {"speed_mph": None, "from_deg": None}
    moved = study.changed(**place, start=start, hours=hours, wind=what_if)
    left_behind = [role for role in _outdated(study, moved, bool(place)) if role not in found]
    moved = with_files(moved, dict.fromkeys(left_behind))
    lon, lat = moved.ignition.lon, moved.ignition.lat
    town = placing.town_near(lon, lat)
    where = f"the area of {town}" if town else f"latitude {lat:.2f}, longitude {lon:.2f}"
    when = f"{hours} hours from {on_clock(start.timestamp(), moved.zone)}"
    label = f"Move the study to {f'{where}, for ' if place else ''}{when}"
    dropped = f" (its {' and '.join(left_behind)} will be dropped)" if left_behind else ""
    return Move(label + dropped, moved)


def _by_kind(reviews: Sequence[Review]) -> dict[str, Review]:
    found: dict[str, Review] = {}
    for one in reviews:
        if one.found and (other := found.setdefault(one.found.kind, one)) is not one:
            raise InputError(
                f"{other.path.name} and {one.path.name} are both {one.found.kind} files. "
                "Remove one."
            )
    return found


def _content(found: Mapping[str, Review], kind: str) -> Any:
    inspection = found[kind].found if kind in found else None
    return inspection.content if inspection else None


def _require_signed(place: Mapping[str, Any], found: Mapping[str, Review]) -> None:
    """A study that really is in east Asia comes with a raster of its fuel."""
    lonlat = np.array([*place["ignition"].values()] if place else [])
    if "fuel" not in found and lack_their_sign(lonlat):
        placed = (found[kind] for kind in ("perimeter", "buses", "grid") if kind in found)
        raise InputError(unsigned_cause(next(placed).path.name))


def _nearest_wind(study: Study, found: Mapping[str, Review]) -> WindSeries | None:
    field = _content(found, "wind")
    return field.near(study.ignition.lon, study.ignition.lat) if field else None


def _new_place(study: Study, found: Mapping[str, Review]) -> dict[str, Any]:
    """That of a perimeter, else of a weather station, else of a grid that is far away."""
    ignition = shapely.Point(study.ignition.lon, study.ignition.lat)
    if perimeter := _content(found, "perimeter"):
        is_here = perimeter.shape.dwithin(ignition, placing.NEAR_DEG)
        return {} if is_here else placing.at_fire(perimeter)
    station = wind.lonlat if (wind := _nearest_wind(study, found)) else None
    is_far = station and not ignition.dwithin(shapely.Point(station), _STATION_WITHIN_DEG)
    if station and is_far and bundled.on_land(*station):
        return placing.at_place(*station)
    case = _content(found, "grid")
    buses = _content(found, "buses") or (case.buses if case else None)
    lonlat = buses.lonlat[np.isfinite(buses.lonlat).all(axis=1)] if buses else np.empty((0, 2))
    if not len(lonlat) or placing.is_on_grid(study, lonlat):
        return {}
    # At a bus, since the middle of a sparse grid can be out of every line's way.
    central = np.linalg.norm(lonlat - np.median(lonlat, axis=0), axis=1).argmin()
    return placing.at_place(*lonlat[central].tolist())


def _wanted_start(study: Study, perimeter: Perimeter | None, elsewhere: bool) -> datetime:
    """A perimeter may be drawn weeks after ignition, so its own date moves only a new fire."""
    if perimeter and study.already_burning:
        return placing.burning_start(perimeter)
    start = placing.fire_start(perimeter) if perimeter else None
    if start is None or perimeter is None:
        return study.start
    is_other_day = perimeter.discovered and abs(start - study.start) > timedelta(days=1)
    return start if elsewhere or is_other_day else study.start


def _spans(wind: WindSeries | None, demand: DemandSeries | None) -> list[tuple[float, float]]:
    """The times, in seconds, between which each file has a study's periods."""
    spans = []
    if wind and wind.times:  # a study's last period has no step, and so needs no wind
        spans.append((wind.gust_mph.hour_ends[0] - HOUR_S, wind.gust_mph.hour_ends[-1] + HOUR_S))
    if demand:
        spans.append((demand.total_mw.hour_ends[0] - HOUR_S, demand.total_mw.hour_ends[-1]))
    return spans


def _new_hours(
    study: Study, wanted: datetime, spans: Sequence[tuple[float, float]]
) -> tuple[datetime, int]:
    """The wanted start if the files have it, else their first hour; as many hours as fit."""
    if not spans:
        return wanted, study.hours
    first, last = max(span[0] for span in spans), min(span[1] for span in spans)
    start = wanted.timestamp()
    if not first <= start <= last - 2 * HOUR_S:
        start = max(first, min(first + HOUR_S, last - study.hours * HOUR_S))
    hours = min(study.hours, int((last - start) // HOUR_S))
    return (datetime.fromtimestamp(start, UTC), hours) if hours >= 2 else (wanted, study.hours)


def _outdated(before: Study, after: Study, elsewhere: bool) -> list[str]:
    """Files that were for the old place, or that do not have the new hours."""
    files, other_day = before.files, before.clock(0).date() != after.clock(0).date()
    outdated = {
        "perimeter": elsewhere,
        "wind": elsewhere or _fails(weather.forecast, after),
        "demand": _fails(load.conditions, after),
        "fuel": other_day and files.fuel and downloads.origin(files.fuel),
    }
    for role in RASTER_ROLES:
        outdated[role] = outdated.get(role) or (elsewhere and not _covers(after, role))
    return [role for role, is_outdated in outdated.items() if is_outdated and getattr(files, role)]


def _covers(study: Study, role: str) -> bool:
    path = getattr(study.files, role)
    found = review(path, study.read, {}, role).found if path else None
    ignition = shapely.Point(study.ignition.lon, study.ignition.lat)
    return found is not None and shapely.box(*found.figures["bounds"]).contains(ignition)


def _fails(read: Callable[[Study], object], study: Study) -> bool:
    try:
        read(study)
    except InputError:
        return True
    return False
