"""The figures of docs/trust.md that `wildfire hindcast` does not print, for folders of fires."""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import shapely
from scipy import ndimage

from wildfire.analyses.hindcast.scoring import fires_in, hindcast, observations
from wildfire.core.geo import Box
from wildfire.core.values import Floats
from wildfire.io.store.study_file import load_study
from wildfire.landscape import embers, rate
from wildfire.landscape.ground import Cells
from wildfire.landscape.scores import OBSERVED_CELL_MILES, Observed, Scores, mean_scores, score
from wildfire.model.study import Study
from wildfire.paper.fire.problem import FireProblem
from wildfire.paper.fire.regions import fit_regions
from wildfire.paper.fire.spread import as_used, sigma, tau
from wildfire.paper.scenario import prepare
from wildfire.study.inputs import Inputs

# HEAD_MPH, GUST_EXPONENT, LENGTHENING_PER_MPH and TOWN_EDGE_MILES.
CANDIDATES = list(
    product((2.2, 2.35, 2.5, 2.65, 2.8, 3.0), (1.25, 1.75), (0.01, 0.015, 0.02), (0.5, 0.75))
)
MEAN_CONTAINED, LEAST_CONTAINED = 0.955, 0.90  # the targets, with a margin
WIDE_MILES = 80.0


def scored(study: Study, observed: Observed, constants: tuple[float, ...]) -> Scores:
    head, exponent, lengthening, town_edge = constants
    with (
        patch.multiple(
            rate, HEAD_MPH=head, GUST_EXPONENT=exponent, LENGTHENING_PER_MPH=lengthening
        ),
        patch.object(embers, "TOWN_EDGE_MILES", town_edge),
    ):
        found = hindcast(study, observed)
    return Scores(found.contained, found.area_ratio, found.overlap)


def best(table: list[list[Scores]], fires: list[int]) -> int:
    """The candidate with the least area ratio that holds these fires, or else holds the most."""

    def rank(candidate: int) -> tuple[float, float]:
        scores = [table[candidate][fire] for fire in fires]
        mean, least = mean_scores(scores), min(one.contained for one in scores)
        short = max(0, MEAN_CONTAINED - mean.contained) + max(0, LEAST_CONTAINED - least)
        return short, mean.area_ratio

    return min(range(len(table)), key=rank)


def ball_set(study: Study, observed: Observed, wide: bool) -> Scores:
    """The paper's model, on cells. Its forecast fire is the one with ε = 0."""
    scenario = prepare(study)
    problem, box = scenario.problem, scenario.box
    if wide:
        x, y = scenario.plane.to_miles([study.ignition.lon, study.ignition.lat])
        box = x - WIDE_MILES / 2, y - WIDE_MILES / 2, x + WIDE_MILES / 2, y + WIDE_MILES / 2
        fuel = scenario.inputs.fuel(box)
        fit = fit_regions(fuel, box, float(Inputs(study).forecast[0].mean()))
        problem = replace(problem, regions=fit.regions)
    cells = _cells_in(box, OBSERVED_CELL_MILES)
    envelope, forecast = (_ball_hours(problem, cells, e) for e in (problem.epsilon_mph, 0.0))
    return score(observed, scenario.plane.to_miles(observed.lonlat), cells, envelope, forecast)


def _ball_hours(problem: FireProblem, cells: Cells, epsilon_mph: float) -> Floats:
    """Each hour, all that burns in a region takes any step that any allowed wind gives it."""
    assert problem.ignition is not None
    hours = np.full(cells.shape, np.nan)
    hours.flat[cells.at(problem.ignition)] = 0
    regions = [(cells.within(shapely.Polygon(r.vertices)), r.multiplier) for r in problem.regions]
    spread = as_used(problem.spread)
    for step, wind_mph in enumerate(problem.wind_mph):
        top_mph = np.hypot(*wind_mph) + epsilon_mph
        centre = sigma(spread, top_mph) * wind_mph / cells.size_miles
        radius = (tau(spread, top_mph) + sigma(spread, top_mph) * epsilon_mph) / cells.size_miles
        for numbers, multiplier in regions:
            unburnt = np.ones(cells.shape, dtype=bool)
            unburnt.flat[numbers] = ~(hours.flat[numbers] <= step)
            if not unburnt.all():
                # The margin holds the centres of the discs that reach in from beyond the area.
                margin = int(np.abs(centre).max()) + 2
                away = ndimage.distance_transform_edt(np.pad(unburnt, margin, constant_values=True))
                away = ndimage.shift(away, multiplier * centre[::-1], order=1)
                away = away[margin:-margin, margin:-margin]
                hours[np.isnan(hours) & (away <= multiplier * radius + 0.5)] = step + 1
    return hours


def _cells_in(box: Box, size: float) -> Cells:
    west, south, east, north = box
    return Cells(west, south, size, round((north - south) / size), round((east - west) / size))


def _show(title: str, names: list[str], scores: list[Scores]) -> None:
    print(title)
    for name, one in zip([*names, "Mean"], [*scores, mean_scores(scores)], strict=True):
        print(f"  {name:<50} {one.contained:7.1%} {one.area_ratio:6.1f}× {one.overlap:5.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="as `wildfire hindcast` takes")
    files = [pair for folder in parser.parse_args().folders for pair in fires_in(folder)]
    studies = [(load_study(study), seen) for study, seen in files]
    fires = [(study, observations(study, seen)) for study, seen in studies]
    names, every = [study.name for study, _ in fires], list(range(len(fires)))

    table = [[scored(*fire, constants) for fire in fires] for constants in CANDIDATES]
    chosen = best(table, every)
    _show(f"Fitted to all: {CANDIDATES[chosen]}", names, table[chosen])
    fits = [best(table, [other for other in every if other != fire]) for fire in every]
    labels = [f"{name} {CANDIDATES[fit]}" for name, fit in zip(names, fits, strict=True)]
    _show("Each left out of the fit", labels, [table[fit][fire] for fire, fit in enumerate(fits)])
    for wide, title in ((False, "in the study area"), (True, f"{WIDE_MILES:g} miles wide")):
        _show(f"The ball set, {title}", names, [ball_set(*fire, wide) for fire in fires])


if __name__ == "__main__":
    main()
