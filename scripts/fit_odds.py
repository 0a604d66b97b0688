"""Fit the ensemble's constants to real fires, and print the scores of docs/odds.md.

Every score comes from constants that were fitted without that fire, or any other of its night.
"""

import argparse
from dataclasses import astuple, dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from scipy.stats import qmc

from wildfire.analyses.hindcast.scoring import fires_in, observations
from wildfire.analyses.threat.threat import fire_reach
from wildfire.core.values import Floats
from wildfire.io.store.study_file import load_study
from wildfire.landscape.ensemble import LIKELY_CHANCE, MEMBERS, Behaviour, Tally, members
from wildfire.landscape.reach import Reach
from wildfire.landscape.scores import (
    OBSERVED_CELL_ACRES,
    OBSERVED_CELL_MILES,
    Observed,
    arrivals,
    overlap,
    whole_hours,
)
from wildfire.study.inputs import Inputs

# Candidates fill the box between these two, evenly in the logarithm of each constant.
LOWEST = Behaviour(0.7, 0.5, 0.7, 1.0, 1.25, 15.0)
HIGHEST = Behaviour(2.2, 1.2, 0.95, 4.0, 2.2, 50.0)
CANDIDATES, MEMBERS_A_CANDIDATE = 128, 48
BEST = 24  # the fit is the geometric mean of this many best candidates, since one alone is noisy
ONE_NIGHT = timedelta(hours=24)  # fires that start this close together share their weather
CHANCE_BINS = np.array([0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0])
LEAST_RESTART_HOURS = 4
RING_MILES, GAP_MILES = 0.25, 0.5


@dataclass(frozen=True, eq=False)
class RealFire:
    name: str
    start: datetime
    reach: Reach
    seen: Observed
    miles: Floats  # the observed cells, on the reach's plane

    @property
    def first_hour(self) -> float:
        return float(whole_hours(self.seen.hours).min())

    @property
    def first_acres(self) -> float:
        return int((self.seen.hours <= self.first_hour).sum()) * OBSERVED_CELL_ACRES

    def rings(self, miles: Floats) -> np.ndarray:
        """Each point's distance from the ignition, in whole rings."""
        away_miles = np.linalg.norm(miles - self.reach.allowed.origin, axis=-1)
        return np.rint(away_miles / RING_MILES).astype(int)


@dataclass(frozen=True, eq=False)
class Prediction:
    """What was said of one fire: a chance for each cell, and equally likely sizes."""

    fire: RealFire
    chance: Floats
    acres: Floats
    first_acres: Floats  # at the first sighting

    @property
    def chance_where_burnt(self) -> Floats:
        return np.nan_to_num(arrivals(self.chance, self.fire.reach.cells, self.fire.miles))

    @property
    def chance_within_outline(self) -> Floats:
        """In the observed cells and the small gaps among them, which satellites often miss."""
        points = shapely.points(self.fire.miles)
        swollen = shapely.union_all(shapely.buffer(points, GAP_MILES, quad_segs=4))
        outline = swollen.buffer(OBSERVED_CELL_MILES / 2 - GAP_MILES)
        return self.chance.flat[self.fire.reach.cells.within(outline)]

    @property
    def likely_overlap(self) -> float:
        return overlap(self.chance >= LIKELY_CHANCE, self.fire.reach.cells, self.fire.miles)

    @property
    def median_sized_overlap(self) -> float:
        """Of the likeliest ground, as much as the median size. Any map has such an area."""
        cells = self.fire.reach.cells
        count = max(1, round(np.median(self.acres) / cells.acres_each))
        least = np.sort(self.chance, axis=None)[-count]
        return overlap(self.chance >= least, cells, self.fire.miles)

    @property
    def brier_acres(self) -> float:
        """The squared error of the chance, summed over the ground."""
        said_acres = (self.chance**2).sum() * self.fire.reach.cells.acres_each
        right_acres = self.chance_where_burnt.sum() * OBSERVED_CELL_ACRES
        return float(said_acres - 2 * right_acres + self.fire.seen.acres)

    @property
    def loss(self) -> float:
        """Size at the first and the last sighting, and place."""
        first = crps(self.first_acres, self.fire.first_acres)
        return (first + 2 * crps(self.acres, self.fire.seen.acres)) / 3 - 2 * self.likely_overlap


