"""A study's wind: the record of hours that are over, and the forecast of the rest."""

import json
from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np

from wildfire.core.errors import InputError
from wildfire.io.remote import clock, freshness, joining, nws, open_meteo, wind_grid
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.joining import Piece
from wildfire.io.remote.request import Answer, Download, Request, read_reply
from wildfire.io.remote.web import Web, together
from wildfire.io.series.wind import read_wind
from wildfire.model.study import Study

_HEADER = ("gust_mph", "from_deg", "speed_mph", "humidity_percent", "temperature_c")
_ERA5_GUSTS = "An ERA5 gust is that of an instant, so the hour's strongest may be higher."


def request(study: Study) -> Request:
    """At the ignition; or over the same area again, if the study has a downloaded grid of winds."""
    if wind_grid.area_in_use(study):
        return wind_grid.request(study)
    place = " ".join(open_meteo.place(study))
    if not freshness.is_ahead(study):
        days = " ".join(open_meteo.archive_days(study).values())
        is_recent = days.endswith(str(clock.now().date()))  # today is still being filled in
        return Request(f"Open-Meteo {place} {days}", lambda web: _record(web, study), is_recent)
    return Request(f"Wind forecast {place}", lambda web: _forecast(web, study), changes=True)


def _record(web: Web, study: Study) -> Answer:
    notes: tuple[str, ...] = ()
    try:
        if reply := open_meteo.era5(web, study):
            model, notes = "ERA5 reanalysis", (_ERA5_GUSTS,)
        else:
            model, reply = "weather archive", open_meteo.archive(web, study)
    except open_meteo.NeedsPlan as error:
        if not open_meteo.is_recent(study):
            raise
        model, notes, reply = "past forecasts", (str(error),), open_meteo.forecast(web, study)
    place = ", ".join(open_meteo.place(study))
    credit = Credit(credit=f"Open-Meteo's {model} at {place} ({open_meteo.terms()})", notes=notes)
    content = json.dumps(reply).encode()
    return Answer({"wind": Download(f"open-meteo-{study.start.date()}.json", content, credit)})


def _forecast(web: Web, study: Study) -> Answer:
    needed, fetched = joining.hour_ends(study, study.hours - 1), clock.now()
    earlier = freshness.from_its_sighting(study)
    pieces: list[Piece] = []
    errors: list[InputError] = []
    issued: dict[Piece, datetime] = {}

    def add(fetch: Callable[[], Piece]) -> InputError | None:
        try:
            pieces.append(fetch())
        except InputError as error:
            errors.append(error)
            return error
        return None

    def record() -> Piece:
        name = f"Open-Meteo's weather archive ({open_meteo.terms()})"
        return joining.ended(_from_open_meteo(name, open_meteo.archive(web, earlier)))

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

    if joining.hour_ends(earlier, 1)[0] <= fetched.timestamp():
        add(record)
    failure = add(weather_service)
    if not joining.join(study, pieces).keys() >= set(needed):
        add(anywhere)
    joined = joining.join(earlier, pieces) | joining.join(study, pieces)
    if not joined.keys() >= {needed[0], needed[-1]}:
        raise together("No wind forecast covers the study's hours.", errors)

    spread_mph, spread_notes = open_meteo.ensemble(web, study)
    fallback = ""
    if failure and nws.serves(study.ignition):
        fallback = f"{failure} Only Open-Meteo's wind forecast came."
    used = (joined[end] for end in needed if end in joined)
    credit = Credit(
        credit=joining.shares(joined, needed),
        notes=(*map(str, errors), *spread_notes),
        is_forecast=True,
        issued=next((issued[piece] for piece in used if piece in issued), None),
        fetched=fetched,
        spread_mph=spread_mph,
        fallback=fallback,
    )
    content = joining.table(joined, _HEADER, at_start=False)
    name = f"wind-forecast-{study.clock(0):%Y-%m-%d}.csv"
    return Answer({"wind": Download(name, content, credit)})


def _from_open_meteo(source: str, reply: dict[str, Any]) -> Piece:
    hourly = reply["hourly"] if isinstance(reply["hourly"], dict) else {}
    gusts_only = {**reply, "hourly": {**hourly, open_meteo.SUSTAINED: None}}
    return _piece(source, "Open-Meteo reply.json", reply, gusts_only)


def _piece(source: str, name: str, reply: dict[str, Any], gusts_only: dict[str, Any]) -> Piece:
    """The hours that have a gust and a direction.

    The reader estimates a null gust from the sustained wind, so those hours are found
    without it, and left to another source.
    """
    series, gusts = (
        read_reply(read_wind, name, json.dumps(one).encode()) for one in (reply, gusts_only)
    )
    ends = np.intersect1d(gusts.gust_mph.hour_ends, gusts.heading.hour_ends)
    air = (series.sustained_mph, series.humidity_percent, series.temperature_c)
    rows = np.column_stack([*series.at(ends), *(readings.means(ends) for readings in air)])
    return Piece(source, dict(zip(ends.astype(int).tolist(), rows.tolist(), strict=True)))
