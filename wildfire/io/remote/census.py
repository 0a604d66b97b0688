"""The Census Bureau's centre of population of each of California's block groups."""

from wildfire.california import bundled
from wildfire.core.errors import InputError
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request
from wildfire.io.remote.web import Passing, Service, Web
from wildfire.model.study import Study

CENSUS = Service(
    "The Census Bureau",
    "WILDFIRE_CENSUS_URL",
    "https://www2.census.gov/geo/docs/reference/cenpop2020/blkgrp",
)
_FILE = "CenPop2020_Mean_BG06.txt"
_CREDIT = Credit(
    credit="The US Census Bureau's 2020 population of each block group in California "
    "(public domain)",
    notes=("Each block group's people are counted at one point, its centre of population.",),
)


def request(study: Study) -> Request:
    if not bundled.on_land(study.ignition.lon, study.ignition.lat):
        raise InputError("Population is downloaded only for California. Give a file of your own.")
    return Request(f"Census {_FILE}", _send)


def _send(web: Web) -> Answer:
    return Answer({"population": Download(_FILE, web.get(CENSUS, _FILE, _table), _CREDIT)})


def _table(body: bytes) -> bytes:
    if b"POPULATION" not in body.partition(b"\n")[0].upper():
        raise Passing("sent something other than its table")
    return body
