"""The exports of weather networks, whose units and zones are in their manuals and not in them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from wildfire.core.errors import InputError
from wildfire.io.tabular.replies import offset_name
from wildfire.io.tabular.sheets import Row, Sheet
from wildfire.io.tabular.table import words
from wildfire.io.tabular.zones import LOCAL_STANDARD

_WXS_COLUMNS = "Year Mth Day Time Temp RH HrlyPcp WindSpd WindDir CloudCov"
_WXS_UNITS = {"english": ("F", "mph"), "metric": ("C", "km/h")}
_PLACE = {"lat|latitude": "{}", "lon|longitude": "{}"}


@dataclass(frozen=True)
class Column:
    name: str  # a pattern for its `words`
    label: str  # what it is read as; {} stands for its own name
    value: Callable[[str], str] = str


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
                if re.fullmatch(column.name, words(name))
            ]
        if not header or cells[0].startswith("#") or len(cells) == 1:
            yield number, cells
        elif cells == header:
            yield number, [column.label.replace("{}", cells[at]) for at, column in kept]
        else:
            values = [column.value(cells[at]) if at < len(cells) else "" for at, column in kept]
            # Values beyond the header stay, so that the row is still seen to be out of line.
            yield number, values + cells[len(header) :]


def open_meteo_places(top: list[Row], sheet: Sheet) -> Sheet | None:
    """Open-Meteo's export for several places, which lists them above the readings."""
    names = [words(cell) for cell in top[0][1]] if top else []
    if names[:3] != ["location id", "latitude", "longitude"] or "utc offset seconds" not in names:
        return None
    return replace(sheet, rows=_with_places(sheet.rows, names.index("utc offset seconds")))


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


def weather_stream(top: list[Row], sheet: Sheet, where: str) -> Sheet | None:
    """FARSITE's and FlamMap's `.wxs`, alone or within an inputs file, where it has no header."""
    lines = [" ".join(cells) for _, cells in top]
    found = [re.match(r"\W*RAWS_UNITS\W+(\w*)", line, re.IGNORECASE) for line in lines]
    systems = [one[1].lower() for one in found if one]
    if not systems and words(_WXS_COLUMNS) not in map(words, lines):
        return None
    if systems and systems[0] not in _WXS_UNITS:
        raise InputError(f"{where}: RAWS_UNITS must be English or Metric.")
    header = _WXS_COLUMNS.split()
    if systems:
        for column, unit in zip((4, 7), _WXS_UNITS[systems[0]], strict=True):
            header[column] += f" ({unit})"
    rows = [(0, header)]
    for number, cells in sheet.rows:
        values = " ".join(cells).split()
        if re.fullmatch(r"\d{4}", values[0]):
            if len(values) != len(header):
                raise InputError(
                    f"{where}, line {number}: {len(values)} values, but a weather stream has "
                    f"these {len(header)}: {_WXS_COLUMNS}."
                )
            rows.append((number, [*values[:3], values[3].zfill(4), *values[4:]]))
    return Sheet(rows, notes=(*sheet.notes, "A FARSITE weather stream."))
