"""What kind of input a file is, judged by its content before its name."""

import re
from pathlib import Path, PurePosixPath
from typing import Literal

from wildfire.core.errors import InputError
from wildfire.io.archive import is_zip, open_zip
from wildfire.io.gis.gis_files import SHAPEFILE_MARK, SIDECARS, SQLITE_MARK
from wildfire.io.grids.formats import is_raw
from wildfire.io.tabular.replies import is_series_reply
from wildfire.io.tabular.sheets import OLD_EXCEL_MARK, is_workbook
from wildfire.io.text import decode, read_bytes, unpacked_name
from wildfire.io.unread import refuse_unread

# A table's own kind shows in its columns, and a map's in its features.
Family = Literal["map", "grid", "fuel", "study", "problem", "table"]

RASTER_MARK_BYTES = 400

# GDAL's names for the rasters that are read. None of them can point at another file.
_RASTER_MARKS = {
    "GTiff": rb"II[*+]\0|MM\0[*+]",
    "LCP": rb"([\x14\x15]\0\0\0){2}",  # whether it has crown fuels, and ground fuels
    "AAIGrid": rb"(?is)\W*(ncols|nrows)\s+\d+\s.*\s[xy]llc",
}

_BY_MARK: dict[bytes, Family] = {
    SHAPEFILE_MARK: "map",
    SQLITE_MARK: "map",
    OLD_EXCEL_MARK: "table",
    b"MATLAB ": "grid",
}
_BY_SUFFIX: dict[str, Family] = {
    ".toml": "study",
    **dict.fromkeys((".tif", ".tiff", ".lcp"), "fuel"),
    **dict.fromkeys((".geojson", ".kml", ".kmz", ".shp", ".gpkg", *SIDECARS), "map"),
    **dict.fromkeys((".m", ".mat", ".raw"), "grid"),
}
_BY_TEXT: dict[str, Family] = {
    r'\A\s*\{[^\0]*"(features|coordinates|geometry)"\s*:|\A\s*<|\A\s*\{\s*"error"': "map",
    r'"(elements|regions|periods|spread)"\s*:': "problem",
    r"\bmpc\.(bus|baseMVA)\s?=": "grid",
    r"(?m)^(ignition|preset) ?=": "study",
}


def family_of(path: Path) -> Family:
    content = read_bytes(path)
    refuse_unread(content, path.name)
    if is_zip(content):
        return "table" if is_workbook(content) else _zipped_family(content, path.name)
    for mark, family in _BY_MARK.items():
        if content.startswith(mark):
            return family
    if raster_driver(content):
        return "fuel"
    name = unpacked_name(path)
    by_name = _BY_SUFFIX.get(name.suffix.lower())
    try:
        text = decode(content, path.name).text[:1_000_000]
    except InputError:
        if by_name is None:
            raise
        return by_name  # whose reader will say what is wrong
    if is_series_reply(text):
        return "table"
    if is_raw(text, name.name):
        return "grid"
    if by_name:
        return by_name
    return next((kind for pattern, kind in _BY_TEXT.items() if re.search(pattern, text)), "table")


def raster_driver(head: bytes) -> str | None:
    marks = _RASTER_MARKS.items()
    return next((name for name, mark in marks if re.match(mark, head[:RASTER_MARK_BYTES])), None)


def _zipped_family(content: bytes, where: str) -> Family:
    with open_zip(content, where) as archive:
        suffixes = {PurePosixPath(name).suffix.lower() for name in archive.namelist()}
    if ".asc" in suffixes and ".toml" not in suffixes:
        return "fuel"
    families = [family for suffix, family in _BY_SUFFIX.items() if suffix in suffixes]
    if families[:1] == ["grid"]:
        raise InputError(f"{where}: a zipped case. Unzip it and give the files inside.")
    return families[0] if families else "map" if ".json" in suffixes else "table"
