"""What every Leaflet map starts from. Its browser side is assets/leaflet-base.js."""

from functools import cache
from pathlib import Path
from typing import Any

from wildfire.report.leaflet import leaflet_folder
from wildfire.ui.mapping import basemap
from wildfire.ui.mapping.served import as_json, file_url, folder_url
from wildfire.ui.runtime import state

ASSETS = Path(__file__).parents[1] / "assets"


def files(root: str = "") -> tuple[list[str], list[str]]:
    """The addresses of the scripts and of the styles. `root` leads back to the pages."""
    leaflet = root + folder_url("leaflet", leaflet_folder())
    return (
        [f"{leaflet}/leaflet.js", root + asset_url("leaflet-base.js")],
        [f"{leaflet}/leaflet.css", root + asset_url("leaflet-base.css")],
    )


def asset_url(name: str) -> str:
    return file_url((ASSETS / name).read_bytes(), Path(name).suffix)


def setup(root: str = "") -> dict[str, Any]:
    """The argument of `leafletBase.start`."""
    return {
        "land": root + file_url(basemap.land()),
        "borders": root + file_url(_borders()),
        "places": root + file_url(basemap.places()),
        "tiles": state.browser().preferences.tiles and basemap.TILES,
    }


@cache
def _borders() -> bytes:
    return as_json([border.feature() for border in basemap.borders()])
