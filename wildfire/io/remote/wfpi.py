"""The USGS Wildland Fire Potential Index, which is issued daily for seven days."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC
from wildfire.io.archive import open_zip
from wildfire.io.remote import clock
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request
from wildfire.io.remote.web import Passing, Refused, Service, Web
from wildfire.model.study import Study

USGS = Service(
    "USGS",
    "WILDFIRE_WFPI_URL",
    "https://edcintl.cr.usgs.gov/downloads/sciweb1/shared/firedanger/download-tool/"
    "source_rasters/wfpi-forecast-1",
)
_DAY = timedelta(days=1)
_DAYS_BACK, _DAYS_AHEAD = 3, 7
_METADATA_BYTES = 2**20


@dataclass(frozen=True)
class _Edition:
    """Where one day's index may be."""

    day: date
    issued: date
    named: date
    prefix: str = ""

    @property
    def product(self) -> str:
        return f"wfpi-forecast-{(self.day - self.issued).days + 1}"

    @property
    def name(self) -> str:
        return f"{self.prefix}{self.product}_data_{self.named:%Y%m%d}_{self.named:%Y%m%d}.zip"


def request(study: Study) -> Request:
    wanted = study.clock(0).date()

    def send(web: Web) -> Answer:
        for edition in _editions(wanted):
            service = USGS if edition.day == edition.issued else USGS.beside(edition.product)
            try:
                content, stated = web.get(service, edition.name, _archive)
            except Refused:
                continue
            if edition.day == edition.issued or stated in (None, edition.day):
                credit = _credit(edition, wanted, is_confirmed=stated == edition.day)
                return Answer({"fuel": Download(edition.name, content, credit)})
        raise Refused(f"USGS has no WFPI for {wanted} or the {_DAYS_BACK} days before.")

    return Request(f"WFPI {wanted}", send, changes=wanted >= clock.today() - _DAY)


def _editions(wanted: date) -> Iterator[_Edition]:
    """Best first. A forecast's file may be named for the day that it is of, or for its issue."""
    today = clock.today()
    for day in (wanted - back * _DAY for back in range(_DAYS_BACK + 1)):
        if day <= today:
            yield from (_Edition(day, day, day, prefix) for prefix in ("", "emodis-"))
        for issued in (today, today - _DAY):
            if 0 < (day - issued).days < _DAYS_AHEAD:
                yield from (_Edition(day, issued, named) for named in (day, issued))


def _credit(edition: _Edition, wanted: date, is_confirmed: bool) -> Credit:
    words = f"The USGS Wildland Fire Potential Index for {edition.day}"
    instead = "" if edition.day == wanted else f" (none was published for {wanted})"
    if wanted < clock.today():
        return Credit(credit=words + instead, day=edition.day)
    doubt = f"{edition.name} does not state its day, which is inferred from its name."
    return Credit(
        credit=f"{words}, issued on {edition.issued}{instead}",
        notes=() if is_confirmed or edition.day == edition.issued else (doubt,),
        is_forecast=True,
        issued=datetime.combine(edition.issued, time(), PACIFIC),
        fetched=clock.now(),
        day=edition.day,
    )


def _archive(body: bytes) -> tuple[bytes, date | None]:
    """The archive, and the day that its metadata says that it is of."""
    try:
        with open_zip(body, USGS.name) as archive:
            for name in (name for name in archive.namelist() if name.lower().endswith(".xml")):
                with archive.open(name) as file:
                    found = re.search(rb"<(?:beg|cal)date>(\d{8})<", file.read(_METADATA_BYTES))
                if found:
                    return body, date.fromisoformat(found[1].decode())
    except InputError:
        raise Passing("sent an archive that is cut short or damaged") from None
    return body, None
