"""The public services as their documentation describes them, on one loopback server."""

import json
import re
import socket
import threading
from collections import defaultdict, deque
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from tests.io import forecasts, optional_replies
from tests.io.samples import feature, square, tiff, wfpi_tiff, zipped
from wildfire.core.geo import PACIFIC
from wildfire.io.remote import clock

VARIABLES = {
    "cats": "WILDFIRE_CATS_URL",
    "nifc": "WILDFIRE_NIFC_URL",
    "wfpi": "WILDFIRE_WFPI_URL",
    "meteo": "WILDFIRE_OPEN_METEO_URL",
    "caiso": "WILDFIRE_CAISO_URL",
    "oasis": "WILDFIRE_OASIS_URL",
    "nws": "WILDFIRE_NWS_URL",
    "landfire": "WILDFIRE_LANDFIRE_URL",
    "census": "WILDFIRE_CENSUS_URL",
    "cpuc": "WILDFIRE_CPUC_URL",
    "tnm": "WILDFIRE_NATIONAL_MAP_URL",
    "firms": "WILDFIRE_FIRMS_URL",
}
PAGE_SIZE = 2


def fire(fire_id, name, lon, lat, acres=100.0, state="US-CA", category="WF"):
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
        attr_IncidentTypeCategory=category,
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
    fire("2025-CAAAA-000007", "Campbell", -118.6, 34.4, 12.0),
    fire("2025-CAAAA-000008", "Unit 9 Rx", -118.7, 34.4, category="RX"),
]
OLD_FIRES = [
    feature(
        square(-121.45 - side, 39.8 - side, side),
        uniquefireidentifier="2018-CABTU-016737",
        incidentname="CAMP",
        gisacres=acres,
        perimeterdatetime=mapped,
    )
    for side, acres, mapped in ((0.05, 5e3, 1541699640000), (0.25, 153e3, 1543100000000))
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
    replies: object = None  # the folder of recorded replies; else forecasts are made up
    burning: list = field(default_factory=lambda: [*FIRES[4:6], FIRES[-1]])
    incidents: list = field(default_factory=list)  # fires that are reported as points
    alerts: list = field(default_factory=list)
    detections: list = field(default_factory=list)  # (lon, lat, when, confidence)
    structure_layers: tuple = (49, 51)  # of hospitals and of fire stations
    standard_key: bool = False  # Open-Meteo then opens only its forecast host
    issued_hours_ago: float = 2
    edit_forecast: object = None  # changes the Weather Service's `properties` in place
    wfpi_named_for: str = "issue"  # or "day": how a forecast's file is dated
    faults: dict = field(default_factory=lambda: defaultdict(deque))
    missing: list = field(default_factory=list)  # patterns of paths that give 404
    requests: list = field(default_factory=list)  # (service, path, query)

    def __post_init__(self):
        if self.cats is None:
            self.missing.append("^/cats/")

    def reset(self):
        vars(self).update(vars(Services(self.url, self.cats)))

    @property
    def environment(self):
        return environment(self.url)

    def asked(self, service):
        return [(path, query) for name, path, query in self.requests if name == service]

    def reply(self, target, agent="test"):
        parts = urlsplit(target)
        _, service, path = parts.path.split("/", 2)
        query = dict(parse_qsl(parts.query))
        self.requests.append((service, path, query))
        if self.faults[service]:
            return self.faults[service].popleft()
        if any(re.search(pattern, parts.path) for pattern in self.missing):
            return Reply(b"Not found", 404)
        if service == "nws" and agent.startswith("python-httpx"):
            return Reply(b"Say who you are", 403)
        if self.standard_key and path in ("v1/archive", "v1/ensemble"):
            return Reply(b'{"error": true, "reason": "Not in your subscription"}', 403)
        body = getattr(self, f"_{service}")(path, query)
        return Reply(b"Not found", 404) if body is None else Reply(body)

    def _cats(self, path, _query):
        name = path.rpartition("/")[2].replace("CATS_lines.json", "routes_rebuilt.geojson")
        return (self.cats / name).read_bytes()

    def _nifc(self, path, query):
        found = self.burning if "_Current" in path else FIRES
        found = self.incidents if "Incident_Locations" in path else found
        if year := re.search(
            r"Historic_Geo(?:mac_Perimeters_(?!2019)|MAC_Perimeters_)(\d{4})", path
        ):
            found = OLD_FIRES if year[1] == "2018" else []
        if quoted := re.fullmatch(
            r"(?:UPPER\()?(\w+)\)?(=| LIKE )'((?:[^']|'')*)'", query["where"]
        ):
            value = quoted[3].replace("''", "'").strip("%")
            found = [one for one in found if value in one["properties"][quoted[1]].upper()]
        elif among := re.fullmatch(r"(\w+) IN \((.*)\)", query["where"]):
            found = [one for one in found if f"'{one['properties'][among[1]]}'" in among[2]]
        elif query["where"] != "1=1":
            return b'{"error": {"code": 400, "message": "Invalid query"}}'
        if query.get("returnGeometry") == "false":
            found = [{**one, "geometry": None} for one in found]
        rest = found[int(query.get("resultOffset", 0)) :]
        more = {"properties": {"exceededTransferLimit": True}} if rest[PAGE_SIZE:] else {}
        page = {"type": "FeatureCollection", "features": rest[:PAGE_SIZE], **more}
        return json.dumps(page).encode()

    def _wfpi(self, path, _query):
        """Nothing is issued after today."""
        ahead, named = re.search(r"forecast-(\d)_data_(\d{8})", path).groups()
        lead, named = timedelta(days=int(ahead) - 1), date.fromisoformat(named)
        issued = named if self.wfpi_named_for == "issue" else named - lead
        if issued > clock.today() or (lead and not path.startswith(f"wfpi-forecast-{ahead}/")):
            return None
        metadata = f"<metadata><begdate>{issued + lead:%Y%m%d}</begdate></metadata>"
        return zipped({"wfpi.tiff": wfpi_tiff(), "wfpi.tiff.xml": metadata})

    def _meteo(self, path, query):
        if "," in query["latitude"]:
            return json.dumps(forecasts.open_meteo_grid(path, query)).encode()
        return json.dumps(forecasts.open_meteo(path, query)).encode()

    def _census(self, _path, _query):
        return optional_replies.CENSUS

    def _cpuc(self, _path, query):
        return optional_replies.districts(query)

    def _tnm(self, path, query):
        return optional_replies.structures(path, query, self.structure_layers)

    def _firms(self, path, _query):
        return optional_replies.detections(path, self.detections)

    def _nws(self, path, _query):
        if path == "alerts/active":
            return json.dumps({"type": "FeatureCollection", "features": self.alerts}).encode()
        if path.startswith("zones/"):
            return optional_replies.zone(path)
        if path.startswith("points/"):
            return forecasts.nws_point(self.replies)
        reply = forecasts.nws_grid(self.replies, self.issued_hours_ago)
        if self.edit_forecast:
            self.edit_forecast(reply["properties"])
        return json.dumps(reply).encode()

    def _oasis(self, _path, query):
        return forecasts.oasis(self.replies, query)

    def _landfire(self, path, query):
        """Chaparral, under a canopy of 20%, on ground that rises 1% eastward and 2% northward."""
        west, south, east, north = map(float, query["bbox"].split(","))
        width, height = map(int, query["size"].split(","))
        if max(width, height) > 1000:
            return b'{"error": {"code": 400, "message": "The image exceeds the size limit."}}'
        cell = (east - west) / width
        x, y = np.meshgrid(west + cell * np.arange(width), north - cell * np.arange(height))
        values = (
            (x / 100 + y / 50) % 3000 if "Elev" in path else 0 * x + (20 if "_CC_" in path else 145)
        )
        return tiff(
            values.astype(np.int16), "EPSG:5070", west, north, (cell, (north - south) / height)
        )

    def _caiso(self, path, _query):
        """Demand is 20,000 MW plus 100 for each hour of the day. Today is blank from now on."""
        now = clock.now().astimezone(PACIFIC)
        is_today = path.startswith("current/")
        if not is_today and date.fromisoformat(path[:8]) >= now.date():
            return None
        clocks = [
            (hour, f"{hour:02}:{minute:02}") for hour in range(24) for minute in range(0, 60, 5)
        ]
        if path.endswith("demand.csv"):
            header = "Time,Day ahead forecast,Hour ahead forecast,Current demand,Demand response"
            rows = [f"{at},1,2,{20_000 + 100 * hour}," for hour, at in clocks] + ["00:00,1,2,,"]
        else:
            header = "Time,Solar,Wind,Geothermal,Natural Gas,Imports"
            rows = [f"{at},{9000 if 8 <= hour < 16 else -30},1500,1,2,3" for hour, at in clocks]
        if is_today:
            rows = [
                row if row[:5] < f"{now:%H:%M}" else row[:5] + "," * row.count(",") for row in rows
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
def serving(cats=None, replies=None):
    services, stopping = Services(cats=cats, replies=replies), threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            reply = services.reply(self.path, self.headers["User-Agent"])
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