def crps(acres: Floats, real_acres: float) -> float:
    """The continuous ranked probability score of the logarithm of size. Lower is better."""
    errors = np.log(acres / real_acres)
    return float(np.abs(errors).mean() - np.abs(errors[:, None] - errors).mean() / 2)


def real_fire(study_file: Path, observed_file: Path) -> RealFire:
    study = load_study(study_file)
    inputs, seen = Inputs(study), observations(study, observed_file)
    reach = fire_reach(inputs)
    return RealFire(study.name, study.start, reach, seen, inputs.plane.to_miles(seen.lonlat))


def by_ensemble(fire: RealFire, behaviour: Behaviour, count: int = MEMBERS) -> Prediction:
    first, last = (Tally(fire.reach.cells, hour) for hour in (fire.first_hour, fire.seen.last_hour))
    for member in members(fire.reach, 0, count, behaviour):
        first.add(member)
        last.add(member)
    return Prediction(fire, last.chance, np.array(last.acres), np.array(first.acres))


def by_other_fires(fire: RealFire, others: list[RealFire]) -> Prediction:
    """With no weather: the others' sizes, and the share that they burnt at each distance."""
    cells = fire.reach.cells
    rings = fire.rings(np.stack(np.meshgrid(cells.x_mi, cells.y_mi), axis=-1))
    burnt_rings = np.concatenate([other.rings(other.miles) for other in others])
    burnt_acres = OBSERVED_CELL_ACRES * np.bincount(burnt_rings, minlength=rings.max() + 1)
    ring_acres = cells.acres_each * np.bincount(rings.ravel())
    chance = np.minimum(burnt_acres[rings] / len(others) / ring_acres[rings], 1)
    sizes = np.array([(other.seen.acres, other.first_acres) for other in others])
    return Prediction(fire, chance, *sizes.T)


def restarted_acres(fire: RealFire, behaviour: Behaviour) -> Floats:
    """The members' sizes at the last sighting, with the first sighting as their perimeter."""
    hours = slice(int(fire.first_hour), fire.seen.last_hour)
    first_seen = shapely.points(fire.miles[fire.seen.hours <= fire.first_hour])
    squares = shapely.buffer(first_seen, OBSERVED_CELL_MILES / 2, cap_style="square")
    wind_mph = fire.reach.allowed.forecast_mph[hours]
    burning = replace(
        fire.reach.allowed,
        area=shapely.union_all(squares),
        alight=True,
        forecast_mph=wind_mph,
        nominal_mph=wind_mph,
    )
    reach = replace(fire.reach, allowed=burning)
    cells = [len(member.cells) for member in members(reach, 0, behaviour=behaviour)]
    return np.array(cells) * reach.cells.acres_each


def show_restarts(fires: list[RealFire], fits: list[Behaviour]) -> None:
    ranges = np.array([
        np.percentile(restarted_acres(fire, fit), [10, 50, 90]) / fire.seen.acres
        for fire, fit in zip(fires, fits, strict=True)
        if fire.seen.last_hour - fire.first_hour >= LEAST_RESTART_HOURS
    ])  # fmt: skip
    p10, p50, p90 = ranges.T
    print(f"Restarted from the first sighting ({len(ranges)} fires)")
    print(f"  Median acres over real acres: {np.median(p50):.2f}")
    print(f"  Real acres below the range: {(p10 > 1).sum()}; above it: {(p90 < 1).sum()}")


def nights(fires: list[RealFire]) -> np.ndarray:
    """A number for each fire, which those of one night share. The fires are in order of time."""
    gaps = [later.start - sooner.start for sooner, later in pairwise(fires)]
    return np.cumsum([0, *(gap > ONE_NIGHT for gap in gaps)])


def fitted(candidates: Floats, losses: Floats) -> Behaviour:
    """From each candidate's constants, and its loss on each fire that the fit may see."""
    best = candidates[np.argsort(losses.mean(axis=1))[:BEST]]
    return Behaviour(*np.exp(np.log(best).mean(axis=0)).round(2).tolist())


