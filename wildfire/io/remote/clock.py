"""The present, which divides records from forecasts."""

import time
from datetime import UTC, date, datetime

from wildfire.core.geo import PACIFIC


def now() -> datetime:
    return datetime.now(UTC)


def elapsed_s() -> float:
    """For the gaps between requests. It never goes back."""
    return time.monotonic()


def this_hour() -> datetime:
    return now().replace(minute=0, second=0, microsecond=0)


def day_of(moment: datetime) -> date:
    """In California, as CAISO counts days."""
    return moment.astimezone(PACIFIC).date()


def today() -> date:
    return day_of(now())


def stamp(moment: datetime) -> str:
    return f"{moment.astimezone(PACIFIC):%Y-%m-%d %H:%M %Z}"
