"""Values on the landscape's cells as GeoTIFF."""

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from wildfire.core.geo import METRES_PER_MILE
from wildfire.model.findings import Findings
from wildfire.report.section import CellValues


def geotiff_bytes(result: Findings, layer: CellValues) -> bytes:
    """On the study's plane, in metres."""
    cells = layer.cells
    west, _, _, north = np.multiply(cells.box, METRES_PER_MILE)
    size_m = cells.size_miles * METRES_PER_MILE
    layout = {
        "driver": "GTiff", "width": cells.columns, "height": cells.rows, "count": 1,
        "dtype": "float32", "nodata": np.nan, "compress": "deflate",
        "crs": result.plane.proj_string.replace("+units=mi", "+units=m"),
        "transform": Affine(size_m, 0, west, 0, -size_m, north),
    }  # fmt: skip
    with MemoryFile() as file:
        with file.open(**layout) as raster:
            raster.write(layer.values[::-1], 1)
            raster.set_band_description(1, layer.meaning)
            raster.update_tags(IGNITION=result.study.clock(0).isoformat())
        return file.read()
