"""One date and time, in the ways that people and programs spell them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

DATE_ORDERS = ("day-first", "month-first")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_OFFSET_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "cst": -6, "cdt": -5,
    "est": -5, "edt": -4, "akst": -9, "akdt": -8, "hst": -10, "cest": 2, "aest": 10, "aedt": 11,
}  # fmt: skip
_REGIONS = {
    "pacific": "America/Los_Angeles", "mountain": "America/Denver", "central": "America/Chicago",
    "eastern": "America/New_York", "alaska": "America/Anchorage", "hawaii": "Pacific/Honolulu",
    "pt": "America/Los_Angeles", "mt": "America/Denver", "ct": "America/Chicago",
    "et": "America/New_York", "ppt": "America/Los_Angeles", "mpt": "America/Denver",
    "cpt": "America/Chicago", "ept": "America/New_York", "cet": "Europe/Brussels",
}  # fmt: skip
_SPELLED_OUT = re.compile(r"(pacific|mountain|central|eastern) (standard|daylight)( time)?")
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2})(?=:|\s?[ap]\.?m)(:(?P<minute>\d\d))?(:(?P<second>\d\d)([.,]\d+)?)?"
    r"\s?((?P<half>[ap])\.?m\.?)?\s?(?P<zone>[a-z]{0,4}\s?([-+][\d:]+)?)$"
)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def parse_moment(text: str, order: str) -> datetime | None:
    """None unless it is a date, with or without a time of day. Naive unless it names its zone."""
    try:
        moment = _parse(text.strip().lower(), order) if len(text) < 60 else None
    except (ValueError, OverflowError):
        return None
    return moment if moment and 1900 <= moment.year <= 2200 else None


@lru_cache(maxsize=64)
def parse_zone(text: str) -> tzinfo | None:
    """A zone from its name, its abbreviation, or an offset such as `-08:00` or `UTC-8`."""
    name = text.strip().lower()
    if spelled := _SPELLED_OUT.fullmatch(name):
        name = f"{spelled[1][0]}{spelled[2][0]}t"
    if name in _OFFSET_HOURS:
        return timezone(timedelta(hours=_OFFSET_HOURS[name]))
    if found := re.fullmatch(r"(?:utc|gmt)?\s?([-+])(1[0-4]|0?\d):?([0-5]\d)?", name):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == "-" else offset)
    if region := _REGIONS.get(re.sub(r"( prevailing)?( time)?$", "", name)):
        return ZoneInfo(region)
    # Looked up in the list, because ZoneInfo takes a name for a path.
    return ZoneInfo(_zone_names()[name]) if name in _zone_names() else None


@cache
def _zone_names() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() - {"localtime", "Factory"}}


def is_skipped(moment: datetime, zone: tzinfo) -> bool:
    """Whether a time with no zone falls in the hour that clocks skip in spring."""
    before, after = (moment.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
    return moment.tzinfo is None and before > after


def _parse(text: str, order: str) -> datetime | None:
    text = re.sub(
        r"(?<=:\d\d) - \d.*|(?<=[-+]\d{4}) utc$", "", text
    )  # a span counts from its start
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return _from_number(text.replace(",", "."))
    if re.match(r"\d{4}-\d\d-\d\d|\d{8}t", text):
        try:
            return datetime.fromisoformat(text.upper())
        except ValueError:
            pass  # such as 24:00, 6 PM or a named zone
    if re.fullmatch(r"[\d.]+e[-+]?\d+", text):
        return _from_number(f"{float(text):f}")
    clock = _CLOCK.search(text)
    day = _day(text[: clock.start()] if clock else text, order)
    return _at_clock(day, clock) if day and clock else day


def _from_number(text: str) -> datetime | None:
    value = float(text)
    if re.fullmatch(r"(19|20)\d{6}(\d\d){0,3}", text):  # 202501071800
        return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")
    if 20_000 < value < 80_000:  # days, rounded by the spreadsheet that counted them
        return _SPREADSHEET_EPOCH + timedelta(minutes=round(value * 1440))
    if 1e8 < value < 5e12:  # seconds or milliseconds since 1970
        return datetime.fromtimestamp(value / 1000 if value > 1e11 else value, UTC)
    return None


def _day(text: str, order: str) -> datetime | None:
    numbers = re.findall(r"\d+", text)
    named = [word[:3] for word in re.findall("[a-z]{3,}", text) if word[:3] in _MONTHS]
    if named and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        month = str(_MONTHS.index(named[0]) + 1)
    elif named or len(numbers) != 3:
        return None
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    elif order == "day-first" or re.search(r"\d\.\d+\.\d", text):  # dots are never month-first
        day, month, year = numbers
    else:
        month, day, year = numbers
    century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
    return datetime(century + int(year), int(month), int(day))


def _at_clock(day: datetime, clock: re.Match[str]) -> datetime | None:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    zone = parse_zone(clock["zone"]) if clock["zone"] else None
    if hour > (12 if clock["half"] else 24) or max(minute, second) > 59:
        return None
    if clock["zone"] and zone is None:
        return None
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    return (day + timedelta(hours=hour, minutes=minute, seconds=second)).replace(tzinfo=zone)
