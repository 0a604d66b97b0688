"""The wind on a grid of points over an area, from Open-Meteo."""

import json
import math
from datetime import timedelta
from itertools import product
from typing import Any

import numpy as np
import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.io.remote import clock, downloads, freshness, open_meteo
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request
from wildfire.io.remote.web import Web
from wildfire.io.text import describe_box
from wildfire.model.study import Study

POINTS_A_SIDE = 11
REACH_MILES = 30  # from the ignition, or beyond the ignition area

_SPARE_HOURS = 24  # so that a study can be lengthened without another download
_COARSE_MILES = 15


def request(study: Study, area: Box | None = None) -> Request:
    box = area or area_in_use(study) or _area_about(study)
    west, south, east, north = box
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError("The area must be west, south, east and north, in that order, in degrees.")
    lats, lons = np.linspace(south, north, POINTS_A_SIDE), np.linspace(west, east, POINTS_A_SIDE)
    points = [(lon, lat) for lat, lon in product(lats.tolist(), lons.tolist())]
    hours, is_ahead = study.hours + _SPARE_HOURS, freshness.is_ahead(study)

    def send(web: Web) -> Answer:
        if is_ahead:
            earlier = freshness.from_its_sighting(study)
            back_hours = math.ceil((study.start - earlier.start) / timedelta(hours=1))
            replies = open_meteo.forecast_at(web, earlier, points, back_hours + hours)
            spread_mph, notes = open_meteo.ensemble(web, study)
            kind = f"forecast, fetched {clock.stamp(clock.now())},"
        else:
            kind, replies, notes = _record(web, study, points, hours)
            spread_mph = {}
        # Points closer together than the model's cells get the same cell.
        cells = {str((one["longitude"], one["latitude"])): one for one in replies}
        credit = Credit(
            credit=f"Open-Meteo's {kind} at {len(cells)} points over {describe_box(box)} "
            f"({open_meteo.terms()})",
            notes=(*_spacing_notes(points), *notes),
            is_forecast=is_ahead,
            fetched=clock.now() if is_ahead else None,
            spread_mph=spread_mph,
            area=box,
        )
        content = json.dumps(list(cells.values()), separators=(",", ":")).encode()
        name = f"wind-grid-{study.clock(0):%Y-%m-%d}.json"
        return Answer({"wind": Download(name, content, credit)})

    days = open_meteo.archive_days(study, hours)
    when = "forecast" if is_ahead else " ".join(days.values())
    is_changing = is_ahead or days["end_date"] == str(clock.now().date())
    return Request(f"Wind grid {box} {when}", send, is_changing)


def area_in_use(study: Study) -> Box | None:
    """That of the downloaded grid which the study has, while its ignition is still inside."""
    known = downloads.credit(study.files.wind)
    if known is None or known.area is None:
        return None
    is_inside = shapely.intersects_xy(
        shapely.box(*known.area), study.ignition.lon, study.ignition.lat
    )
    return known.area if is_inside else None


def _area_about(study: Study) -> Box:
    plane, area = Plane(study.ignition.lon, study.ignition.lat), study.ignition_area
    drawn = plane.to_miles(area.outline) if area and area.outline else np.zeros((1, 2))
    reach = REACH_MILES + (area.radius_miles or 0 if area else 0)
    about = shapely.multipoints(drawn).envelope.buffer(reach)
    west, south, east, north = (round(edge, 2) for edge in plane.shape_to_lonlat(about).bounds)
    return west, south, east, north


def _record(
    web: Web, study: Study, points: open_meteo.Points, hours: int
) -> tuple[str, list[dict[str, Any]], tuple[str, ...]]:
    try:
        return "weather archive", open_meteo.archive_at(web, study, points, hours), ()
    except open_meteo.NeedsPlan as error:
        if not open_meteo.is_recent(study):
            raise
        return "past forecasts", open_meteo.forecast_at(web, study, points, hours), (str(error),)


def _spacing_notes(points: open_meteo.Points) -> tuple[str, ...]:
    east, north = Plane(*points[0]).to_miles(points[POINTS_A_SIDE + 1])
    miles = max(east, north)
    note = f"The points are up to {miles:.0f} miles apart, and each place takes the nearest."
    return (f"{note} Local winds between them are missed.",) if miles > _COARSE_MILES else (note,)
