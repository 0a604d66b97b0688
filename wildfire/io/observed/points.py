"""A table of burnt cells, or satellite detections as NASA's FIRMS gives them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Bools, Floats
from wildfire.io.gis.crs import to_lonlat
from wildfire.io.gis.gis_files import Layer
from wildfire.io.observed.cells import first_seen, in_time, plane_of
from wildfire.io.tabular.numbers import read_degrees, read_numbers, require_within
from wildfire.io.tabular.sheets import Sheet
from wildfire.io.tabular.table import Layout, Table, find_table, words
from wildfire.io.tabular.times import TIME_ROLES, Times, read_times
from wildfire.landscape.scores import OBSERVED_CELL_MILES, Observed
from wildfire.model.files import ReadOptions
from wildfire.model.study import Study

SIGHTINGS = Layout(
    "burnt ground",
    {
        "lon": (r"^(lon|long|lng|longitude)\b", r"\b(lon|longitude)\b", r"^x$"),
        "lat": (r"^(lat|latitude)\b", r"\b(lat|latitude)\b", r"^y$"),
        "hours": (r"\b(hours|hrs|elapsed)\b",),
        "scan": (r"^scan$",),
        "track": (r"^track$",),
        **TIME_ROLES,
    },
    {
        "the longitude": ("lon",),
        "the latitude": ("lat",),
        "the hours or the time": ("hours", "time", "date", "hour"),
    },
    "lon,lat,hours",
)

_OTHER_FIRE_MILES = 5.0  # a satellite sees every fire, and a gap this wide parts two of them
_NEAREST_MILES = 15.0  # a fire may have left its ignition behind by the first overpass
_COARSE_KM = 0.95  # MODIS pixels are 1 km or more; those of VIIRS are about one cell
_POINTS_A_PIXEL = 13  # a side; MODIS's widest pixel, 4.8 km, then skips no cell


def from_layers(layers: list[Layer], study: Study, where: str) -> Observed:
    return from_sheets([as_sheet(layers, study.read, where)], study, where)


def as_sheet(layers: list[Layer], options: ReadOptions, where: str) -> Sheet:
    """Points on a map, with the columns as their attributes."""
    features = [feature for layer in layers for feature in layer.features if feature.shape]
    keys = list(dict.fromkeys(key for feature in features for key in feature.properties))
    rows = [["lon", "lat", *map(str, keys)]]
    for layer in layers:
        placed = [feature for feature in layer.features if feature.shape]
        xy, owners = shapely.get_coordinates([one.shape for one in placed], return_index=True)
        lonlat = to_lonlat(xy, layer.crs, options.crs, where)[0] if placed else xy
        for (lon, lat), owner in zip(lonlat.tolist(), owners, strict=True):
            values = (placed[owner].properties.get(key) for key in keys)
            rows.append(
                [f"{lon:.6f}", f"{lat:.6f}", *("" if v is None else str(v) for v in values)]
            )
    return Sheet(list(enumerate(rows)), row_word="point")


def from_sheets(sheets: Iterable[Sheet], study: Study, where: str) -> Observed:
    _, table = find_table(sheets, [SIGHTINGS], where, study.local_options)
    is_timed = any(role in table for role in ("time", "date", "day"))
    lonlat = places(table)
    hours, notes = _hours(table, study, is_timed)
    whole = np.isfinite(lonlat).all(axis=1) & np.isfinite(hours)
    if not whole.any():
        raise InputError(f"{where}: no row has a longitude, a latitude and a time.")
    if not whole.all():
        notes += (f"Left out {(~whole).sum():,} row(s) with no place or no time.",)
    timely, timing = in_time(hours[whole], study, "row", where)
    kept = np.flatnonzero(whole)[timely]
    lonlat, hours, notes = lonlat[kept], hours[kept], table.notes + notes + timing
    miles = plane_of(study).to_miles(lonlat)
    if not is_timed:
        # Cells on another lattice are kept as they are, since snapping would merge some of them.
        apart = KDTree(miles).query(miles, k=2)[0][:, 1].min() > 0.8 * OBSERVED_CELL_MILES
        return Observed(lonlat, hours, notes) if apart else first_seen(miles, hours, study, notes)

    ours = _of_this_fire(miles, where)
    if not ours.all():
        notes += (
            f"Left out {(~ours).sum():,} detection(s) more than {_OTHER_FIRE_MILES:g} miles from "
            "the rest, as other fires.",
        )
    size_km = np.zeros((len(table.rows), 2))
    if "scan" in table and "track" in table:
        size_km = np.column_stack([read_numbers(table, role, 10) for role in ("scan", "track")])
    return first_seen(*_footprints(miles[ours], hours[ours], size_km[kept][ours]), study, notes)


def places(table: Table) -> Floats:
    return np.column_stack([_degrees(table, "lon", 180), _degrees(table, "lat", 90)])


def seen_at(table: Table) -> Times:
    is_firms = "time" in table and words(table.label("time")) == "acq time"
    return read_times(_as_firms(table) if is_firms else table)


def _degrees(table: Table, role: str, most: int) -> Floats:
    values = read_degrees(table, role, most)
    meaning = "a longitude" if role == "lon" else "a latitude"
    require_within(table, role, values, range(-most, most), f"{meaning} in degrees")
    return values


def _hours(table: Table, study: Study, is_timed: bool) -> tuple[Floats, tuple[str, ...]]:
    """After ignition. Times come before a count of hours, which may be from another start."""
    has_clock = "time" in table or "hour" in table
    if not is_timed or ("hours" in table and not has_clock):
        return read_numbers(table, "hours" if "hours" in table else "hour", 1000), ()
    times = seen_at(table)
    seconds, notes = times.seconds, times.notes
    if not has_clock and not any(
        ":" in cell for cell in table.cells("date" if "date" in table else "day")
    ):
        seconds, notes = seconds + 86_399, (*notes, "A date with no time is read as its end.")
    return (seconds - study.start.timestamp()) / 3600, notes


def _as_firms(table: Table) -> Table:
    """FIRMS times are in UTC, and 5 is five past midnight."""
    column, header = table.columns["time"], list(table.header)
    header[column] += " (UTC)"
    clocks = (cell.removesuffix(".0") for cell in table.cells("time"))
    rows = [
        (number, [*cells[:column], clock.zfill(4) if clock else "", *cells[column + 1 :]])
        for (number, cells), clock in zip(table.rows, clocks, strict=True)
    ]
    return replace(table, header=header, rows=rows)


def _of_this_fire(miles: Floats, where: str) -> Bools:
    """The detections that are linked to the one nearest the ignition."""
    distance = np.hypot(*miles.T)
    if distance.min() > _NEAREST_MILES:
        raise InputError(
            f"{where}: within the study's hours, the nearest detection is {distance.min():,.0f} "
            "miles from the ignition. Check that it is the same fire."
        )
    squares, square = np.unique(np.round(miles), axis=0, return_inverse=True)
    near = KDTree(squares).query_pairs(_OTHER_FIRE_MILES, output_type="ndarray")
    links = coo_array((np.ones(len(near)), tuple(near.T)), shape=(len(squares),) * 2)
    fire = connected_components(links, directed=False)[1][square.ravel()]
    return fire == fire[distance.argmin()]


def _footprints(miles: Floats, hours: Floats, size_km: Floats) -> tuple[Floats, Floats]:
    """Points that mark every cell whose centre is within a coarse pixel, and the fine pixels."""
    coarse = ((size_km >= _COARSE_KM) & (size_km <= 5)).all(axis=1)
    steps = np.linspace(-0.5, 0.5, _POINTS_A_PIXEL)
    nudges = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    spans = size_km[coarse] * 1000 / METRES_PER_MILE - OBSERVED_CELL_MILES
    spread = (miles[coarse, None] + spans[:, None] * nudges).reshape(-1, 2)
    return np.vstack([miles, spread]), np.concatenate([hours, hours[coarse].repeat(len(nudges))])
