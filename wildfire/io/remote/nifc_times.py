"""NIFC's features, marked so that a reader dates them as a burning fire's or as a past one's."""

from collections.abc import Callable
from typing import Any

import shapely

from wildfire.io.gis.attributes import fields_of
from wildfire.io.gis.outline_times import IS_PAST, SHAPE_CHANGED, OutlineTimes, in_utc, times_of
from wildfire.io.remote import clock
from wildfire.io.remote.request import shape_of

Features = list[dict[str, Any]]


def times(features: Features) -> list[OutlineTimes]:
    attributes = [fields_of(feature["properties"]) for feature in features]
    return times_of([_shape(feature) for feature in features], attributes)


def as_past(features: Features) -> Features:
    return [_with(feature, IS_PAST, True) for feature in features]


def as_burning(features: Features, history: Callable[[], Features]) -> Features:
    """The last-edited outline, dated by the edit that changed its shape if its history shows one.

    The history is asked for only when it could make a difference.
    """
    features = _last_edited(features)
    alone = times(features)
    if not any(one.edited and one.edited != one.earliest for one in alone):
        return features
    compared = times([*features, *history()])
    return [
        _with(feature, SHAPE_CHANGED, after.earliest.isoformat())
        if after.earliest and after.earliest != before.earliest
        else feature
        for feature, before, after in zip(features, alone, compared, strict=False)
    ]


def in_words(outline: OutlineTimes) -> str:
    if outline.listed is None:
        return "undated"
    stamp = clock.stamp(in_utc(outline.listed))
    if outline.is_past and outline.is_upper_bound:
        return f"mapped no later than {stamp}"
    if outline.edited in (None, outline.listed):
        return f"dated {stamp}"
    return f"dated {stamp} and last edited {clock.stamp(in_utc(outline.edited or outline.listed))}"


def _last_edited(features: Features) -> Features:
    """Shapes that lie apart from it are other pieces of the same fire, and stay."""
    edits = [in_utc(one.edited).timestamp() if one.edited else 0.0 for one in times(features)]
    shapes = [_shape(feature) for feature in features]
    return [
        feature
        for feature, shape, edit in zip(features, shapes, edits, strict=True)
        if not any(
            later > edit and shape.intersects(other)
            for other, later in zip(shapes, edits, strict=True)
        )
    ]


def _shape(feature: dict[str, Any]) -> shapely.Geometry:
    return shape_of(feature) or shapely.Polygon()


def _with(feature: dict[str, Any], name: str, value: object) -> dict[str, Any]:
    return {**feature, "properties": {**feature["properties"], name: value}}
