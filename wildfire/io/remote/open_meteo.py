"""Open-Meteo's archive, forecast and ensemble. The free service is for non-commercial use."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

import numpy as np

from wildfire.core import limits
from wildfire.core.geo import Box, wind_vectors
from wildfire.core.values import Floats
from wildfire.io.remote import clock
from wildfire.io.remote.web import DownloadError, Refused, Service, Web, json_object, json_objects
from wildfire.io.series.speeds import MPH_PER
from wildfire.model.study import Study

T = TypeVar("T")
Points = Sequence[tuple[float, float]]  # longitude and latitude

KEY_VARIABLE = "WILDFIRE_OPEN_METEO_KEY"
# One variable for the three, since a server of one's own answers them all.
ARCHIVE, FORECAST, ENSEMBLE = (
    Service("Open-Meteo", "WILDFIRE_OPEN_METEO_URL", f"https://{host}.open-meteo.com")
    for host in ("archive-api", "api", "ensemble-api")
)
SUSTAINED, GUSTS, DIRECTION = "wind_speed_10m", "wind_gusts_10m", "wind_direction_10m"
MEMBER_SHARE = 0.9

_WIND = f"{SUSTAINED},{DIRECTION},{GUSTS}"
_MOST_DAYS, _MOST_PAST_DAYS = 16, 92
_FEWEST_MEMBERS = 5
_SUSTAINED_SPREAD = (
    "The ensemble lacks some gusts; its spread is then that of the sustained wind, which is less."
)
# Here the default forecast is HRRR, whose directions are from its grid's north: in California,
# 12° to 15° off. The first of these models that has the place is asked for instead.
_HRRR_BOX: Box = (-134.0, 21.0, -60.0, 53.0)
_TRUE_NORTH_MODELS = ("ncep_nbm_conus", "gfs_global")


class NeedsPlan(DownloadError):
    """A Standard key opens only the forecast host."""


def place(study: Study) -> tuple[str, str]:
    return f"{study.ignition.lat:.2f}", f"{study.ignition.lon:.2f}"


def terms() -> str:
    return "CC BY 4.0" if os.environ.get(KEY_VARIABLE) else "CC BY 4.0; free for non-commercial use"


def archive_days(study: Study, hours: int = limits.PERIODS) -> dict[str, str]:
    """By default a week, so that a study can be lengthened without another download."""
    first = study.start.date()
    last = min(study.start + timedelta(hours=hours), clock.now()).date()
    return {"start_date": str(first), "end_date": str(max(first, last))}


def is_recent(study: Study) -> bool:
    """Whether the forecast host still has the study's first day."""
    return (clock.now().date() - study.start.date()).days <= _MOST_PAST_DAYS


def archive(web: Web, study: Study) -> dict[str, Any]:
    return _get(web, ARCHIVE, "v1/archive", study, archive_days(study))


def archive_at(web: Web, study: Study, points: Points, hours: int) -> list[dict[str, Any]]:
    """A reply for each point, in order."""
    return _get_at(web, ARCHIVE, "v1/archive", points, archive_days(study, hours))


def era5(web: Web, study: Study) -> dict[str, Any] | None:
    """The paper's source, unless it is refused or lacks the study's hours: it runs days behind."""
    try:
        reply = _get(web, ARCHIVE, "v1/archive", study, {**archive_days(study), "models": "era5"})
        gusts = reply["hourly"][GUSTS][study.start.hour :][: study.hours]
    except (Refused, LookupError, TypeError):
        return None
    return reply if gusts and None not in gusts else None


def forecast(web: Web, study: Study) -> dict[str, Any]:
    def ask(model: dict[str, str]) -> dict[str, Any]:
        return _get(web, FORECAST, "v1/forecast", study, {**_forecast_days(study), **model})

    return _from_true_north(study.ignition.lon, study.ignition.lat, ask)


