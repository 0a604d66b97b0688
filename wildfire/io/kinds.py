"""What kind of input a file is, judged by its content before its name."""

import re
from pathlib import Path, PurePosixPath
from typing import Literal

from wildfire.core.errors import InputError
from wildfire.io.archive import is_zip, open_zip
from wildfire.io.gis.gis_files import SHAPEFILE_MARK, SIDECARS, SQLITE_MARK
from wildfire.io.tabular.sheets import OLD_EXCEL_MARK, is_workbook
from wildfire.io.text import decode, read_bytes

# A table's own kind shows in its columns.
Family = Literal["perimeter", "grid", "fuel", "study", "problem", "table"]

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_BY_MARK: dict[bytes, Family] = {
    **dict.fromkeys(TIFF_MARKS, "fuel"),
    SHAPEFILE_MARK: "perimeter",
    SQLITE_MARK: "perimeter",
    OLD_EXCEL_MARK: "table",
    b"MATLAB ": "grid",
}
_BY_SUFFIX: dict[str, Family] = {
    ".toml": "study",
    **dict.fromkeys((".tif", ".tiff"), "fuel"),
    **dict.fromkeys((".geojson", ".kml", ".kmz", ".shp", ".gpkg", *SIDECARS), "perimeter"),
    **dict.fromkeys((".m", ".mat"), "grid"),
}
_BY_TEXT: dict[str, Family] = {
    r'\A\s*\{[^\0]*"(features|coordinates|geometry)"\s*:|\A\s*<|\A\s*\{\s*"error"': "perimeter",
    r'"(elements|regions|periods|spread)"\s*:': "problem",
    r"\bmpc\.(bus|baseMVA)\s?=": "grid",
    r"(?m)^(ignition|preset) ?=": "study",
}


def family_of(path: Path) -> Family:
    content = read_bytes(path)
    if is_zip(content):
        return "table" if is_workbook(content) else _zipped_family(content, path.name)
    for mark, family in _BY_MARK.items():
        if content.startswith(mark):
            return family
    if path.suffix.lower() in _BY_SUFFIX:
        return _BY_SUFFIX[path.suffix.lower()]
    text = decode(content, path.name).text[:1_000_000]
    return next((kind for pattern, kind in _BY_TEXT.items() if re.search(pattern, text)), "table")


def _zipped_family(content: bytes, where: str) -> Family:
    with open_zip(content, where) as archive:
        suffixes = {PurePosixPath(name).suffix.lower() for name in archive.namelist()}
    families = [family for suffix, family in _BY_SUFFIX.items() if suffix in suffixes]
    if families[:1] == ["grid"]:
        raise InputError(f"{where}: a zipped MATPOWER case. Unzip it and give the files inside.")
    return families[0] if families else "perimeter" if ".json" in suffixes else "table"
