"""When a burning fire's perimeter was seen, and so how long the fire has spread since."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import wind_vectors
from wildfire.core.limits import PERIMETER_AGE_HOURS
from wildfire.core.values import Floats
from wildfire.model.study import Study
from wildfire.study import weather

if TYPE_CHECKING:
    from wildfire.io.gis.perimeter import Perimeter

_SAME_TIME = timedelta(minutes=1)  # a start has no seconds, but a perimeter's time can


@dataclass(frozen=True)
class Sighting:
    """Times are in UTC. Without `seen`, the perimeter is taken as the fire at the start."""

    study: Study
    seen: datetime | None
    edited: datetime | None = None  # the last edit of its record
    assumed_zone: str = ""  # in which a time with no zone was read
    is_day_only: bool = False

    @property
    def age(self) -> timedelta:
        """At the start of the study."""
        age = self.study.start - (self.seen or self.study.start)
        return age if age >= _SAME_TIME else timedelta(0)

    @property
    def is_current(self) -> bool:
        """Whether the perimeter is known to be that of the start."""
        return self.seen is not None and not self.age

    @property
    def spread_hours(self) -> float:
        """For how long before the start the fire is spread."""
        return min(self.age / timedelta(hours=1), PERIMETER_AGE_HOURS)

    def earlier_wind_mph(self) -> Floats:
        """Where the wind blew to in each hour, or part of an hour, from then until the start."""
        first_mph = wind_vectors(*weather.wind(self.study))[0]
        winds = [first_mph if wind_mph is None else wind_mph for wind_mph in self._known_winds]
        return np.reshape(winds, (-1, 2))

    @cached_property
    def _known_winds(self) -> list[Floats | None]:
        hours_before = range(math.ceil(self.spread_hours), 0, -1)
        return [_wind_mph_before(self.study, hours) for hours in hours_before]

    def sentences(self) -> str:
        """The perimeter's time and age, and what follows from them."""
        if self.seen is None:
            return (
                "The perimeter has no time that can be read, so it is taken as the fire at the "
                "start. If it is older, the fire may reach every line sooner than is shown."
            )
        when = f"{_in_words(self.age)} before the start" if self.age else "the study's start"
        parts = [f"The perimeter was seen at {_local(self.study, self.seen)}, {when}."]
        if self.edited and self.edited - self.seen >= _SAME_TIME:
            parts.append(f"Its record was last edited at {_local(self.study, self.edited)}.")
        if self.is_day_only:
            parts.append("Its file gives only the day, so that day's first moment is assumed.")
        if self.assumed_zone:
            parts.append(f"Its file names no zone, so {self.assumed_zone} time is assumed.")
        if self.age > timedelta(hours=PERIMETER_AGE_HOURS):
            parts.append(
                f"Only the last {PERIMETER_AGE_HOURS} hours of spread are counted, so the times "
                "may be too late. Get a newer perimeter."
            )
        elif self.age:
            parts.append("The fire is spread from that time.")
        if any(wind_mph is None for wind_mph in self._known_winds):
            parts.append("The wind file does not reach back so far, so the start's wind stands in.")
        return " ".join(parts)


def sighting_of(study: Study, perimeter: "Perimeter") -> Sighting:
    """Raises an InputError if the perimeter was seen after the study's start."""
    from wildfire.io.ambiguity import ask
    from wildfire.io.tabular.dates import parse_zone
    from wildfire.io.tabular.zones import LIKELY_ZONES, zone_name
    from wildfire.io.text import quoted

    if perimeter.mapped is None:
        return Sighting(study, None)
    zone = parse_zone(study.read.time_zone) if study.read.time_zone else study.zone
    if zone is None:
        raise ask(f"{quoted(study.read.time_zone)} is not a time zone.", "time_zone", LIKELY_ZONES)

    def in_utc(moment: datetime) -> datetime:
        return moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC)

    seen, edited = in_utc(perimeter.mapped), perimeter.edited and in_utc(perimeter.edited)
    is_assumed = perimeter.mapped.tzinfo is None and not study.read.time_zone
    if seen - study.start >= _SAME_TIME:
        zoneless = " If the file's times are in UTC, set `read.time_zone`." if is_assumed else ""
        raise InputError(
            f"The perimeter was seen at {_local(study, seen)}, which is after the study's start at "
            f"{_local(study, study.start)}. Start the study at or after the perimeter's time, or "
            f"choose an earlier outline with `read.observed`.{zoneless}"
        )
    is_day_only = perimeter.mapped.tzinfo is None and perimeter.mapped.time() == time()
    return Sighting(study, seen, edited, zone_name(zone) if is_assumed else "", is_day_only)


def _wind_mph_before(study: Study, hours: int) -> Floats | None:
    """None if the wind file lacks that hour. A what-if wind is taken as it is in the first step."""
    what_if = {key: getattr(study.wind, key) for key in ("speed_mph", "from_deg")}
    first_step = {key: values[0] for key, values in what_if.items() if values}
    then = study.changed(start=study.start - timedelta(hours=hours), hours=2, wind=first_step)
    try:
        return wind_vectors(*weather.wind(then))[0]
    except InputError:
        return None


def _local(study: Study, moment: datetime) -> str:
    local = moment.astimezone(study.zone)
    return f"{local:%H:%M %Z} on {local.day} {local:%B %Y}"


def _in_words(age: timedelta) -> str:
    """`3 hours 43 minutes`, or `4 days 2 hours`."""
    hours, minutes = divmod(age.seconds // 60, 60)
    counts = {"day": age.days, "hour": hours} if age.days else {"hour": hours, "minute": minutes}
    return " ".join(
        f"{count} {unit}" if count == 1 else f"{count} {unit}s"
        for unit, count in counts.items()
        if count
    )
