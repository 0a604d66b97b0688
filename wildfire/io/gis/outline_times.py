"""When an outline of a fire was true.

NIFC's records have two times, and either can mislead. The polygon time can stay fixed while the
outline grows, and the last edit can come a year after the fire. So each outline gets the earliest
and the latest time that its records allow. A fire that is burning goes by the earliest, so that an
old outline never looks fresh. A past fire goes by the latest, so that it never looks too fast.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta, tzinfo

import shapely

from wildfire.io.gis.attributes import field
from wildfire.io.tabular.dates import parse_moment
from wildfire.io.tabular.zones import zone_from

# A download adds these fields to NIFC's own.
SHAPE_CHANGED = "wildfire_ShapeChanged"  # the edit that gave this shape, where others showed it
IS_PAST = "wildfire_IsPast"  # the fire was asked for as a past one

# Names without their punctuation, best first. Shapefiles cut names short.
_PERIMETER = "perimeterd(ate(time)?)?|perdattime"
_POLYGON = "(poly)?polyg(ond(ate(time)?|at?)?)?"
_CREATED = "polycreat(edate)?|createdate"
_EDITED = "(poly)?datec(ur(r|ren|rent)?)?"
_CONTAINED = "(attr|irwin)?containmentdatetime|attrconta"
_GENERAL = (
    "datetime|timestamp|when",
    "(obs|observed|observation|mapped)(at|on|(date)?time)|observed|mapped",
    "(t|(date)?time(stamp)?)local|local(date)?time",
    "date",
    "t|time",
)
TIME_FIELDS = (_PERIMETER, _POLYGON, _CREATED, _EDITED, *_GENERAL)

_PROMPT_EDIT = timedelta(days=1)
_SAME_SIZE = 0.001  # the share by which two outlines of one size may differ in area


@dataclass(frozen=True)
class OutlineTimes:
    """Each time is in UTC if the file gave a zone, and otherwise as it was written."""

    earliest: datetime | None = None  # a burning fire's age is counted from this
    latest: datetime | None = None  # a past fire had this outline by then
    edited: datetime | None = None  # the record's last edit
    is_upper_bound: bool = False  # `latest` only means "no later than"
    is_capped: bool = False  # `latest` is the containment, or the time of a later outline
    is_past: bool = False

    @property
    def listed(self) -> datetime | None:
        """The time by which the outline is sorted and chosen."""
        return self.latest if self.is_past else self.earliest


@dataclass(frozen=True)
class _Record:
    area: float
    stated: datetime | None  # by a field that means when the outline was true
    polygon: datetime | None
    created: datetime | None
    edited: datetime | None
    changed: datetime | None
    contained: datetime | None
    burn_period: float | None  # numbers the changes of shape, at uneven intervals
    is_past: bool


def times_of(
    shapes: Sequence[shapely.Geometry], attributes: Sequence[dict[str, str]]
) -> list[OutlineTimes]:
    """The times of one fire's outlines, given the attributes that `fields_of` finds for each."""
    records = [
        _record(shape.area, fields) for shape, fields in zip(shapes, attributes, strict=True)
    ]
    overlapping = _overlapping(shapes, records)
    times = [
        _times(record, [records[other] for other in overlapping[index]])
        for index, record in enumerate(records)
    ]
    return _in_burn_order(times, records)


def moment_of(text: str) -> datetime | None:
    moment = parse_moment(text, "month-first")
    return moment.astimezone(UTC) if moment and moment.tzinfo else moment


def stated_zone(fields: dict[str, str]) -> tzinfo | None:
    """The zone of an outline's times, if it has an attribute for that."""
    return zone_from(field(fields, "timezone|tz|(utc|gmt|tz)offset"))


def in_utc(moment: datetime) -> datetime:
    """Agencies keep times in UTC, whether or not their files say so."""
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def _record(area: float, fields: dict[str, str]) -> _Record:
    polygon, edited = _time(fields, _POLYGON), _time(fields, _EDITED)
    stated = _time(fields, _PERIMETER)
    if not (stated or polygon or edited):
        stated = _time(fields, *_GENERAL)
    return _Record(
        area=area,
        stated=stated,
        polygon=polygon,
        created=_time(fields, _CREATED) if edited else None,
        edited=edited,
        changed=moment_of(field(fields, "wildfireshapechanged")),
        contained=moment_of(field(fields, _CONTAINED)),
        burn_period=_burn_period(field(fields, "burnperiod")),
        is_past=bool(field(fields, "wildfireispast")),
    )


