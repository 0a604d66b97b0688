"""How a table of wind or demand was understood."""

from datetime import datetime
from typing import Any

from wildfire.california import bundled
from wildfire.inspection.finding import Inspection
from wildfire.io.gis.crs import lack_their_sign, unsigned_cause
from wildfire.io.series import demand
from wildfire.io.series.hourly import HOUR_S, Readings
from wildfire.io.series.wind_field import WindField
from wildfire.io.text import describe_box


def _span(readings: Readings) -> tuple[str, dict[str, str]]:
    first, last = readings.hour_ends[0] - HOUR_S, readings.hour_ends[-1]
    zone = readings.zone
    start, end = (datetime.fromtimestamp(edge, zone).isoformat() for edge in (first, last))
    return f"{readings.clock(first)} to {readings.clock(last)}", {"start": start, "end": end}


def of_wind(field: WindField) -> Inspection:
    """The figures are those of the file's own speeds, at the station with the strongest."""
    series = max(field.stations, key=lambda station: station.peak_mph)
    gust_mph, from_deg = series.at(series.gust_mph.hour_ends)
    bearing, factor = float(from_deg[gust_mph.argmax()]), series.gust_factor
    peak_mph = float(series.sustained_mph.values.max()) if factor else series.peak_mph
    facts = {"Unit in the file": series.unit}
    figures: dict[str, Any] = {
        "hours": series.hours,
        "peak_mph": round(peak_mph, 2),
        "peak_from_deg": round(bearing, 1),
        "mean_mph": round(float(gust_mph.mean()) / (factor or 1), 2),
        "gust_factor": factor,
        "peak_gust_mph": round(series.peak_mph, 2),
        "unit": series.unit,
        "constant": series.times is None,
        "stations": len(field.stations),
    }
    if factor:
        facts["Gusts in a study"] = f"up to {series.peak_mph:.0f} mph"
    places = f" at {len(field.stations):,} places" if len(field.stations) > 1 else ""
    what = f"A constant wind{places}, of up to" if places else "A constant wind of"
    if series.times:
        facts["Covers"], span = _span(series.gust_mph)
        facts["Time zone"] = series.times.zone
        figures |= span
        what = f"{series.hours:,} hours of wind{places}, {'reaching' if factor else 'gusting to'}"
    notes = (*field.notes, *series.notes)
    if places:
        facts["Extent"] = describe_box([*field.lonlat.min(axis=0), *field.lonlat.max(axis=0)])
        facts["Strongest"] = f"station {field.names[field.stations.index(series)]}"
        notes = ("Each place takes its nearest wind, unless `station` names one for all.", *notes)
    elif series.lonlat:
        lon, lat = series.lonlat
        facts["Place"] = f"latitude {lat:.2f}, longitude {lon:.2f}"
    if lack_their_sign(field.lonlat):
        notes = (*notes, f"Warning: {unsigned_cause(series.gust_mph.where)}")
    elif series.lonlat and not any(bundled.on_land(*place) for place in field.lonlat):
        notes = (*notes, "This wind is for a place at sea or outside California.")
    summary = f"{what} {peak_mph:.0f} mph from {bearing:.0f}°."
    return Inspection("wind", summary, facts, figures, notes, field)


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
