"""The data that ships with the app. data/README.md says where each file came from."""

import csv
import json
import tomllib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any, get_args

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry import shape

from wildfire.core.errors import InputError
from wildfire.core.folders import BUNDLED
from wildfire.core.geo import PACIFIC
from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Branches, Buses, Generators, Grid, Links, Storage
from wildfire.model.sources import Source
from wildfire.model.study import Preset, Study

FUEL = BUNDLED / "land-cover.tif"

_GRID_NOTES = (
    "Ties to other states are modelled as 10 GW of imports at $30.50/MWh.",
    "The source has no storage: 10 GW of four-hour batteries are assumed at solar plants.",
    "Each plant's cost is its average cost at full output.",
)

# `wind` describes a bundled fire's wind, and `generic wind` that of any other study.
SOURCES = {
    "grid": Source(
        "synthetic",
        "The California part of Breakthrough Energy's synthetic US grid, after Texas A&M's "
        "(4,162 buses; not the real network)",
        _GRID_NOTES,
    ),
    "demand": Source("stand-in", "Modelled hourly demand, sun, wind and water for the date"),
    "perimeter": Source("stand-in", "A sketch drawn to the fire's reported acreage and extent"),
    "wind": Source("stand-in", "A modelled wind with the fire's reported direction and peak gust"),
    "generic wind": Source(
        "stand-in", "A generic dry north-east wind, gusting 20 to 30 mph; not a forecast"
    ),
    "fuel": Source(
        "stand-in",
        "A typical fuel for each class of 5 km MODIS land cover; not a fuel survey",
    ),
}

# The outline is drawn at 1:10,000,000, so a beach can fall just outside it.
_COAST_TOLERANCE_DEG = 0.005
_ABOUT_A_SKETCH_DEG = 0.2


@dataclass(frozen=True, eq=False)
class Outlines:
    """Polygons in longitude and latitude."""

    state: shapely.Geometry
    counties: dict[str, shapely.Geometry]
    neighbours: dict[str, shapely.Geometry]  # the land around the state


@dataclass(frozen=True, eq=False)
class Places:
    """Cities, towns and districts, largest first."""

    name: tuple[str, ...]
    lonlat: Floats
    population: Ints


