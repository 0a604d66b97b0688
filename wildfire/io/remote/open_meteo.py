"""Open-Meteo's archive, forecast and ensemble. The free service is for non-commercial use."""

import os
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from wildfire.core import limits
from wildfire.core.geo import wind_vectors
from wildfire.core.values import Floats
from wildfire.io.remote import clock
from wildfire.io.remote.web import DownloadError, Refused, Service, Web, json_object
from wildfire.io.series.speeds import MPH_PER
from wildfire.model.study import Study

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


def place(study: Study) -> tuple[str, str]:
    return f"{study.ignition.lat:.2f}", f"{study.ignition.lon:.2f}"


def terms() -> str:
    return "CC BY 4.0" if os.environ.get(KEY_VARIABLE) else "CC BY 4.0; free for non-commercial use"


def archive_days(study: Study) -> dict[str, str]:
    """A week, so that a study can be lengthened without another download."""
    first = study.start.date()
    last = min(study.start + timedelta(hours=limits.PERIODS), clock.now()).date()
    return {"start_date": str(first), "end_date": str(max(first, last))}


def archive(web: Web, study: Study) -> dict[str, Any]:
    return _get(web, ARCHIVE, "v1/archive", study, archive_days(study))


def era5(web: Web, study: Study) -> dict[str, Any] | None:
    """The paper's source, unless it is refused or lacks the study's hours: it runs days behind."""
    try:
        reply = _get(web, ARCHIVE, "v1/archive", study, {**archive_days(study), "models": "era5"})
        gusts = reply["hourly"][GUSTS][study.start.hour :][: study.hours]
    except (Refused, LookupError, TypeError):
        return None
    return reply if gusts and None not in gusts else None


def forecast(web: Web, study: Study) -> dict[str, Any]:
    return _get(web, FORECAST, "v1/forecast", study, _forecast_days(study))


def spread_mph(web: Web, study: Study) -> tuple[dict[int, float], bool]:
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


def _forecast_days(study: Study) -> dict[str, str]:
    today = clock.now().date()
    ahead = (study.start + timedelta(hours=limits.PERIODS)).date() - today
    return {
        "forecast_days": str(min(max(ahead.days + 1, 1), _MOST_DAYS)),
        "past_days": str(min(max((today - study.start.date()).days, 0), _MOST_PAST_DAYS)),
    }


def _get(
    web: Web, service: Service, path: str, study: Study, query: dict[str, str]
) -> dict[str, Any]:
    lat, lon = place(study)
    query = {
        "latitude": lat,
        "longitude": lon,
        "hourly": f"{_WIND},relative_humidity_2m,temperature_2m",
        "wind_speed_unit": "ms",
        "timezone": "GMT",
        **query,
    }
    if key := os.environ.get(KEY_VARIABLE):
        query["apikey"] = key
        service = replace(service, address=service.address.replace("//", "//customer-"))
    reply = web.get(service, path, json_object, query)
    hours = {name: reply.get(name) for name in ("latitude", "longitude", "hourly_units", "hourly")}
    return {**hours, "utc_offset_seconds": reply.get("utc_offset_seconds", 0)}
