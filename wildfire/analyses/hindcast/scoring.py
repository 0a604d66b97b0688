"""A study's landscape fire beside what really burnt."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from wildfire.analyses.threat.threat import fire_reach
from wildfire.core.cache import cached, file_key
from wildfire.core.errors import InputError
from wildfire.core.geo import Plane
from wildfire.core.values import Bools, Floats
from wildfire.landscape.ensemble import LIKELY_CHANCE, Range, Tally, members
from wildfire.landscape.ground import OUTSIDE, Cells
from wildfire.landscape.scores import (
    Observed,
    Scores,
    arrivals,
    mean_scores,
    overlap,
    score,
    whole_hours,
)
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs

FIT_SHARE = 0.95  # of the observed cells that can burn, which a fitted envelope must hold
_LOWEST_RATE, _HIGHEST_RATE, _RATE_STEP, _FIT_HALVINGS = 0.05, 6.0, 1.5, 4


@dataclass(frozen=True, eq=False)
class Hindcast(Scores):
    """The rasters are hours after ignition on `cells`, and NaN where nothing burns."""

    observed: Observed
    plane: Plane
    cells: Cells
    envelope: Floats
    forecast: Floats
    chance: Floats  # the ensemble's burn probability, at the last observation like the next two
    likely_acres: Range
    likely_overlap: float  # of the likely area and the real fire
    unburnable_share: float  # of the observed cells: in the model, no rate reaches these
    notes: tuple[str, ...]

    @property
    def missed(self) -> Bools:
        """The observed cells that the envelope reaches late or never."""
        hours = arrivals(self.envelope, self.cells, self.plane.to_miles(self.observed.lonlat))
        return ~(hours <= whole_hours(self.observed.hours))

    def acres(self, raster: Floats) -> float:
        return int((raster <= self.observed.last_hour).sum()) * self.cells.acres_each

    def as_json(self) -> dict[str, Any]:
        return {
            "contained": self.contained,
            "area_ratio": self.area_ratio,
            "overlap": self.overlap,
            "hours": self.observed.last_hour,
            "observed_acres": self.observed.acres,
            "forecast_acres": self.acres(self.forecast),
            "envelope_acres": self.acres(self.envelope),
            "acres_p10": self.likely_acres.p10,
            "acres_p50": self.likely_acres.p50,
            "acres_p90": self.likely_acres.p90,
            "likely_overlap": self.likely_overlap,
            "notes": list(self.notes),
        }


def observations(study: Study, path: Path) -> Observed:
    """Time-stamped perimeters, FIRMS detections or a table of cells, within the study's hours."""
    from wildfire.io.observed import read_observed

    key = [file_key(path), study.start, study.hours, study.ignition, study.read]
    return cached("observed", key, lambda: read_observed(path, study))


def hindcast(study: Study, observed: Path | Observed) -> Hindcast:
    """Score the study's envelope, unfought fire and ensemble against a real fire."""
    seen = observed if isinstance(observed, Observed) else observations(study, observed)
    inputs = Inputs(study)
    site, reach = inputs.site, fire_reach(inputs)
    cells, miles = reach.cells, site.plane.to_miles(seen.lonlat)
    envelope, forecast = reach.envelope.raster(cells), reach.forecast().raster(cells)
    tally = Tally(cells, seen.last_hour)
    for member in members(reach, study.landscape.seed):
        tally.add(member)
    numbers = cells.at(miles)
    unburnable = float(np.mean((numbers != OUTSIDE) & ~reach.landscape.burnable[numbers]))
    notes = [*seen.notes, *reach.ground.notes]
    if unburnable >= 0.01:
        notes.append(
            f"{unburnable:.0%} of the real fire is on ground that cannot burn in the model, such "
            "as water or the middle of a town."
        )
    if study.wind.speed_mph or study.wind.from_deg:
        notes.append("The wind is the one set in the study, which need not be that of the day.")
    elif study.files.wind is None:
        notes.append("The wind is a stand-in, so these scores say little about the model.")
    return Hindcast(
        **asdict(score(seen, miles, cells, envelope, forecast)),
        observed=seen, plane=site.plane, cells=cells, envelope=envelope, forecast=forecast,
        chance=tally.chance, likely_acres=Range.of(tally.acres),
        likely_overlap=overlap(tally.chance >= LIKELY_CHANCE, cells, miles),
        unburnable_share=unburnable, notes=tuple(notes),
    )  # fmt: skip


def fitted_rate(study: Study, observed: Observed) -> float:
    """About the least `landscape.rate` whose envelope holds FIT_SHARE of what can burn."""

    def holds(rate: float) -> bool:
        found = hindcast(study.changed(landscape={"rate": rate}), observed)
        return found.contained > 0 and found.contained >= FIT_SHARE * (1 - found.unburnable_share)

    low = high = 1.0
    while not holds(high):
        if high >= _HIGHEST_RATE:
            raise InputError(
                f"Even at {high:g} times the usual rate, the envelope misses this fire. Check the "
                "ignition, the start and the wind; or ground that cannot burn lies in its way."
            )
        low, high = high, min(round(high * _RATE_STEP, 2), _HIGHEST_RATE)
    while low == high and high > _LOWEST_RATE:
        low = max(round(high / _RATE_STEP, 2), _LOWEST_RATE)
        high = low if holds(low) else high
    for _ in range(_FIT_HALVINGS):
        middle = round((low + high) / 2, 2)
        if middle not in (low, high):
            low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def summary(found: Sequence[Hindcast]) -> dict[str, float]:
    """The scores of several fires together, under their JSON keys."""
    in_range = [one.likely_acres.p10 <= one.observed.acres <= one.likely_acres.p90 for one in found]
    size_ratios = [one.likely_acres.p50 / one.observed.acres for one in found]
    return {
        **asdict(mean_scores(found)),
        "likely_overlap": float(np.mean([one.likely_overlap for one in found])),
        "median_size_ratio": float(np.median(size_ratios)),
        "share_in_range": float(np.mean(in_range)),
    }


def fires_in(folder: Path) -> list[tuple[Path, Path]]:
    """Each `study.toml` in a folder or its subfolders, with the `observed` file beside it."""
    studies = sorted([*folder.glob("study.toml"), *folder.glob("*/study.toml")])
    if not studies:
        raise InputError(f"{folder}: neither it nor a folder in it has a `study.toml`.")
    fires = []
    for study in studies:
        files = sorted(study.parent.glob("observed.*"), key=lambda f: (f.suffix != ".shp", f.name))
        if not files:
            raise InputError(f"{study.parent}: it has a study, but no file such as `observed.csv`.")
        fires.append((study, files[0]))
    return fires
