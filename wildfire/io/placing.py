"""Studies placed where, and when, a perimeter or a series of readings says."""

from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import shapely

from wildfire.california import bundled
from wildfire.core.values import Floats
from wildfire.io.gis.perimeter import Perimeter
from wildfire.io.tabular.dates import parse_moment
from wildfire.model.study import Study

NEAR_DEG = 0.1  # about six miles
_TOWNS_WITHIN_DEG = 0.5
_GRID_WITHIN_DEG = 1.0
_STILL_CURRENT = timedelta(days=2)


def study_of(perimeter: Perimeter) -> Study:
    """A new study of a fire, from the hour in which it was found, or else from now."""
    start = fire_start(perimeter) or _on_the_hour(datetime.now(UTC))
    return Study.checked({"start": start, **at_fire(perimeter)})


def at_fire(perimeter: Perimeter) -> dict[str, Any]:
    """The changes that take a study to this fire, without what was drawn or picked elsewhere."""
    reported = shapely.Point(perimeter.ignition) if perimeter.ignition else None
    is_credible = reported is not None and perimeter.shape.dwithin(reported, NEAR_DEG)
    point = reported if reported and is_credible else perimeter.shape.representative_point()
    name = perimeter.name.replace("_", " ")[:150]
    return {
        **at_place(point.x, point.y),
        "name": name if "fire" in name.lower() else f"{name} fire",
    }


def name_at(lon: float, lat: float) -> str:
    town = town_near(lon, lat)
    return f"Fire near {town}" if town else f"Fire at {lat:.2f}, {lon:.2f}"


def town_near(lon: float, lat: float) -> str | None:
    """Only California's towns are known."""
    is_known = bundled.outlines().state.dwithin(shapely.Point(lon, lat), _TOWNS_WITHIN_DEG)
    return bundled.nearest_place(lon, lat) if is_known else None


def at_place(lon: float, lat: float) -> dict[str, Any]:
    return {
        "name": name_at(lon, lat),
        "preset": None,
        "ignition": {"lon": round(lon, 5), "lat": round(lat, 5)},
        "ignition_area": None,
        "lines": {"ids": None},
        "regions": {"multipliers": {}},
        "treatments": (),
    }


def is_on_grid(study: Study, bus_lonlat: Floats) -> bool:
    """Whether the ignition is in or near the box about the buses that have a place."""
    box = shapely.multipoints(bus_lonlat[np.isfinite(bus_lonlat).all(axis=1)]).envelope
    return box.dwithin(shapely.Point(study.ignition.lon, study.ignition.lat), _GRID_WITHIN_DEG)


def fire_start(perimeter: Perimeter) -> datetime | None:
    """Agencies keep times in UTC, whether or not their files say so."""
    moment = perimeter.discovered or parse_moment(perimeter.observed, "month-first")
    return _on_the_hour(moment.replace(tzinfo=UTC)) if moment else None


def burning_start(perimeter: Perimeter) -> datetime:
    """This hour for an outline that is current or undated; for an old one, when it was drawn."""
    now, seen = datetime.now(UTC), parse_moment(perimeter.observed, "month-first")
    seen = seen.replace(tzinfo=seen.tzinfo or UTC) if seen else now
    return _on_the_hour(seen if now - seen > _STILL_CURRENT else now)


def _on_the_hour(moment: datetime) -> datetime:
    return moment.replace(minute=0, second=0, microsecond=0)
