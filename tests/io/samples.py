"""Small files built for tests."""

import io
import json
import zipfile
from functools import cache

import numpy as np
import openpyxl
import pyproj
from rasterio.io import MemoryFile
from rasterio.transform import Affine

WFPI_CRS = "+proj=laea +lat_0=45 +lon_0=-100 +R=6370997"

CASE = """function mpc = three
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
10 3 0   0 0 0 1 1 0 230 1 1.1 0.9;
20 1 60  0 0 0 1 1 0 230 1 1.1 0.9;
35 1 40  0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
10 0 0 0 0 1 100 1 200 0;
20 0 0 0 0 1 100 0 50  0;
35 0 0 0 0 1 100 1 30  0;
20 0 0 0 0 1 100 1 10  0;
];
mpc.branch = [
10 20 0 0.1 0 100 0 0 0 0 1 -360 360;
20 35 0 0.1 0 100 0 0 0 0 1 -360 360;
];
mpc.gencost = [
2 0 0 2 20 0;
2 0 0 2 30 0;
2 0 0 2 0 0;
2 0 0 2 0 0;
];
"""
BUS_TABLE = "bus,lat,lon\n10,34.20,-118.15\n20,34.19,-118.08\n35,34.15,-118.05\n"


def square(lon, lat, side=0.1):
    ring = [[lon, lat], [lon + side, lat], [lon + side, lat + side], [lon, lat + side], [lon, lat]]
    return {"type": "Polygon", "coordinates": [ring]}


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": list(features), **members})


def kml(*folders):
    inside = "".join(f"<Folder>{folder}</Folder>" for folder in folders)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{inside}</Document></kml>'
    )


def kml_polygon(geometry, name="Outline"):
    points = "\n".join(f"{x},{y},350" for x, y in geometry["coordinates"][0])
    return (
        f"<Placemark><name>{name}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        f"{points}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
    )


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def tiff(values, crs, west, north, cell, **options):
    """`cell` is one size, or a width and a height."""
    wide, high = np.broadcast_to(cell, 2)
    height, width = values.shape
    with MemoryFile() as file:
        with file.open(
            driver="GTiff", width=width, height=height, count=1, dtype=values.dtype, crs=crs,
            transform=Affine(wide, 0, west, 0, -high, north), compress="deflate", **options,
        ) as dataset:  # fmt: skip
            dataset.write(values, 1)
        return file.read()


def project(lon, lat, crs):
    return pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(lon, lat)


@cache
def wfpi_tiff():
    """The whole nation as USGS lays it out: 80 everywhere, with a lake of 11 km on Pasadena."""
    west, north = -2_050_500, 752_500
    values = np.full((2890, 4588), 80, dtype=np.uint8)
    x, y = project(-118.14, 34.14, WFPI_CRS)
    row, column = int((north - y) // 1000), int((x - west) // 1000)
    values[row - 5 : row + 6, column - 5 : column + 6] = 254
    return tiff(values, WFPI_CRS, west, north, 1000)