def forecast_at(web: Web, study: Study, points: Points, hours: int) -> list[dict[str, Any]]:
    """A reply for each point, in order."""

    def ask(model: dict[str, str]) -> list[dict[str, Any]]:
        query = {**_forecast_days(study, hours), **model}
        return _get_at(web, FORECAST, "v1/forecast", points, query)

    return _from_true_north(*points[len(points) // 2], ask)


def _from_true_north(lon: float, lat: float, ask: Callable[[dict[str, str]], T]) -> T:
    west, south, east, north = _HRRR_BOX
    if not (west <= lon <= east and south <= lat <= north):
        return ask({})
    blend, worldwide = _TRUE_NORTH_MODELS
    try:
        return ask({"models": blend})
    except Refused as error:
        if "no data" not in str(error).lower():
            raise
    return ask({"models": worldwide})


def ensemble(web: Web, study: Study) -> tuple[dict[int, float], tuple[str, ...]]:
    """The spread of the wind at the ignition, and notes on it. A failure is only a note."""
    try:
        spread_mph, is_sustained = _spread_by_hour(web, study)
    except DownloadError as error:
        return {}, (f"There is no ensemble to suggest ε. {error}",)
    return spread_mph, (_SUSTAINED_SPREAD,) if is_sustained else ()


def _spread_by_hour(web: Web, study: Study) -> tuple[dict[int, float], bool]:
    """By the end of each hour, the distance from the ensemble's mean wind that holds nine members
    in ten; and whether any hour had to go by sustained winds, for lack of gusts.
    """
    query = {**_forecast_days(study), "models": "ncep_gefs025", "hourly": _WIND}
    reply = _get(web, ENSEMBLE, "v1/ensemble", study, query)
    try:
        hourly = reply["hourly"]
        ends = [datetime.fromisoformat(time).replace(tzinfo=UTC) for time in hourly["time"]]
        members = [key.removeprefix(DIRECTION) for key in hourly if key.startswith(DIRECTION)]

        def column(name: str) -> Floats:
            unknown = [None] * len(ends)
            rows = [hourly.get(name + member, unknown) for member in members]
            return np.array(rows, dtype=float).reshape(len(members), len(ends))

        gusts, sustained = (
            _spread(wind_vectors(column(name) * MPH_PER["m/s"], column(DIRECTION)))
            for name in (GUSTS, SUSTAINED)
        )
    except (LookupError, TypeError, ValueError, AttributeError):
        raise DownloadError("Open-Meteo sent an ensemble that cannot be read.") from None
    spread = np.where(np.isnan(gusts), sustained, gusts)
    by_end = {
        int(end.timestamp()): round(float(mph), 1)
        for end, mph in zip(ends, spread, strict=True)
        if np.isfinite(mph)
    }
    return by_end, bool((np.isnan(gusts) & np.isfinite(sustained)).any())


def _spread(vectors: Floats) -> Floats:
    """From winds of shape (members, hours, 2). An hour with too few members is unknown."""
    spread = np.full(vectors.shape[1], np.nan)
    for hour, winds in enumerate(vectors.swapaxes(0, 1)):
        known = winds[np.isfinite(winds).all(axis=1)]
        if len(known) >= _FEWEST_MEMBERS:
            distances = np.linalg.norm(known - known.mean(axis=0), axis=1)
            spread[hour] = np.quantile(distances, MEMBER_SHARE, method="inverted_cdf")
    return spread


def _forecast_days(study: Study, hours: int = limits.PERIODS) -> dict[str, str]:
    today = clock.now().date()
    ahead = (study.start + timedelta(hours=hours)).date() - today
    return {
        "forecast_days": str(min(max(ahead.days + 1, 1), _MOST_DAYS)),
        "past_days": str(min(max((today - study.start.date()).days, 0), _MOST_PAST_DAYS)),
    }


def _get(
    web: Web, service: Service, path: str, study: Study, query: dict[str, str]
) -> dict[str, Any]:
    lat, lon = place(study)
    query = {"latitude": lat, "longitude": lon, **query}
    return _hours_of(_ask(web, service, path, json_object, query))


def _get_at(
    web: Web, service: Service, path: str, points: Points, query: dict[str, str]
) -> list[dict[str, Any]]:
    places = {
        "latitude": ",".join(f"{lat:.3f}" for _, lat in points),
        "longitude": ",".join(f"{lon:.3f}" for lon, _ in points),
        "cell_selection": "nearest",
    }
    replies = _ask(web, service, path, json_objects, {**places, **query})
    if len(replies) != len(points):
        raise DownloadError(f"Open-Meteo sent the wind at {len(replies)} of {len(points)} points.")
    return [_hours_of(reply) for reply in replies]


def _ask(
    web: Web, service: Service, path: str, parse: Callable[[bytes], T], query: dict[str, str]
) -> T:
    query = {
        "hourly": f"{_WIND},relative_humidity_2m,temperature_2m",
        "wind_speed_unit": "ms",
        "timezone": "GMT",
        **query,
    }
    if not (key := os.environ.get(KEY_VARIABLE)):
        return web.get(service, path, parse, query)
    customers = replace(service, address=service.address.replace("//", "//customer-"))
    try:
        return web.get(customers, path, parse, {**query, "apikey": key})
    except Refused as error:
        if error.status != 403 or service == FORECAST:
            raise
    raise NeedsPlan(
        f"Open-Meteo's {path.removeprefix('v1/')} needs its Professional plan, and it refused the "
        f"key in {KEY_VARIABLE}. A Standard key reaches back {_MOST_PAST_DAYS} days."
    )


def _hours_of(reply: dict[str, Any]) -> dict[str, Any]:
    """Without whatever else the reply holds, so that a key is never stored."""
    hours = {name: reply.get(name) for name in ("latitude", "longitude", "hourly_units", "hourly")}
    return {**hours, "utc_offset_seconds": reply.get("utc_offset_seconds", 0)}
