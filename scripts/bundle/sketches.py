"""Sketch perimeters: rough outlines, made ragged and fitted to a fire's acreage and extent."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy.optimize import brentq

from scripts.bundle.geography import largest_part, write_geojson
from wildfire.core.geo import ACRES_PER_SQUARE_MILE, Box, Plane
from wildfire.core.values import Floats

_HALVINGS, _ROUGHNESS = 4, 0.17


def write(fires: Path, state: shapely.Geometry, path: Path) -> None:
    facts = tomllib.loads(fires.read_text(encoding="utf-8"))
    features = [
        ({"name": name, "note": "A sketch, not a mapped perimeter"}, _sketch(fire, state))
        for name, fire in facts.items()
    ]
    write_geojson(features, path)


def _sketch(fire: dict[str, Any], state: shapely.Geometry) -> shapely.Polygon:
    plane = Plane(**fire["ignition"])
    rough = np.array(fire["shape"])

    def drawn(swell: float) -> shapely.Polygon:
        outline = _ragged(_swollen(rough, swell))
        return largest_part(_stretched(outline, fire["extent"]).intersection(state))

    def excess_acres(swell: float) -> float:
        return plane.shape_to_miles(drawn(swell)).area * ACRES_PER_SQUARE_MILE - fire["acres"]

    return drawn(brentq(excess_acres, -0.9, 0.9, xtol=1e-6))


def _swollen(ring: Floats, swell: float) -> Floats:
    """Fatter or leaner within the same extent: points move less the nearer they are to its edge."""
    offset = ring - 0.5
    room = 1 - 2 * np.abs(offset).max(axis=1, keepdims=True)
    return ring + swell * 2 * room * offset


def _ragged(ring: Floats) -> shapely.Polygon:
    """Push the middle of every edge sideways, again and again."""
    random = np.random.RandomState(7)  # the legacy stream is the same in every NumPy
    for _ in range(_HALVINGS):
        edge = np.roll(ring, -1, axis=0) - ring
        sideways = edge[:, ::-1] * (1, -1) * random.normal(0, _ROUGHNESS, (len(ring), 1))
        ring = np.stack([ring, ring + edge / 2 + sideways], axis=1).reshape(-1, 2)
    return shapely.Polygon(largest_part(shapely.Polygon(ring).buffer(0)).exterior)


def _stretched(shape: shapely.Polygon, extent: Box) -> shapely.Polygon:
    (low, high), (to_low, to_high) = np.reshape(shape.bounds, (2, 2)), np.reshape(extent, (2, 2))
    return shapely.transform(
        shape, lambda xy: to_low + (xy - low) * (to_high - to_low) / (high - low)
    )
