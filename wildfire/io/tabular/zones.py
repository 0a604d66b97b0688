"""The zone of a table's times: what the table states, then the option, then what is usual."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from wildfire.core.geo import PACIFIC, zone_at
from wildfire.io.ambiguity import ask
from wildfire.io.tabular.dates import parse_zone
from wildfire.io.tabular.table import Table, words
from wildfire.io.text import quoted
from wildfire.model.study import LocalOptions, ReadOptions

LIKELY_ZONES = ("America/Los_Angeles", "UTC", "UTC-08:00")
LOCAL_STANDARD = "LST"  # the place's winter time, all year
OFFSET_NAME = r"((utc|gmt|tz|time ?zone) offset|offset (from|to) (utc|gmt))( h| hours?)?"

_IN_FULL = re.compile(r"(utc|gmt)\s?[-+][\d:]+|[a-z]+(/[a-z_]+){1,2}", re.IGNORECASE)
_IN_WORDS = re.compile(
    r"\b((pacific|mountain|central(?! europe)|eastern(?! europe))( standard| daylight)?|utc|gmt|z"
    r"|zulu|[pmce][sdp]?t|ak[sd]t|hst|cest|cet|ae[sd]t)\b"
)
_IN_A_TITLE = re.compile(r"\b((UTC|GMT)(\s?[-+]\d[\d:]*)?|[PM][SD]T|LST)\b")
_STANDARD = re.compile(r"\b(lst|local standard)\b")
_REMARK = re.compile(
    r"\b(time ?zone|tz"
    r"|times?(tamps)? (are )?(given |shown |reported )?in|times?(tamps)? are|dates .* in)\b"
    r"\W*(?P<rest>.*)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Zone:
    clock: tzinfo
    stated: bool  # by the file itself
    is_guess: bool = False  # nothing said, so the place's clocks were taken
    notes: tuple[str, ...] = ()


def zone_name(zone: tzinfo) -> str:
    return "Pacific" if zone is PACIFIC else str(zone)


def local_zone(table: Table) -> tzinfo:
    """The clocks of the place that the table is about, as far as that is known."""
    if lonlat := table.lonlat():
        return zone_at(*lonlat)
    if isinstance(table.options, LocalOptions):
        return ZoneInfo(table.options.local_zone)
    chosen = chosen_zone(table.options, table.where)
    return chosen if chosen and re.match(r"(?!Etc)\w+/", str(chosen)) else PACIFIC


def zone_of(table: Table, labels: list[str], first: datetime) -> Zone:
    """For times that name none. `labels` are the names of the columns that they came from."""
    chosen, local = chosen_zone(table.options, table.where), local_zone(table)
    remarks = _remarks(table)
    if stated := _stated(table, labels, remarks):
        return Zone(stated, stated=True, notes=unused_option(table, first.replace(tzinfo=stated)))
    usual = table.sheet.usual_zone
    says_standard = _STANDARD.search(words(" ".join(labels + remarks)))
    if says_standard or (usual == LOCAL_STANDARD and not chosen):
        clock = standard_time(chosen or local, first)
        note = f"The times are read as local standard time, {clock}, all year (`time_zone`)."
        return Zone(clock, stated=False, notes=(note,))
    if chosen:
        return Zone(chosen, stated=False)
    if named := next((one for one in remarks if not re.search("local|^$", one, re.I)), None):
        cause = f"{table.where}: the time zone above the header, {quoted(named)}, is not known."
        raise ask(cause, "time_zone", LIKELY_ZONES)
    if clock_of_format := parse_zone(usual):
        note = f"The times name no zone, so they are read as {usual}, as is usual in this format"
        return Zone(clock_of_format, stated=False, notes=(f"{note} (`time_zone`).",))
    note = f"The times name no zone, so they are read as {zone_name(local)} clock time"
    return Zone(local, stated=False, is_guess=True, notes=(f"{note} (`time_zone`).",))


def unused_option(table: Table, first: datetime) -> tuple[str, ...]:
    """A note if `time_zone` disagrees with the zone that the file gives its first time."""
    chosen = parse_zone(table.options.time_zone or "")
    if chosen is None or first.replace(tzinfo=chosen).utcoffset() == first.utcoffset():
        return ()
    return (f"`time_zone` ({table.options.time_zone}) was not used: the file states its zone.",)


def chosen_zone(options: ReadOptions, where: str) -> tzinfo | None:
    name = options.time_zone
    zone = parse_zone(name) if name else None
    if name and zone is None:
        raise ask(f"{where}: {quoted(name)} is not a time zone.", "time_zone", LIKELY_ZONES)
    return zone


def standard_time(zone: tzinfo, when: datetime) -> tzinfo:
    seasons = (datetime(when.year, month, 1, tzinfo=zone) for month in (1, 7))
    return timezone(min(moment.utcoffset() or timedelta() for moment in seasons))


def _stated(table: Table, labels: list[str], remarks: list[str]) -> tzinfo | None:
    if zone := next(filter(None, map(_named_in, labels)), None):
        return zone
    is_period = [words(label) for label in labels] == ["period"]
    if is_period and re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d", table.cells("time")[0]):
        return UTC  # EIA's own spelling, to which it adds an offset for local times
    # Open-Meteo applies one offset to a whole export, whatever its named zone does.
    offset = table.stated("utc offset seconds") or ""
    if re.fullmatch(r"-?[0-4]?\d{1,4}([.,]0+)?", offset):
        return timezone(timedelta(seconds=int(re.split("[.,]", offset)[0])))
    return next(filter(None, (zone_from(text) or _named_in(text) for text in remarks)), None)


def zone_from(text: str) -> tzinfo | None:
    """A zone that fills a cell, where a bare number is hours from UTC, or else seconds."""
    text = text.replace("−", "-")
    if re.fullmatch(r"[-+]?(1[0-4]|\d)([.,](0|25|5|75)0*)?", text):
        return timezone(timedelta(hours=float(text.replace(",", "."))))
    if re.fullmatch(r"-?[1-4]\d{4}|-?(36|72)00", text) and int(text) % 900 == 0:
        return timezone(timedelta(seconds=int(text)))
    return parse_zone(text[:60])


def _named_in(text: str) -> tzinfo | None:
    in_full = (parse_zone(found[0]) for found in _IN_FULL.finditer(text[:200]))
    in_words = (
        parse_zone(found[0].replace("zulu", "z")) for found in _IN_WORDS.finditer(words(text))
    )
    return next(filter(None, (*in_full, *in_words)), None)


def _remarks(table: Table) -> list[str]:
    """What the lines about the table say of the zone."""
    if value := table.stated(f"(data )?time ?zone|{OFFSET_NAME}"):
        return [value]
    lines = [" ".join(cells)[:300] for cells in table.preamble]
    # "Times are approximate" names no zone, while "Time zone: X" must.
    said = [
        found["rest"]
        for found in map(_REMARK.search, lines)
        if found
        and (
            found[1].lower().endswith(("zone", "tz"))
            or _named_in(found["rest"])
            or _STANDARD.search(words(found["rest"]))
        )
    ]
    # A zone after a clock time is that of the time, such as when the file was downloaded.
    titles = (line for line in lines if not re.search(r"(?<![-+\d])\d\d?:\d\d", line))
    named = {found[0] for line in titles for found in _IN_A_TITLE.finditer(line)}
    return said or ([*named] if len(named) == 1 else [])
