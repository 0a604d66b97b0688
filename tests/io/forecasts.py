"""Forecast replies for the loopback server: recorded ones moved to the present, or made up."""

import json
import re
import zipfile
from datetime import UTC, date, datetime, timedelta

from tests.io.samples import zipped
from wildfire.core.geo import PACIFIC
from wildfire.io.remote import clock

HOUR = timedelta(hours=1)
GUSTS_MS = {"v1/archive": 10.0, "v1/forecast": 15.0}
_STAMP = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[-+]00:00"


def moved(text, by):
    return re.sub(_STAMP, lambda found: (datetime.fromisoformat(found[0]) + by).isoformat(), text)


def nws_point(recorded):
    if recorded:
        return (recorded / "nws_points.json").read_bytes()
    address = "https://api.weather.gov/gridpoints/LOX/160,50"
    return json.dumps({"properties": {"forecastGridData": address}}).encode()


def nws_grid(recorded, hours_ago):
    """The made-up gust, in km/h, is 40 plus the UTC hour in which it blows."""
    issued = clock.this_hour() - hours_ago * HOUR
    if recorded:
        text = (recorded / "nws_gridpoints_raw.json").read_text(encoding="utf-8")
        return json.loads(moved(text, issued - datetime(2022, 2, 4, 3, tzinfo=UTC)))
    starts = [issued + hour * HOUR for hour in range(7 * 24)]

    def layer(unit, value):
        values = [{"validTime": f"{at.isoformat()}/PT1H", "value": value(at)} for at in starts]
        return {"uom": f"wmoUnit:{unit}", "values": values}

    return {
        "properties": {
            "updateTime": issued.isoformat(),
            "windSpeed": layer("km_h-1", lambda _: 8),
            "windGust": layer("km_h-1", lambda at: 40 + at.hour),
            "windDirection": layer("degree_(angle)", lambda _: 20),
            "relativeHumidity": layer("percent", lambda _: 9),
        }
    }


def open_meteo(path, query):
    """The ensemble's members blow from the north-east, half at 8 m/s and half at 12.

    So does every other wind, but the default forecast gives its bearing from its grid's north.
    """
    if "start_date" in query:
        first, last = (date.fromisoformat(query[key]) for key in ("start_date", "end_date"))
    else:
        first = clock.now().date() - timedelta(days=int(query.get("past_days", 0)))
        last = clock.now().date() + timedelta(days=int(query["forecast_days"]) - 1)
    hours = 24 * ((last - first).days + 1)
    midnight = datetime(first.year, first.month, first.day)
    values = {"wind_speed_10m": 5.0, "wind_direction_10m": 45, "wind_gusts_10m": GUSTS_MS.get(path)}
    if path == "v1/forecast" and "models" not in query:
        values["wind_direction_10m"] += 13
    if path == "v1/ensemble":
        values = {
            name + (f"_member{member:02}" if member else ""): value
            for member in range(30)
            for gust in [12.0 if member % 2 else 8.0]
            for name, value in zip(values, (gust / 2, 45, gust), strict=True)
        }
    unit = {"ms": "m/s"}.get(query.get("wind_speed_unit"), "km/h")
    times = [f"{midnight + hour * HOUR:%Y-%m-%dT%H:%M}" for hour in range(hours)]
    return {
        "latitude": float(query["latitude"]),
        "longitude": float(query["longitude"]),
        "utc_offset_seconds": 0,
        "hourly_units": {"time": "iso8601"}
        | {name: "°" if "direction" in name else unit for name in values},
        "hourly": {"time": times} | {name: [value] * hours for name, value in values.items()},
    }


def open_meteo_grid(path, query):
    """Each point gets its cell of 0.025°, whose gust in m/s is 10 times its latitude less 330."""
    replies = []
    for place in zip(query["latitude"].split(","), query["longitude"].split(","), strict=True):
        lat, lon = (round(float(degrees) * 40) / 40 for degrees in place)
        reply = open_meteo(path, {**query, "latitude": lat, "longitude": lon})
        reply["hourly"]["wind_gusts_10m"] = [10 * lat - 330] * len(reply["hourly"]["time"])
        replies.append(reply)
    return replies


def oasis(recorded, query):
    """Made-up demand is 30,000 MW plus 10 for each UTC hour; sun and wind reach tomorrow."""
    start, end = (
        datetime.strptime(query[key], "%Y%m%dT%H:%M%z") for key in ("startdatetime", "enddatetime")
    )
    is_load = query["queryname"] == "SLD_FCST"
    if recorded:
        name = f"caiso_oasis_{query['queryname']}_{query['market_run_id']}.zip"
        with zipfile.ZipFile(recorded / name) as archive:
            (member,) = archive.namelist()
            text = archive.read(member).decode()
        began = datetime.fromisoformat(min(re.findall(_STAMP, text)))
        return zipped({member: moved(text, start - began)})
    last_day = clock.today() + timedelta(days=7 if is_load else 1)
    hours = (start + hour * HOUR for hour in range((end - start) // HOUR))
    hours = [at for at in hours if at.astimezone(PACIFIC).date() <= last_day]
    if not hours:
        error = "<m:ERROR><m:ERR_DESC>No data returned for the specified selection</m:ERR_DESC>"
        return zipped({"INVALID_REQUEST.xml": error})
    if is_load:
        rows = ["INTERVALSTARTTIME_GMT,XML_DATA_ITEM,TAC_AREA_NAME,MW"] + [
            f"{at.isoformat()},SYS_FCST_7DA_MW,{area},{mw + 10 * at.hour}"
            for area, mw in (("PGE-TAC", 9000), ("CA ISO-TAC", 30_000))
            for at in reversed(hours)
        ]
    else:
        rows = ["INTERVALSTARTTIME_GMT,XML_DATA_ITEM,TRADING_HUB,RENEWABLE_TYPE,MW"] + [
            f"{at.isoformat()},RENEW_FCST_DA_MW,{hub},{kind},{mw * at.hour}"
            for hub in ("NP15", "SP15")
            for kind, mw in (("Solar", 100), ("Wind", 10))
            for at in hours
        ]
    return zipped({"report.csv": "\n".join(rows)})
