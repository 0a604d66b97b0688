"""What is drawn on a map, described once for pydeck, Leaflet and the briefing."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import shapely

from wildfire.core.values import Floats
from wildfire.report import palette

Swatch = Literal["line", "dashed", "dot", "area", "ramp"]


@dataclass(frozen=True)
class Key:
    """One entry of a legend. Colours are as in CSS; a ramp has several."""

    label: str
    swatch: Swatch
    colours: Sequence[str]


@dataclass(frozen=True)
class Overlay:
    """A point, line or area in longitude and latitude."""

    geometry: shapely.Geometry
    colour: str  # "#rrggbb"
    width_px: float = 2  # of the stroke; a point's radius
    fill: float = 0  # the opacity of an area
    dashed: bool = False
    label: str = ""  # in the legend
    tip: str = ""  # on hovering
    text: str = ""  # written on the map, in place of a point's dot
    id: str = ""  # what a click reports

    @property
    def key(self) -> Key:
        lined: Swatch = "dashed" if self.dashed else "line"
        swatches: dict[int, Swatch] = {0: "dot", 1: lined, 2: "area" if self.fill else lined}
        swatch = swatches[int(shapely.get_dimensions(self.geometry))]
        opacity = f"{round(255 * max(self.fill, 0.4)):02x}" if swatch == "area" else ""
        return Key(self.label, swatch, [self.colour + opacity])

    @property
    def words(self) -> dict[str, str]:
        """Without any leading @, since deck.gl takes a string that starts with @@ for code."""
        return {"tip": self.tip.lstrip("@"), "text": self.text.lstrip("@"), "id": self.id}

    def feature(self) -> dict[str, Any]:
        """GeoJSON, rounded to about a metre, with the style in its properties."""
        style = {
            "stroke": rgba(self.colour),
            "fill": rgba(self.colour, self.fill),
            "width": self.width_px,
            "dashed": self.dashed,
        }
        geometry = json.loads(shapely.to_geojson(shapely.transform(self.geometry, _rounded)))
        return {"type": "Feature", "geometry": geometry, "properties": style | self.words}


def _rounded(lonlat: Floats) -> Floats:
    return lonlat.round(5)


def rgba(colour: str, opacity: float = 1) -> list[int]:
    return [*palette.rgb(colour), round(255 * opacity)]