def _time(fields: dict[str, str], *patterns: str) -> datetime | None:
    moments = (moment_of(field(fields, pattern)) for pattern in patterns)
    moment = next(filter(None, moments), None)
    # GeoMAC's older files keep the time of day apart, as 2130.
    clock = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)(:\d\d|\.0)?", fields.get("time", ""))
    if moment and clock and not (moment.hour or moment.minute):
        moment = moment.replace(hour=int(clock[1]), minute=int(clock[2]))
    if moment and not moment.tzinfo and moment.time() != time() and (zone := stated_zone(fields)):
        return moment.replace(tzinfo=zone).astimezone(UTC)
    return moment


def _burn_period(text: str) -> float | None:
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return float(text)
    moment = moment_of(text)
    return in_utc(moment).timestamp() if moment else None


def _overlapping(shapes: Sequence[shapely.Geometry], records: list[_Record]) -> dict[int, set[int]]:
    """The other versions of each outline. Shapes that lie apart are pieces of one version."""
    found: dict[int, set[int]] = defaultdict(set)
    if len(records) > 1 and any(record.polygon or record.created for record in records):
        points = shapely.STRtree(shapely.point_on_surface(shapes))
        for holder, held in points.query(shapes, predicate="contains").T.tolist():
            if holder != held:
                found[holder].add(held)
                found[held].add(holder)
    return found


def _times(record: _Record, others: list[_Record]) -> OutlineTimes:
    if record.stated or not record.edited:
        moment = record.stated or record.polygon
        return OutlineTimes(moment, moment, record.edited)
    earliest = _shape_changed(record, others) or record.polygon or record.created or record.edited
    if _is_polygon_time_trusted(record, others):
        return OutlineTimes(earliest, record.polygon, record.edited, is_past=record.is_past)
    times = OutlineTimes(
        earliest, record.edited, record.edited, is_upper_bound=True, is_past=record.is_past
    )
    return _capped(times, record.contained)


def _is_polygon_time_trusted(record: _Record, others: list[_Record]) -> bool:
    if record.polygon is None or record.edited is None or record.changed:
        return False
    is_prompt = in_utc(record.edited) - in_utc(record.polygon) <= _PROMPT_EDIT
    sharers = (other for other in others if other.polygon == record.polygon)
    return is_prompt and all(_is_same_size(record, other) for other in sharers)


def _shape_changed(record: _Record, others: list[_Record]) -> datetime | None:
    """The edit that gave the outline its size, if it had another size under the same date."""
    dated = record.polygon or record.created
    if dated is None or record.edited is None:
        return None
    versions = [
        (other.edited, other)
        for other in others
        if other.edited
        and in_utc(other.edited) <= in_utc(record.edited)
        and (
            (other.polygon or other.created) == dated
            or (other.polygon is None and in_utc(other.edited) > in_utc(dated))
        )
    ]
    versions.sort(key=lambda version: in_utc(version[0]), reverse=True)
    changed, first_edit = record.changed, record.edited
    for edited, other in versions:
        if _is_same_size(record, other):
            changed, first_edit = changed or other.changed, edited
        elif in_utc(edited) < in_utc(first_edit):
            return changed or first_edit
    return changed


def _is_same_size(record: _Record, other: _Record) -> bool:
    return math.isclose(record.area, other.area, rel_tol=_SAME_SIZE)


def _capped(times: OutlineTimes, cap: datetime | None) -> OutlineTimes:
    if not (cap and times.earliest and times.latest) or in_utc(times.latest) <= in_utc(cap):
        return times
    return replace(times, earliest=min(times.earliest, cap, key=in_utc), latest=cap, is_capped=True)


def _in_burn_order(times: list[OutlineTimes], records: list[_Record]) -> list[OutlineTimes]:
    """An outline was true no later than any outline of a later burn period."""
    by_period = defaultdict(list)
    for index, record in enumerate(records):
        if record.burn_period is not None:
            by_period[record.burn_period].append(index)
    ordered, cap = list(times), None
    for period in sorted(by_period, reverse=True):
        for index in by_period[period]:
            if times[index].is_upper_bound:
                ordered[index] = _capped(times[index], cap)
        known = (cap, *(ordered[index].latest for index in by_period[period]))
        cap = min(filter(None, known), key=in_utc, default=None)
    return ordered
