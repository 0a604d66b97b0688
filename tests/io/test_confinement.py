"""Limits, and files that try to reach beyond themselves. Every target is the test's own."""

import io
import sqlite3
import struct
import zipfile
from contextlib import closing

import geopandas
import numpy as np
import pytest
from shapely.geometry import shape

from tests.io.samples import (
    BUS_TABLE,
    collection,
    feature,
    kml,
    kml_polygon,
    square,
    tiff,
    workbook,
    zipped,
)  # fmt: skip
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.inspection import inspect_file
from wildfire.io.archive import unzip
from wildfire.io.gis.perimeter import read_perimeter
from wildfire.io.gis.raster import read_fuel
from wildfire.io.store.uploads import keep_upload
from wildfire.model.study import ReadOptions

BOX = square(-118.1, 34.1)
OPTIONS = ReadOptions()


def fuel(path):
    return read_fuel(path, Plane(-118, 34), (-5, -5, 5, 5), OPTIONS)


def raster(value, crs="EPSG:4326"):
    return tiff(np.full((100, 100), value, dtype="uint8"), crs, -118.5, 34.5, 0.01)


def declaring(content, size):
    """The archive, with its first member's unpacked size changed in the directory."""
    at = content.index(b"PK\x01\x02") + 24
    return content[:at] + struct.pack("<I", size) + content[at + 4 :]


@pytest.mark.parametrize(
    "name", ["../out.txt", "a/../../out.txt", "..\\out.txt", "C:out.txt", "a/.. /out.txt", "NUL"]
)
def test_an_archive_cannot_write_outside_its_folder(tmp_path, name):
    with pytest.raises(InputError, match="outside the archive"):
        unzip(zipped({"fine.txt": "x", name: "x"}), tmp_path / "inside", "a.zip")
    assert not list(tmp_path.iterdir())


