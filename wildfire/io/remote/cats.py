"""The California Test System and its routes, at one fixed commit."""

import hashlib
from functools import partial

from wildfire.io.remote import downloads
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request
from wildfire.io.remote.web import DownloadError, Passing, Service, Web
from wildfire.model.study import Study

GITHUB = Service(
    "GitHub",
    "WILDFIRE_CATS_URL",
    "https://raw.githubusercontent.com/WISPO-POP/CATS-CaliforniaTestSystem/"
    "4f040db0950ce5937273b71a5c21c22c27887402",
)
ROUTES_BLOB_ID = "ab39e5db2b5655bdb4e4abfbe17dc49c20e535ce"

_ALTERED = "sent a file whose checksum is not the published one"


def request(_study: Study) -> Request:
    return Request("California Test System with routes", _send)


def _send(web: Web) -> Answer:
    credit = Credit(credit=downloads.CATS.description)
    files = {
        role: Download(
            path.rpartition("/")[2], web.get(GITHUB, path, partial(_pinned, sha)), credit
        )
        for role, (path, sha) in downloads.CATS_FILES.items()
    }
    try:
        routes = web.get(GITHUB, "GIS/CATS_lines.json", _pinned_routes)
    except DownloadError as error:
        return Answer(files, (f"The routes did not come, so lines are straight. {error}",))
    credit = Credit(credit="The California Test System's line routes (BSD-3)")
    return Answer({**files, "routes": Download("CATS_lines.json", routes, credit)})


def _pinned(sha256: str, body: bytes) -> bytes:
    if hashlib.sha256(body).hexdigest() != sha256:
        raise Passing(_ALTERED)
    return body


def _pinned_routes(body: bytes) -> bytes:
    """Only git's id of this file is published."""
    if hashlib.sha1(b"blob %d\0%b" % (len(body), body)).hexdigest() != ROUTES_BLOB_ID:
        raise Passing(_ALTERED)
    return body
