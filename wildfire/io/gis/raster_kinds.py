"""What each band of a raster holds, from its name and its values."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.ambiguity import Ambiguity, ask
from wildfire.io.gis.geotiff import Raster
from wildfire.landscape.fuel import FBFM13, FBFM40, LARGEST_INDEX, NONBURNABLE, WFPI_UNBURNABLE
from wildfire.model.study import ReadOptions

FUEL_KINDS = {
    "wfpi": "the Wildland Fire Potential Index (WFPI)",
    "fbfm40": "Scott and Burgan's 40 fuel models",
    "fbfm13": "Anderson's 13 fuel models",
}
KINDS = FUEL_KINDS | {
    "canopy": "canopy cover",
    "elevation": "elevation",
    "slope": "slope",
    "aspect": "aspect",
    "probability": "probabilities",
    "crown": "canopy height or density",
    "land cover": "land cover classes",
    "unclear": "values of an unclear kind",
}
MODELS = {"fbfm40": FBFM40, "fbfm13": FBFM13}
NO_DATA_BEYOND = 9000  # untagged no-data, such as -9999 and 32767

# Words in the name of a band or a file. The first to match counts; "fuel" leaves it to the values.
_NAMES = {
    "wfpi": r"wfpi",
    "fbfm40": r"fbfm ?40|fb?m? ?40",
    "fbfm13": r"fbfm ?13|fb?m? ?13",
    "probability": r"prob|probability|bp|wlfp|wfsp",
    "fuel": r"fuels?|fbfm",
    "crown": r"cbh|cbd|ch|canopy (height|base|bulk)",
    "canopy": r"canopy|cc|tcc|tree ?cover",
    "slope": r"slope|slp[dp]?",
    "aspect": r"aspect|asp",
    "elevation": r"elev|elevation|dem|dtm|srtm",
    "land cover": r"land ?cover|nlcd|evt",
}
_LANDSCAPE_ORDER = ("elevation", "slope", "aspect", "fuel", "canopy", "crown", "crown", "crown")
_MOST_BANDS = 16
_STRAY_SHARE = 0.02  # of cells with a custom code, in a raster of fuel models
_FEW_VALUES = 8  # a raster drawn by hand has no more; terrain has
_FINEST_INDEX_M = 200  # WFPI has 1 km cells, even when it is resampled to finer ones


@dataclass(frozen=True)
class Band:
    number: int  # from 1
    kind: str  # a key of KINDS
    evidence: str  # why, as a clause
    notes: tuple[str, ...] = ()
    named_by: Literal["band", "file", None] = None  # whose name says what it holds
    metres_per_unit: float = 1.0  # of heights
    fill: float | None = None  # a value among heights that stands for no data, but is not tagged


def bands_of(raster: Raster, options: ReadOptions) -> tuple[Band, ...]:
    """`fuel_kind` settles what is unclear, but never makes fuel of what is plainly not."""
    numbers = range(1, min(raster.dataset.count, _MOST_BANDS) + 1)
    names = [_named(name or "") for name in raster.dataset.descriptions[: len(numbers)]]
    if len(numbers) >= 5 and not any(names) and _models(_known(raster.survey(4))):
        names = [*_LANDSCAPE_ORDER, *names][: len(numbers)]
    return tuple(
        _band(raster, number, name, options) for number, name in zip(numbers, names, strict=True)
    )


def fuel_band(raster: Raster, bands: tuple[Band, ...]) -> Band:
    """The band to take as fuel, or an InputError that says what the raster holds instead."""
    if _needs_conversion(raster):
        raise InputError(
            f"{raster.where}: its fuel codes need a FARSITE conversion file, which is not read. "
            "Export the landscape with standard fuel models."
        )
    for kind in MODELS:
        if found := [band for band in bands if band.kind == kind]:
            return found[0]
    # In a stack with no names, low terrain could pass for an index; only the first band may.
    named = [band for band in bands if band.named_by == "band"]
    band = next((band for band in named if band.kind in ("wfpi", "unclear")), bands[0])
    if band.kind == "wfpi":
        return band
    if band.kind == "unclear":
        raise unclear(raster, band)
    has_role = band.kind in ("canopy", "elevation")
    instead = f", and this one as `files.{band.kind}`" if has_role else ""
    rename = " If the name misleads, change it." if band.named_by == "file" else ""
    raise InputError(
        f"{raster.where}: it holds {KINDS[band.kind]} ({band.evidence}), not fuel. "
        f"Give a raster of WFPI or of LANDFIRE's fuel models{instead}.{rename}"
    )


def _needs_conversion(raster: Raster) -> bool:
    is_landscape = raster.dataset.driver == "LCP"
    return is_landscape and raster.dataset.tags(4).get("FUEL_MODEL_OPTION") in ("1", "3")


def unclear(raster: Raster, band: Band) -> Ambiguity:
    cause = f"{raster.where}: it is not clear which kind of fuel this is, if any: {band.evidence}."
    return ask(cause, "fuel_kind", FUEL_KINDS)


def terrain_band(raster: Raster, bands: tuple[Band, ...], kind: str) -> Band:
    """The band of a raster that a study gives as "canopy" or "elevation", which settles doubt."""
    if found := [band for band in bands if band.kind == kind]:
        return found[0]
    band, survey = bands[0], raster.survey(1)
    values, notes = _known(survey), []
    if band.named_by == "file" and band.kind not in FUEL_KINDS:  # a hill's heights may be "slope"
        notes.append(
            f"{raster.where} is read as {KINDS[kind]}, though named for {KINDS[band.kind]}."
        )
        band = Band(1, *(_not_fuel(survey, values) or ("unclear", band.evidence)))
    is_open = band.kind in (kind, "unclear", "wfpi") and not band.named_by
    if kind == "canopy":  # which may come as a fraction
        is_open |= band.kind == "probability" and not band.named_by
        is_open &= bool(np.all((values <= 100) | (values >= 254)))
    if is_open:
        return Band(1, kind, f"it is given as `files.{kind}`", tuple(notes))
    holds = KINDS[band.kind] if band.kind != "unclear" else "something else"
    raise InputError(
        f"{raster.where}: it holds {holds} ({band.evidence}), but `files.{kind}` must hold "
        f"{KINDS[kind]} in {'percent' if kind == 'canopy' else 'metres or feet'}."
    )


def _named(name: str) -> str | None:
    for kind, words in _NAMES.items():
        if re.search(rf"(?<![a-z])({words})(?![a-z])", re.sub(r"[\W_]+", " ", name.lower())):
            return kind
    return None


def _known(survey: Floats) -> Floats:
    return survey[np.abs(survey) < NO_DATA_BEYOND]


def _band(raster: Raster, number: int, name: str | None, options: ReadOptions) -> Band:
    """A band's own name comes first, then values that leave no doubt, then the file's name."""
    if name is None:
        return _unnamed(raster, number, options)
    if name in ("fuel", *FUEL_KINDS):
        claims = [name, options.fuel_kind]
        if raster.dataset.driver == "LCP":  # which holds fuel models, and never an index
            claims = [_models(_known(raster.survey(number))) or "fbfm40"]
        return replace(_as_fuel(raster, number, claims), named_by="band")
    return Band(number, name, "its band is named so", named_by="band")


def _unnamed(raster: Raster, number: int, options: ReadOptions) -> Band:
    stems = (Path(name).stem for name in (raster.where, raster.dataset.name))
    name = next(filter(None, map(_named, stems)), None) if raster.dataset.count == 1 else None
    if name and name not in ("fuel", *FUEL_KINDS):
        values = _known(raster.survey(number))
        # The name may be a place's, such as Aspen Slope.
        if not (_models(values) and _is_plainly_models(values)) and not _has_index_codes(values):
            return Band(number, name, "the file is named so", named_by="file")
    band = _as_fuel(raster, number, [options.fuel_kind, name])
    return replace(band, named_by="file") if band.kind == name else band


def _as_fuel(raster: Raster, number: int, claims: list[str | None]) -> Band:
    """The first kind of fuel that is claimed for the band and that its values allow."""
    survey = raster.survey(number)
    values = _known(survey)
    if other := _not_fuel(survey, values):
        return Band(number, *other)
    kinds = [kind for kind in claims if kind and kind in FUEL_KINDS]
    for kind in kinds:
        if kind == "wfpi" or _fits(values, kind):
            return Band(number, kind, "its name or `fuel_kind` says so")
    models = _models(values)
    if kinds and not models and not _has_index_codes(values):
        stray = np.setdiff1d(_coded(values), list(MODELS[kinds[0]]))
        return Band(number, "unclear", f"{stray[-1]:g} is not among {FUEL_KINDS[kinds[0]]}")
    return _by_values(raster, number, survey, models)


def _not_fuel(survey: Floats, values: Floats) -> tuple[str, str] | None:
    if not len(values):
        is_high_ground = len(np.unique(survey[survey > 0])) > _FEW_VALUES  # in feet
        return ("elevation", f"its values reach {np.nanmax(survey):g}") if is_high_ground else None
    if (values > 255).mean() > 0.01:
        wraps = (np.abs(np.diff(survey)) > 270) & (survey[:, 1:] >= 0) & (survey[:, :-1] >= 0)
        is_aspect = values.max() <= 360 and wraps.mean() > 0.002
        return "aspect" if is_aspect else "elevation", f"its values reach {values.max():g}"
    positive = np.unique(values[(values > 0) & (values != 255)])
    if len(positive) and positive[0] < 1 and positive[-1] <= 1:
        return "probability", "its values lie between 0 and 1"
    if len(positive) >= 3 and np.isin(positive, range(15, 100, 10)).all():
        return "canopy", "its values are LANDFIRE's steps of 15, 25, 35% and so on"
    return None


def _coded(values: Floats) -> Floats:
    """A clipped raster of fuel models often has 0, -1 or 255 beyond its edge."""
    return values[(values > 0) & (values != 255)]


def _fits(values: Floats, kind: str) -> bool:
    codes = _coded(values)
    return bool(np.isin(codes, list(MODELS[kind]), invert=True).sum() <= _STRAY_SHARE * len(codes))


def _models(values: Floats) -> str | None:
    """The set of fuel models that has these values as its codes."""
    codes = _coded(values)
    if not len(codes) or np.isin(codes, list(WFPI_UNBURNABLE)).any():
        return None
    counts = {kind: np.isin(codes, list(MODELS[kind])).sum() for kind in MODELS}
    best = max(counts, key=lambda kind: counts[kind])
    return best if _fits(values, best) else None


def _is_plainly_models(values: Floats) -> bool:
    """Codes from several families, with gaps between them that no index would leave."""
    codes = np.unique(_coded(values))
    families = np.unique(np.digitize(codes, [20, 100, 120, 140, 160, 180, 200]))
    has_nonburnable = np.isin(codes, list(NONBURNABLE)).any()
    is_a_run = np.diff(codes).max(initial=0) <= 2 or np.isin(codes, range(94, 98)).any()
    return len(codes) >= 3 and not is_a_run and len(families) >= (2 if has_nonburnable else 3)


def _has_index_codes(values: Floats) -> bool:
    """WFPI's codes stand well above its index, where low terrain would run up to them."""
    coded = (values > LARGEST_INDEX) & (values < 255)
    return bool(coded.any()) and not ((values > 230) & (values < LARGEST_INDEX)).any()


