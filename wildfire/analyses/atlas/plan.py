"""What an atlas covers, and the study that stands behind each of its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final, Literal, Self

import numpy as np
import shapely
from pydantic import Field, field_validator, model_validator

from wildfire.california import bundled
from wildfire.core import limits
from wildfire.core.cache import file_key, fingerprint
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Floats
from wildfire.model import keys
from wildfire.model.study import Bearing, Files, Latitude, Longitude, Settings, Speed, Study
from wildfire.study import weather

# One lattice for every sweep, so that atlases of the same cell size line up.
_STATE_PLANE = Plane(-119.5, 37.0)
_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_NEAR_MILES = 60  # a cell further than this from any place is named by its coordinates

# The landscape model against every line, or the paper's model against a few chosen for each cell.
Figures = Literal["whole_grid", "chosen_lines"]
Area = str | Sequence[float] | None  # a county, or west, south, east and north; None is the state
GivenWind = str | Sequence[float]  # "40@NE", "40@45" or (40, 45); or FROM_FILE


class SteadyWind(Settings):
    speed_mph: Speed
    from_deg: Bearing

    @property
    def label(self) -> str:
        return f"{self.speed_mph:g} mph from {self.from_deg:g}°"


class LocalWind(Settings):
    """Each cell takes the hourly wind of its nearest station in the study's wind file."""

    source: Literal["file"]
    speed_mph: None = None
    from_deg: None = None

    @property
    def label(self) -> str:
        return "the nearest station"


AtlasWind = SteadyWind | LocalWind
FROM_FILE: Final = "file"  # how users ask for the local wind
OFFSHORE_WIND = SteadyWind(speed_mph=40, from_deg=45)


class AtlasPlan(Settings):
    """`study` gives the grid, date, ground, wind uncertainty and hardened lines."""

    study: Study
    area: tuple[Longitude, Latitude, Longitude, Latitude] | None = None  # W, S, E, N
    county: str | None = None  # with neither an area nor a county, the whole state
    cell_miles: float = Field(default=10.0, ge=0.5, le=100)
    winds: tuple[AtlasWind, ...] = Field(default=(OFFSHORE_WIND,), min_length=1, max_length=36)
    anywhere: bool = False  # the fire may start anywhere in a cell, not just at its centre
    figures: Figures = "whole_grid"

    @field_validator("county")
    @classmethod
    def _known_county(cls, given: str | None) -> str | None:
        counties = {name.lower(): name for name in bundled.outlines().counties}
        if given is None:
            return None
        if (name := given.lower().removesuffix(" county").strip()) not in counties:
            raise ValueError(f"California has no county called {given!r}")
        return counties[name]

    @model_validator(mode="after")
    def _area_is_a_box(self) -> Self:
        if self.area and not (self.area[0] < self.area[2] and self.area[1] < self.area[3]):
            raise ValueError("`area` must be west, south, east, north, in that order")
        return self


@dataclass(frozen=True)
class Cell:
    column: int
    row: int
    size_miles: float

    @property
    def id(self) -> str:
        return f"{self.column}_{self.row}"

    @cached_property
    def centre(self) -> Floats:
        return self._lonlat(np.array([0.5, 0.5]))

    @cached_property
    def outline(self) -> Floats:
        return self._lonlat(_CORNERS)

    def _lonlat(self, offsets: Floats) -> Floats:
        miles = (offsets + np.array([self.column, self.row])) * self.size_miles
        return _STATE_PLANE.to_lonlat(miles).round(5)


def plan_for(
    study: Study, area: Area, cell_miles: float, winds: Sequence[GivenWind], anywhere: bool
) -> AtlasPlan:
    """From settings as users give them, or an InputError."""
    if not winds and weather.varies_by_place(study):
        winds = [FROM_FILE]
    settings = {
        "study": template(study),
        "cell_miles": cell_miles,
        "winds": [_wind(given, study) for given in winds] or [OFFSHORE_WIND],
        "anywhere": anywhere,
        **_area(area),
    }
    return AtlasPlan.checked(settings, "The atlas")


