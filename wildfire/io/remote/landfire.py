"""LANDFIRE's fuel models, canopy cover and elevation about a study's ignition."""

from itertools import product

import numpy as np
import pyproj
from numpy.typing import NDArray
from rasterio.errors import RasterioError
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from wildfire.io.remote import arcgis
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request
from wildfire.io.remote.web import DownloadError, Passing, Refused, Service, Web, json_object
from wildfire.model.study import Study

LANDFIRE = Service(
    "LANDFIRE", "WILDFIRE_LANDFIRE_URL", "https://lfps.usgs.gov/arcgis/rest/services"
)
NO_DATA = -9999
CELL_M, TILE_CELLS, TILES_A_SIDE = 90, 600, 2  # 67 miles across; the service's cap is unpublished

_LAYERS = {
    "fuel": ("Landfire_LF2024/LF2024_FBFM40_CONUS", "40 fuel models as of 2024"),
    "elevation": ("Landfire_Topo/LF2020_Elev_CONUS", "elevation"),
    "canopy": ("Landfire_LF2024/LF2024_CC_CONUS", "canopy cover as of 2024"),
}
_ALBERS = 5070
_CELL_EDGE_M = 15  # LANDFIRE's own 30 m cells have their edges at odd multiples of this
_SNAP_M = 9000  # so that a nudged ignition keeps its download
_MAPPED_YEAR = 2024


def request(study: Study) -> Request:
    to_albers = pyproj.Transformer.from_crs(4326, _ALBERS, always_xy=True)
    centre = to_albers.transform(study.ignition.lon, study.ignition.lat)
    x, y = (round(metres / _SNAP_M) * _SNAP_M + _CELL_EDGE_M for metres in centre)
    half_m = CELL_M * TILE_CELLS * TILES_A_SIDE // 2

    def send(web: Web) -> Answer:
        files = {role: _layer(web, role, x - half_m, y + half_m) for role in ("fuel", "elevation")}
        try:
            return Answer({**files, "canopy": _layer(web, "canopy", x - half_m, y + half_m)})
        except DownloadError as error:
            return Answer(files, (f"No canopy cover came, so timber is taken to have it. {error}",))

    return Request(f"LANDFIRE {x} {y}", send)


def _layer(web: Web, role: str, west: int, north: int) -> Download:
    layer, words = _LAYERS[role]
    side_m, size = CELL_M * TILE_CELLS, TILE_CELLS * TILES_A_SIDE
    values = np.full((size, size), NO_DATA, dtype=np.int16)
    for row, column in product(range(TILES_A_SIDE), repeat=2):
        left, top = west + column * side_m, north - row * side_m
        query = {
            "bbox": f"{left},{top - side_m},{left + side_m},{top}",
            "bboxSR": str(_ALBERS),
            "imageSR": str(_ALBERS),
            "size": f"{TILE_CELLS},{TILE_CELLS}",
            "format": "tiff",
            "pixelType": "S16",
            "interpolation": "RSP_NearestNeighbor",
            "f": "image",
        }
        rows, columns = (slice(at * TILE_CELLS, (at + 1) * TILE_CELLS) for at in (row, column))
        values[rows, columns] = web.get(LANDFIRE, f"{layer}/ImageServer/exportImage", _tile, query)
    if (values == NO_DATA).all():
        raise Refused(f"LANDFIRE has no {words} here; it covers the contiguous United States.")
    scars = f"Ground that burnt up to {_MAPPED_YEAR} is mapped as it was afterwards."
    credit = Credit(
        credit=f"LANDFIRE's {words}, sampled every {CELL_M} m (public domain)",
        notes=() if role == "elevation" else (scars,),
    )
    name = layer.rpartition("/")[2]
    return Download(f"{name}.tif", _geotiff(values, west, north, name), credit)


def _tile(body: bytes) -> NDArray[np.int16]:
    if body.lstrip().startswith(b"{"):
        arcgis.require_no_error(json_object(body), LANDFIRE)
    try:
        with MemoryFile(body or b" ") as file, file.open(driver="GTiff") as tile:
            if tile.shape != (TILE_CELLS, TILE_CELLS):
                raise Refused(f"LANDFIRE sent {tile.width} cells across, not {TILE_CELLS}.")
            values = tile.read(1, masked=True)
    except RasterioError:
        raise Passing("sent something other than a whole GeoTIFF") from None
    return values.astype(np.int16).filled(NO_DATA)


def _geotiff(values: NDArray[np.int16], west: int, north: int, band_name: str) -> bytes:
    height, width = values.shape
    with MemoryFile() as file:
        with file.open(
            driver="GTiff", width=width, height=height, count=1, dtype="int16", nodata=NO_DATA,
            crs=f"EPSG:{_ALBERS}", transform=Affine(CELL_M, 0, west, 0, -CELL_M, north),
            compress="deflate", tiled=True,
        ) as raster:  # fmt: skip
            raster.write(values, 1)
            raster.set_band_description(1, band_name)
        return bytes(file.read())
