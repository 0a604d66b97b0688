"""The paper's figures. Maps are in miles on each study's plane."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from wildfire.core.geo import wind_compass
from wildfire.core.values import Floats
from wildfire.landscape.fuel_map import FULL_INDEX
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.charts import fire as fire_charts
from wildfire.paper.experiments.trials import Experiment
from wildfire.paper.fire.calibration import mean_multiplier, nominal_spread
from wildfire.paper.fire.outlines import SetName, Weather, outline
from wildfire.paper.fire.problem import Fire, Spread
from wildfire.paper.scenario import Scenario
from wildfire.report import palette
from wildfire.report.charts.figure import blank, literal
from wildfire.report.text import wording

Figures = dict[str, go.Figure]  # by caption

_EPSILON_MPH = 50.0
_RELAXATIONS: dict[str, tuple[float, tuple[SetName, ...]]] = {
    "Inner-product relaxations, B = 0.909": (Spread().B, ("rothermel", "CH", "RMC", "2M", "MC")),
    "Angle and ball sets, B = 1": (1.0, ("rothermel", "angle", "ball")),
}


def spread_figures() -> Figures:
    """One hour's spread in a wind to the east, which the adversary chose from ε = 50 mph."""
    figures = {}
    for title, (exponent, names) in _RELAXATIONS.items():
        for wind_mph in (25.0, _EPSILON_MPH):
            weather = Weather(np.array([wind_mph, 0.0]), np.zeros(2), _EPSILON_MPH)
            figure = _plane()
            for name, colour in zip(names, palette.SERIES, strict=False):
                edge = outline(name, Spread(B=exponent), weather, points=120)
                _draw(figure, [_closed(edge)], name, colour)
            figures[f"{title}: {wind_mph:g} mph to the east"] = figure
    return figures


def fire_figures(each: Experiment) -> Figures:
    scenario = each.scenario
    times = {variant: trial.times for variant, trial in each.trials.items()}
    figures = {
        "The grid, the perimeter and the nominal spread": _geography(each),
        "Time to outage by number of lines": fire_charts.time_by_size(each.result, times),
        "Fire potential, less the wind": _fuel(scenario, scenario.fit.rescaled),
        f"Fitted regions (error {scenario.fit.rmse:.1f})": _fuel(scenario, scenario.fit.fitted),
    }
    if fire := each.trials["ball", "high"].together.fire:
        figures["The fastest outage of every line: ball set, high flexibility"] = _paths(each, fire)
        figures["That fire's wind, hour by hour"] = _winds(fire)
    return figures


def sequence_figure(experiments: Sequence[Experiment]) -> Figures:
    figure = blank(
        xaxis={"title": "Hours after ignition"}, yaxis={"title": "Lines out", "dtick": 1}
    )
    for each, colour in zip(experiments, np.resize(palette.SERIES, len(experiments)), strict=True):
        trial = each.trials["ball", "high"]
        lost = trial.problem.lost(trial.worst.answer.fire.outage_period)
        line = {"shape": "hv", "color": colour}
        figure.add_scatter(y=[*map(len, lost)], name=literal(each.name), mode="lines", line=line)
    return {"Lines out in the worst sequence: ball set, high flexibility": figure}


def _plane(scenario: Scenario | None = None, unit: str = "miles") -> go.Figure:
    figure = blank(height=400)
    figure.update_xaxes(title=f"{unit} east", constrain="domain")
    figure.update_yaxes(title=f"{unit} north", scaleanchor="x", constrain="domain")
    if scenario:
        figure.update_layout(xaxis_range=scenario.box[::2], yaxis_range=scenario.box[1::2])
    return figure


def _closed(vertices: Floats) -> Floats:
    return np.vstack([vertices, vertices[:1]])


def _draw(figure: go.Figure, paths: Sequence[Floats], name: str, colour: str, **style: Any) -> None:
    gap = np.full((1, 2), np.nan)
    x, y = np.vstack([gap, *(part for path in paths for part in (path, gap))]).round(3).T.tolist()
    mode = style.pop("mode", "lines")
    figure.add_scatter(x=x, y=y, name=name, mode=mode, line={"color": colour, **style})


def _lines_at_risk(figure: go.Figure, each: Experiment) -> None:
    _draw(
        figure,
        [*each.result[PaperAnswer].problem.elements.values()],
        "At risk",
        palette.PICKED,
        width=4,
    )


def _ignition(figure: go.Figure, point: Floats) -> None:
    star = {"symbol": "star", "size": 14, "color": palette.IGNITION, "line": {"width": 1}}
    figure.add_scatter(x=point[:1], y=point[1:], name="Ignition", mode="markers", marker=star)


def _geography(each: Experiment) -> go.Figure:
    scenario, problem = each.scenario, each.result[PaperAnswer].problem
    plane, place = scenario.plane, scenario.study.ignition
    figure, start = _plane(scenario), plane.to_miles([place.lon, place.lat])
    near = [plane.to_miles(scenario.grid.line_ends(line)) for line in scenario.candidates]
    _draw(figure, near, "Candidates", palette.GRID_LINE, width=1)
    _draw(figure, [*map(plane.to_miles, each.result.perimeter)], "Perimeter", palette.FIRE)
    multiplier = mean_multiplier(problem.regions)
    burnt = nominal_spread(problem.spread, problem.wind_mph, start, multiplier)
    _draw(figure, [shapely.get_coordinates(burnt)], "Nominal", palette.ROTHERMEL, dash="dot")
    _lines_at_risk(figure, each)
    _ignition(figure, start)
    return figure


def _fuel(scenario: Scenario, index: Floats) -> go.Figure:
    return _plane(scenario).add_heatmap(
        x=scenario.fuel.x_mi,
        y=scenario.fuel.y_mi,
        z=index.round(),
        zmin=0,
        zmax=FULL_INDEX,
        colorscale=palette.FUEL_RAMP,
    )


def _paths(each: Experiment, fire: Fire) -> go.Figure:
    figure = _plane(each.scenario)
    borders = [_closed(region.vertices) for region in each.result[PaperAnswer].problem.regions]
    _draw(figure, borders, "Regions", palette.RULE, width=1)
    _lines_at_risk(figure, each)
    _draw(figure, [*fire.paths.values()], "Paths", palette.FIRE, mode="lines+markers")
    _ignition(figure, fire.ignition)
    return figure


def _winds(fire: Fire) -> go.Figure:
    figure = _plane(unit="mph")
    for step, wind_mph in enumerate(fire.wind_mph[: fire.last_outage]):
        speed, bearing = wind_compass(wind_mph)
        name = f"Hour {step}: {wording.amount(float(speed), 'mph')} from {bearing:.0f}°"
        colour = palette.SERIES[step % len(palette.SERIES)]
        _draw(figure, [np.array([[0, 0], wind_mph])], name, colour, mode="lines+markers")
    return figure.update_layout(legend={"orientation": "v", "x": 1, "y": 1, "yanchor": "top"})