class _Table:
    """A bundled CSV file, by column."""

    def __init__(self, name: str) -> None:
        with (BUNDLED / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            self.text = {column[0]: column[1:] for column in zip(*csv.reader(file), strict=True)}

    def floats(self, column: str) -> Floats:
        return np.array(self.text[column], dtype=float)

    def ints(self, column: str) -> Ints:
        return np.array(self.text[column], dtype=np.int64)

    def lonlat(self) -> Floats:
        return np.column_stack([self.floats("lon"), self.floats("lat")])

    def positions(self, column: str, buses: Buses) -> Ints:
        """Where the buses that a column names are among `buses`, which are sorted by number."""
        return np.searchsorted(buses.number, self.ints(column))


@cache
def grid() -> Grid:
    """The synthetic California grid, with its own load at the reference peak."""
    table = _Table("buses")
    load_mw = table.floats("load_mw")
    buses = Buses(
        number=table.ints("number"),
        name=table.text["name"],
        kv=table.floats("kv"),
        load_mw=load_mw,
        shunt_mw=np.zeros_like(load_mw),
        lonlat=table.lonlat(),
    )
    parts = _branches(buses), _generators(buses), _storage(buses), _links(buses)
    return Grid(100.0, buses, *parts, _GRID_NOTES)


def _branches(buses: Buses) -> Branches:
    table = _Table("branches")
    return Branches(
        id=tuple(str(row + 1) for row in range(len(table.text["from_bus"]))),
        from_bus=table.positions("from_bus", buses),
        to_bus=table.positions("to_bus", buses),
        reactance_pu=table.floats("reactance_pu"),
        shift_rad=np.radians(table.floats("shift_deg")),
        limit_mw=table.floats("limit_mw"),
        is_transformer=table.ints("is_transformer") == 1,
    )


def _generators(buses: Buses) -> Generators:
    table = _Table("generators")
    kind = table.text["kind"]
    return Generators(
        row=np.arange(1, len(kind) + 1),
        bus=table.positions("bus", buses),
        kind=kind,
        capacity_mw=table.floats("capacity_mw"),
        cost_per_mwh=table.floats("cost_per_mwh"),
        cost_per_mw2h=np.zeros(len(kind)),
    )


def _storage(buses: Buses) -> Storage:
    table = _Table("storage")
    columns = ("power_mw", "energy_mwh", "efficiency", "cost_per_mwh")
    return Storage(table.positions("bus", buses), *map(table.floats, columns))


def _links(buses: Buses) -> Links:
    table = _Table("links")
    ends = table.positions("from_bus", buses), table.positions("to_bus", buses)
    return Links(*ends, table.floats("min_mw"), table.floats("max_mw"))


@cache
def _fires() -> dict[str, dict[str, Any]]:
    return tomllib.loads((BUNDLED / "fires.toml").read_text(encoding="utf-8"))


def _facts(name: str) -> dict[str, Any]:
    return {key: _fires()[name][key] for key in ("name", "start", "ignition")}


def preset(name: str) -> Study:
    """The study of `eaton`, `palisades` or `park`, on bundled data alone."""
    if name not in (names := get_args(Preset)):
        raise InputError(f"There is no bundled fire `{name}`. Choose from {', '.join(names)}.")
    return Study.checked({**_facts(name), "preset": name})


def opening_study() -> Study:
    """The Kincade fire, which traps The Geysers' output, so that securing the dispatch saves load.

    Its start and ignition are public facts. It takes the generic wind, and has no perimeter among
    its inputs.
    """
    return Study.checked(_facts("kincade"))


@cache
def examples() -> dict[str, Study]:
    """Every bundled study, by the name that opens it."""
    presets = {name: preset(name) for name in get_args(Preset)}
    return {"kincade": opening_study(), **presets}


def sketch(name: str) -> shapely.Geometry:
    """A bundled fire's sketched perimeter, in longitude and latitude."""
    return _shapes("sketches")[name]


def sketch_about(study: Study) -> shapely.Geometry | None:
    """For maps alone: Kincade's sketch, if this study is of that day and place."""
    outline, ignition = sketch("kincade"), shapely.Point(study.ignition.lon, study.ignition.lat)
    same_day = study.clock(0).date() == _facts("kincade")["start"].date()
    return outline if same_day and outline.dwithin(ignition, _ABOUT_A_SKETCH_DEG) else None


def modelled_wind(preset: str | None, start: datetime, steps: int) -> tuple[Floats, Floats]:
    """Gust in mph and the bearing that it blows from, for each hourly step.

    A bundled fire's wind runs from ignition, whenever that is. The generic wind follows the clock.
    """
    if preset is None:
        return _generic_wind(start, steps)
    step = np.arange(steps)
    step = np.where(step < 48, step, 24 + step % 24)
    knot, gust_mph, from_deg = np.array(_fires()[preset]["wind"], dtype=float).T
    bearing = np.interp(step, knot, np.unwrap(from_deg, period=360))
    return np.interp(step, knot, gust_mph).round(1), bearing.round() % 360


def _generic_wind(start: datetime, steps: int) -> tuple[Floats, Floats]:
    """An offshore wind, which is strongest before dawn."""
    ends = (start.astimezone(UTC) + timedelta(hours=step + 1) for step in range(steps))
    phase = 2 * np.pi * (np.array([end.astimezone(PACIFIC).hour for end in ends]) - 4) / 24
    return (25 + 5 * np.cos(phase)).round(1), (45 + 10 * np.sin(phase)).round()


@cache
def _shapes(file: str, layer: str | None = None) -> dict[str, shapely.Geometry]:
    collection = json.loads((BUNDLED / f"{file}.geojson").read_text(encoding="utf-8"))
    return {
        feature["properties"]["name"]: shape(feature["geometry"])
        for feature in collection["features"]
        if feature["properties"].get("layer") == layer
    }


def outlines() -> Outlines:
    state = _shapes("outlines", "state")["California"]
    return Outlines(state, _shapes("outlines", "county"), _shapes("outlines", "neighbour"))


def on_land(lon: float, lat: float) -> bool:
    """Whether a point is in California, islands included, rather than at sea or over a border."""
    return bool(outlines().state.dwithin(shapely.Point(lon, lat), _COAST_TOLERANCE_DEG))


@cache
def places() -> Places:
    table = _Table("places")
    return Places(table.text["name"], table.lonlat(), table.ints("population"))


def nearest_places(lonlat: ArrayLike, within_miles: float = np.inf) -> tuple[str, ...]:
    """The nearest place to each of (n, 2) points; "" for a point that is NaN or too far off."""
    from scipy.spatial import KDTree

    points = np.asarray(lonlat, dtype=float).reshape(-1, 2)
    known = np.isfinite(points).all(axis=1)
    names = np.full(len(points), "", dtype=object)
    tree = KDTree(_on_globe_miles(places().lonlat))
    _, nearest = tree.query(_on_globe_miles(points[known]), distance_upper_bound=within_miles)
    names[known] = np.array([*places().name, ""], dtype=object)[nearest]
    return tuple(names)


def nearest_place(lon: float, lat: float) -> str:
    """One look-up does not pay for loading SciPy's tree."""
    offsets = _on_globe_miles(places().lonlat) - _on_globe_miles(np.array([[lon, lat]]))
    return places().name[np.linalg.norm(offsets, axis=1).argmin()]


def _on_globe_miles(lonlat: Floats) -> Floats:
    lon, lat = np.radians(lonlat).T
    return 3959 * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
