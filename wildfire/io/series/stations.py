"""The exports of weather networks, whose units and zones are in their manuals and not in them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise

from wildfire.io.tabular.replies import offset_name
from wildfire.io.tabular.sheets import Row, Sheet
from wildfire.io.tabular.table import words
from wildfire.io.tabular.zones import LOCAL_STANDARD, zone_from

_PLACE = {"lat|latitude": "{}", "lon|longitude": "{}"}


@dataclass(frozen=True)
class Column:
    name: str  # a pattern for its `words`
    label: str  # what it is read as; {} stands for its own name
    value: Callable[[str], str] = str
    spelling: str = ""  # where only the letters' case tells two columns apart


@dataclass(frozen=True)
class Export:
    name: str
    signature: tuple[str, ...]  # patterns, each of which some column's name matches
    usual_zone: str
    columns: tuple[Column, ...]  # the others are left out


def _columns(labels: Mapping[str, str], value: Callable[[str], str] = str) -> tuple[Column, ...]:
    return tuple(Column(name, label, value) for name, label in labels.items())


def _isd_field(position: int, missing: str, divisor: int) -> Callable[[str], str]:
    """A value of a group such as `270,1,N,0046,1`, where each is followed by its quality."""

    def value(cell: str) -> str:
        number, quality, *_ = *cell.split(",")[position:], "", ""
        if number.lstrip("+") == missing or quality in ("3", "7"):  # marked as erroneous
            return ""
        return f"{int(number) / divisor:.1f}" if re.fullmatch(r"[-+]?\d{1,5}", number) else number

    return value


def _without(missing: str) -> Callable[[str], str]:
    return lambda cell: re.sub(missing, "", cell)


_EXPORTS = (
    Export(
        "An ASOS export of the Iowa Environmental Mesonet",
        ("(utc )?valid( .*)?", "drct"),
        "UTC",
        _columns({
            "station|(utc )?valid( .*)?|drct|tmpf|tmpc|relh|(peak wind )?gust mph": "{}",
            "sknt|gust|gust sknt|peak wind gust": "{} (knots)",
            "sped": "speed (mph)",
            **_PLACE,
        }),
    ),
    Export(
        "NCEI's Integrated Surface Data",
        ("date", "wnd"),
        "UTC",
        (
            Column("station", "{}"),
            Column("date", "time"),
            Column("wnd", "{} direction", _isd_field(0, "999", 1)),
            Column("wnd", "{} speed (m/s)", _isd_field(3, "9999", 10)),
            Column("oc1", "{} gust (m/s)", _isd_field(0, "9999", 10)),
            Column("tmp", "{} (C)", _isd_field(0, "9999", 10)),
            *_columns(_PLACE),
        ),
    ),
    Export(
        "NCEI's Local Climatological Data",
        ("date", "hourly ?wind ?speed", "hourly ?wind ?direction"),
        LOCAL_STANDARD,
        (
            *_columns({"station|date": "{}", **_PLACE}),
            # A suspect value ends in s. The unit was chosen with the order, and is asked for.
            *_columns({
                "hourly ?wind ?speed": "wind speed",
                "hourly ?wind ?gust ?speed": "gust",
                "hourly ?wind ?direction": "direction",
                "hourly ?relative ?humidity": "humidity",
            }, _without(r"s$|^\*$|^999$")),
        ),
    ),
    Export(
        "NCEI's hourly Global Historical Climatology Network",
        ("wind speed", "wind speed quality code"),
        "UTC",
        (
            *_columns({"station( id)?|date|year|month|day|hour|minute": "{}", **_PLACE}),
            *_columns({
                "wind speed|wind gust": "{} (m/s)",
                "wind direction|relative humidity": "{}",
                "temperature": "{} (C)",
            }, _without(r"^999(\.\d)?$")),
        ),
    ),
    Export(
        "Meteostat's bulk data",
        ("wspd", "wspd source"),
        "UTC",
        _columns({
            "year|month|day|hour|wdir|rhum": "{}", "wspd|wpgt": "{} (km/h)", "temp": "{} (C)",
        }),
    ),
    Export(
        "The National Data Buoy Center's readings",
        ("yy|yyyy", "mm", "dd", "hh", "wdir|wd", "wspd"),
        "UTC",
        (
            Column("yy|yyyy", "year", lambda cell: f"19{cell}" if len(cell) == 2 else cell),
            Column("mm", "month", spelling="MM"),
            Column("mm", "minute", spelling="mm"),
            *_columns({"dd": "day", "hh": "hour"}),
            *_columns({"wspd|gst": "{} (m/s)"}, _without(r"^(MM|99(\.0+)?)$")),
            *_columns({"wdir|wd": "{}", "atmp": "temperature (C)"}, _without(r"^(MM|999(\.0+)?)$")),
        ),
    ),
    Export(
        "EIA's workbook of a balancing authority",
        ("ba|region", "utc time", "d|demand", "df|demand forecast"),
        "",
        _columns({
            "ba|region": "{}",
            "utc time": "{} at end of hour",
            "d|demand": "demand",
            "df|demand forecast": "demand forecast",
            "ng sun": "solar",
            "ng wnd": "wind",
        }),
    ),
)  # fmt: skip


def known_export(top: list[Row], sheet: Sheet) -> Sheet | None:
    """The sheet with the columns that matter, under names that say all that the manual does."""
    for position, (_, header) in enumerate(top):
        names = [words(cell) for cell in header]
        for export in _EXPORTS:
            if all(any(re.fullmatch(one, name) for name in names) for one in export.signature):
                rows = _relabelled(sheet.rows, position, export)
                notes = (*sheet.notes, f"{export.name}.")
                return replace(sheet, rows=rows, notes=notes, usual_zone=export.usual_zone)
    return None


def _relabelled(rows: Iterable[Row], header_at: int, export: Export) -> Iterator[Row]:
    kept: list[tuple[int, Column]] = []
    header: list[str] = []
    for position, (number, cells) in enumerate(rows):
        if position == header_at:
            header = cells
            kept = [
                (at, column)
                for at, name in enumerate(cells)
                for column in export.columns
                if re.fullmatch(column.name, words(name)) and column.spelling in ("", name)
            ]
        if cells == header:
            yield number, [column.label.replace("{}", cells[at]) for at, column in kept]
        elif not header or len(cells) == 1:
            yield number, cells
        elif not cells[0].startswith("#"):
            values = [column.value(cells[at]) if at < len(cells) else "" for at, column in kept]
            # Values beyond the header stay, so that the row is still seen to be out of line.
            yield number, values + cells[len(header) :]


def open_meteo_places(top: list[Row], sheet: Sheet) -> Sheet | None:
    """Open-Meteo's export for several places, which lists them above the readings."""
    for _, cells in top:
        names = [words(cell) for cell in cells]
        if names[:3] == ["location id", "latitude", "longitude"] and "utc offset seconds" in names:
            return replace(sheet, rows=_with_places(sheet.rows, names.index("utc offset seconds")))
    return None


def _with_places(rows: Iterable[Row], offset_at: int) -> Iterator[Row]:
    places: dict[str, list[str]] = {}
    headers = 0
    for number, (key, *values) in rows:
        if words(key) == "location id":
            headers += 1
            if headers == 2:
                yield number, [key, "latitude", "longitude", "time zone", *values]
        elif headers == 1 and len(values) >= offset_at:
            places[key] = [*values[:2], offset_name(values[offset_at - 1])]
        elif headers == 2:  # a third table would be of daily figures
            yield number, [key, *places.get(key, ["", "", ""]), *values]


def with_station_line(top: list[Row], sheet: Sheet) -> Sheet:
    """A TMY3 file gives its zone and place on a line above the header, in cells with no names."""
    for position, ((number, cells), (_, below)) in enumerate(pairwise(top)):
        is_station = len(cells) == 7 and re.fullmatch(r"\d{5,6}", cells[0]) and zone_from(cells[3])
        if is_station and any(words(name).startswith("date") for name in below):
            named = zip(("time zone", "latitude", "longitude"), cells[3:6], strict=True)
            stated = [(number, [f"{name}: {cell}"]) for name, cell in named]
            return replace(sheet, rows=chain(stated, islice(sheet.rows, position + 1, None)))
    return sheet
