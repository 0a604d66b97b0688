"""A study's critical sites, population, fire-threat districts and red-flag warnings.

None of them has a bundled default, so each is None unless the study names a file.
"""

from datetime import datetime

import shapely

from wildfire.core.geo import Plane
from wildfire.io.text import listed
from wildfire.model.places import CriticalSites, Population, RedFlag, RedFlags, ThreatDistricts
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study import burnt
from wildfire.study.reading import read_once, source

_AREA_LETTERS = 80
_AREAS_NAMED = 3


def sites(study: Study) -> CriticalSites | None:
    if study.files.sites is None:
        return None
    from wildfire.io.places.sites import read_sites

    return read_once(read_sites, study.files.sites, study.read)


def population(study: Study) -> Population | None:
    if study.files.population is None:
        return None
    from wildfire.io.places.population import read_population

    return read_once(read_population, study.files.population, study.read)


def districts(study: Study) -> ThreatDistricts | None:
    if study.files.districts is None:
        return None
    from wildfire.io.places.districts import read_districts

    return read_once(read_districts, study.files.districts, study.read)


def red_flags(study: Study) -> RedFlags | None:
    if study.files.red_flags is None:
        return None
    from wildfire.io.places.red_flags import read_red_flags

    return read_once(read_red_flags, study.files.red_flags, study.read)


_READERS = {
    "sites": sites,
    "population": population,
    "districts": districts,
    "red_flags": red_flags,
}


def sources(study: Study) -> dict[str, Source]:
    return {
        role: source(role, path, read(study))
        for role, read in _READERS.items()
        if (path := getattr(study.files, role))
    }


def warnings(study: Study) -> tuple[str, ...]:
    """The red-flag warnings that cover the study, and what its files of places left out."""
    doubts = (
        f"{getattr(study.files, role).name}: {note.removeprefix('Warning: ')}"
        for role, found in sources(study).items()
        for note in found.notes
        if note.startswith("Warning: ")
    )
    return (*red_flag_sentences(study), *doubts)


def covering_red_flags(study: Study) -> list[RedFlag]:
    """Those in force, in some of the study's hours, where the fire starts or already burns."""
    alerts = [alert for alert in _in_the_hours(study) if alert.area]
    ground = _where_it_starts(study) if alerts else None
    return [alert for alert in alerts if shapely.intersects(alert.area, ground)]


def red_flag_sentences(study: Study) -> tuple[str, ...]:
    covering = covering_red_flags(study)
    sentences = [
        f"A {alert.event} of the National Weather Service covers this study{_span(alert, study)}."
        for alert in covering
    ]
    unplaced = [alert for alert in _in_the_hours(study) if alert.area is None]
    if unplaced and not covering:
        names = dict.fromkeys(alert.area_name[:_AREA_LETTERS] or "unnamed" for alert in unplaced)
        sentences.append(
            f"A {unplaced[0].event} may cover this study, but the outline of its area is not "
            f"known. It is for: {listed(list(names), _AREAS_NAMED)}."
        )
    return tuple(dict.fromkeys(sentences))


def _in_the_hours(study: Study) -> list[RedFlag]:
    found = red_flags(study)
    alerts = found.alerts if found else ()
    return [alert for alert in alerts if alert.overlaps(study.start, study.clock(study.hours))]


def _where_it_starts(study: Study) -> shapely.Geometry | None:
    if study.already_burning:
        return burnt.perimeter(study)
    lon, lat, area = study.ignition.lon, study.ignition.lat, study.ignition_area
    if area is None:
        return shapely.Point(lon, lat)
    if area.outline:
        return shapely.Polygon(area.outline)
    return Plane(lon, lat).shape_to_lonlat(shapely.Point(0, 0).buffer(area.radius_miles))


def _span(alert: RedFlag, study: Study) -> str:
    def local(moment: datetime) -> str:
        at = moment.astimezone(study.zone)
        return f"{at:%H:%M} on {at:%A} {at.day} {at:%B}"

    begins = f" from {local(alert.onset)}" if alert.onset and alert.onset > study.start else ""
    return begins + (f" until {local(alert.ends)}" if alert.ends else "")
