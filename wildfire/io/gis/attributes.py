"""A map feature's attributes by plain name, and its geometry's parts by type."""

import re
from functools import lru_cache
from typing import Any

import shapely

from wildfire.io.text import plain

_BLANK = ("", "none", "nan", "nat", "na", "null", "<null>")


def fields_of(properties: dict[str, Any]) -> dict[str, str]:
    """The attributes that have a value, under the letters and digits of their names."""
    return {
        _bare(str(key)): plain(str(value)[:200])
        for key, value in properties.items()
        if str(value).strip().lower() not in _BLANK
    }


def field(fields: dict[str, str], *patterns: str) -> str:
    """The value under the first pattern that a whole name fits, or an empty string."""
    hits = (fields[key] for pattern in patterns for key in fields if _fits(pattern, key))
    return next(hits, "")


def parts_of(shape: shapely.Geometry | None, kind: type) -> list[Any]:
    """The points, lines or polygons in a geometry, however deeply it nests them."""
    if shape is None or shape.is_empty:
        return []
    if not hasattr(shape, "geoms"):
        return [shape] if isinstance(shape, kind) else []
    return [part for child in shapely.get_parts(shape) for part in parts_of(child, kind)]


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


@lru_cache(maxsize=4096)
def _fits(pattern: str, key: str) -> bool:
    return bool(re.fullmatch(pattern, key))
