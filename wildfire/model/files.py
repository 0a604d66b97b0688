"""The study keys that name a user's files, and those that say how to read them."""

from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from wildfire.model.keys import Key, Owner
from wildfire.model.settings import Settings

FuelKind = Literal["wfpi", "fbfm40", "fbfm13"]


def _file(label: str, meaning: str, owner: Owner | None = None, unset: str = "bundled") -> Key:
    return Key(f"{label} file", meaning, unset=unset, belongs_to=owner)


def _answer(label: str, meaning: str, owner: Owner | None = None) -> Key:
    return Key(label, meaning, unset="as the file states", belongs_to=owner)


class Files(Settings):
    """Whatever is left out takes the bundled default."""

    grid: Annotated[
        Path | None, _file("Grid", "The power-flow case, in MATPOWER or PSS/E format.", "grid")
    ] = None
    buses: Annotated[
        Path | None, _file("Buses", "The position and name of each bus of the case.", "grid")
    ] = None
    generators: Annotated[
        Path | None, _file("Generators", "The fuel or plant type of each generator.", "grid")
    ] = None
    perimeter: Annotated[
        Path | None, _file("Perimeter", "The outline of a real fire.", "fire", "the preset's")
    ] = None
    wind: Annotated[Path | None, _file("Wind", "The forecast or recorded wind, by time.")] = None
    demand: Annotated[Path | None, _file("Demand", "The system's demand, by time.")] = None
    fuel: Annotated[
        Path | None, _file("Fuel", "A raster of fuel models or of fire potential.", "ground")
    ] = None
    canopy: Annotated[
        Path | None, _file("Canopy", "A raster of canopy cover.", "ground", "none")
    ] = None
    elevation: Annotated[
        Path | None, _file("Elevation", "A raster of elevation, for slopes.", "ground")
    ] = None
    routes: Annotated[
        Path | None, _file("Routes", "The route of each line of the case on the ground.", "grid")
    ] = None
    sites: Annotated[
        Path | None, _file("Sites", "Critical sites, as points with names.", unset="none")
    ] = None
    population: Annotated[
        Path | None, _file("Population", "Points or areas with counts of people.", unset="none")
    ] = None
    districts: Annotated[
        Path | None,
        Key("Districts file", "The tiers of the High Fire-Threat District.", only=("shutoff",)),
    ] = None
    risk: Annotated[
        Path | None,
        Key(
            "Risk file",
            "Your own wildfire risk of each line, for shut-offs.",
            unset="modelled from fires",
            only=("shutoff",),
            belongs_to="grid",
        ),
    ] = None
    red_flags: Annotated[
        Path | None,
        Key("Red-flag file", "The National Weather Service's fire-weather warnings.", only=()),
    ] = None


class ReadOptions(Settings):
    """Answers to what a file leaves open. What a file does state comes first."""

    crs: Annotated[
        str | None,
        _answer("Coordinate system", "The system of a map file, such as `EPSG:3310`.", "grid"),
    ] = None
    fire: Annotated[
        str | None, _answer("Fire", "Which fire to take from a perimeter file with several.")
    ] = None
    observed: Annotated[
        str | None,
        _answer("Time of the perimeter", "Which of that fire's outlines to take, by time."),
    ] = None
    wind_unit: Annotated[
        Literal["mph", "km/h", "m/s", "knots"] | None,
        _answer("Unit of wind speed", "The unit of the speeds in the wind file."),
    ] = None
    time_zone: Annotated[
        str | None,
        _answer("Time zone", "The zone of times with no offset, such as `America/Los_Angeles`."),
    ] = None
    date_order: Annotated[
        Literal["day-first", "month-first"] | None,
        _answer("Order of day and month", "How to read a date such as 01/07/2025."),
    ] = None
    decimal: Annotated[
        Literal[".", ","] | None, _answer("Decimal mark", "The decimal mark in tables.", "grid")
    ] = None
    encoding: Annotated[
        str | None, _answer("Encoding", "The encoding of text files, such as `cp1252`.", "grid")
    ] = None
    station: Annotated[
        str | None,
        Key("Station", "Which station to take from a wind file with several.", unset="the nearest"),
    ] = None
    area: Annotated[
        str | None, _answer("Area", "Which area to take from a demand file with several.")
    ] = None
    speed_column: Annotated[
        str | None,
        _answer("Column of speeds", "The wind file's column of speeds, if two would fit."),
    ] = None
    direction_column: Annotated[
        str | None, _answer("Column of directions", "The wind file's column of directions.")
    ] = None
    demand_column: Annotated[
        str | None, _answer("Column of demand", "The demand file's column of MW, if two would fit.")
    ] = None
    gust_factor: Annotated[
        float | None,
        Key("Gust factor", "A gust over the sustained wind, if a file has no gusts.", unset="1.5"),
    ] = Field(default=None, ge=1, le=3)
    fuel_kind: Annotated[
        FuelKind | None, _answer("Kind of fuel", "What the fuel raster's values are.")
    ] = None
    height_unit: Annotated[
        Literal["m", "ft"] | None,
        _answer("Unit of height", "The unit of the heights in the elevation raster.", "ground"),
    ] = None


class LocalOptions(ReadOptions):
    """The options with the zone and day of the study that reads a file. They are never stored."""

    local_zone: str
    local_date: date | None = None  # of its start, for files that name no year
