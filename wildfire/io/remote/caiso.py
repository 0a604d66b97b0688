"""CAISO's record of demand, sun and wind (Today's Outlook), and its forecasts (OASIS)."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from functools import partial

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.archive import open_zip
from wildfire.io.remote import clock
from wildfire.io.remote.request import as_csv
from wildfire.io.remote.web import DownloadError, Passing, Refused, Service, Web
from wildfire.io.series.demand import DEMAND
from wildfire.io.tabular.dates import is_skipped, parse_moment
from wildfire.io.tabular.numbers import is_blank
from wildfire.io.tabular.sheets import text_sheets
from wildfire.io.tabular.table import find_table
from wildfire.model.study import ReadOptions

OUTLOOK = Service("CAISO", "WILDFIRE_CAISO_URL", "https://www.caiso.com/outlook/history")
# OASIS allows one request in 5 s.
OASIS = Service(
    "CAISO's OASIS", "WILDFIRE_OASIS_URL", "https://oasis.caiso.com/oasisapi", gap_s=6.0
)

_DAY, _READING = timedelta(days=1), timedelta(minutes=5)
_CLOCK_ERROR = timedelta(minutes=10)  # by which this machine may be behind CAISO

Rows = dict[datetime, list[str]]  # by Pacific clock time


def record(web: Web, first: date, until: datetime, spare_days: int) -> bytes:
    """A CSV file from `first` up to `until`, and of the spare days after it that come whole."""
    last_reading = (until - _READING).astimezone(PACIFIC).replace(tzinfo=None)
    demand: Rows = {}
    output: Rows = {}
    has_output = True
    for day in (first + on * _DAY for on in range((last_reading.date() - first).days + 1)):
        needed = min(last_reading, datetime.combine(day, time(23, 55)))
        try:
            demand |= _table(web, "demand", ("demand",), needed)
        except Refused:
            raise Refused(f"CAISO has no demand for {day}.") from None
        try:
            output |= _table(web, "fuelsource", ("solar", "wind"), needed) if has_output else {}
        except DownloadError:
            output, has_output = {}, False  # then modelled throughout, and not for one day only
    for day in (last_reading.date() + on * _DAY for on in range(1, spare_days + 1)):
        whole = datetime.combine(day, time(23, 55))
        if day >= clock.today() or max(demand) < whole - _DAY:
            break
        try:
            more = _table(web, "demand", ("demand",), whole, tries=1)
            output |= _table(web, "fuelsource", ("solar", "wind"), whole, 1) if has_output else {}
        except DownloadError:
            break
        demand |= more
    rows = ([str(at), *cells, *output.get(at, ["", ""])] for at, cells in demand.items())
    return as_csv(["time (Pacific)", "demand_mw", "solar_mw", "wind_mw"], rows)


def demand_forecast(web: Web, start: datetime, end: datetime) -> bytes:
    return _report(web, "SLD_FCST", "7DA", start, end)


def output_forecast(web: Web, start: datetime, end: datetime) -> bytes:
    """Sun and wind, which are forecast only a day ahead."""
    return _report(web, "SLD_REN_FCST", "DAM", start, end)


def bundled(reports: Sequence[bytes]) -> bytes:
    """One archive, as `read_demand` takes them."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for number, report in enumerate(reports):
            archive.writestr(f"report-{number}.csv", report)
    return content.getvalue()


def _table(
    web: Web, name: str, roles: tuple[str, ...], needed: datetime, tries: int | None = None
) -> Rows:
    parse = partial(_columns, needed, roles)
    if needed.date() == clock.today():
        uncached = {"_": str(int(clock.now().timestamp() * 1000))}  # else an old copy may be served
        return web.get(OUTLOOK.beside("current"), f"{name}.csv", parse, uncached, tries)
    return web.get(OUTLOOK, f"{needed:%Y%m%d}/{name}.csv", parse, tries=tries)


def _columns(needed: datetime, roles: tuple[str, ...], body: bytes) -> Rows:
    """One day's readings, which must reach the hour that is `needed`."""
    layout = replace(DEMAND, needs={role: (role,) for role in ("time", *roles)})
    try:
        sheets = text_sheets(body, OUTLOOK.name, ReadOptions())
        _, table = find_table(sheets, [layout], OUTLOOK.name, ReadOptions())
    except InputError:
        raise Passing("sent something other than its table") from None
    day = needed.date()
    times = [parse_moment(f"{day} {cell}", "month-first") for cell in table.cells("time")]
    rows: Rows = {}
    for at, *cells in zip(times, *map(table.cells, roles), strict=True):
        # The first 00:00 is this day's. A day has 288 rows even when the clocks skip an hour.
        if at and at.date() == day and not is_skipped(at, PACIFIC):
            rows.setdefault(at, cells)
    rows = {at: cells for at, cells in rows.items() if not all(map(is_blank, cells))}
    if not rows or max(rows) < needed.replace(minute=0):
        raise Passing(f"sent only part of {day}")
    if max(rows) > _latest_clock_time():  # the rows have no date, so only this shows an old copy
        raise Passing(f"sent an earlier day's readings for {day}")
    return rows


def _latest_clock_time() -> datetime:
    """In the hour that the clocks repeat, they have already shown its later minutes."""
    now = clock.now().astimezone(PACIFIC)
    return now.replace(tzinfo=None) + _CLOCK_ERROR + timedelta(hours=now.fold)


def _report(web: Web, name: str, market: str, start: datetime, end: datetime) -> bytes:
    """OASIS answers by whole Pacific days."""
    first, last = (moment.astimezone(PACIFIC).date() for moment in (start, end))
    edges = (datetime.combine(day, time(), PACIFIC).astimezone(UTC) for day in (first, last + _DAY))
    begins, ends = (f"{edge:%Y%m%dT%H:%M}-0000" for edge in edges)
    query = {"queryname": name, "market_run_id": market, "version": "1", "resultformat": "6"}
    return web.get(
        OASIS, "SingleZip", _unzipped, {**query, "startdatetime": begins, "enddatetime": ends}
    )


def _unzipped(body: bytes) -> bytes:
    """OASIS reports an error as XML in the archive."""
    try:
        with open_zip(body, OASIS.name) as archive:
            files = {name.lower(): archive.read(name) for name in archive.namelist()}
    except InputError:
        raise Passing("sent an archive that is cut short or damaged") from None
    for name, content in files.items():
        if name.endswith(".csv"):
            return content
    reason = re.search(rb"ERR_DESC>([^<]{1,200})", b"".join(files.values()))
    words = reason[1].decode(errors="replace").strip(" .") if reason else "no reason given"
    raise Refused(f"{OASIS.name} sent no report: {words}.")