def _by_values(raster: Raster, number: int, survey: Floats, models: str | None) -> Band:
    values = _known(survey)
    distinct = np.unique(values[values >= 0])
    if not len(distinct):
        return Band(number, "wfpi", "it has no values")
    span = f"its values run from {distinct[0]:g} to {distinct[-1]:g}"
    is_byte = raster.dataset.dtypes[number - 1] == "uint8"
    if _has_index_codes(values) or _is_on_the_index_grid(raster):
        return Band(number, "wfpi", "it has WFPI's encoding")
    if models and _is_plainly_models(values):
        return Band(number, models, "its values are their codes")
    if models:
        codes = _coded(distinct)
        # Bytes are WFPI's encoding. Low ones are asked about: as an index, they would be safe.
        if not is_byte or (len(codes) > 1 and codes[0] < min(NONBURNABLE)):
            return Band(number, "unclear", f"{span}, as an index or {KINDS[models]} might")
        note = (
            f"{raster.where} is read as WFPI, but its values are also codes of {KINDS[models]}. "
            f'If that is what they are, set `fuel_kind = "{models}"` under [read].'
        )
        return Band(number, "wfpi", span, (note,))
    is_whole = is_byte or bool(np.all(distinct == distinct.round()))
    if is_whole and len(distinct) <= _FEW_VALUES:
        return Band(number, "wfpi", span)
    if is_byte and _run_cells(survey) * raster.cell_m[0] >= _FINEST_INDEX_M:
        return Band(number, "wfpi", span)
    return Band(number, "unclear", f"{span}, as an index might, but also slope or low ground")


def _is_on_the_index_grid(raster: Raster) -> bool:
    is_equal_area = "Lambert Azimuthal" in getattr(
        raster.crs.coordinate_operation, "method_name", ""
    )
    return (
        is_equal_area and raster.dataset.res == (1000, 1000) and raster.dataset.dtypes[0] == "uint8"
    )


def _run_cells(survey: Floats) -> float:
    """The usual length of a run of equal values along a row."""
    known = survey[np.isfinite(survey)]
    changes = np.flatnonzero(np.diff(known, prepend=np.inf, append=np.inf))
    return float(np.median(np.diff(changes)))
