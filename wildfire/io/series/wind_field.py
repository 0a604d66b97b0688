"""Wind by place: a file of several stations or grid points, of which each place takes the nearest.

A file of one wind is a field with one station, which is the nearest to everywhere.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Ints
from wildfire.io.series import choosing
from wildfire.io.series.speeds import NoReadings
from wildfire.io.series.wind import WindSeries, wind_from, wind_table, with_station
from wildfire.io.tabular.numbers import read_degrees, require_within
from wildfire.io.tabular.sheets import Row
from wildfire.io.tabular.table import Table, words
from wildfire.io.text import listed
from wildfire.model.files import ReadOptions

NEAREST_STATION = "nearest"  # the value of `station` that chooses none


@dataclass(frozen=True, eq=False)
class WindField:
    """Where there are several stations, each has its `lonlat`."""

    names: tuple[str, ...]
    stations: tuple[WindSeries, ...]
    notes: tuple[str, ...] = ()  # on the stations that were left out

    @property
    def lonlat(self) -> Floats:
        """Of shape (stations, 2); NaN for a lone wind that names no place."""
        return np.array([station.lonlat or (np.nan, np.nan) for station in self.stations])

    def nearest(self, lonlat: ArrayLike) -> Ints:
        """The index of the station nearest to each of some places, of shape (places, 2)."""
        places = np.reshape(lonlat, (-1, 2))
        if len(self.stations) == 1:
            return np.zeros(len(places), np.int64)
        from scipy.spatial import KDTree

        return np.asarray(KDTree(_on_the_sphere(self.lonlat)).query(_on_the_sphere(places))[1])

    def near(self, lon: float, lat: float) -> WindSeries:
        """The wind that one place takes, with a note of which station gave it."""
        if len(self.stations) == 1:
            return replace(self.stations[0], notes=(*self.notes, *self.stations[0].notes))
        index = int(self.nearest([lon, lat])[0])
        station = self.stations[index]
        miles = np.hypot(*Plane(lon, lat).to_miles(self.lonlat[index]))
        note = (
            f"Of the wind at {len(self.stations):,} places, this is the nearest: station "
            f"{self.names[index]}, {miles:,.1f} miles away (`station`)."
        )
        return replace(station, notes=(note, *self.notes, *station.notes))

    def covering(self, start: datetime, count: int) -> "WindField":
        """The stations that have all of these hours. An InputError if none has."""
        if len(self.stations) == 1:
            return self
        kept: dict[str, WindSeries] = {}
        refusals: dict[str, InputError] = {}
        for name, station in zip(self.names, self.stations, strict=True):
            try:
                if station.times:
                    station.gust_mph.covering(start, count)
                kept[name] = station
            except InputError as error:
                refusals[name] = error
        if not kept:
            raise next(iter(refusals.values()))
        notes = _left_out(list(refusals), "that lack some of the study's hours")
        return WindField(tuple(kept), tuple(kept.values()), self.notes + notes)

    def steps(self, start: datetime, count: int) -> tuple[Floats, Floats]:
        """Gust in mph and the bearing that it blows from, each of shape (stations, count)."""
        by_station = np.array([station.steps(start, count) for station in self.stations])
        return by_station[:, 0], by_station[:, 1]


def read_wind_field(path: Path, options: ReadOptions) -> WindField:
    return field_from(wind_table(path, options))


def field_from(table: Table) -> WindField:
    """One station if `station` names it. Several that give no places cannot be told apart."""
    if table.options.station == NEAREST_STATION:
        table = replace(table, options=table.options.changed(station=None))
    table = with_station(table)
    names = choosing.distinct(table, "station")
    if len(names) < 2 or "longitude" not in table or "latitude" not in table:
        return _lone(table)
    if table.options.station:
        table = choosing.narrowed(table, "station")
        chosen, *others = table.choices["station"]
        table = table.offering("station", chosen, [NEAREST_STATION, *others])
        series = wind_from(replace(table, options=table.options.changed(station=None)))
        return WindField((chosen,), (replace(series, lonlat=_place(table)),))
    limits.require_at_most(len(names), limits.WIND_STATIONS, "stations", table.where)

    name_of = {cell: names.get(words(cell), "") for cell in set(table.cells("station"))}
    rows: dict[str, list[Row]] = defaultdict(list)
    for row, cell in zip(table.rows, table.cells("station"), strict=True):
        rows[name_of[cell]].append(row)
    unnamed = rows.pop("", [])
    is_constant = all(len(own) == 1 for own in rows.values())

    stations: dict[str, WindSeries] = {}
    unplaced, silent = [], []
    for name, own in rows.items():
        part = replace(table, rows=own)
        if (lonlat := _place(part)) is None:
            unplaced.append(name)
            continue
        try:
            stations[name] = replace(wind_from(part, is_constant), lonlat=lonlat)
        except NoReadings:
            silent.append(name)
    if not stations:
        return _lone(table)
    notes = _left_out(unplaced, "with no place") + _left_out(silent, "with no readings")
    if unnamed:
        notes += (f"Left out {len(unnamed):,} row(s) that name no station.",)
    return WindField(tuple(stations), tuple(stations.values()), notes)


def _lone(table: Table) -> WindField:
    return WindField((table.options.station or table.only_value("station"),), (wind_from(table),))


def _place(table: Table) -> tuple[float, float] | None:
    """A station's coordinates may be on its first row only. Models count longitude up to 360."""
    lon, lat = read_degrees(table, "longitude", 360), read_degrees(table, "latitude", 90)
    require_within(table, "longitude", lon, range(-180, 360), "a longitude in degrees")
    require_within(table, "latitude", lat, range(-90, 90), "a latitude in degrees")
    known = np.isfinite(lon) & np.isfinite(lat)
    if not known.any():
        return None
    east, north = float(np.median(lon[known])), float(np.median(lat[known]))
    return (east - 360 if east > 180 else east), north


def _left_out(names: list[str], why: str) -> tuple[str, ...]:
    return (f"Left out {len(names):,} station(s) {why}: {listed(names, 6)}.",) if names else ()


def _on_the_sphere(lonlat: Floats) -> Floats:
    """Unit vectors, of which the nearest is also the nearest over the ground."""
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
