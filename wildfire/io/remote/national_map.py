"""Hospitals and fire stations, from the structures of the USGS National Map."""

import re
from contextlib import suppress

import shapely

from wildfire.california import bundled
from wildfire.io.remote import arcgis
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request, as_csv
from wildfire.io.remote.web import DownloadError, Refused, Service, Web, together
from wildfire.model.study import Study

NATIONAL_MAP = Service(
    "The National Map",
    "WILDFIRE_NATIONAL_MAP_URL",
    "https://carto.nationalmap.gov/arcgis/rest/services",
)
_MAP = "structures/MapServer"
# Each kind's usual layer number, which has moved before, and what its layer is called.
_LAYERS = {"Hospital": (49, "hospital"), "Fire station": (51, "fire station")}
_COAST_DEG = 0.05
_ELSEWHERE_DEG = 2


def request(study: Study) -> Request:
    """All of California, since a fire can cut off a town that is far from it."""
    lon, lat = study.ignition.lon, study.ignition.lat
    if bundled.on_land(lon, lat):
        area, place = bundled.outlines().state.buffer(_COAST_DEG), "in California"
    else:
        area = shapely.Point(round(lon), round(lat)).buffer(_ELSEWHERE_DEG).envelope
        place = f"within {_ELSEWHERE_DEG}° of {round(lat)}, {round(lon)}"

    def send(web: Web) -> Answer:
        rows: list[tuple[str, str, float, float]] = []
        errors: dict[str, DownloadError] = {}
        for kind in _LAYERS:
            try:
                rows += _sites(web, kind, area)
            except DownloadError as error:
                errors[kind] = error
        if not rows:
            raise together(f"No hospital or fire station was found {place}.", [*errors.values()])
        missing = tuple(f"No {kind.lower()}s came. {error}" for kind, error in errors.items())
        kinds = " and ".join(f"{kind.lower()}s" for kind in _LAYERS if kind not in errors)
        credit = Credit(
            credit=f"The USGS National Map's {kinds} {place} (public domain)", notes=missing
        )
        content = as_csv(("name", "kind", "lat", "lon"), rows)
        return Answer({"sites": Download("national-map-sites.csv", content, credit)}, missing)

    return Request(f"National Map sites {place}", send)


def _sites(web: Web, kind: str, area: shapely.Geometry) -> list[tuple[str, str, float, float]]:
    query = {
        "where": "1=1",
        "outFields": "NAME",
        "geometry": ",".join(f"{edge:.3f}" for edge in area.bounds),
        "geometryType": "esriGeometryEnvelope",
        "inSR": "4326",
        "spatialRel": "esriSpatialRelIntersects",
    }
    records = arcgis.records(web, NATIONAL_MAP, f"{_MAP}/{_layer_number(web, kind)}", query)
    shapely.prepare(area)
    return [
        (str(record.attributes.get("NAME") or ""), kind, round(point.y, 5), round(point.x, 5))
        for record in records
        if isinstance(point := record.shape, shapely.Point) and area.contains(point)
    ]


def _layer_number(web: Web, kind: str) -> int:
    usual, name = _LAYERS[kind]

    def is_named(layer: object) -> bool:
        if not isinstance(layer, dict) or layer.get("subLayerIds") or layer.get("subLayers"):
            return False
        return re.search(name, str(layer.get("name")), re.IGNORECASE) is not None

    with suppress(Refused):
        if is_named(arcgis.description(web, NATIONAL_MAP, f"{_MAP}/{usual}")):
            return usual
    layers = arcgis.description(web, NATIONAL_MAP, _MAP).get("layers")
    for layer in reversed(layers if isinstance(layers, list) else []):
        if is_named(layer) and isinstance(layer.get("id"), int):
            return layer["id"]
    raise Refused(f"{NATIONAL_MAP.name} no longer has a layer of {name}s.")
