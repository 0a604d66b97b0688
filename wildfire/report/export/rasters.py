"""The landscape model's arrival times as GeoTIFF."""

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from wildfire.core.geo import METRES_PER_MILE
from wildfire.model.results import SpreadResult


def arrival_rasters(result: SpreadResult) -> dict[str, bytes]:
    """Hours after ignition, and NaN where unburnt, on the study's plane in metres."""
    whole = result.whole_grid
    if whole is None:
        return {}
    cells = whole.ground.cells
    west, _, _, north = np.multiply(cells.box, METRES_PER_MILE)
    size_m = cells.size_miles * METRES_PER_MILE
    layout = {
        "driver": "GTiff", "width": cells.columns, "height": cells.rows, "count": 1,
        "dtype": "float32", "nodata": np.nan, "compress": "deflate",
        "crs": result.plane.proj_string.replace("+units=mi", "+units=m"),
        "transform": Affine(size_m, 0, west, 0, -size_m, north),
    }  # fmt: skip
    files = {}
    fires = {"forecast": whole.forecast, "worst": whole.worst, "envelope": whole.ceiling}
    for name, fire in fires.items():
        with MemoryFile() as file:
            with file.open(**layout) as raster:
                raster.write(fire.arrival_h[::-1], 1)
                raster.set_band_description(1, "Arrival time, in hours after ignition")
                raster.update_tags(IGNITION=result.study.clock(0).isoformat())
            files[f"{name}.tif"] = file.read()
    return files
