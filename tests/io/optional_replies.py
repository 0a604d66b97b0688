"""Replies of the services behind the optional downloads, for the loopback server."""

import json
import re
from datetime import UTC, timedelta

from tests.io.samples import feature, square
from wildfire.io.remote import clock

CENSUS = (
    "\ufeffSTATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\r\n"
    "06,037,460100,1,1200,+34.180000,-118.130000\r\n"
    "06,037,460100,2,800,+34.160000,-118.050000\r\n"
).encode()
ZONES = {"CAZ548": square(-118.5, 34.0, 0.6), "CAZ211": square(-123.0, 40.0, 0.6)}
STRUCTURES = {
    "Hospitals/Medical Centers": {
        "Oak Hospital": (-118.15, 34.13),
        "Reno Hospital": (-119.8, 39.5),  # within California's envelope, but not in the state
        "Bay Hospital": (-122.41, 37.76),
    },
    "Fire Stations/EMS Stations": {"Station 11": (-118.13, 34.19)},
    "Cemeteries": {"Rose Hill": (-118.0, 34.0)},
}


def _ring(west, south, side):
    """Clockwise, as an outline is in Esri's JSON."""
    east, north = west + side, south + side
    return [[west, south], [west, north], [east, north], [east, south], [west, south]]


def districts(query):
    """Tier 2 has a hole with an island in it. The GeoJSON form fills the hole."""
    outer, hole, island = _ring(-119, 34, 1), _ring(-118.8, 34.2, 0.6), _ring(-118.6, 34.4, 0.2)
    if query["f"] == "geojson":
        return json.dumps({"features": [feature(square(-119, 34, 1), HFTD="Tier 2")]}).encode()
    tiers = {"Tier 2": [island, hole[::-1], outer], "Tier 3": [_ring(-117.5, 34, 0.3)]}
    features = [
        {"attributes": {"HFTD": tier}, "geometry": {"rings": rings}}
        for tier, rings in tiers.items()
    ]
    return json.dumps({"spatialReference": {"wkid": 4326}, "features": features}).encode()


def structures(path, query, numbers):
    """Two points a page. The layers differ in the case of their field's name."""
    names = dict(zip(numbers, STRUCTURES, strict=False))
    layer = re.search(r"MapServer/(\d+)", path)
    if layer is None:
        layers = [{"id": number, "name": name} for number, name in names.items()]
        group = {"id": 99, "name": "Hospitals and more", "subLayerIds": list(numbers)}
        return json.dumps({"layers": [*layers, group]}).encode()
    name = names.get(int(layer[1]), "Cemeteries")
    if not path.endswith("/query"):
        return json.dumps({"id": int(layer[1]), "name": name}).encode()
    key = "NAME" if "Hospital" in name else "name"
    rest = [
        {"attributes": {key: site}, "geometry": {"x": lon, "y": lat}}
        for site, (lon, lat) in STRUCTURES[name].items()
    ][int(query["resultOffset"]) :]
    return json.dumps({"features": rest[:2], "exceededTransferLimit": len(rest) > 2}).encode()


def alert(zone, onset_hours, ends_hours, event="Red Flag Warning", **more):
    """With no geometry, as most have. Times are in hours from this one."""
    onset, ends = (clock.this_hour() + timedelta(hours=at) for at in (onset_hours, ends_hours))
    record = {
        "event": event,
        "status": "Actual",
        "messageType": "Alert",
        "areaDesc": f"Zone {zone}",
        "affectedZones": [f"https://api.weather.gov/zones/fire/{zone}"],
        "onset": onset.isoformat(),
        "ends": ends.isoformat(),
        "expires": clock.now().isoformat(),  # of the message, not of the warning
    }
    return {"type": "Feature", "geometry": None, "properties": record | more}


def zone(path):
    outline = ZONES.get(path.rpartition("/")[2])
    return json.dumps(feature(outline)).encode() if outline else None


def detections(path, seen):
    """The two satellites take turns. Times lose their leading zeros."""
    back = {"24h": 24, "48h": 48, "7d": 168}[re.search(r"Hawaii_(\w+)\.csv$", path)[1]]
    is_first = path.startswith("noaa-20-viirs-c2/csv/J1_")
    rows = [
        f"{lat},{lon},330.1,0.4,0.4,{at:%Y-%m-%d},{int(f'{at:%H%M}')},N20,{confidence},2.0NRT,5.1,D"
        for lon, lat, when, confidence in seen[0 if is_first else 1 :: 2]
        for at in [when.astimezone(UTC)]
        if clock.now() - at <= timedelta(hours=back)
    ]
    header = "latitude,longitude,bright_ti4,scan,track,acq_date,acq_time,satellite,confidence"
    return "\n".join([f"{header},version,frp,daynight", *rows]).encode()
