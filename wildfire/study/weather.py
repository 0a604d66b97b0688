"""A study's wind."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wildfire.california import bundled
from wildfire.core.geo import PACIFIC, Plane
from wildfire.core.values import Floats
from wildfire.io.gis.crs import lack_their_sign, unsigned_cause
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study.reading import read_once, source

if TYPE_CHECKING:
    from wildfire.io.series.wind import WindSeries
    from wildfire.io.series.wind_field import WindField

_FAR_STATION_MILES = 100


@dataclass(frozen=True, eq=False)
class Air:
    """Each step's means, NaN where the wind file does not give them or there is no file."""

    sustained_mph: Floats
    humidity_percent: Floats
    temperature_c: Floats


def air(study: Study) -> Air:
    series, steps = _wind_file(study), study.hours - 1
    if series is None:
        return Air(*np.full((3, steps), np.nan))
    parts = (series.sustained_mph, series.humidity_percent, series.temperature_c)
    return Air(*(series.means(part, study.start, steps) for part in parts))


def forecast(study: Study) -> tuple[Floats, Floats]:
    """The gust in mph and the bearing that it blows from, by step, before any what-if."""
    if series := _wind_file(study):
        return series.steps(study.start, study.hours - 1)
    on_the_same_clock = study.clock(0).replace(tzinfo=PACIFIC)  # the modelled wind's hours
    return bundled.modelled_wind(study.preset, on_the_same_clock, study.hours - 1)


def wind(study: Study) -> tuple[Floats, Floats]:
    """The forecast, with the study's what-if speed and direction in its place where given."""
    gust_mph, from_deg = forecast(study)
    what_if = study.wind
    return (
        gust_mph if what_if.speed_mph is None else np.resize(what_if.speed_mph, len(gust_mph)),
        from_deg if what_if.from_deg is None else np.resize(what_if.from_deg, len(from_deg)),
    )


def wind_field(study: Study) -> "WindField | None":
    """The stations of the study's wind file that have all of its hours."""
    if study.files.wind is None:
        return None
    from wildfire.io.series.wind_field import read_wind_field

    field = read_once(read_wind_field, study.files.wind, study.local_options)
    return field.covering(study.start, study.hours - 1)


def varies_by_place(study: Study) -> bool:
    """Whether a fire elsewhere would take another station's wind."""
    field = None if study.wind.speed_mph or study.wind.from_deg else wind_field(study)
    return field is not None and len(field.stations) > 1


def _wind_file(study: Study) -> "WindSeries | None":
    field = wind_field(study)
    return field.near(study.ignition.lon, study.ignition.lat) if field else None


def warnings(study: Study) -> tuple[str, ...]:
    """A wind file that is for somewhere else, or that could be read in another way."""
    series = None if study.wind.speed_mph and study.wind.from_deg else _wind_file(study)
    if series is None or study.files.wind is None:
        return ()
    name = study.files.wind.name
    doubts = (note.partition("Warning: ")[2] for note in series.notes)
    found = tuple(f"{name}: {doubt}" for doubt in doubts if doubt)
    if series.lonlat is None:
        return found
    miles = np.hypot(*Plane(study.ignition.lon, study.ignition.lat).to_miles(series.lonlat))
    if miles <= _FAR_STATION_MILES:
        return found
    if lack_their_sign(np.array(series.lonlat)):
        return (*found, unsigned_cause(name))
    return (*found, f"The wind in {name} is for a place {miles:,.0f} miles from the fire.")


def sources(study: Study) -> dict[str, Source]:
    if study.wind.speed_mph or study.wind.from_deg:
        return {"wind": Source("stand-in", "A what-if wind, set in the study")}
    kind = "wind" if study.preset else "generic wind"
    return {"wind": source(kind, study.files.wind, _wind_file(study))}
