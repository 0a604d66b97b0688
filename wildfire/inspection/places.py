"""How a file of sites, population, fire-threat districts or sightings of a fire was understood."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import shapely

from wildfire.core.errors import InputError
from wildfire.core.geo import ACRES_PER_SQUARE_MILE
from wildfire.core.values import Floats
from wildfire.inspection.finding import Inspection
from wildfire.io.gis.outlines import acres
from wildfire.io.observed import points
from wildfire.io.tabular.numbers import read_numbers
from wildfire.io.tabular.table import Table, words
from wildfire.io.tabular.times import has_times
from wildfire.io.text import describe_box, listed
from wildfire.model.places import CriticalSites, Population, ThreatDistricts

_OF_SATELLITES = r"^(acq (date|time)|frp|bright\w*( \w+)?|satellite|daynight)$"
_OF_ELAPSED_HOURS = r"^(hours|hrs|elapsed( hours)?)( (after|since) ignition)?$"
_OF_SITES = r"\b(sites?|facilit\w+|hospitals?|critical|schools?|shelters?|amenity|fire stations?)\b"
_OF_PEOPLE = r"\b(pop\d*|population|people|residents)\b"
_OF_A_GRID = r"\b(bus|buses|nodes?|kv|voltage|v nom|sub|substations?)\b"


@dataclass(frozen=True, eq=False)
class SeenPlaces:
    lonlat: Floats


def speaks_of_detections(names: Sequence[str]) -> bool:
    return _mentions(_OF_SATELLITES, names) or (
        _mentions(_OF_ELAPSED_HOURS, names) and not _mentions(r"\bname\b", names)
    )


def speaks_of_sites(where: str, names: Sequence[str]) -> bool:
    return _mentions(_OF_SITES, [where, *names])


def names_facilities(header: Sequence[str]) -> bool:
    return any(
        re.fullmatch(r"(facility|hospital|critical site)( name)?", words(name)) for name in header
    )


def speaks_of_other_places(where: str, names: Sequence[str]) -> bool:
    """Whether numbered points are sites or people rather than buses."""
    has_kinds = _mentions(r"^(kind|category)$", names)
    is_other = has_kinds or speaks_of_sites(where, names) or _mentions(_OF_PEOPLE, names)
    return is_other and not _mentions(_OF_A_GRID, [where, *names])


def shows_sightings(table: Table) -> bool:
    return speaks_of_detections(table.header)


def _mentions(pattern: str, texts: Sequence[str]) -> bool:
    return any(re.search(pattern, words(text)) for text in texts)


def _extent(lonlat: Floats) -> tuple[dict[str, str], list[float]]:
    box = [*np.nanmin(lonlat, axis=0).tolist(), *np.nanmax(lonlat, axis=0).tolist()]
    return {"Extent": describe_box(box)}, [round(edge, 6) for edge in box]


def of_sightings(table: Table) -> Inspection:
    lonlat = points.places(table)
    lonlat = lonlat[np.isfinite(lonlat).all(axis=1)]
    if not len(lonlat):
        raise InputError(f"{table.where}: no row has both a latitude and a longitude. Add them.")
    facts, bounds = _extent(lonlat)
    figures: dict[str, object] = {"detections": len(lonlat), "bounds": bounds}
    notes = table.notes
    if has_times(table):
        times = points.seen_at(table)
        first, last = (datetime.fromtimestamp(edge(times.seconds), UTC) for edge in (min, max))
        source = "FIRMS" if _mentions(r"^acq (date|time)$", table.header) else "satellite"
        summary = (
            f"{len(lonlat):,} {source} detections, from {first:%Y-%m-%d %H:%M} to "
            f"{last:%Y-%m-%d %H:%M} UTC."
        )
        figures |= {"start": first.isoformat(), "end": last.isoformat()}
        notes += times.notes
    else:
        hours = np.nan_to_num(read_numbers(table, "hours", 1000)).max()
        summary = f"{len(lonlat):,} burnt places, seen up to {hours:g} hours after ignition."
    facts["Used by"] = "`wildfire hindcast`, to score a modelled fire"
    return Inspection("detections", summary, facts, figures, notes, SeenPlaces(lonlat))


def of_sites(sites: CriticalSites) -> Inspection:
    facts, bounds = _extent(sites.lonlat)
    kinds = dict(Counter(filter(None, sites.kinds)).most_common())
    if kinds:
        facts["Kinds"] = listed([f"{count:,} {kind}" for kind, count in kinds.items()])
    facts["Names"] = listed(sites.names, 4)
    figures = {"sites": len(sites.names), "kinds": kinds, "bounds": bounds}
    summary = f"{len(sites.names):,} critical site(s)."
    return Inspection("sites", summary, facts, figures, sites.notes, sites)


def of_population(population: Population) -> Inspection:
    facts, bounds = _extent(population.lonlat)
    people, count = float(population.people.sum()), len(population.people)
    figures = {"people": round(people), "places": count, "bounds": bounds}
    summary = f"A population of {people:,.0f} people at {count:,} place(s)."
    return Inspection("population", summary, facts, figures, population.notes, population)


def of_districts(districts: ThreatDistricts) -> Inspection:
    square_miles = {
        "Zone 1" if tier == 1 else f"Tier {tier}": round(acres(area) / ACRES_PER_SQUARE_MILE, 1)
        for tier, area in districts.areas.items()
    }
    facts, bounds = _extent(shapely.bounds(list(districts.areas.values())).reshape(-1, 2))
    facts |= {name: f"{area:,.0f} square miles" for name, area in square_miles.items()}
    figures = {"square_miles": square_miles, "bounds": bounds}
    summary = f"A High Fire-Threat District, with {' and '.join(square_miles)}."
    return Inspection("districts", summary, facts, figures, districts.notes, districts)
