"""A study's wind: the record of hours that are over, and the forecast of the rest."""

import json
from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np

from wildfire.core.errors import InputError
from wildfire.io.remote import clock, freshness, joining, nws, open_meteo
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.joining import Piece
from wildfire.io.remote.request import Answer, Download, Request, read_reply
from wildfire.io.remote.web import DownloadError, Web, together
from wildfire.io.series.wind import read_wind
from wildfire.model.study import Study

_HEADER = ("gust_mph", "from_deg", "speed_mph", "humidity_percent", "temperature_c")
_ERA5_GUSTS = "An ERA5 gust is that of an instant, so the hour's strongest may be higher."
_SUSTAINED_SPREAD = (
    "The ensemble lacks some gusts; its spread is then that of the sustained wind, which is less."
)


def request(study: Study) -> Request:
    place = " ".join(open_meteo.place(study))
    if not freshness.is_ahead(study):
        days = " ".join(open_meteo.archive_days(study).values())
        is_recent = days.endswith(str(clock.now().date()))  # today is still being filled in
        return Request(f"Open-Meteo {place} {days}", lambda web: _record(web, study), is_recent)
    return Request(f"Wind forecast {place}", lambda web: _forecast(web, study), changes=True)


def _record(web: Web, study: Study) -> Answer:
    era5 = open_meteo.era5(web, study)
    model = "ERA5 reanalysis" if era5 else "weather archive"
    credit = Credit(
        credit=f"Open-Meteo's {model} at {', '.join(open_meteo.place(study))} "
        f"({open_meteo.terms()})",
        notes=(_ERA5_GUSTS,) if era5 else (),
    )
    content = json.dumps(era5 or open_meteo.archive(web, study)).encode()
    return Answer({"wind": Download(f"open-meteo-{study.start.date()}.json", content, credit)})


def _forecast(web: Web, study: Study) -> Answer:
    needed, fetched = joining.hour_ends(study, study.hours - 1), clock.now()
    pieces: list[Piece] = []
    errors: list[InputError] = []
    issued: dict[Piece, datetime] = {}

    def add(fetch: Callable[[], Piece]) -> None:
        try:
            pieces.append(fetch())
        except InputError as error:
            errors.append(error)

    def record() -> Piece:
        name = f"Open-Meteo's weather archive ({open_meteo.terms()})"
        return joining.ended(_from_open_meteo(name, open_meteo.archive(web, study)))

    def weather_service() -> Piece:
        reply, when = nws.forecast(web, study.ignition)
        name = f"The National Weather Service's forecast, issued {clock.stamp(when)}"
        gusts_only = {"properties": {**reply["properties"], nws.SUSTAINED: None}}
        piece = _piece(name, "weather.gov forecast.json", reply, gusts_only)
        issued[piece] = when
        return piece

    def anywhere() -> Piece:
        name = f"Open-Meteo's forecast, fetched {clock.stamp(fetched)} ({open_meteo.terms()})"
        return _from_open_meteo(name, open_meteo.forecast(web, study))

    if needed[0] <= fetched.timestamp():
        add(record)
    add(weather_service)
    if not joining.join(study, pieces).keys() >= set(needed):
        add(anywhere)
    joined = joining.join(study, pieces)
    if not joined.keys() >= {needed[0], needed[-1]}:
        raise together("No wind forecast covers the study's hours.", errors)

    spread_mph, spread_notes = _ensemble(web, study)
    used = (joined[end] for end in needed if end in joined)
    credit = Credit(
        credit=joining.shares(joined, needed),
        notes=(*map(str, errors), *spread_notes),
        is_forecast=True,
        issued=next((issued[piece] for piece in used if piece in issued), None),
        fetched=fetched,
        spread_mph=spread_mph,
    )
    content = joining.table(joined, _HEADER, at_start=False)
    name = f"wind-forecast-{study.clock(0):%Y-%m-%d}.csv"
    return Answer({"wind": Download(name, content, credit)})


def _ensemble(web: Web, study: Study) -> tuple[dict[int, float], tuple[str, ...]]:
    try:
        spread_mph, is_sustained = open_meteo.spread_mph(web, study)
    except DownloadError as error:
        return {}, (f"There is no ensemble to suggest ε. {error}",)
    return spread_mph, (_SUSTAINED_SPREAD,) if is_sustained else ()


def _from_open_meteo(source: str, reply: dict[str, Any]) -> Piece:
    hourly = reply["hourly"] if isinstance(reply["hourly"], dict) else {}
    gusts_only = {**reply, "hourly": {**hourly, open_meteo.SUSTAINED: None}}
    return _piece(source, "Open-Meteo reply.json", reply, gusts_only)


def _piece(source: str, name: str, reply: dict[str, Any], gusts_only: dict[str, Any]) -> Piece:
    """The hours that have a gust and a direction.

    The reader puts the weaker sustained wind in place of a null gust, so those hours are found
    without it, and left to another source.
    """
    series, gusts = (
        read_reply(read_wind, name, json.dumps(one).encode()) for one in (reply, gusts_only)
    )
    ends = np.intersect1d(gusts.gust_mph.hour_ends, gusts.heading.hour_ends)
    air = (series.sustained_mph, series.humidity_percent, series.temperature_c)
    rows = np.column_stack([*series.at(ends), *(readings.means(ends) for readings in air)])
    return Piece(source, dict(zip(ends.astype(int).tolist(), rows.tolist(), strict=True)))