def show_scores(title: str, predictions: list[Prediction]) -> None:
    real = np.array([one.fire.seen.acres for one in predictions])
    p10, p50, p90 = np.array([np.percentile(one.acres, [10, 50, 90]) for one in predictions]).T
    early = [
        np.median(one.first_acres) / one.fire.first_acres
        for one in predictions
        if one.fire.first_hour < one.fire.seen.last_hour
    ]
    scores = {
        "Median acres over real acres": np.median(p50 / real),
        f"The same at an earlier sighting ({len(early)} fires)": np.median(early),
        "Typical miss, either way": np.exp(np.median(np.abs(np.log(p50 / real)))),
        "Real acres within 10% to 90%": np.mean((p10 <= real) & (real <= p90)),
        "Typical width of that range": np.median(p90 / p10),
        "CRPS of log acres": np.mean([crps(one.acres, one.fire.seen.acres) for one in predictions]),
        "Overlap of the likely area": np.mean([one.likely_overlap for one in predictions]),
        "Overlap of the likeliest ground, median size": np.mean(
            [one.median_sized_overlap for one in predictions]
        ),
        "Brier skill of the map": 1 - sum(one.brier_acres for one in predictions) / real.sum(),
    }
    print(title)
    for name, value in scores.items():
        print(f"  {name:<45} {value:7.3f}")


def show_reliability(predictions: list[Prediction]) -> None:
    """Over the ground of all the fires together, so large fires count most."""
    given, said, burnt, enclosed = np.zeros((4, len(CHANCE_BINS) - 1))
    for one in predictions:
        acres_each = one.fire.reach.cells.acres_each
        given += np.histogram(one.chance, CHANCE_BINS)[0] * acres_each
        said += np.histogram(one.chance, CHANCE_BINS, weights=one.chance)[0] * acres_each
        burnt += np.histogram(one.chance_where_burnt, CHANCE_BINS)[0] * OBSERVED_CELL_ACRES
        enclosed += np.histogram(one.chance_within_outline, CHANCE_BINS)[0] * acres_each
    print("  Chance given      Acres  Mean chance   Seen burnt  Gaps filled")
    for at in np.flatnonzero(given):
        shares = "".join(f"{acres[at] / given[at]:13.0%}" for acres in (said, burnt, enclosed))
        print(f"  {CHANCE_BINS[at]:4.0%} to {CHANCE_BINS[at + 1]:4.0%} {given[at]:10,.0f}{shares}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="as `wildfire hindcast` takes")
    files = [pair for folder in parser.parse_args().folders for pair in fires_in(folder)]
    fires = sorted((real_fire(*pair) for pair in files), key=lambda fire: fire.start)
    night = nights(fires)

    box = np.log([astuple(LOWEST), astuple(HIGHEST)])
    candidates = np.exp(qmc.scale(qmc.Sobol(box.shape[1], seed=0).random(CANDIDATES), *box))
    losses = np.array([
        [by_ensemble(fire, Behaviour(*constants), MEMBERS_A_CANDIDATE).loss for fire in fires]
        for constants in candidates
    ])  # fmt: skip
    print(f"Fitted to all {len(fires)} fires of {night.max() + 1} nights:")
    print(f"  {fitted(candidates, losses)}")

    fits, left_out, baseline = [], [], []
    for fire, own_night in zip(fires, night, strict=True):
        (others,) = np.nonzero(night != own_night)
        fits.append(fitted(candidates, losses[:, others]))
        found = by_ensemble(fire, fits[-1])
        left_out.append(found)
        baseline.append(by_other_fires(fire, [fires[other] for other in others]))
        sizes = " ".join(f"{acres:8,.0f}" for acres in np.percentile(found.acres, [10, 50, 90]))
        print(f"  {fire.name:<20} {fire.seen.acres:8,.0f} {sizes} {found.likely_overlap:5.2f}")
    for title, predictions in (("Each night left out", left_out), ("No weather", baseline)):
        show_scores(title, predictions)
        show_reliability(predictions)
    show_restarts(fires, fits)


if __name__ == "__main__":
    main()
