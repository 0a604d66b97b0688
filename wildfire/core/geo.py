"""Between longitude and latitude and the plane, and between compass winds and vectors."""

from dataclasses import dataclass
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike

from wildfire.core.values import Floats

METRES_PER_MILE = 1609.344
ACRES_PER_SQUARE_MILE = 640.0
PACIFIC = ZoneInfo("America/Los_Angeles")

Box = tuple[float, float, float, float]  # west, south, east, north

# Most of California, Nevada and the sea beside them, where no map of zones need be loaded.
_ALL_PACIFIC: Box = (-126.0, 32.0, -115.0, 42.0)


@lru_cache(maxsize=256)
def zone_at(lon: float, lat: float) -> ZoneInfo:
    """The time zone of a place; on the open sea, that of its longitude."""
    west, south, east, north = _ALL_PACIFIC
    if west <= lon <= east and south <= lat <= north:
        return PACIFIC
    import tzfpy

    try:
        return ZoneInfo(tzfpy.get_tz(lon, lat))
    except (ZoneInfoNotFoundError, ValueError):  # a zone newer than this machine's list
        return ZoneInfo(f"Etc/GMT{-round(lon / 15):+d}")


@dataclass(frozen=True)
class Plane:
    """An azimuthal equidistant plane about one place: x is miles east, y is miles north."""

    lon: float
    lat: float

    @property
    def proj_string(self) -> str:
        return f"+proj=aeqd +lon_0={self.lon} +lat_0={self.lat} +datum=WGS84 +units=mi"

    def to_miles(self, lonlat: ArrayLike) -> Floats:
        """Project points of shape (..., 2)."""
        return self._project(lonlat, inverse=False)

    def to_lonlat(self, miles: ArrayLike) -> Floats:
        return self._project(miles, inverse=True)

    def shape_to_miles(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, self.to_miles)

    def shape_to_lonlat(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, self.to_lonlat)

    def _project(self, points: ArrayLike, inverse: bool) -> Floats:
        xy = np.asarray(points, dtype=float)
        flat = xy.reshape(-1, 2)
        x, y = _projection(self.proj_string)(flat[:, 0].tolist(), flat[:, 1].tolist(), inverse)
        return np.column_stack([x, y]).reshape(xy.shape)


@lru_cache(maxsize=64)
def _projection(definition: str) -> pyproj.Proj:
    return pyproj.Proj(definition, preserve_units=True)


def wind_vectors(speed_mph: ArrayLike, from_deg: ArrayLike) -> Floats:
    """East and north components of where the wind blows to: from 270° it points east."""
    angle = np.radians(np.asarray(from_deg, dtype=float))
    speed = np.asarray(speed_mph, dtype=float)
    return np.stack([-speed * np.sin(angle), -speed * np.cos(angle)], axis=-1)


def wind_compass(vectors: ArrayLike) -> tuple[Floats, Floats]:
    """Speed, and the bearing in degrees that the wind blows from."""
    east, north = np.moveaxis(np.asarray(vectors, dtype=float), -1, 0)
    return np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360
