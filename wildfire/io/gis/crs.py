"""Coordinate systems named by files and by users."""

import re
from functools import lru_cache

import numpy as np
import pyproj

from wildfire.core.values import Floats
from wildfire.io.ambiguity import ask
from wildfire.io.text import quoted

LONLAT = "EPSG:4326"
SWAPPED = "lat,lon"

# Web Mercator, California Albers, UTM 10 and 11, CONUS Albers, and the six state planes in feet.
_USUAL = (3857, 3310, 26910, 26911, 5070, *range(2225, 2231))
_CALIFORNIA = (-124.6, 32.4, -114.0, 42.1)
# With these, PROJ would open a file or an address of the author's choosing.
_NAMES_A_FILE = re.compile(
    r"(grids|init|file|model)\s*=(?!@null(\s|\"|$))|parameterfile|geoidmodel|derivingconversion"
    r"|proj\s*=\s*pipeline|method\W+proj\b|^\s*\{",
    re.IGNORECASE,
)


def parse_crs(text: str, where: str) -> pyproj.CRS:
    """From a code such as EPSG:3310, or from a definition that refers to no other file."""
    try:
        crs = None if _NAMES_A_FILE.search(text) else pyproj.CRS.from_user_input(text.strip())
    except (pyproj.exceptions.CRSError, ValueError):
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise ask(
            f"{where}: {quoted(text)} is not a coordinate system that can be used.",
            "crs",
            (LONLAT, "EPSG:3857", "EPSG:3310"),
        )
    return crs


def reproject(xy: Floats, source: pyproj.CRS | str, target: pyproj.CRS | str) -> Floats:
    """Points (n, 2), east first; not finite where there is no answer."""
    try:
        transformer = _transformer(source, target)
    except pyproj.exceptions.ProjError:
        return np.full(xy.shape, np.inf)
    return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


@lru_cache(maxsize=64)
def _transformer(source: pyproj.CRS | str, target: pyproj.CRS | str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def are_degrees(lonlat: Floats) -> bool:
    return bool((np.abs(lonlat) <= (180, 90)).all())


def lack_their_sign(lonlat: Floats) -> bool:
    """Whether these places are in east Asia, but would be in California with a minus sign."""
    lonlat = np.reshape(lonlat, (-1, 2))
    if not len(lonlat := lonlat[np.isfinite(lonlat).all(axis=1)]):
        return False
    west, south, east, north = _CALIFORNIA
    lon, lat = np.median(lonlat, axis=0)
    return bool(west < -lon < east and south < lat < north)


def unsigned_cause(where: str) -> str:
    return (
        f"The longitudes in {where} are positive, which puts them in east Asia. California lies "
        "west of Greenwich, so its longitudes need a minus sign."
    )


def likely_systems(xy: Floats) -> list[str]:
    """The usual systems in which these points would lie in California."""
    if are_degrees(xy):
        return [LONLAT]
    if are_degrees(xy[:, ::-1]):
        return [SWAPPED]
    west, south, east, north = _CALIFORNIA
    middle = np.median(xy, axis=0)[None]
    places = {code: reproject(middle, f"EPSG:{code}", LONLAT)[0] for code in _USUAL}
    return [
        f"EPSG:{code}"
        for code, (lon, lat) in places.items()
        if west < lon < east and south < lat < north
    ]


def to_lonlat(
    xy: Floats, stated: str | None, chosen: str | None, where: str
) -> tuple[Floats, tuple[str, ...]]:
    """Points in degrees, and notes on the system that they were in.

    The system that the file states comes first, unless its coordinates cannot be in it.
    """
    for system in filter(None, (stated, chosen)):
        if system.replace(" ", "").lower() == SWAPPED:
            lonlat, name = xy[:, ::-1], "latitude, longitude"
        elif system is stated and chosen and not is_usable(system):
            continue
        else:
            crs = parse_crs(system, where)
            if crs.is_geographic and not are_degrees(xy):
                continue
            lonlat, name = reproject(xy, crs, LONLAT), crs.name
        if are_degrees(lonlat):
            is_same = np.allclose(lonlat, xy, rtol=0, atol=1e-4)
            notes: tuple[str, ...] = () if is_same else (f"Converted to degrees from {name}.",)
            if lack_their_sign(lonlat):
                notes += (f"Warning: {unsigned_cause(where)}",)
            if chosen and system != chosen:
                return lonlat, (*notes, f"`crs` is not used for {where}, which is in {name}.")
            return lonlat, notes
    raise ask(f"{where}: {_why_not(xy, stated, chosen)}", "crs", likely_systems(xy))


def is_usable(system: str) -> bool:
    try:
        parse_crs(system, "")
    except ValueError:
        return False
    return True


def _why_not(xy: Floats, stated: str | None, chosen: str | None) -> str:
    point = f"({xy[0, 0]:.7g}, {xy[0, 1]:.7g})"
    if not are_degrees(xy) and are_degrees(xy[:, ::-1]):
        return f"latitude and longitude look swapped in {point}: longitude must come first."
    if chosen:
        return f"the point {point} cannot be in {quoted(chosen)}."
    if stated:
        return (
            f"the point {point} is not in degrees of longitude and latitude. It looks projected, "
            "in metres or feet, but the file does not name that coordinate system (CRS)."
        )
    return (
        f"the coordinate system (CRS) of points such as {point} is not stated; a shapefile keeps "
        "it in a .prj file."
    )