def _wind(given: GivenWind, study: Study) -> AtlasWind:
    if isinstance(given, str) and given.lower() == FROM_FILE:
        if study.files.wind is None:
            raise InputError(
                f"--wind {given}: the study has no wind file. Name one in `files.wind`."
            )
        return LocalWind(source=FROM_FILE)
    points = _COMPASS.split()
    try:
        speed, bearing = given.split("@") if isinstance(given, str) else given
        point = str(bearing).strip().upper()
        from_deg = 22.5 * points.index(point) if point in points else float(bearing)
        steady = {"speed_mph": float(speed), "from_deg": from_deg}
    except (ValueError, TypeError):
        raise InputError(
            f"--wind {given}: give mph and where it blows from, such as 40@45 or 25@SW."
        ) from None
    return SteadyWind.checked(steady, f"--wind {given}")


def _area(given: Area) -> dict[str, object]:
    if not isinstance(given, str):
        return {"area": given}
    return {"area": given.split(",")} if re.search(r"\d", given) else {"county": given}


def cells(plan: AtlasPlan) -> list[Cell]:
    """The cells whose centres are in the area; without a fuel raster, only those in California."""
    outlines = bundled.outlines()
    area = outlines.counties[plan.county] if plan.county else outlines.state
    if plan.area:
        box = shapely.box(*plan.area)
        area = box if plan.study.files.fuel else box.intersection(area)
    found: list[Cell] = []
    if not area.is_empty:
        on_plane = _STATE_PLANE.shape_to_miles(area.segmentize(0.1))
        solves = on_plane.envelope.area / plan.cell_miles**2 * len(plan.winds)
        limits.require_at_most(solves, limits.ATLAS_SOLVES, "cells times winds", "The atlas")
        west, south, east, north = np.floor(np.array(on_plane.bounds) / plan.cell_miles).astype(int)
        row, column = np.mgrid[north : south - 1 : -1, west : east + 1].reshape(2, -1)
        inside = shapely.contains_xy(on_plane, *(np.array([column, row]) + 0.5) * plan.cell_miles)
        pairs = zip(column[inside].tolist(), row[inside].tolist(), strict=True)
        found = [Cell(*pair, plan.cell_miles) for pair in pairs]
    if not found:
        raise InputError(
            "The atlas has no cell: no centre falls on land in its area. "
            "Take a larger area or smaller cells."
        )
    return found


def template(study: Study) -> Study:
    """A study without what belongs to its own fire, so that equal sweeps have equal plans."""
    defaults = {
        one.path: one.field.default
        for one in keys.declared(Study)
        if one.key.belongs_to == "fire" or not (one.affects("threat") or one.affects("paper"))
    }
    nowhere = {"name": "Atlas", "ignition": {"lon": _STATE_PLANE.lon, "lat": _STATE_PLANE.lat}}
    return study.changed(**keys.nested(defaults | nowhere))


def identity(plan: AtlasPlan) -> str:
    """The same for two plans whose cells may be mixed, in this release or a later one.

    Files count by content, not by place. A key is left out while it has the value that held before
    it existed, which is usually its default.
    """
    study = plan.study
    contents = {role: file_key(path) for role, path in study.files if path}
    later = [one for one in keys.declared(Study) if one.key.formerly is not None]
    departures = {
        one.path: one.value(study) for one in later if one.value(study) != one.key.formerly
    }
    bare = study.changed(**keys.nested({one.path: one.field.default for one in later}))
    settings = plan.changed(study=bare.changed(files=Files())).model_dump(
        mode="json", exclude_defaults=True, exclude={"figures"}
    )
    parts: list[object] = [settings, contents]
    if plan.figures != "chosen_lines":
        parts.append(plan.figures)
    if departures:
        parts.append(departures)
    return fingerprint(parts)


def cell_study(plan: AtlasPlan, cell: Cell, wind: AtlasWind) -> Study:
    """The study whose answer is this cell's figure."""
    lon, lat = cell.centre.tolist()
    return template(plan.study).changed(
        name=f"Fire near {places([cell.centre])[0]}, {wind.label}",
        ignition={"lon": lon, "lat": lat},
        ignition_area={"outline": cell.outline.tolist()} if plan.anywhere else None,
        wind={"speed_mph": wind.speed_mph, "from_deg": wind.from_deg},
    )


def middle_study(plan: AtlasPlan, lattice: Sequence[Cell]) -> Study:
    """The plan's own study lies nowhere in particular, so this one gives the local clock."""
    return cell_study(plan, lattice[len(lattice) // 2], plan.winds[0])


def places(lonlat: Sequence[Floats]) -> list[str]:
    names = bundled.nearest_places(lonlat, _NEAR_MILES)
    return [
        name or f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'} {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"
        for name, (lon, lat) in zip(names, lonlat, strict=True)
    ]
