"""Hourly load, sun, wind and water for any date: modelled shapes, or a given demand series."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.core.values import Floats
from wildfire.grid.network import Conditions, Grid

# The bundled grid's load is its load when the modelled state is at this peak.
REFERENCE_PEAK_MW = 50_000.0

_MID_STATE_LONLAT = (-119.4, 36.0)
_DAYS_A_YEAR = 365.25
_HOTTEST_DAY, _HOT_SEASON_DAYS = 212, 58

# State demand at these clock hours of a mild day and of the hottest day.
_PEAK_HOUR = 18
_CLOCK_HOURS = (0, 3, 5, 7, 9, 12, 14, 16, 18, 20, 22)
_MILD_DAY_GW = (26.2, 24.5, 25.9, 30.2, 29.8, 27.0, 27.0, 29.8, 32.6, 31.5, 28.8)
_HOT_DAY_GW = (35.0, 30.5, 30.5, 33.0, 35.5, 40.0, 44.5, 48.5, 50.0, 46.5, 41.0)


@dataclass(frozen=True, eq=False)
class Demand:
    """System totals, one an hour. Solar and wind are modelled where they are not given."""

    total_mw: Floats
    solar_mw: Floats | None = None
    wind_mw: Floats | None = None


@dataclass(frozen=True)
class Site:
    """Where a user's own case is. Its load is the day's peak, whatever the season."""

    zone: tzinfo
    is_southern: bool
    in_california: bool  # elsewhere nothing is known of the water, and hydro has no budget


@dataclass(frozen=True, eq=False)
class _Calendar:
    """The start of each hour, as a day of the year, a local clock hour and a UTC hour."""

    day: Floats
    clock_hour: Floats
    utc_hour: Floats

    @classmethod
    def of(cls, start: datetime, hours: int, zone: tzinfo = PACIFIC) -> "_Calendar":
        utc = [start.astimezone(UTC) + timedelta(hours=hour) for hour in range(hours)]
        local = [time.astimezone(zone) for time in utc]
        return cls(
            np.array([time.timetuple().tm_yday for time in local], dtype=float),
            np.array([time.hour + time.minute / 60 for time in local]),
            np.array([time.hour + time.minute / 60 for time in utc]),
        )

    def as_northern(self, site: Site | None) -> "_Calendar":
        """The days of the same season north of the equator."""
        shift = _DAYS_A_YEAR / 2 if site and site.is_southern else 0
        return replace(self, day=(self.day - 1 + shift) % 366 + 1)

    def season(self, peak_day: float) -> Floats:
        """1 on `peak_day`, and -1 half a year later."""
        return np.cos(2 * np.pi * (self.day - peak_day) / _DAYS_A_YEAR)


def hourly_conditions(
    grid: Grid, start: datetime, hours: int, demand: Demand | None = None, site: Site | None = None
) -> Conditions:
    """Load at each bus, and what each generator can give, for `hours` hours from `start`.

    With no `site` it is the bundled grid, whose load follows California's through the year.
    """
    calendar = _Calendar.of(start, hours, site.zone if site else PACIFIC)
    seasons = calendar.as_northern(site)
    kind = np.array(grid.generators.kind, dtype=str)
    capacity_mw = grid.generators.capacity_mw
    solar, wind = kind == "solar", kind == "wind"

    share = np.ones((hours, len(kind)))
    share[:, solar] = _solar_share(calendar, grid.buses.lonlat[grid.generators.bus[solar]])
    share[:, wind] = _wind_share(seasons)[:, None]
    if demand is not None:
        for plants, output_mw in ((solar, demand.solar_mw), (wind, demand.wind_mw)):
            fleet_mw = capacity_mw[plants].sum()
            if output_mw is not None and fleet_mw > 0:
                share[:, plants] = np.clip(output_mw / fleet_mw, 0, 1)[:, None]

    if demand is not None:
        scale = demand.total_mw / _case_load_mw(grid)
    elif site:
        scale = share_of_peak(start, hours, site)
    else:
        scale = _demand_mw(calendar) / REFERENCE_PEAK_MW
    has_budget = (kind == "hydro") & (site is None or site.in_california)
    budget_mwh = np.where(has_budget, capacity_mw * _hydro_share(seasons).sum(), np.inf)
    return Conditions(np.outer(scale, grid.buses.load_mw), share * capacity_mw, budget_mwh)


def state_demand_mw(start: datetime, hours: int) -> Floats:
    """California's modelled demand: a mild day's shape, turning into a hot day's in summer."""
    return _demand_mw(_Calendar.of(start, hours))


def share_of_peak(start: datetime, hours: int, site: Site) -> Floats:
    """Each hour's modelled demand over the peak of its own day, on the site's clocks."""
    calendar = _Calendar.of(start, hours, site.zone).as_northern(site)
    at_peak = replace(calendar, clock_hour=np.full(hours, float(_PEAK_HOUR)))
    return _demand_mw(calendar) / _demand_mw(at_peak)


def _demand_mw(calendar: _Calendar) -> Floats:
    mild, hot = (
        np.interp(calendar.clock_hour, _CLOCK_HOURS, shape, period=24)
        for shape in (_MILD_DAY_GW, _HOT_DAY_GW)
    )
    heat = np.exp(-(((calendar.day - _HOTTEST_DAY) / _HOT_SEASON_DAYS) ** 2))
    return 1000 * (mild + heat * (hot - mild))


def _case_load_mw(grid: Grid) -> float:
    total_mw = float(grid.buses.load_mw.sum())
    if total_mw <= 0:
        raise InputError(
            "The grid has no net load, so the demand file cannot be shared among its buses. "
            "Give the buses their loads (column Pd), or leave the demand file out."
        )
    return total_mw


def _solar_share(calendar: _Calendar, lonlat: Floats) -> Floats:
    """Clear-sky output of tracking panels, from the sun's height in the middle of each hour."""
    lon, lat = np.radians(np.where(np.isnan(lonlat), _MID_STATE_LONLAT, lonlat)).T
    declination = np.radians(23.44) * calendar.season(peak_day=172)[:, None]
    hour_angle = np.radians(15 * (calendar.utc_hour[:, None] + 0.5 - 12)) + lon
    sine = np.sin(lat) * np.sin(declination)
    sine = sine + np.cos(lat) * np.cos(declination) * np.cos(hour_angle)
    return 0.92 * np.tanh(1.9 * np.maximum(sine, 0))


def _wind_share(calendar: _Calendar) -> Floats:
    """The passes blow hardest on early summer nights."""
    daily = np.cos(2 * np.pi * (calendar.clock_hour - 23) / 24)
    return (0.28 + 0.11 * calendar.season(peak_day=160)) * (1 + 0.35 * daily)


def _hydro_share(calendar: _Calendar) -> Floats:
    """The water that each hour adds to a plant's budget, which follows the snowmelt."""
    return 0.33 + 0.13 * calendar.season(peak_day=145)
