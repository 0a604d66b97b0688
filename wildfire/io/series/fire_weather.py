"""The weather files of fire analysts, which are not tables: FARSITE's, and WIMS's FW13."""

import re
from collections.abc import Iterable

from wildfire.core.errors import InputError
from wildfire.io.tabular.sheets import Row, Sheet
from wildfire.io.tabular.table import words
from wildfire.io.tabular.years import dated, year_note
from wildfire.io.tabular.zones import LOCAL_STANDARD
from wildfire.io.text import quoted
from wildfire.model.files import ReadOptions

_STREAM_COLUMNS = "Year Mth Day Time Temp RH HrlyPcp WindSpd WindDir CloudCov"
_WIND_COLUMNS = "Mth Day Hour Speed Direction CloudCov"
_UNITS = {"english": ("F", "mph"), "metric": ("C", "km/h")}
_YEAR = re.compile(r"(19|20)\d\d")
_SETTING = re.compile(r"[^\w#]*([A-Z][A-Z_]+)\s*:\s*(.*)", re.IGNORECASE)
_FARSITE_MARK = re.compile(
    r"\W*((FARSITE|FLAMMAP|ShortTerm)[-_ ](INPUTS|START_TIME)|RAWS_(UNITS|FILE)"
    r"|WIND_DATA(_UNITS)?\s*:|FUEL_MOISTURES_DATA)",
    re.IGNORECASE,
)

_FW13_RECORD = re.compile(r"W(13|98)[ \w]{6}\d{12}")
# The columns of a record, counted from 0. The older FW9 ends before the gust.
_FW13_FIELDS = {
    "station": slice(3, 9), "date": slice(9, 17), "time": slice(17, 21),
    "temperature ({0})": slice(23, 26), "humidity": slice(26, 29), "direction": slice(29, 32),
    "speed ({1})": slice(32, 35), "gust ({1})": slice(71, 74),
}  # fmt: skip
_FW13_MOISTURE_CODE, _FW13_UNIT_CODE = slice(61, 62), slice(62, 63)


def farsite_wind(top: list[Row], sheet: Sheet, where: str, options: ReadOptions) -> Sheet | None:
    """A weather stream (`.wxs`) or a wind file (`.wnd`), alone or within an inputs file."""
    opening = [" ".join(cells) for _, cells in top]
    is_bare = len(opening) > 1 and opening[0].lower() in _UNITS and opening[1][0].isdigit()
    is_stream = words(_STREAM_COLUMNS) in map(words, opening)
    if not (is_bare or is_stream or any(map(_FARSITE_MARK.match, opening))):
        return None
    settings, blocks = _blocks(sheet.rows)
    if is_bare:
        rows = _wind_rows(blocks[""], opening[0], where, options)
    elif stream := _stream_block(blocks):
        rows = _stream_rows(stream, settings.get("RAWS_UNITS"), where)
        return Sheet(rows, notes=(*sheet.notes, "A FARSITE weather stream."))
    elif wind := blocks.get("WIND_DATA"):
        rows = _wind_rows(wind, settings.get("WIND_DATA_UNITS"), where, options)
    else:
        named = settings.get("RAWS_FILE") or settings.get("WIND_FILE")
        file_name = re.split(r"[/\\]", named or "")[-1]
        advice = f"{quoted(file_name)}, which it names" if named else "a weather stream (.wxs)"
        raise InputError(f"{where}: this FARSITE inputs file holds no hourly wind. Give {advice}.")
    notes = ("FARSITE's wind data.", year_note(int(rows[1][1][0][:4])))
    return Sheet(rows, notes=sheet.notes + notes)


def _blocks(rows: Iterable[Row]) -> tuple[dict[str, str], dict[str, list[Row]]]:
    """The value of each setting, and the rows of numbers below it."""
    settings: dict[str, str] = {}
    blocks: dict[str, list[Row]] = {"": []}
    block = blocks[""]
    for number, cells in rows:
        line = " ".join(cells).strip()
        if line[:1].isdigit():
            block.append((number, line.split()))
        elif found := _SETTING.match(line):
            key = found[1].upper()
            settings[key] = found[2]
            if not key.endswith(("_UNITS", "_ELEVATION")):  # these may come between count and rows
                block = blocks.setdefault(key, [])
    return settings, blocks


def _stream_block(blocks: dict[str, list[Row]]) -> list[Row]:
    """Only the rows of a weather stream begin with a year."""
    return sorted(row for rows in blocks.values() for row in rows if _YEAR.fullmatch(row[1][0]))


def _units(system: str | None, where: str) -> tuple[str, str]:
    """Of temperature and of speed, as they follow a column's name."""
    if system is None:
        return "", ""
    if words(system) not in _UNITS:
        raise InputError(f"{where}: the units are {quoted(system)}, but must be English or Metric.")
    temperature, speed = _UNITS[words(system)]
    return f" ({temperature})", f" ({speed})"


def _require_columns(rows: list[Row], columns: str, kind: str, where: str) -> None:
    count = len(columns.split())
    for number, values in rows:
        if len(values) != count:
            raise InputError(
                f"{where}, line {number}: {len(values)} values, but {kind} has these {count}: "
                f"{columns}."
            )


def _stream_rows(rows: list[Row], system: str | None, where: str) -> list[Row]:
    _require_columns(rows, _STREAM_COLUMNS, "a weather stream", where)
    temperature, speed = _units(system, where)
    header = _STREAM_COLUMNS.split()
    header[4] += temperature
    header[7] += speed
    body = [(number, [*row[:3], row[3].zfill(4), *row[4:]]) for number, row in rows]
    return [(0, header), *body]


def _wind_rows(rows: list[Row], system: str | None, where: str, options: ReadOptions) -> list[Row]:
    if len(rows[0][1]) >= len(_STREAM_COLUMNS.split()):
        raise InputError(
            f"{where}: FARSITE's daily weather (.wtr), which holds no wind. Give its .wnd file."
        )
    _require_columns(rows, _WIND_COLUMNS, "FARSITE's wind data", where)
    days = dated([(values[0], values[1]) for _, values in rows], options, where)
    body = [
        (number, [day.isoformat(), values[2].zfill(4), *values[3:5]])
        for day, (number, values) in zip(days, rows, strict=True)
    ]
    return [(0, ["date", "time", "speed" + _units(system, where)[1], "direction"]), *body]


def fw13_wind(sheet: Sheet, where: str) -> Sheet | None:
    """The records of fixed columns in which WIMS and FireFamilyPlus keep a station's readings."""
    if not _FW13_RECORD.match(sheet.text.lstrip()):
        return None
    lines = [(n, line) for n, line in enumerate(sheet.text.split("\n"), 1) if line.strip()]
    for number, line in lines:
        if not _FW13_RECORD.match(line):
            raise InputError(f"{where}, line {number}: not an FW13 record, as the first line is.")
    systems = {"metric" if line[_FW13_UNIT_CODE] == "2" else "english" for _, line in lines}
    if len(systems) > 1:
        raise InputError(f"{where}: some FW13 records are metric and some are not. Keep one kind.")
    units = _UNITS[systems.pop()]
    rows: list[Row] = [(0, [name.format(*units) for name in _FW13_FIELDS])]
    for number, line in lines:
        fields = {name: line[span].strip() for name, span in _FW13_FIELDS.items()}
        if line[_FW13_MOISTURE_CODE] != "2":  # a wet-bulb temperature or a dew point
            fields["humidity"] = ""
        rows.append((number, list(fields.values())))
    return Sheet(rows, notes=(*sheet.notes, "FW13 station records."), usual_zone=LOCAL_STANDARD)
