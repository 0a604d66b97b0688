"""The features of a GeoJSON, KML, shapefile or GeoPackage file, which may be zipped.

A file is recognised by its content. GeoJSON and KML are parsed here, so no link in them is ever
followed; see `gis_files` for the two binary formats.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
from shapely.geometry import shape

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.io.archive import is_zip, unpacked
from wildfire.io.gis import gis_files
from wildfire.io.gis.crs import LONLAT
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.text import decode, parse_json, quoted, read_bytes
from wildfire.io.unread import SIGNATURE_BYTES, refuse_unread

_SUFFIXES = (".geojson", ".json", ".kml", ".shp", ".gpkg")
_FORMATS = "GeoJSON, KML, KMZ, a GeoPackage or a shapefile"
_TABLE_ROW = re.compile(r"<t[dh]\b[^<>]*>([^<]+)</t[dh]>\s*<td\b[^<>]*>([^<]*)</td>", re.IGNORECASE)
_MALFORMED = (
    shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError,
    RecursionError,
)  # fmt: skip


def read_layers(path: Path, encoding: str | None = None) -> list[Layer]:
    with unpacked(path) as files:
        is_archive = is_zip(read_bytes(path, 4))
        members = [file for file in files if not is_archive or file.suffix.lower() in _SUFFIXES]
        if not members:
            raise InputError(f"{path.name}: the archive holds no map file. Give {_FORMATS}.")
        layers: list[Layer] = []
        vertices = 0
        for member in members:
            for layer in _layers(member, encoding):
                shapes = [feature.shape for feature in layer.features]
                vertices += int(np.sum(shapely.get_num_coordinates(shapes))) if shapes else 0
                limits.require_at_most(vertices, limits.PERIMETER_VERTICES, "vertices", path.name)
                layers.append(layer)
        return layers


def _layers(path: Path, encoding: str | None) -> list[Layer]:
    head = read_bytes(path, 100)
    if head.startswith(gis_files.SHAPEFILE_MARK):
        return [gis_files.read_shapefile(path)]
    if head.startswith(gis_files.SQLITE_MARK):
        return gis_files.read_geopackage(path)
    if path.suffix.lower() in gis_files.SIDECARS:
        raise InputError(f"{path.name}: this is one part of a shapefile. Give the .shp with it.")
    refuse_unread(read_bytes(path, SIGNATURE_BYTES), path.name)
    declared = re.match(rb"<\?xml[^>]*encoding=.((?!utf)[\w-]+)", head, re.IGNORECASE)
    decoded = decode(read_bytes(path), path.name, declared[1].decode() if declared else encoding)
    text = decoded.text.strip()
    if text.startswith("{"):
        layer = _json_layer(text, path.name)
    elif text.startswith("<") and re.search(r"<(\w{1,20}:)?(kml|Placemark)\b", text):
        layer = _kml_layer(text, path.name)
    else:
        raise InputError(f"{path.name}: {'not a map file' if text else 'empty'}. Give {_FORMATS}.")
    return [replace(layer, notes=decoded.notes + layer.notes)]


def _json_layer(text: str, where: str) -> Layer:
    # Every vertex opens a bracket, so a huge file is refused before it is parsed.
    limits.require_at_most(text.count("["), limits.PERIMETER_VERTICES, "vertices", where)
    document = parse_json(text, where)
    if "error" in document and "features" not in document:
        raise InputError(
            f"{where}: this is a service's error message ({quoted(document['error'])}), not a "
            "map. Download it again."
        )
    items = document.get("features", [document])
    if not isinstance(items, list) or not {"features", "geometry", "type"} & document.keys():
        raise InputError(f"{where}: this JSON is not GeoJSON: it has no list of `features`.")
    if document.get("type") == "Topology":
        raise InputError(f"{where}: this is TopoJSON. Export it as GeoJSON.")
    cut = (
        "Warning: the service cut this reply at its transfer limit, so features may be missing.",
    )
    features = [_json_feature(item, number, where) for number, item in enumerate(items, 1)]
    return Layer("", _json_crs(document), features, cut if is_cut_short(document) else ())


def is_cut_short(reply: dict[str, Any]) -> bool:
    """ArcGIS sets its flag at the top of a reply, or in GeoJSON among the properties."""
    return any(
        _mapping(part).get("exceededTransferLimit") for part in (reply, reply.get("properties"))
    )


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _json_crs(document: dict[str, Any]) -> str:
    named = _mapping(_mapping(document.get("crs")).get("properties"))
    esri = _mapping(document.get("spatialReference"))
    if code := named.get("code") or esri.get("latestWkid") or esri.get("wkid"):
        return f"EPSG:{3857 if code == 102100 else code}"
    return str(named.get("name") or LONLAT)


def _json_feature(item: Any, number: int, where: str) -> Feature:
    try:
        is_bare = "coordinates" in item or "geometries" in item
        geometry = item if is_bare else item.get("geometry")
        properties = _mapping(item.get("properties") or item.get("attributes"))
        if not geometry:
            return Feature(None, properties)
        if "rings" in geometry:  # Esri's own JSON; the repair sorts outlines from holes
            geometry = {"type": "Polygon", "coordinates": geometry["rings"]}
        elif "paths" in geometry:
            geometry = {"type": "MultiLineString", "coordinates": geometry["paths"]}
        elif "x" in geometry:
            geometry = {"type": "Point", "coordinates": [geometry["x"], geometry["y"]]}
        with np.errstate(invalid="ignore"):
            return Feature(shape(_flat(geometry)), properties)
    except _MALFORMED:
        raise InputError(
            f"{where}: feature {number} has a malformed geometry. Export the file again."
        ) from None


def _flat(geometry: dict[str, Any]) -> dict[str, Any]:
    """Without heights and measures, and without rings or lines of too few points."""

    def rings(polygon: list[Any]) -> list[Any]:
        return [[point[:2] for point in ring] for ring in polygon if len(ring) > 2]

    if geometry["type"] in ("LineString", "MultiLineString"):
        is_one = geometry["type"] == "LineString"
        lines = [geometry["coordinates"]] if is_one else geometry["coordinates"]
        lines = [[point[:2] for point in line] for line in lines if len(line) > 1]
        if len(lines) == 1:
            return {"type": "LineString", "coordinates": lines[0]}
        return {"type": "MultiLineString", "coordinates": lines}
    if geometry["type"] == "Polygon":
        return {**geometry, "coordinates": rings(geometry["coordinates"])}
    if geometry["type"] == "MultiPolygon":
        return {**geometry, "coordinates": list(filter(None, map(rings, geometry["coordinates"])))}
    return geometry


def _kml_layer(text: str, where: str) -> Layer:
    if "<!ENTITY" in text:
        raise InputError(f"{where}: KML that defines XML entities is not read. Export it again.")
    limits.require_at_most(text.count(",") // 2, limits.PERIMETER_VERTICES, "vertices", where)
    limits.require_at_most(text.count("<") // 2, limits.PERIMETER_VERTICES, "elements", where)
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"{where}: not valid KML ({error}). Export it again.") from None
    try:
        with np.errstate(invalid="ignore"):
            features = [_placemark(element) for element in _outermost(root, "Placemark")]
    except _MALFORMED:
        raise InputError(f"{where}: a placemark has malformed coordinates.") from None
    links = len(root.findall(".//{*}NetworkLink"))
    notes = (f"{links} network link(s) were not followed; save their content instead.",)
    return Layer("", LONLAT, features, notes if links else ())


def _outermost(parent: ElementTree.Element, tag: str) -> Iterator[ElementTree.Element]:
    for child in parent:
        if child.tag.rpartition("}")[2] == tag:
            yield child
        else:
            yield from _outermost(child, tag)


def _placemark(element: ElementTree.Element) -> Feature:
    # ArcGIS keeps the attributes in the description, as a table of names and values.
    described = _TABLE_ROW.findall((element.findtext("{*}description") or "")[:100_000])
    properties: dict[str, Any] = {
        html.unescape(key).strip(): html.unescape(value) for key, value in described
    }
    properties |= {
        str(data.get("name")): data.findtext("{*}value") or data.text
        for tag in ("Data", "SimpleData")
        for data in element.iterfind(f".//{{*}}{tag}")
    }
    properties["name"] = element.findtext("{*}name")
    properties["when"] = element.findtext("{*}TimeStamp/{*}when")
    parts: list[shapely.Geometry] = []
    for polygon in _outermost(element, "Polygon"):
        rings = _kml_points(polygon, "outerBoundaryIs") + _kml_points(polygon, "innerBoundaryIs")
        if rings and len(rings[0]) > 2:
            parts.append(shapely.Polygon(rings[0], [ring for ring in rings[1:] if len(ring) > 2]))
    parts += [shapely.LineString(line) for line in _kml_points(element, "LineString") if line[1:]]
    parts += [shapely.Point(point[0]) for point in _kml_points(element, "Point") if point]
    return Feature(shapely.GeometryCollection(parts) if parts else None, properties)


def _kml_points(parent: ElementTree.Element, tag: str) -> list[list[tuple[float, float]]]:
    texts = [
        " ".join((coordinates.text or "").split()).replace(", ", ",").replace(" ,", ",")
        for element in _outermost(parent, tag)
        for coordinates in _outermost(element, "coordinates")
    ]
    triples = [[point.split(",") for point in text.split()] for text in texts]
    return [[(float(point[0]), float(point[1])) for point in line] for line in triples]
