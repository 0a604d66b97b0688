"""NASA's recent satellite detections of fire (FIRMS), as the outline of a fire that is burning."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE, Plane
from wildfire.io.gis.outline_times import in_utc
from wildfire.io.gis.perimeter import Perimeter, read_perimeter
from wildfire.io.remote import clock, downloads, freshness
from wildfire.io.remote.downloads import Credit
from wildfire.io.remote.request import Answer, Download, Request, as_geojson
from wildfire.io.remote.web import DownloadError, NothingFound, Passing, Service, Web, together
from wildfire.io.tabular.sheets import text_sheets
from wildfire.model.study import ReadOptions, Study

FIRMS = Service(
    "NASA's FIRMS", "WILDFIRE_FIRMS_URL", "https://firms.modaps.eosdis.nasa.gov/data/active_fire"
)
GAP_MILES = 3.0  # detections that are farther than this from the rest are of another fire

_SATELLITES = {"NOAA-20": "noaa-20-viirs-c2/csv/J1", "NOAA-21": "noaa-21-viirs-c2/csv/J2"}
_SPANS = {"24h": timedelta(hours=24), "48h": timedelta(hours=48), "7d": timedelta(days=7)}
_COLUMNS = ("longitude", "latitude", "acq_date", "acq_time")
_PIXEL_KM, _WIDEST_PIXEL_KM = 0.375, 0.8
_FILLED_MILES = 1.0  # gaps this narrow between detections are taken to have burnt
_SEARCHED_DEG = 1.5
_TOLERANCE_MILES = 0.01
_NOT_OUT = "That does not show that the fire has stopped."
_ROUGH = (
    "A detection is a hot pixel about 375 m wide. Smoke and cloud hide some, and a satellite "
    "passes only a few times a day, so the fire may be larger than this outline."
)


@dataclass(frozen=True)
class _Detection:
    lon: float
    lat: float
    seen: datetime
    width_km: float


def request(study: Study) -> Request:
    """The study's burning perimeter, or else its ignition, with what has been seen alight since."""
    if not freshness.is_ahead(study):
        raise InputError("Only recent detections can be had, and this study's hours are over.")
    path = study.files.perimeter if study.already_burning else None
    known = downloads.credit(path)
    perimeter = read_perimeter(path, study.local_options) if path else None
    origin = (study.ignition.lon, study.ignition.lat)
    return fire_request(study.name, origin, known.fire_id if known else "", perimeter, known)


def fire_request(
    name: str,
    origin: tuple[float, float],
    fire_id: str,
    perimeter: Perimeter | None = None,
    its_credit: Credit | None = None,
    discovered: datetime | None = None,
) -> Request:
    mapped = in_utc(perimeter.mapped) if perimeter and perimeter.mapped else None
    since = mapped or discovered or clock.now() - _SPANS["24h"]
    known = perimeter.shape if perimeter else shapely.Point(origin)

    def send(web: Web) -> Answer:
        recent, notes = _download(web, since)
        plane = Plane(*origin)
        pixels, times = _of_this_fire(recent, known, plane)
        if not times:
            raise NothingFound(
                f"No satellite has seen fire within {GAP_MILES:g} miles of it since "
                f"{clock.stamp(since)}. {' '.join([_NOT_OUT, *notes])}"
            )
        outline = plane.shape_to_lonlat(_filled([plane.shape_to_miles(known), *pixels]))
        last = max(times)
        fields = {"incident_name": name, "perimeter_datetime": last.isoformat()}
        base = ", added to the earlier perimeter" if perimeter else ""
        if its_credit and not its_credit.has_detections:
            base = f", added to {its_credit.credit}"
        credit = Credit(
            credit=f"An outline estimated from {len(times):,} VIIRS satellite detections of "
            f"NASA's FIRMS, the last at {clock.stamp(last)}{base}",
            notes=(_ROUGH, *notes),
            issued=last,
            fetched=clock.now(),
            fire_id=fire_id,
            has_detections=True,
        )
        content = as_geojson([(outline, fields)])
        return Answer({"perimeter": Download("satellite-outline.geojson", content, credit)})

    return Request(f"FIRMS {origin}", send, changes=True)


