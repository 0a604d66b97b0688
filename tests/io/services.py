"""The five public services as their documentation describes them, on one loopback server."""

import json
import re
import socket
import threading
from collections import defaultdict, deque
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.io.samples import feature, square, wfpi_tiff, zipped

VARIABLES = {
    "cats": "WILDFIRE_CATS_URL",
    "nifc": "WILDFIRE_NIFC_URL",
    "wfpi": "WILDFIRE_WFPI_URL",
    "meteo": "WILDFIRE_OPEN_METEO_URL",
    "caiso": "WILDFIRE_CAISO_URL",
}
PAGE_SIZE = 2


def fire(fire_id, name, lon, lat, acres=100.0, state="US-CA"):
    return feature(
        square(lon, lat, 0.03),
        attr_UniqueFireIdentifier=fire_id,
        poly_IncidentName=name,
        poly_GISAcres=acres,
        attr_FireDiscoveryDateTime=1736302727000,  # 18:18 Pacific, 7 January 2025
        attr_InitialLatitude=None,
        attr_InitialLongitude=None,
        attr_POOState=state,
        attr_POOCounty=None,
    )


FIRES = [
    fire("2025-CALAC-009087", "Eaton", -118.12, 34.18),
    fire("2025-CALFD-000738", "PALISADES", -118.56, 34.06),
    fire("2024-CABTU-013761", "Park", -121.81, 39.81),
    fire("2025-ORXXX-000001", "Creek", -122.0, 44.0, 9000.0, "US-OR"),
    fire("2025-CAAAA-000002", "Creek", -118.4, 34.3, 50.0),
    fire("2025-CAAAA-000003", "Creek", -118.3, 34.3, None),
    fire("2025-CAAAA-000004", "Dry Creek", -118.2, 34.3, 700.0),
    fire("2025-CAAAA-000005", "O'Brien", -118.5, 34.32),
    {**fire("2025-CAAAA-000006", "Unmapped Creek", 0, 0), "geometry": None},
]


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut: bool = False  # the connection closes halfway through the body
    stall: bool = False  # no answer until the server stops


@dataclass
class Services:
    """`faults[service]` holds replies that are served, in turn, before the proper ones."""

    url: str = ""
    cats: object = None  # the folder that holds the California Test System
    faults: dict = field(default_factory=lambda: defaultdict(deque))
    missing: list = field(default_factory=list)  # patterns of paths that give 404
    requests: list = field(default_factory=list)  # (service, path, query)

    @property
    def environment(self):
        return environment(self.url)

    def asked(self, service):
        return [(path, query) for name, path, query in self.requests if name == service]

    def reply(self, target):
        parts = urlsplit(target)
        _, service, path = parts.path.split("/", 2)
        query = dict(parse_qsl(parts.query))
        self.requests.append((service, path, query))
        if self.faults[service]:
            return self.faults[service].popleft()
        if any(re.search(pattern, parts.path) for pattern in self.missing):
            return Reply(b"Not found", 404)
        return Reply(getattr(self, f"_{service}")(path, query))

    def _cats(self, path, _query):
        return (self.cats / path.rpartition("/")[2]).read_bytes()

    def _nifc(self, path, query):
        found = FIRES[4:6] if "_Current" in path else FIRES
        if quoted := re.fullmatch(r"(\S+?)(=| LIKE )'((?:[^']|'')*)'", query["where"]):
            value = quoted[3].replace("''", "'")
            key = "attr_UniqueFireIdentifier" if quoted[2] == "=" else "poly_IncidentName"
            found = [one for one in found if value.strip("%") in one["properties"][key].upper()]
        elif query["where"] != "1=1":
            return b'{"error": {"code": 400, "message": "Invalid query"}}'
        if query.get("returnGeometry") == "false":
            found = [{**one, "geometry": None} for one in found]
        rest = found[int(query.get("resultOffset", 0)) :]
        more = {"properties": {"exceededTransferLimit": True}} if rest[PAGE_SIZE:] else {}
        page = {"type": "FeatureCollection", "features": rest[:PAGE_SIZE], **more}
        return json.dumps(page).encode()

    def _wfpi(self, _path, _query):
        return zipped({"wfpi.tiff": wfpi_tiff(), "wfpi.tiff.xml": b"<metadata/>"})

    def _meteo(self, _path, query):
        first, last = (date.fromisoformat(query[key]) for key in ("start_date", "end_date"))
        hours = 24 * ((last - first).days + 1)
        midnight = datetime(first.year, first.month, first.day)
        unit = {"ms": "m/s"}.get(query.get("wind_speed_unit"), "km/h")
        values = {"wind_speed_10m": 5.0, "wind_direction_10m": 45, "wind_gusts_10m": 10.0}
        times = [f"{midnight + timedelta(hours=hour):%Y-%m-%dT%H:%M}" for hour in range(hours)]
        reply = {
            "latitude": float(query["latitude"]),
            "longitude": float(query["longitude"]),
            "utc_offset_seconds": 0,
            "hourly_units": {"time": "iso8601"}
            | {name: "°" if "direction" in name else unit for name in values},
            "hourly": {"time": times} | {name: [value] * hours for name, value in values.items()},
        }
        return json.dumps(reply).encode()

    def _caiso(self, path, _query):
        """Demand is 20,000 MW plus 100 for each hour of the day."""
        clocks = [
            (hour, f"{hour:02}:{minute:02}") for hour in range(24) for minute in range(0, 60, 5)
        ]
        if path.endswith("demand.csv"):
            header = "Time,Day ahead forecast,Hour ahead forecast,Current demand,Demand response"
            rows = [f"{clock},1,2,{20_000 + 100 * hour}," for hour, clock in clocks] + [
                "00:00,1,2,,"
            ]
        else:
            header = "Time,Solar,Wind,Geothermal,Natural Gas,Imports"
            rows = [
                f"{clock},{9000 if 8 <= hour < 16 else -30},1500,1,2,3" for hour, clock in clocks
            ]
        return "\r\n".join([header, *rows]).encode()


def environment(url):
    addresses = {variable: f"{url}/{service}" for service, variable in VARIABLES.items()}
    return addresses | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}


@contextmanager
def closed_port():
    """The address of a loopback port that is held, so no one else has it, but does not listen."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


@contextmanager
def serving(cats=None):
    services, stopping = Services(cats=cats), threading.Event()
    if cats is None:
        services.missing.append("^/cats/")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            reply = services.reply(self.path)
            if reply.stall:
                stopping.wait()
                return
            self.send_response(reply.status)
            for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(reply.body[: len(reply.body) // 2] if reply.cut else reply.body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        services.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield services
        finally:
            stopping.set()
            server.shutdown()
