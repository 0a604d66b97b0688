"""How old a study's forecasts are, and what they suggest. Nothing here touches the network."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from wildfire.io.remote import clock, downloads
from wildfire.io.remote.downloads import Credit
from wildfire.model.study import Study

# The Weather Service issues at least twice a day, and the others daily. WFPI is dated at the
# midnight before its issue, so yesterday's serves until today's is out.
FRESH_HOURS = {"wind": 12, "demand": 24, "fuel": 36, "perimeter": 24}
_WIND_BACK_HOURS = 72  # no fire is spread for longer before a study's start
_OUTGROWN = timedelta(hours=3)  # by when a satellite may have passed over a fire again


@dataclass(frozen=True)
class Forecast:
    """One forecast that a study uses, or the latest perimeter of a fire that is burning."""

    source: str
    credit: Credit
    stale: str  # why, or ""

    @property
    def as_of(self) -> datetime | None:
        """Some services do not say when they issued a forecast."""
        return self.credit.issued or self.credit.fetched

    @property
    def verb(self) -> str:
        return _verb(self.source, self.credit)


def forecasts(study: Study) -> dict[str, Forecast]:
    found = {}
    for source in FRESH_HOURS:
        credit = downloads.credit(getattr(study.files, source))
        is_burning = source == "perimeter" and study.already_burning
        if credit and (
            credit.is_forecast
            or (is_burning and (credit.fire_id or credit.has_detections))
            or (credit.day and is_ahead(study))
        ):
            found[source] = Forecast(source, credit, _staleness(source, credit, study))
    return found


def is_ahead(study: Study) -> bool:
    """Whether some of the study's hours are still to come."""
    return study.start + timedelta(hours=study.hours) > clock.now()


def from_its_sighting(study: Study) -> Study:
    """The study from the hour of its downloaded outline, since when the fire has had a wind too."""
    credit = downloads.credit(study.files.perimeter) if study.already_burning else None
    if credit is None or credit.issued is None or credit.issued >= study.start:
        return study
    seen = max(credit.issued, study.start - timedelta(hours=_WIND_BACK_HOURS))
    return study.changed(start=seen.replace(minute=0, second=0, microsecond=0))


def stand_ins(study: Study) -> list[str]:
    """The inputs that could have a forecast, and have none."""
    is_what_if = bool(study.wind.speed_mph or study.wind.from_deg)
    return [
        source
        for source in ("wind", "demand", "fuel")
        if getattr(study.files, source) is None or (source == "wind" and is_what_if)
    ]


def could_use_detections(study: Study) -> bool:
    """Whether the study is of a fire that is burning, and NIFC's outline of it is hours old."""
    perimeter = forecasts(study).get("perimeter")
    if perimeter is None or perimeter.credit.has_detections or not is_ahead(study):
        return False
    return perimeter.credit.issued is None or clock.now() - perimeter.credit.issued > _OUTGROWN


def suggested_epsilon_mph(study: Study) -> float | None:
    """The ensemble's widest spread in the study's hours to come, if it covers them all."""
    credit = downloads.credit(study.files.wind)
    if not (credit and credit.spread_mph and credit.fetched):
        return None
    first = study.start.replace(minute=0, second=0, microsecond=0)
    ends = (first + timedelta(hours=step) for step in range(1, study.hours))
    spreads = [credit.spread_mph.get(int(end.timestamp())) for end in ends if end > credit.fetched]
    known = [mph for mph in spreads if mph is not None]
    return float(math.ceil(max(known))) if known and len(known) == len(spreads) else None


def _verb(source: str, credit: Credit) -> str:
    if credit.issued is None:
        return "fetched"
    if credit.has_detections:
        return "seen by satellite"
    return "mapped" if source == "perimeter" else "issued"


def _staleness(source: str, credit: Credit, study: Study) -> str:
    if credit.day and credit.day != study.clock(0).date():
        return f"The {source} is for {credit.day}, not for the study's day."
    as_of = credit.issued or credit.fetched
    hours = (clock.now() - as_of) / timedelta(hours=1) if as_of else 0
    if hours <= FRESH_HOURS[source]:
        return ""
    age = f"{hours:.0f} hours" if hours < 72 else f"{hours / 24:.0f} days"
    if source == "perimeter":
        return f"The perimeter was {_verb(source, credit)} {age} ago; the fire may have grown."
    return f"The {source} forecast was {_verb(source, credit)} {age} ago."