def _download(web: Web, since: datetime) -> tuple[list[_Detection], list[str]]:
    """From the shortest file that reaches back so far. Either satellite is enough."""
    span = next((name for name, back in _SPANS.items() if clock.now() - back <= since), "7d")
    found: list[_Detection] = []
    errors: dict[str, DownloadError] = {}
    for satellite, prefix in _SATELLITES.items():
        try:
            path = f"{prefix}_VIIRS_C2_USA_contiguous_and_Hawaii_{span}.csv"
            found += web.get(FIRMS, path, _detections)
        except DownloadError as error:
            errors[satellite] = error
    if len(errors) == len(_SATELLITES):
        raise together("No satellite's detections came.", list(errors.values()))
    notes = [f"{name}'s detections did not come. {error}" for name, error in errors.items()]
    if since < clock.now() - _SPANS[span]:
        notes.append("Detections reach back only seven days, so earlier growth is missing.")
    return [one for one in found if one.seen > since], notes


def _detections(body: bytes) -> list[_Detection]:
    """Without those of low confidence, which are mostly the sun's glint. Times are in UTC."""
    try:
        header, *rows = (cells for _, cells in next(text_sheets(body, "", ReadOptions())).rows)
        if not set(_COLUMNS) <= set(header):
            raise ValueError
        records = (dict(zip(header, cells, strict=False)) for cells in rows)
        return [
            _detection(record)
            for record in records
            if record.get("confidence", "").lower() not in ("l", "low")
        ]
    except (ValueError, KeyError):
        raise Passing("sent something other than its whole table") from None


def _detection(record: dict[str, str]) -> _Detection:
    clock_time = record["acq_time"].replace(":", "").zfill(4)
    seen = datetime.fromisoformat(f"{record['acq_date']}T{clock_time}").replace(tzinfo=UTC)
    width_km = max(float(record.get(side) or _PIXEL_KM) for side in ("scan", "track"))
    lon, lat = float(record["longitude"]), float(record["latitude"])
    return _Detection(lon, lat, seen, min(width_km, _WIDEST_PIXEL_KM))


def _of_this_fire(
    detections: list[_Detection], known: shapely.Geometry, plane: Plane
) -> tuple[list[shapely.Geometry], list[datetime]]:
    """The footprints, in miles, and the times of the detections that link up with the fire."""
    west, south, east, north = known.envelope.buffer(_SEARCHED_DEG).bounds
    near = [one for one in detections if west < one.lon < east and south < one.lat < north]
    if not near:
        return [], []
    centres = shapely.points(plane.to_miles([(one.lon, one.lat) for one in near]))
    fire = plane.shape_to_miles(known).simplify(_TOLERANCE_MILES)
    reaches = shapely.buffer([fire, *centres], GAP_MILES / 2, quad_segs=4)
    groups = shapely.get_parts(shapely.union_all(reaches))
    ours = shapely.union_all(groups[shapely.intersects(groups, fire)])
    linked = np.flatnonzero(shapely.contains(ours, centres))
    radius_miles = np.array([near[at].width_km for at in linked]) * 500 / METRES_PER_MILE
    pixels = shapely.buffer(centres[linked], radius_miles, cap_style="square")
    return list(pixels), [near[at].seen for at in linked]


def _filled(shapes: list[shapely.Geometry]) -> shapely.Geometry:
    """Nothing that was given is lost: the filling only adds ground."""
    areas = shapely.union_all([shapely.make_valid(shape) for shape in shapes if shape.area > 0])
    reach = _FILLED_MILES / 2
    closed = areas.buffer(reach, quad_segs=4).buffer(-reach, quad_segs=4)
    return shapely.union(areas, closed.simplify(_TOLERANCE_MILES))
