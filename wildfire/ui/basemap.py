"""Land, counties and place names from the bundled data, so that no map needs a network."""

from functools import cache

import shapely

from wildfire.geo import Box
from wildfire.io import bundled
from wildfire.report import palette
from wildfire.ui.overlay import Overlay, rgba
from wildfire.ui.served import as_json

CALIFORNIA: Box = (-124.5, 32.5, -114.1, 42.05)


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


@cache
def places() -> bytes:
    """Largest first: where names collide, the one with the lower rank is shown."""
    known = bundled.places()
    rows = enumerate(zip(known.name, known.lonlat.tolist(), strict=True))
    return as_json([{"name": name, "at": at, "rank": rank} for rank, (name, at) in rows])
