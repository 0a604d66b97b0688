"""Between a study's ignition and wind and the shapes that stand for them on a drawing map."""

from typing import Any

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane, wind_compass, wind_vectors
from wildfire.core.values import Floats
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs
from wildfire.ui.mapping.drawing import Shape

# The wind is drawn from the ignition, at this scale.
MILES_PER_MPH = 0.2
_LEAST_RADIUS_MILES = 0.01


def ignition_shape(study: Study) -> Shape:
    centre = ((study.ignition.lon, study.ignition.lat),)
    area = study.ignition_area
    if area is None:
        return Shape("point", centre)
    if area.outline is None:
        return Shape("circle", centre, area.radius_miles or 0)
    polygon = shapely.Polygon(area.outline)
    return Shape("box" if polygon.equals(polygon.envelope) else "polygon", area.outline)


def ignition_changes(shape: Shape) -> dict[str, Any]:
    """What to change in a study so that its fire starts at, or in, this shape."""
    points = np.round(shape.points, 5)
    area: dict[str, Any] | None = None
    if shape.kind == "circle":
        radius_miles = max(round(shape.radius_miles, 2), _LEAST_RADIUS_MILES)
        area = {"radius_miles": radius_miles, "outline": None}
    elif shape.kind != "point":
        polygon = shapely.Polygon(points if len(points) > 2 else None)
        if not (polygon.is_valid and polygon.area):
            raise InputError("That outline crosses itself or encloses nothing. Draw it again.")
        area = {"radius_miles": None, "outline": points.tolist()}
        points = shapely.get_coordinates(polygon.representative_point()).round(5)
    return {"ignition": {"lon": points[0, 0], "lat": points[0, 1]}, "ignition_area": area}


def wind_plane(study: Study) -> Plane:
    return Plane(study.ignition.lon, study.ignition.lat)


def wind_tips(study: Study, wind_mph: Floats) -> Floats:
    """Where arrows from the ignition end, in longitude and latitude."""
    return wind_plane(study).to_lonlat(wind_mph * MILES_PER_MPH)


def strongest_wind(study: Study) -> tuple[float, float]:
    """The peak gust in mph, and the bearing that it blows from."""
    speed_mph, from_deg = Inputs(study).wind
    return float(speed_mph.max()), float(from_deg[speed_mph.argmax()])


def wind_shapes(study: Study) -> list[Shape]:
    """The strongest hour's arrow with its uncertainty; under high flexibility, just the bound."""
    speed_mph, from_deg = strongest_wind(study)
    tail = (study.ignition.lon, study.ignition.lat)
    if study.flexibility == "high":
        radius_miles = (speed_mph + study.wind.epsilon_mph) * MILES_PER_MPH
        return [Shape("circle", (tail,), radius_miles, pinned=True)]
    lon, lat = wind_tips(study, wind_vectors(speed_mph, from_deg)).tolist()
    bound = Shape("circle", ((lon, lat),), study.wind.epsilon_mph * MILES_PER_MPH, pinned=True)
    return [bound, Shape("arrow", (tail, (lon, lat)))]


def wind_changes(study: Study, shape: Shape) -> dict[str, Any]:
    """An arrow, wherever it is drawn, gives a steady wind; a circle gives the uncertainty."""
    if shape.kind == "arrow":
        tail, tip = wind_plane(study).to_miles(shape.points)
        speed_mph, from_deg = wind_compass((tip - tail) / MILES_PER_MPH)
        wind = {"speed_mph": _whole_mph(float(speed_mph)), "from_deg": round(float(from_deg))}
        return {"wind": wind, "flexibility": "low"}
    radius_mph = _whole_mph(shape.radius_miles / MILES_PER_MPH)
    if study.flexibility == "low":
        return {"wind": {"epsilon_mph": radius_mph}}
    # The bound is the peak gust plus the margin, so a circle inside that gust calms the wind.
    peak_mph = strongest_wind(study)[0]
    if radius_mph >= peak_mph:
        return {"wind": {"epsilon_mph": round(radius_mph - peak_mph, 1)}}
    return {"wind": scaled(study, radius_mph) | {"epsilon_mph": 0}}


def scaled(study: Study, peak_mph: float) -> dict[str, Any]:
    """Wind settings that keep the hourly pattern, with this strongest gust."""
    speed_mph = Inputs(study).wind[0]
    pattern = speed_mph / speed_mph.max() if speed_mph.any() else np.ones_like(speed_mph)
    return {"speed_mph": compact(pattern * peak_mph)}


def turned(study: Study, from_deg: float) -> dict[str, Any]:
    """Wind settings that turn every hour alike, until the strongest blows from this bearing."""
    turn_deg = from_deg - strongest_wind(study)[1]
    return {"from_deg": compact((Inputs(study).wind[1] + turn_deg) % 360)}


def compact(by_step: Floats) -> list[float]:
    """One value if all are the same."""
    values = np.round(by_step, 1).tolist()
    return values[:1] if len(set(values)) == 1 else values


def _whole_mph(mph: float) -> int:
    limits.require_at_most(mph, limits.GUST_MPH, "mph", "The wind that was drawn")
    return round(mph)
