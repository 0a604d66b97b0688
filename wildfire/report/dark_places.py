"""Who loses power over a fire's hours, as a table and as a map layer."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from wildfire.core.values import Floats
from wildfire.grid.solution import Recourse
from wildfire.model.findings import Findings
from wildfire.report.section import Feature
from wildfire.report.table import Cell, Table
from wildfire.report.text import outages, wording

SCATTERED = f"Other places, each under {wording.VISIBLE_MW:g} MW"
DarkHours = list[tuple[int, outages.Blackout]]  # of one place


def blackouts_by_place(result: Findings, hours: Sequence[Recourse]) -> list[DarkHours]:
    """The dark hours of each place and cause; the place that loses most comes first."""
    places: dict[tuple[str, bytes, str], list[tuple[int, outages.Blackout]]] = {}
    for hour, recourse in enumerate(hours):
        for place in outages.blackouts(result, recourse):
            key = place.name, result.grid.bus_lonlat[place.bus].tobytes(), place.cause
            places.setdefault(key, []).append((hour, place))
    return sorted(places.values(), key=lambda hours: -sum(dark.shed_mw for _, dark in hours))


def scattered_mw(recourse: Sequence[Recourse], places: list[DarkHours]) -> Floats:
    """Each hour's shed at the places that lose too little to be named."""
    rest_mw = np.array([hour.shed_mw for hour in recourse])
    for hours in places:
        for hour, dark in hours:
            rest_mw[hour] -= dark.shed_mw
    return rest_mw.round(6).clip(min=0)


def dark_places(result: Findings, recourse: Sequence[Recourse]) -> Table:
    """Its last column adds up to the fire's shed."""
    places = blackouts_by_place(result, recourse)
    rows: list[tuple[Cell, ...]] = []
    for hours in places:
        (first, place), shed_mw = hours[0], [dark.shed_mw for _, dark in hours]
        since = wording.hour(result.study, first)
        rows.append((place.name, place.cause, since, len(hours), max(shed_mw), sum(shed_mw)))
    if (rest_mw := scattered_mw(recourse, places)).sum() >= wording.VISIBLE_MW:
        dark = np.flatnonzero(rest_mw)
        since = wording.hour(result.study, int(dark[0]))
        rows.append((SCATTERED, "various", since, len(dark), rest_mw.max(), rest_mw.sum()))
    return Table.of(("Place", "Cause", "Dark from", "Hours", "Peak (MW)", "Lost (MWh)"), rows)


def load_lost(result: Findings, recourse: Sequence[Recourse]) -> Iterator[Feature]:
    places = blackouts_by_place(result, recourse)
    for hours in places:
        (first, place), shed_mw = hours[0], [dark.shed_mw for _, dark in hours]
        lonlat = result.grid.bus_lonlat[place.bus]
        properties = {
            "name": place.name,
            "cause": place.cause,
            "from_hour": first,
            "from_time": result.study.clock(first).isoformat(),
            "peak_mw": round(max(shed_mw), 2),
            "lost_mwh": round(sum(shed_mw), 2),
        }
        yield shapely.Point(lonlat) if np.isfinite(lonlat).all() else None, properties
    if (rest_mwh := float(scattered_mw(recourse, places).sum())) >= wording.VISIBLE_MW:
        yield None, {"name": SCATTERED, "cause": "various", "lost_mwh": round(rest_mwh, 2)}
