"""How a table of wind or demand was understood."""

from datetime import datetime
from typing import Any

from wildfire.california import bundled
from wildfire.inspection.finding import Inspection
from wildfire.io.series import demand, wind
from wildfire.io.series.hourly import HOUR_S, Readings


def _span(readings: Readings) -> tuple[str, dict[str, str]]:
    first, last = readings.hour_ends[0] - HOUR_S, readings.hour_ends[-1]
    zone = readings.zone
    start, end = (datetime.fromtimestamp(edge, zone).isoformat() for edge in (first, last))
    return f"{readings.clock(first)} to {readings.clock(last)}", {"start": start, "end": end}


def of_wind(series: wind.WindSeries) -> Inspection:
    gust_mph, from_deg = series.at(series.gust_mph.hour_ends)
    bearing = float(from_deg[gust_mph.argmax()])
    facts = {"Unit in the file": series.unit}
    figures: dict[str, Any] = {
        "hours": series.hours,
        "peak_mph": round(series.peak_mph, 2),
        "peak_from_deg": round(bearing, 1),
        "mean_mph": round(float(gust_mph.mean()), 2),
        "unit": series.unit,
        "constant": series.times is None,
    }
    what = "A constant wind of"
    if series.times:
        facts["Covers"], span = _span(series.gust_mph)
        facts["Time zone"] = series.times.zone
        figures |= span
        what = f"{series.hours:,} hours of wind, gusting to"
    summary = f"{what} {series.peak_mph:.0f} mph from {bearing:.0f}°."
    notes = series.notes
    if series.lonlat:
        lon, lat = series.lonlat
        facts["Place"] = f"latitude {lat:.2f}, longitude {lon:.2f}"
        if not bundled.on_land(lon, lat):
            notes = (*notes, "This wind is for a place at sea or outside California.")
    return Inspection("wind", summary, facts, figures, notes, series)


def of_demand(series: demand.DemandSeries) -> Inspection:
    parts = {"demand": series.total_mw, "solar": series.solar_mw, "wind": series.wind_mw}
    hourly = {key: demand.hourly_means(part, part.hour_ends) for key, part in parts.items() if part}
    low, peak, hours = hourly["demand"].min(), hourly["demand"].max(), series.total_mw.span_hours
    covers, span = _span(series.total_mw)
    means = {f"mean_{key}_mw": round(float(values.mean()), 1) for key, values in hourly.items()}
    return Inspection(
        "demand",
        f"{hours:,} hours of demand, from {low:,.0f} to {peak:,.0f} MW.",
        {"Covers": covers, "Time zone": series.times.zone, "Series": ", ".join(hourly)},
        {"hours": hours, "peak_mw": round(float(peak), 1), **means, **span},
        series.notes,
        series,
    )
