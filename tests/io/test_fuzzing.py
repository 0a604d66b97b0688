"""Damaged files are either read or refused with an InputError: nothing else is ever raised."""

import json
import os
import random
import re
from datetime import datetime

import geopandas
import numpy as np
import pytest
from shapely.geometry import shape

from tests.io import samples
from tests.io.raw_cases import raw_case
from tests.io.samples import collection, feature, kml, kml_polygon, square, tiff, workbook, zipped
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.model.study import ReadOptions

ROUNDS = int(os.environ.get("WILDFIRE_FUZZ_ROUNDS", "100"))
BOX = square(-118.1, 34.1)
WORDS = [
    "", "0", "-1", "1e999", "1e308", "NaN", "null", "true", "[]", "{}", '""', "[[]]", "9" * 30,
    "0001-01-01", "9999-12-31T23:59-12:00", "31/02/2025", "1,234", '"', ",", ";", "\n", "\0",
    "#N/A", "<", "&", "(", "-", "time", "Total", '"\\ud800"', "1e-320", "24:00", "²", "٣",
]  # fmt: skip
WIND = "".join(f"2025-01-07T0{hour}:00Z,{hour}.5,1{hour},NE\n" for hour in range(4))
HOURLY = {"time": ["2025-01-07T00:00", "2025-01-07T01:00"], "gust": [4.5, 6], "direction": [0, 9]}
FIRES = [
    feature(BOX, poly_IncidentName="A", poly_DateCurrent=1736302727000, attr_InitialLatitude=34),
    feature(square(-118.1, 34.1, 0.2), poly_IncidentName="A", poly_DateCurrent=1736402727000),
    feature({"type": "MultiPolygon", "coordinates": [BOX["coordinates"]] * 2}),
]
TEXTS = {
    "wind.csv": "# LATITUDE: 39.7\n# LONGITUDE: -121\ntime,speed,gust,dir\n,m/s,m/s,deg\n" + WIND,
    "wind.json": json.dumps(
        {"utc_offset_seconds": 0, "latitude": 34, "hourly_units": {"gust": "kn"}, "hourly": HOURLY}
    ),
    "demand.csv": "Date;HE;Load (MW);Solar\n13/01/2025;1;1.234,5;-3\n13/01/2025;2;1.300;0\n",
    "wide.csv": "Demand 01/07/2024,"
    + ",".join(f"{hour:02}:00" for hour in range(13))
    + "\nDemand"
    + ",20000" * 13,
    "buses.csv": samples.BUS_TABLE,
    "generators.csv": "bus,fuel,energy_mwh\n10,gas,\n20,battery,40\n",
    "fires.geojson": collection(*FIRES, crs={"properties": {"name": "EPSG:4326"}}),
    "buses.geojson": collection(
        *(
            feature({"type": "Point", "coordinates": [-118, 34 + n]}, bus=n, name="A")
            for n in (1, 2)
        )
    ),
    "routes.geojson": collection(
        feature({"type": "LineString", "coordinates": [[-118, 34], [-117, 35]]}, branch_row=1),
        feature({"paths": [[[-118, 34], [-117, 35]]]}, f_bus=10, t_bus=20, ckt="1"),
    ),
    "feds.geojson": collection(
        feature(BOX, fireid=7, t="2025-08-01T12:00:00"), feature(BOX, DATE_="8/2/2025", TIME_=930)
    ),
    "case33.raw": raw_case(33),
    "case35.raw": raw_case(35),
    "fire.kml": kml(kml_polygon(BOX), "<Placemark><name>x</name></Placemark>"),
}


def mangled_text(text, rng):
    tokens = re.findall(r'"[^"]*"|[\w.:+/-]+|.', text, re.DOTALL)
    values = [at for at, token in enumerate(tokens) if len(token) > 1 or token.isalnum()]
    for _ in range(rng.randint(1, 3)):
        at = rng.choice(values) if rng.random() < 0.8 else rng.randrange(len(tokens))
        tokens[at] = rng.choice(WORDS if rng.random() < 0.7 else tokens)
    return "".join(tokens).encode()


def mangled_bytes(content, rng):
    damaged = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        damaged[rng.randrange(len(damaged))] = rng.choice([0, 1, 127, 255, rng.randrange(256)])
    return bytes(damaged[: rng.randrange(len(damaged))] if rng.random() < 0.1 else damaged)


def survives(path):
    """Whether it was read. A refusal must be one printable message that names the file."""
    try:
        json.dumps(inspect_file(path, ReadOptions()).as_json(), allow_nan=False)
    except InputError as error:
        assert path.stem in str(error)
        assert str(error).isprintable()
        return False
    return True


@pytest.mark.parametrize("name", TEXTS)
def test_mangled_text(write, name):
    assert survives(write(name, TEXTS[name]))
    rng = random.Random(name)
    read = [survives(write(name, mangled_text(TEXTS[name], rng))) for _ in range(ROUNDS)]
    assert any(read) and not all(read)


@pytest.mark.parametrize("name", ["book.xlsx", "fire.kmz", "fuel.tif", "fire.shp", "fire.gpkg"])
def test_mangled_binary_files(write, tmp_path, name):
    if name.endswith(("shp", "gpkg")):
        geopandas.GeoSeries([shape(BOX)], crs=4326).to_file(tmp_path / name)
    content = {
        "book.xlsx": lambda: workbook(Sheet=[["time", "load"], [datetime(2025, 1, 7), 1.5]]),
        "fire.kmz": lambda: zipped({"fire.kml": TEXTS["fire.kml"]}),
        "fuel.tif": lambda: tiff(np.full((9, 9), 50, dtype="uint8"), "EPSG:3310", 0, 0, 1000),
    }.get(name, (tmp_path / name).read_bytes)()
    assert survives(write(name, content))
    rng = random.Random(name)
    for _ in range(ROUNDS // 3):
        survives(write(name, mangled_bytes(content, rng)))
