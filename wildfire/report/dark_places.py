"""Who loses power over a fire's hours, as a table and as a map layer."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from wildfire.grid.solution import Recourse
from wildfire.model.findings import Findings
from wildfire.report.section import Feature
from wildfire.report.table import Table
from wildfire.report.text import outages, wording


def blackouts_by_place(
    result: Findings, hours: Sequence[Recourse]
) -> list[list[tuple[int, outages.Blackout]]]:
    """The dark hours of each place and cause; the place that loses most comes first."""
    places: dict[tuple[str, bytes, str], list[tuple[int, outages.Blackout]]] = {}
    for hour, recourse in enumerate(hours):
        for place in outages.blackouts(result, recourse):
            key = place.name, result.grid.bus_lonlat[place.bus].tobytes(), place.cause
            places.setdefault(key, []).append((hour, place))
    return sorted(places.values(), key=lambda hours: -sum(dark.shed_mw for _, dark in hours))


def dark_places(result: Findings, recourse: Sequence[Recourse]) -> Table:
    rows = []
    for hours in blackouts_by_place(result, recourse):
        (first, place), shed_mw = hours[0], [dark.shed_mw for _, dark in hours]
        since = wording.hour(result.study, first)
        rows.append((place.name, place.cause, since, len(hours), max(shed_mw), sum(shed_mw)))
    return Table.of(("Place", "Cause", "Dark from", "Hours", "Peak (MW)", "Lost (MWh)"), rows)


def load_lost(result: Findings, recourse: Sequence[Recourse]) -> Iterator[Feature]:
    for hours in blackouts_by_place(result, recourse):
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
