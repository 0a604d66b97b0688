"""Land, counties and place names from the bundled data, so that no map needs a network."""

from functools import cache, lru_cache

import numpy as np
import shapely

from wildfire.geo import Box
from wildfire.io import bundled
from wildfire.report import palette
from wildfire.ui.overlay import Overlay, rgba
from wildfire.ui.served import as_json

CALIFORNIA: Box = (-124.5, 32.5, -114.1, 42.05)

_PATCH = 0.08  # as a share of the view


@cache
def land(filled: bool) -> bytes:
    """GeoJSON. Online tiles show through when the land is not filled."""
    outlines = bundled.outlines()

    def area(shape: shapely.Geometry, colour: str, edge: str, width_px: float) -> dict:
        feature = Overlay(shape, edge, width_px).feature()
        feature["properties"]["fill"] = rgba(colour, filled)
        return feature

    neighbours = outlines.neighbours.values()
    return as_json(
        [
            *(area(shape, palette.NEIGHBOUR, palette.COUNTY, 1) for shape in neighbours),
            area(outlines.state, palette.LAND, palette.COAST, 1),
            *(
                Overlay(shape, palette.COUNTY, 0.7).feature()
                for shape in outlines.counties.values()
            ),
        ]
    )


@lru_cache(maxsize=32)
def places(view: Box | None = None) -> bytes:
    """Largest first. For a view, only the largest of each patch in and about it."""
    known = bundled.places()
    shown = np.arange(len(known.name))
    if view:
        low, high = np.reshape(view, (2, 2))
        span = max(*(high - low), 1e-3)
        offset = (known.lonlat - (low + high) / 2) / span
        # Beyond the view a few large patches remain, so that zooming out finds names too.
        size = np.where(np.abs(offset).max(axis=1) < 0.7, _PATCH, max(1.5 / span, 1))
        patches = np.column_stack([np.floor(offset / size[:, None]), size])
        shown = np.sort(np.unique(patches, axis=0, return_index=True)[1])
    return as_json(
        [{"name": known.name[n], "at": known.lonlat[n].tolist(), "rank": int(n)} for n in shown]
    )
