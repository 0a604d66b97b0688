"""A four-bus study whose every answer can be worked out on paper.

plant 1 (4, 6) ---2--- 3 (9.5, 6)        The fire starts at (0, 0), in miles, and a steady
   |                  | |                west wind of 20 mph drives it east through fuel at
   1                  3 4  60 MW each    half the full rate. Bus 4 has a dear generator that
   |                  | |                can serve it alone.
30 MW 2 (4, -6)     100 MW 4 (9.5, -6)

The study sheds only, so that losing the mill's lines costs load. Under redispatch it costs none.
"""

import subprocess
import sys

import numpy as np

from wildfire.core.geo import Plane

PLANE = Plane(-120.5, 38.0)
HOURS = 12
BALL_MPH = 0.5 * 0.05 * (1 + 2.501 * 20)
ROTHERMEL_MPH = 0.5 * 0.05 * (1 + 2.501 * 20 ** (10 / 11))

CASE = """function mpc = town
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
1 3 0 0 0 0 1 1 0 115 1 1.1 0.9;
2 1 30 0 0 0 1 1 0 115 1 1.1 0.9;
3 1 0 0 0 0 1 1 0 115 1 1.1 0.9;
4 2 100 0 0 0 1 1 0 115 1 1.1 0.9;
];
mpc.gen = [
1 0 0 0 0 1 100 1 300 0;
4 0 0 0 0 1 100 1 100 0;
];
mpc.gencost = [
2 0 0 2 10 0;
2 0 0 2 80 0;
];
mpc.branch = [
1 2 0 0.01 0 200 0 0 0 0 1 -360 360;
1 3 0 0.01 0 200 0 0 0 0 1 -360 360;
3 4 0 0.01 0 60 0 0 0 0 1 -360 360;
3 4 0 0.01 0 60 0 0 0 0 1 -360 360;
];
"""

STUDY = f"""name = "Town"
start = 2025-06-01T12:00:00Z
hours = {HOURS}
recourse = "shed_only"
ignition = {{ lat = {PLANE.lat}, lon = {PLANE.lon} }}
files = {{ grid = "town.m", buses = "buses.csv", demand = "demand.csv" }}
wind = {{ speed_mph = 20, from_deg = 270, epsilon_mph = 0 }}
regions = {{ depth = 0, multipliers = {{ 1 = 0.5 }} }}
lines = {{ ids = [1, 3, 4] }}
"""


def write_town(folder):
    """Write the study and its files, and return the study file."""
    folder.mkdir(parents=True, exist_ok=True)
    places = {"Plant": (4, 6), "Hamlet": (4, -6), "Junction": (9.5, 6), "Mill": (9.5, -6)}
    buses = [
        f"{number},{name},{lat:.6f},{lon:.6f}"
        for number, (name, miles) in enumerate(places.items(), 1)
        for lon, lat in [PLANE.to_lonlat(miles)]
    ]
    demand = [f"2025-06-01T{hour:02}:00Z,130" for hour in range(24)]
    (folder / "town.m").write_text(CASE)
    (folder / "buses.csv").write_text("\n".join(["bus,name,lat,lon", *buses]))
    (folder / "demand.csv").write_text("\n".join(["time,demand_mw", *demand]))
    (folder / "town.toml").write_text(STUDY)
    return folder / "town.toml"


def write_fuel(path, index):
    """One WFPI value for a degree and more about the town."""
    import rasterio

    transform = rasterio.Affine(0.01, 0, PLANE.lon - 1.5, 0, -0.01, PLANE.lat + 1.5)
    with rasterio.open(path, "w", "GTiff", 300, 300, 1, "EPSG:4326", transform, "uint8") as raster:
        raster.write(np.full((300, 300), index, dtype=np.uint8), 1)
    return path


def strip(west, east):
    """A treatment from south to north across the whole study area."""
    corners = [(west, -30), (east, -30), (east, 30), (west, 30)]
    return {"outline": PLANE.to_lonlat(corners).tolist()}


def command(*arguments, **options):
    """Run `wildfire` in a process of its own."""
    words = [sys.executable, "-m", "wildfire", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False, **options)
