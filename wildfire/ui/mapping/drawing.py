"""A Leaflet map to draw on, offline. The drawing itself is in assets/drawing.js."""

import json
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import folium
from folium.template import Template
from streamlit_folium import st_folium

from wildfire.core.geo import Box
from wildfire.report.leaflet import leaflet_draw_folder
from wildfire.report.overlay import Overlay
from wildfire.ui.mapping import leaflet_base
from wildfire.ui.mapping.maps import HEIGHT
from wildfire.ui.mapping.overlay import Picture
from wildfire.ui.mapping.served import file_url, folder_url
from wildfire.ui.runtime import state
from wildfire.ui.widgets import controls, window

Kind = Literal["point", "circle", "box", "polygon", "arrow"]

_ROOT = "../../"  # from the map's frame, at component/<name>/index.html, back to the pages


@dataclass(frozen=True)
class Shape:
    """Longitude and latitude of a point, a circle's centre, an outline, or an arrow's two ends."""

    kind: Kind
    points: tuple[tuple[float, float], ...]
    radius_miles: float = 0.0
    pinned: bool = False  # a circle that can be resized but not moved
    index: int | None = None  # in a reply: which of the shapes was edited; None if it is new


@dataclass
class _Inbox:
    """One map's replies. The browser repeats each until a scene says that it was `answered`."""

    address: str = field(default_factory=lambda: secrets.token_hex(8))
    answered: int = 0  # the time of the latest reply that has been taken

    def take(self) -> list[Shape]:
        """The shapes that are new, oldest first."""
        reports = (one for one in state.peek_all().values() if isinstance(one, dict))
        replies = {
            reply["time"]: reply
            for report in reports
            for reply in report.get("replies") or ()
            if reply["address"] == self.address and reply["time"] > self.answered
        }
        self.answered = max(replies, default=self.answered)
        return [_shape(replies[time]) for time in sorted(replies)]


def _shape(reply: dict[str, Any]) -> Shape:
    points = tuple((lon, lat) for lon, lat in reply["points"])
    return Shape(reply["kind"], points, reply["radius_miles"], index=reply["index"])


class _Call(folium.MacroElement):
    """A call into drawing.js."""

    _template = Template("{% macro script(this, kwargs) %}{{ this.code }}{% endmacro %}")

    def __init__(self, function: str, argument: Any) -> None:
        super().__init__()
        self.code = f"{function}(map_div, {json.dumps(argument)});"

    def render(self, **kwargs: Any) -> str:
        """Nothing: folium would read the finished script, users' text included, as a template."""
        return ""


def draw(
    key: str,
    bounds: Box,
    *,
    tools: Mapping[Kind, str],
    colour: str,
    on_draw: Callable[[Shape], None],
    shapes: Sequence[Shape] = (),
    overlays: Sequence[Overlay] = (),
    picture: Picture | None = None,
    click_places_point: bool = False,
    height: int = HEIGHT,
) -> None:
    """Show `shapes` with handles, and a labelled button for each tool.

    `on_draw` gets each new or edited shape. The map keeps nothing itself: it always goes back to
    showing `shapes`, so a drawing that `on_draw` refuses with an InputError disappears.
    """
    height = window.taller(height)
    setup = {
        "name": key,
        "base": leaflet_base.setup(_ROOT),
        "tools": list(tools.items()),
        "click_places_point": click_places_point,
        "colour": colour,
    }
    inbox = state.tab().setdefault(f"{key}-inbox", _Inbox())
    scene = {
        "bounds": bounds,
        "height": height,
        "shapes": [asdict(shape) for shape in shapes],
        "overlays": [overlay.feature() for overlay in overlays if overlay.geometry],
        "picture": picture and [_ROOT + file_url(picture.png, ".png"), picture.bounds],
        "inbox": asdict(inbox),
    }

    def drawn() -> None:
        for shape in inbox.take():
            controls.attempt(on_draw, shape)

    # A changed map would be remounted, so all that changes goes in a feature group. It has no key:
    # st_folium would write to that before calling back, and a waiting rerun would stop it there.
    st_folium(
        _base_map(setup),
        height=height,
        use_container_width=True,
        returned_objects=[],
        feature_group_to_add=folium.FeatureGroup().add_child(_Call("drawing.show", scene)),
        on_change=drawn,
    )


def _base_map(setup: dict[str, Any]) -> folium.Map:
    scripts, styles = leaflet_base.files(_ROOT)
    plug_in = _ROOT + folder_url("leaflet-draw", leaflet_draw_folder())
    scripts += [f"{plug_in}/leaflet.draw.js", _ROOT + leaflet_base.asset_url("drawing.js")]
    styles += [f"{plug_in}/leaflet.draw.css", _ROOT + leaflet_base.asset_url("drawing.css")]
    base = folium.Map((37, -120), zoom_start=6, tiles=None, zoom_snap=0, zoom_control=False)
    base.default_js = [(url, url) for url in scripts]
    base.default_css = [(url, url) for url in styles]
    base.add_child(_Call("drawing.start", setup))
    return base
