"""A study's demand: CAISO's record of hours that are over, and its forecast of the rest."""

import math
from datetime import timedelta

import numpy as np

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.remote import caiso, clock, freshness, joining
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.joining import Joined, Piece
from wildfire.io.remote.request import Answer, Download, Request, read_reply
from wildfire.io.remote.web import Web, together
from wildfire.io.series.demand import DemandSeries, read_demand
from wildfire.io.series.hourly import HOUR_S, on_clock
from wildfire.model.study import Study

_SPARE_DAYS = 2  # so that a study can be lengthened without another download
_DAY_S = 24 * HOUR_S
_PARTIAL = "serves most, not all, of California"


def request(study: Study) -> Request:
    if freshness.is_ahead(study):
        return Request("CAISO forecast", lambda web: _forecast(web, study), changes=True)
    first, until = clock.day_of(study.start), study.start + timedelta(hours=study.hours)

    def send(web: Web) -> Answer:
        content = caiso.record(web, first, until, _SPARE_DAYS)
        credit = Credit(credit=f"CAISO's demand, solar and wind output; it {_PARTIAL}")
        return Answer({"demand": Download(f"caiso-{first}.csv", content, credit)})

    return Request(f"CAISO from {first}", send, clock.day_of(until) >= clock.today())


def _forecast(web: Web, study: Study) -> Answer:
    needed, fetched = joining.hour_ends(study, study.hours), clock.now()
    pieces: list[Piece] = []
    errors: list[InputError] = []
    if needed[0] <= fetched.timestamp():
        try:
            content = caiso.record(web, clock.day_of(study.start), clock.this_hour(), spare_days=0)
            series = read_reply(read_demand, "CAISO record.csv", content)
            pieces.append(joining.ended(_piece("CAISO's record", series)))
        except InputError as error:
            errors.append(error)
    try:
        name = f"CAISO's seven-day forecast, fetched {clock.stamp(fetched)}"
        pieces.append(_piece(name, _forecast_series(web, study, errors)))
    except InputError as error:
        errors.append(error)
    joined = joining.join(study, pieces)
    if not joined.keys() >= {needed[0], needed[-1]}:
        raise together("CAISO's demand forecast does not cover the study's hours.", errors)

    credit = Credit(
        credit=joining.shares(joined, needed),
        notes=(f"CAISO {_PARTIAL}.", *map(str, errors), *_complete_output(joined, pieces, needed)),
        is_forecast=True,
        fetched=fetched,
    )
    content = joining.table(joined, ("demand_mw", "solar_mw", "wind_mw"), at_start=True)
    name = f"demand-forecast-{study.clock(0):%Y-%m-%d}.csv"
    return Answer({"demand": Download(name, content, credit)})


def _forecast_series(web: Web, study: Study, errors: list[InputError]) -> DemandSeries:
    """With sun and wind if they can be had; if not, the reason is added to `errors`."""
    days = study.start, study.start + timedelta(hours=limits.PERIODS)
    load = caiso.demand_forecast(web, *days)
    try:
        both = caiso.bundled([load, caiso.output_forecast(web, *days)])
        return read_reply(read_demand, "OASIS reply.zip", both)
    except InputError as error:
        series = read_reply(read_demand, "OASIS reply.csv", load)
        errors.append(InputError(f"Sun and wind have no forecast. {error}"))
        return series


def _piece(source: str, series: DemandSeries) -> Piece:
    ends = series.total_mw.hour_ends
    columns = [
        np.full(len(ends), np.nan) if readings is None else readings.means(ends)
        for readings in (series.total_mw, series.solar_mw, series.wind_mw)
    ]
    rows = np.column_stack(columns).tolist()
    return Piece(source, dict(zip(ends.astype(int).tolist(), rows, strict=True)))


def _complete_output(joined: Joined, pieces: list[Piece], needed: range) -> tuple[str, ...]:
    """Sun and wind past their forecast repeat the day before; with no such day, are modelled."""
    repeated = []
    for column in (1, 2):
        values = {
            end: row[column]
            for piece in reversed(pieces)
            for end, row in piece.rows.items()
            if not math.isnan(row[column])
        }
        for end in joined:
            values.setdefault(end, values.get(end - _DAY_S, math.nan))
        is_whole = not any(math.isnan(values.get(end, 0)) for end in needed)
        for end, piece in joined.items():
            if is_whole and end in needed and math.isnan(piece.rows[end][column]):
                repeated.append(end)
            piece.rows[end][column] = values[end] if is_whole else math.nan
    if not repeated:
        return ()
    return (
        f"From {on_clock(min(repeated) - HOUR_S, PACIFIC)}, sun and wind repeat the day before.",
    )
