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
from wildfire.io.gis.crs import lack_their_sign
from wildfire.io.series import choosing
from wildfire.io.series.speeds import NoReadings
from wildfire.io.series.wind import WindSeries, wind_from, wind_table, with_station
from wildfire.io.tabular.numbers import read_degrees, require_within
from wildfire.io.tabular.sheets import Row
from wildfire.io.tabular.table import Table, words
from wildfire.io.text import listed
from wildfire.model.files import ReadOptions

NEAREST_STATION = "nearest"  # the value of `station` that chooses none


@dataclass(frozen=True)
class LeftOut:
    name: str
    why: str  # as in "stations with no readings"
    lonlat: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class WindField:
    """Where there are several stations, each has its `lonlat`."""

    names: tuple[str, ...]
    stations: tuple[WindSeries, ...]
    notes: tuple[str, ...] = ()  # on the stations that were left out
    left_out: tuple[LeftOut, ...] = ()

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
        if len(self.stations) == 1 and not self.left_out:
            return replace(self.stations[0], notes=(*self.notes, *self.stations[0].notes))
        index = int(self.nearest([lon, lat])[0])
        station = self.stations[index]

        def miles_to(place: ArrayLike) -> float:
            return float(np.hypot(*Plane(lon, lat).to_miles(place)))

        miles = miles_to(self.lonlat[index])
        taken = f"station {self.names[index]}, {miles:,.1f} miles away"
        places = len(self.stations) + len(self.left_out)
        notes = [f"Of the wind at {places:,} places, this is the nearest: {taken} (`station`)."]
        nearer = [one for one in self.left_out if not one.lonlat or miles_to(one.lonlat) < miles]
        if nearer:
            names = listed([f"{one.name} (one {one.why})" for one in nearer], 3)
            notes = [
                f"Warning: the wind is that of {taken}. A station that may be nearer was left "
                f"out: {names}."
            ]
        return replace(station, notes=(*notes, *self.notes, *station.notes))

    def covering(self, start: datetime, count: int) -> "WindField":
        """The stations that have all of these hours. An InputError if none has."""
        if len(self.stations) == 1:
            return self
        kept: dict[str, WindSeries] = {}
        refusals: list[InputError] = []
        short: list[LeftOut] = []
        for name, station in zip(self.names, self.stations, strict=True):
            try:
                if station.times:
                    station.gust_mph.covering(start, count)
                kept[name] = station
            except InputError as error:
                refusals.append(error)
                short.append(LeftOut(name, "without all of the study's hours", station.lonlat))
        if not kept:
            raise refusals[0]
        notes, left_out = self.notes + _notes_on(short), (*self.left_out, *short)
        return WindField(tuple(kept), tuple(kept.values()), notes, left_out)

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
    left_out: list[LeftOut] = []
    for name, own in rows.items():
        part = replace(table, rows=own)
        if (lonlat := _place(part)) is None:
            left_out.append(LeftOut(name, "with no place", None))
            continue
        try:
            stations[name] = replace(wind_from(part, is_constant), lonlat=lonlat)
        except NoReadings:
            left_out.append(LeftOut(name, "with no readings", lonlat))
    if not stations:
        return _lone(table)
    unsigned = [name for name, one in stations.items() if lack_their_sign(np.array(one.lonlat))]
    for name in unsigned if len(unsigned) < len(stations) else ():
        del stations[name]
        left_out.append(LeftOut(name, "whose longitude lacks its minus sign", None))
    notes = _notes_on(left_out)
    if unnamed:
        notes += (f"Left out {len(unnamed):,} row(s) that name no station.",)
    return WindField(tuple(stations), tuple(stations.values()), notes, tuple(left_out))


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


def _notes_on(left_out: list[LeftOut]) -> tuple[str, ...]:
    by_reason = defaultdict(list)
    for station in left_out:
        by_reason[station.why].append(station.name)
    return tuple(
        f"Left out {len(names):,} station(s) {why}: {listed(names, 6)}."
        for why, names in by_reason.items()
    )


def _on_the_sphere(lonlat: Floats) -> Floats:
    """Unit vectors, of which the nearest is also the nearest over the ground."""
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
