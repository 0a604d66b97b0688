"""The landscape's cells, resampled to the map's own projection for the player."""

import base64
import io
from typing import Any

import numpy as np
import shapely
from PIL import Image
from scipy import ndimage

from wildfire.core.geo import Plane
from wildfire.core.values import Floats, Raster
from wildfire.landscape.ground import Cells, Ground
from wildfire.report.fuel_image import fuel_image

_MOST_PIXELS = 420  # along a side
_NODES = 17  # projected along a side; between them the projection is linear to within metres
_TICKS_AN_HOUR = 240  # a week of them fits in 16 bits
_ROUNDING_CELLS = 0.5  # takes the corners off cells, yet leaves a lone cell visible
_FADE_CELLS = 7


class Window:
    """Pixels in Web Mercator, north row first, that cover some cells."""

    def __init__(self, plane: Plane, cells: Cells) -> None:
        self._cells = cells
        edge = shapely.segmentize(shapely.box(*cells.box), 10 * cells.size_miles)
        self.box = west, south, east, north = plane.shape_to_lonlat(edge).bounds
        top, bottom = np.arcsinh(np.tan(np.radians([north, south])))
        northings = np.linspace(top, bottom, _NODES)
        nodes = np.meshgrid(
            np.linspace(west, east, _NODES), np.degrees(np.arctan(np.sinh(northings)))
        )
        miles = plane.to_miles(np.stack(nodes, axis=-1))
        at_nodes = (miles - (cells.west, cells.south)) / cells.size_miles - 0.5

        scale = min(2.0, _MOST_PIXELS / max(cells.shape))
        self.shape = tuple(max(2, round(scale * side)) for side in cells.shape)
        centres = ((np.arange(side) + 0.5) / side * (_NODES - 1) for side in self.shape)
        between = np.meshgrid(*centres, indexing="ij")
        self._at = [ndimage.map_coordinates(at_nodes[..., a], between, order=1) for a in (1, 0)]

    def layout(self) -> dict[str, Any]:
        rows, columns = self.shape
        return {"box": self.box, "rows": rows, "columns": columns, "ticksAnHour": _TICKS_AN_HOUR}

    def fuel(self, ground: Ground) -> str:
        """A PNG as a data address. It fades out, since the cells end but the land does not."""
        colours = fuel_image(ground)[::-1]
        rows, columns = (np.minimum(np.arange(n), np.arange(n)[::-1]) for n in self._cells.shape)
        fade = np.minimum(np.minimum.outer(rows, columns) / _FADE_CELLS, 1.0)
        bands = [self._sampled(colours[..., band]) for band in range(3)]
        pixels = np.dstack([*bands, 255 * self._sampled(fade)]).round().astype(np.uint8)
        png = io.BytesIO()
        Image.fromarray(pixels).save(png, "PNG")
        return f"data:image/png;base64,{_text(png.getvalue())}"

    def burn(self, arrival_h: Raster) -> dict[str, str]:
        """Each pixel's share of burnt ground, and its arrival time, which runs on past the edge."""
        unburnt = np.isnan(arrival_h)
        nearest = ndimage.distance_transform_edt(
            unburnt, return_distances=False, return_indices=True
        )
        hours = np.nan_to_num(arrival_h[tuple(nearest)])
        share = ndimage.gaussian_filter(1.0 - unburnt, _ROUNDING_CELLS)
        return {
            "share": _text((255 * self._sampled(share)).round().astype(np.uint8).tobytes()),
            "ticks": _text((_TICKS_AN_HOUR * self._sampled(hours)).astype("<u2").tobytes()),
        }

    def _sampled(self, raster: Raster) -> Floats:
        return ndimage.map_coordinates(raster.astype(float), self._at, order=1, mode="nearest")


def _text(content: bytes) -> str:
    return base64.b64encode(content).decode()
