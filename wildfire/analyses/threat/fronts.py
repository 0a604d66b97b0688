"""The ground that a landscape fire has burnt, as polygons in miles."""

import numpy as np
import shapely
from rasterio import features
from rasterio.transform import Affine

from wildfire.analyses.threat.answer import LandscapeFire
from wildfire.core.values import Raster
from wildfire.landscape.ground import Cells


def burnt_by(cells: Cells, arrival_h: Raster, hour: float = np.inf) -> shapely.MultiPolygon:
    """Exactly the cells that have caught fire by then."""
    burnt = arrival_h <= hour
    corner = Affine(cells.size_miles, 0, cells.west, 0, cells.size_miles, cells.south)
    found = features.shapes(burnt.astype(np.uint8), mask=burnt, transform=corner)
    return shapely.MultiPolygon([shapely.geometry.shape(polygon) for polygon, _ in found])


def outline(cells: Cells, fire: LandscapeFire) -> shapely.Geometry:
    """All that it burns, with the cells' steps rounded off and its holes filled, for a map."""
    size = cells.size_miles
    parts = shapely.get_parts(burnt_by(cells, fire.arrival_h))
    shells = shapely.polygons(shapely.get_exterior_ring(parts))
    grown = shapely.buffer(shapely.union_all(shells), 2 * size, quad_segs=3)
    return grown.buffer(-1.8 * size, quad_segs=3).simplify(0.25 * size)
