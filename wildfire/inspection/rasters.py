"""How a raster was understood."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.inspection.finding import Inspection
from wildfire.io.text import describe_box
from wildfire.landscape.fuel import CROWN_CANOPY_PERCENT, FuelClass, burns
from wildfire.model.study import ReadOptions

if TYPE_CHECKING:
    from wildfire.io.gis.geotiff import Raster
    from wildfire.io.gis.raster_kinds import Band

_Found = tuple[dict[str, str], dict[str, Any]]  # facts and figures


def of_raster(path: Path, options: ReadOptions, role: str | None = None) -> Inspection:
    """Its kind is the key under [files] that takes it; `role` is that key, if it is known."""
    from wildfire.io.gis import heights  # rasterio is slow to load
    from wildfire.io.gis import raster_kinds as kinds
    from wildfire.io.gis.geotiff import open_raster
    from wildfire.io.gis.raster import Layer

    with open_raster(path, options) as raster:
        dataset, extent, (wide_m, high_m) = raster.dataset, raster.extent, raster.cell_m
        if role in ("canopy", "elevation"):
            bands = kinds.bands_of(raster, options.changed(fuel_kind=None))
            band = kinds.terrain_band(raster, bands, role)
        else:
            bands = kinds.bands_of(raster, options)
            band = kinds.fuel_band(raster, bands) if role else _main_band(raster, bands)
        kind = "fuel" if band.kind in kinds.FUEL_KINDS else band.kind
        if kind == "elevation":
            band = heights.measured(raster, band, options)
        values, notes = Layer(raster, band).survey(), band.notes
        facts, figures = _fuel(values, band.kind) if kind == "fuel" else _terrain(values, kind)
        others = [other for other in ("canopy", "elevation") if other != kind and kind == "fuel"]
        others = [other for other in others if any(b.kind == other for b in bands)]
        if others:
            facts["Also read"] = " and ".join(kinds.KINDS[other] for other in others).capitalize()
        if "elevation" in others:
            ground = heights.measured(
                raster, kinds.terrain_band(raster, bands, "elevation"), options
            )
            shown, measured = _terrain(Layer(raster, ground).survey(), "elevation")
            facts["Heights sampled"] = next(iter(shown.values()))
            figures["heights_m"] = measured.get("range")
            notes += ground.notes
        return Inspection(
            kind,
            f"A raster of {kinds.KINDS[band.kind]}: {dataset.width:,} by {dataset.height:,} cells, "
            f"each about {wide_m:,.0f} by {high_m:,.0f} m.",
            {"Extent": describe_box(extent), "Coordinate system": raster.system, **facts},
            {
                "columns": dataset.width,
                "rows": dataset.height,
                "cell_m": [round(wide_m, 1), round(high_m, 1)],
                "bounds": [round(edge, 4) for edge in extent],
                "crs": raster.system,
                "layers": [kind, *others],
                **figures,
            },
            notes,
            content=(path, extent),
        )


def _main_band(raster: "Raster", bands: tuple["Band", ...]) -> "Band":
    from wildfire.io.gis.raster_kinds import fuel_band

    try:
        return fuel_band(raster, bands)
    except InputError:
        for band in bands:
            if band.kind in ("canopy", "elevation"):
                return band
        raise


def _fuel(values: Floats, fuel_kind: str) -> _Found:
    from wildfire.io.gis.raster import decoded

    classes, _ = decoded(values, fuel_kind)
    shares = np.bincount(classes.ravel(), minlength=len(FuelClass)) / classes.size
    burnable, unknown = float(burns(classes).mean()), float(shares[FuelClass.UNKNOWN])
    sampled = f"{burnable:.0%} burnable, {max(0, 1 - burnable - unknown):.0%} unburnable"
    facts = {"Cells sampled": f"{sampled}, {unknown:.0%} unknown"}
    if fuel_kind == "wfpi":
        facts["Highest index sampled"] = f"{values[burns(classes)].max(initial=0):g}"
    else:
        common = [c for c in FuelClass if c != FuelClass.UNKNOWN and shares[c] >= 0.005]
        facts["Classes"] = ", ".join(f"{shares[c]:.0%} {c.name.lower()}" for c in common)
    known_share = burnable / (1 - unknown) if unknown < 1 else 0.0
    return facts, {"fuel_kind": fuel_kind, "burnable_share": round(known_share, 4)}


def _terrain(values: Floats, kind: str) -> _Found:
    known = values[np.isfinite(values) & ((values <= 100) | (kind == "elevation"))]
    if not len(known):
        return {"Cells sampled": "None has a value"}, {}
    low, high = float(known.min()), float(known.max())
    facts = {"Values sampled": f"{low:,.0f} to {high:,.0f}{'%' if kind == 'canopy' else ' m'}"}
    if kind == "canopy":
        closed = (known >= CROWN_CANOPY_PERCENT).mean()
        facts["Carries crown fire"] = f"{closed:.0%} of the cells sampled"
    return facts, {"range": [round(low, 2), round(high, 2)]}
