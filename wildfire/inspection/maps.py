"""Which kind of map a file is, by its shapes and by what their attributes speak of."""

import re
from dataclasses import replace
from pathlib import Path

import shapely

from wildfire.inspection import places
from wildfire.inspection.finding import Inspection
from wildfire.inspection.grids import of_buses, of_routes
from wildfire.inspection.perimeters import of_perimeter
from wildfire.inspection.unrecognised import unrecognised
from wildfire.io.gis.attributes import fields_of, parts_of
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.gis.outline_times import TIME_FIELDS
from wildfire.io.gis.outlines import are_rings
from wildfire.io.gis.perimeter import perimeters_from
from wildfire.io.gis.vector import read_layers
from wildfire.io.grids import buses, routes
from wildfire.io.observed.points import SIGHTINGS, as_sheet
from wildfire.io.places.districts import districts_from, names_tiers
from wildfire.io.places.points import PLACE_NEEDS, points_from_layers
from wildfire.io.places.population import POPULATION, population_from
from wildfire.io.places.sites import SITES, sites_from
from wildfire.io.tabular.table import Layout, find_table, words
from wildfire.io.text import listed, quoted
from wildfire.model.files import ReadOptions

_SAMPLE_FEATURES = 200
_MOST_NAMES = 10  # with no sign of a fire, more names are a map of something else
# These four are for names without their punctuation, as `fields_of` gives them.
_NAMES_A_FIRE = re.compile(r"(poly|attr)?(incid\w*|mission|fire(name|id|type|nm)?)|\w*firename")
_OF_SOMETHING_ELSE = re.compile(
    r"geoid\d*|(state|county)fp\d*|fips|apn|parcel\w*|hazc(lass|ode)|fhsz\w*|urgency|volt\w*|kv"
    r"|zcta\w*|huc\d*|utility|zoning|building|landuse|admin\w*"
)
_A_TIME = re.compile("|".join([*TIME_FIELDS, r"hours?|(observ|mapp|seen|elapsed)\w*|\w*utc"]))
_SAYS_NOTHING = re.compile(  # what drawing programs add
    r"(object|global|[fo]|ogcf|folder|feature)?id\d*|name|title|label|description|snippet|notes?"
    r"|comments?|class|layer|source|author|creator|created\w*|updated|(shape|area|fill|stroke"
    r"|style|marker|icon|altitude)\w*|colou?r|opacity|tessellate|extrude|visibility|draworder"
)
_OF_A_FIRE = re.compile(r"fire|burn|perim|incident|acres|ignit|\bheat\b")
_AS_A_PERIMETER = "If it is a fire's perimeter, give it the attribute `fire`, with the fire's name."


def inspect_map(path: Path, options: ReadOptions) -> Inspection:
    layers, where = read_layers(path, options.encoding), path.name
    features = [feature for layer in layers for feature in layer.features]
    points, lines, areas = (
        [feature for feature in features if parts_of(feature.shape, kind)]
        for kind in (shapely.Point, shapely.LineString, shapely.Polygon)
    )
    names = list(dict.fromkeys(str(key) for one in _sample(features) for key in one.properties))
    outlines = areas or (lines if lines and are_rings(lines) else [])
    is_named_fire = _has_attribute(outlines, _NAMES_A_FIRE)

    if any(map(routes.names_a_branch, lines)):
        return of_routes(routes.routes_from(layers, options, where))
    if areas and not is_named_fire and names_tiers(layers, path):
        return places.of_districts(districts_from(layers, options, path))
    if not areas and any(map(buses.is_bus_layer, layers)) and _are_buses(names, where):
        return of_buses(buses.buses_from_layers(layers, options, where))
    if not (lines or is_named_fire) and _fits(POPULATION, names):
        found = points_from_layers(layers, POPULATION, options, where)
        return places.of_population(population_from(*found))
    if outlines and (is_named_fire or options.fire or _may_be_a_fire(outlines, path)):
        return _of_outlines(layers, outlines, path, options)
    if points and not (lines or areas) and places.speaks_of_detections(names):
        sheet = as_sheet(layers, options, where)
        return places.of_sightings(find_table([sheet], [SIGHTINGS], where, options)[1])
    are_sites = not (lines or areas) or places.speaks_of_sites(where, names)
    if features and not lines and are_sites and _fits(SITES, names):
        return places.of_sites(sites_from(*points_from_layers(layers, SITES, options, where)))

    counts = {"point": len(points), "line": len(lines), "polygon": len(areas)}
    shapes = " and ".join(f"{count:,} {kind}(s)" for kind, count in counts.items() if count)
    attributes = f"the attributes {listed([*map(quoted, names)], 12)}" if names else "no attributes"
    hints = [_AS_A_PERIMETER] if areas else ["It has no polygon, so it is no perimeter."]
    if "forecastGridData" in names:
        hints = ["It only points to a forecast: give the file at its `forecastGridData` address."]
    if lines:
        hints.append(f"Its lines name no branch, so they are no routes. {routes.HOW_TO_NAME}")
    raise unrecognised(where, f"{shapes or 'no shapes'}, with {attributes}", hints)


def _sample(features: list[Feature]) -> list[Feature]:
    return features[:: 1 + len(features) // _SAMPLE_FEATURES]


def _has_attribute(features: list[Feature], name: re.Pattern[str]) -> bool:
    return any(
        name.fullmatch(key) for one in _sample(features) for key in fields_of(one.properties)
    )


def _fits(layout: Layout, names: list[str]) -> bool:
    return set(layout.missing(names)) <= PLACE_NEEDS.keys()


def _are_buses(names: list[str], where: str) -> bool:
    return any(map(buses.says_bus, names)) or not (
        places.speaks_of_other_places(where, names) or places.speaks_of_detections(names)
    )


def _speaks_of_a_fire(features: list[Feature], path: Path) -> bool:
    pairs = (pair for one in _sample(features) for pair in one.properties.items() if pair[1])
    texts = {path.stem, *(str(text) for pair in pairs for text in pair)}
    is_said = any(_OF_A_FIRE.search(words(text)) for text in texts)
    return is_said or _has_attribute(features, _A_TIME)


def _says_nothing(features: list[Feature]) -> bool:
    keys = (key for one in _sample(features) for key in fields_of(one.properties))
    return all(map(_SAYS_NOTHING.fullmatch, keys))


def _may_be_a_fire(features: list[Feature], path: Path) -> bool:
    """Bare outlines are how a perimeter is drawn by hand, and nothing else read is so."""
    if _has_attribute(features, _OF_SOMETHING_ELSE):
        return False
    if _speaks_of_a_fire(features, path):
        return True
    lines = (line for one in features for line in parts_of(one.shape, shapely.LineString))
    names = {fields_of(one.properties).get("name") for one in features}
    are_closed = all(line.is_closed for line in lines)
    return are_closed and _says_nothing(features) and len(names) <= _MOST_NAMES


def _of_outlines(
    layers: list[Layer], outlines: list[Feature], path: Path, options: ReadOptions
) -> Inspection:
    found = of_perimeter(perimeters_from(layers, options, path), options)
    if options.fire or _speaks_of_a_fire(outlines, path) or _has_attribute(outlines, _NAMES_A_FIRE):
        return found
    doubt = "Nothing in the file speaks of a fire. It is taken as a perimeter for its shape alone."
    return replace(found, notes=(*found.notes, doubt))
