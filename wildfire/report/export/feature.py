"""What the map layers of both fire models share."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from wildfire.grid.solution import Recourse
from wildfire.model.results import SpreadResult
from wildfire.report import tables

Feature = tuple[shapely.Geometry | None, dict[str, Any]]


def load_lost(result: SpreadResult, recourse: Sequence[Recourse]) -> Iterator[Feature]:
    for hours in tables.blackouts_by_place(result, recourse):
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