def test_absolute_names_and_links_in_an_archive_are_refused(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = 0o120777 << 16
    for member in (str(tmp_path / "out.txt"), link):
        with pytest.raises(InputError, match="outside the archive"):
            unzip(zipped({member: str(tmp_path)}), tmp_path / "inside", "a.zip")
    assert not list(tmp_path.iterdir())


def test_zip_bombs_are_refused_before_they_are_unpacked(tmp_path, write):
    zeros = zipped({"zeros": bytes(10**6)})
    many = zipped({str(number): "" for number in range(limits.ARCHIVE_MEMBERS + 1)})
    for content, cause in (
        (declaring(zeros, 2**31), "bytes when unpacked"),
        (declaring(zeros, 10), "damaged"),
        (many, "2,001 files"),
        (zipped({"zeros": bytes(100)}, zipfile.ZIP_BZIP2), "compression"),
    ):
        with pytest.raises(InputError, match=cause):
            unzip(content, tmp_path / "inside", "a.zip")
    assert sum(file.stat().st_size for file in tmp_path.rglob("zeros")) <= 10
    book = declaring(workbook(Sheet=[["time", "demand"]]), 2**29)
    with pytest.raises(InputError, match="bytes when unpacked"):
        inspect_file(write("bomb.xlsx", book), OPTIONS)


def test_a_workbook_row_number_past_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 1000)
    with zipfile.ZipFile(io.BytesIO(workbook(Sheet=[["time", "demand"], [1, 2]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b'<row r="2"', b'<row r="2000000000"')
    with pytest.raises(InputError, match="rows, but the limit"):
        inspect_file(write("far.xlsx", zipped(parts)), OPTIONS)


@pytest.mark.parametrize(
    ("limit", "name", "content", "what"),
    [
        ("FILE_BYTES", "b.csv", BUS_TABLE, "bytes"),
        ("TABLE_ROWS", "b.csv", BUS_TABLE, "lines"),
        ("BUSES", "b.csv", BUS_TABLE, "buses"),
        ("PERIMETER_VERTICES", "p.geojson", collection(feature(BOX)), "vertices"),
        ("PERIMETER_VERTICES", "p.kml", kml(kml_polygon(BOX)), "vertices"),
    ],
    ids=["size", "rows", "buses", "GeoJSON", "KML"],
)
def test_limits(write, monkeypatch, limit, name, content, what):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=f"{what}, but the limit is 2"):
        inspect_file(write(name, content), OPTIONS)


def test_an_upload_stays_in_its_folder_whatever_its_name(home):
    for name in ("../../x.csv", "..\\..\\x.csv", "..", "", "a\0b:c.csv", "x" * 999):
        path = keep_upload(name, b"content")
        assert path.resolve().parent.parent == (home / "uploads").resolve()
        assert path.read_bytes() == b"content"


@pytest.mark.parametrize("suffix", ["vrt", "geojson", "shp", "gpkg", "kml", "zip"])
def test_a_vector_file_cannot_stand_for_another_file(write, suffix):
    private = write("private/other.geojson", collection(feature(BOX)))
    for pointer in (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{private}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>",
        f'{{"type": "gdal_streamed_alg", "command_line": "gdal vector pipeline read {private}"}}',
    ):
        content = zipped({"p.gdalg.json": pointer}) if suffix == "zip" else pointer
        with pytest.raises(InputError):
            read_perimeter(write(f"p.{suffix}", content), OPTIONS)


def test_links_in_kml_and_geojson_are_not_followed(write, services):
    url = f"{services.url}/nifc/linked"
    link = f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="not followed"):
        read_perimeter(write("link.kml", kml(link)), OPTIONS)
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{url}">]><kml><Placemark>&e;</Placemark></kml>'
    with pytest.raises(InputError, match="entities"):
        read_perimeter(write("entity.kml", entity), OPTIONS)
    linked = collection(feature(BOX), crs={"type": "link", "properties": {"href": url}})
    assert read_perimeter(write("crs.geojson", linked), OPTIONS).shape.equals(shape(BOX))
    assert services.requests == []


@pytest.mark.parametrize("key", ["init", "nadgrids", "geoidgrids"])
def test_a_coordinate_system_cannot_name_a_file(write, key):
    private = write("private/grids", "<1> +proj=longlat +datum=WGS84 <>")
    crs = {"type": "name", "properties": {"name": f"+proj=longlat +{key}={private}:1"}}
    with pytest.raises(InputError, match="not a coordinate system that can be used"):
        read_perimeter(write("p.geojson", collection(feature(BOX), crs=crs)), OPTIONS)


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE VIEW other AS SELECT 1",
        "CREATE VIRTUAL TABLE other USING VirtualOGR('{private}')",
        "CREATE /**/ VIRTUAL TABLE other USING VirtualOGR('{private}') -- using rtree(id)",
    ],
)
def test_a_geopackage_with_a_view_or_virtual_table_is_refused(write, tmp_path, sql):
    private = write("private/other.geojson", collection(feature(BOX)))
    path = tmp_path / "p.gpkg"
    geopandas.GeoSeries([shape(BOX)], crs=4326).to_file(path)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        row = ("view" if "VIEW" in sql else "table", sql.format(private=private))
        database.execute("INSERT INTO sqlite_master VALUES (?, 'other', 'other', 0, ?)", row)
    with pytest.raises(InputError, match=r"view or a virtual table|damaged"):
        read_perimeter(path, OPTIONS)


@pytest.mark.parametrize("suffix", ["vrt", "tif", "zip"])
def test_a_raster_cannot_stand_for_another_file(write, suffix):
    private = write("private/other.tif", raster(70))
    pointer = (
        '<VRTDataset rasterXSize="100" rasterYSize="100"><SRS>EPSG:4326</SRS><GeoTransform>-118.5,'
        '0.01,0,34.5,0,-0.01</GeoTransform><VRTRasterBand dataType="Byte" band="1"><SimpleSource>'
        f"<SourceFilename>{private}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    with pytest.raises(InputError, match=r"a VRT|not a raster"):
        fuel(write(f"fuel.{suffix}", zipped({"fuel.tif": pointer}) if suffix == "zip" else pointer))


def test_files_beside_a_raster_are_not_read(write):
    band = '<PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand>'
    files = {
        "fuel.tif": raster(50),
        "fuel.tif.aux.xml": f"<PAMDataset><SRS>EPSG:3857</SRS>{band}</PAMDataset>",
        "fuel.tif.ovr": raster(70),
        "fuel.tif.msk": raster(0),
    }
    assert (fuel(write("fuel.zip", zipped(files))).index == 50).all()
