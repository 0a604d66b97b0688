"""The High Fire-Threat District of the California Public Utilities Commission (CPUC)."""

import shapely

from wildfire.io.remote import arcgis
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request, as_geojson
from wildfire.io.remote.web import Refused, Service, Web
from wildfire.model.study import Study

CPUC = Service(
    "The CPUC's map service",
    "WILDFIRE_CPUC_URL",
    "https://services2.arcgis.com/VofPZYDe2pLxSP5G/arcgis/rest/services",
)
_LAYER = "CPUC_High_Fire_Threat_District/FeatureServer/0"
_TOLERANCE_DEG = 0.0002  # about 20 m


def request(_study: Study) -> Request:
    return Request("CPUC High Fire-Threat District", _send)


def _send(web: Web) -> Answer:
    """In Esri's own JSON, since the service's GeoJSON fills the holes."""
    records = arcgis.records(web, CPUC, _LAYER, {"where": "1=1", "outFields": "HFTD"})
    tiers = [
        (shapely.simplify(record.shape, _TOLERANCE_DEG), {"HFTD": record.attributes.get("HFTD")})
        for record in records
        if record.shape
    ]
    if not tiers:
        raise Refused(f"{CPUC.name} sent no districts.")
    credit = Credit(credit="The California Public Utilities Commission's High Fire-Threat District")
    return Answer({"districts": Download("cpuc-hftd.geojson", as_geojson(tiers), credit)})
