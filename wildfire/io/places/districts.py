"""The High Fire-Threat District: areas, each of which says which tier it is."""

import re
from dataclasses import replace
from pathlib import Path

import shapely

from wildfire.core.errors import InputError
from wildfire.io.gis.attributes import fields_of, parts_of
from wildfire.io.gis.gis_files import Feature, Layer
from wildfire.io.gis.outlines import outlines_of
from wildfire.io.gis.vector import read_layers
from wildfire.model.places import ThreatDistricts
from wildfire.model.study import ReadOptions

_TIER_FIELD = re.compile(r"\w*(hftd|tier|firethreat)\w*")
_NAMED_TIER = re.compile(r"(?<![a-z])(?:tier[\W_]*([23])|zone[\W_]*(1))(?!\d)", re.IGNORECASE)
_BARE_TIERS = {"1": 1, "2": 2, "3": 3, "t2": 2, "t3": 3, "elevated": 2, "extreme": 3}


def read_districts(path: Path, options: ReadOptions) -> ThreatDistricts:
    return districts_from(read_layers(path, options.encoding), options, path)


def names_tiers(layers: list[Layer], path: Path) -> bool:
    """Whether a map shows itself to be of the district. Many maps have a "Zone 1"."""
    return any(_tier(one, layer, path) > 1 for layer in layers for one in _areas(layer))


def districts_from(layers: list[Layer], options: ReadOptions, path: Path) -> ThreatDistricts:
    by_tier: dict[int, list[Layer]] = {}
    for layer in layers:
        tiers = [(_tier(feature, layer, path), feature) for feature in _areas(layer)]
        for tier in {tier for tier, _ in tiers}:
            shapes = [Feature(feature.shape, {}) for its, feature in tiers if its == tier]
            by_tier.setdefault(tier, []).append(replace(layer, features=shapes))
    untiered = sum(len(layer.features) for layer in by_tier.pop(0, []))
    if not by_tier:
        found = f"none of its {untiered:,} area(s) names a tier" if untiered else "it has no areas"
        raise InputError(
            f"{path.name}: {found}. A map of fire-threat districts needs polygons with the "
            "attribute `HFTD`, whose value is `Tier 2` or `Tier 3`."
        )
    areas: dict[int, shapely.Geometry] = {}
    notes = [f"Left out {untiered:,} area(s) that name no tier."] if untiered else []
    for tier in sorted(by_tier):
        outlines, reading = outlines_of(by_tier[tier], options, path.name)
        shapes_of_tier = [outline.shape for outline in outlines]
        areas[tier] = shapely.union_all(shapes_of_tier) if outlines[1:] else shapes_of_tier[0]
        notes += reading
    notes += [f"Warning: the file has no Tier {tier}." for tier in (2, 3) if tier not in areas]
    return ThreatDistricts(areas, tuple(dict.fromkeys(notes)))


def _areas(layer: Layer) -> list[Feature]:
    return [feature for feature in layer.features if parts_of(feature.shape, shapely.Polygon)]


def _tier(feature: Feature, layer: Layer, path: Path) -> int:
    """From its own attributes, or else its layer's or file's name, as the CPUC names its files.

    0 is no tier, such as the "Non-HFTD" of a utility's map.
    """
    fields = fields_of(feature.properties)
    stated = [value for key, value in fields.items() if _TIER_FIELD.fullmatch(key)]
    for value in stated:
        if bare := _BARE_TIERS.get(value.lower().removesuffix(".0")):
            return bare
    for text in stated or [*fields.values(), layer.name, path.stem]:
        tiers = {int(tier or zone) for tier, zone in _NAMED_TIER.findall(text)}
        if len(tiers) == 1:
            return tiers.pop()
    return 0
