"""What is drawn on a map, described once for both pydeck and Leaflet, and its legend."""

import html
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import shapely
import streamlit as st

from wildfire.core.geo import Box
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


@dataclass(frozen=True)
class Picture:
    """A PNG in Web Mercator that fills `bounds`."""

    png: bytes
    bounds: Box
    keys: tuple[Key, ...] = ()  # for the legend


def _rounded(lonlat: Floats) -> Floats:
    return lonlat.round(5)


def rgba(colour: str, opacity: float = 1) -> list[int]:
    return [*palette.rgb(colour), round(255 * opacity)]


def legend(entries: Iterable[Key | Overlay | str]) -> None:
    """Each label once; entries without one are left out. A string heads the entries after it."""
    groups: list[dict[str, str]] = [{}]
    for entry in entries:
        if isinstance(entry, str):
            groups.append({entry: f"<b>{html.escape(entry)}</b>"})
        elif entry.label:
            groups[-1][entry.label] = _item(entry.key if isinstance(entry, Overlay) else entry)
    rows = "".join(f"<div>{''.join(group.values())}</div>" for group in groups if group)
    st.html(f'<div class="legend">{rows}</div>')


def _item(key: Key) -> str:
    paint = ",".join(key.colours)
    paint = f"linear-gradient(90deg,{paint})" if key.swatch == "ramp" else paint
    swatch = f'<i class="{key.swatch}" style="--colour:{paint}"></i>'
    return f"<span>{swatch}{html.escape(key.label)}</span>"
