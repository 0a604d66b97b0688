"""Plan views of spread sets, winds and small fires, for the Learn page."""

from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
import shapely

from wildfire.core.values import Floats
from wildfire.paper.fire.calibration import nominal_spread
from wildfire.paper.fire.outlines import SetName, Weather, outline, unit_vectors
from wildfire.paper.fire.problem import Fire, FireProblem, Spread
from wildfire.paper.fire.spread import ball_set, top_winds_mph
from wildfire.report import palette
from wildfire.report.charts import figure

_CIRCLE = unit_vectors(np.linspace(0, 2 * np.pi, 120, endpoint=False))


@dataclass(frozen=True)
class Look:
    """Dashes as well as colours tell the sets apart."""

    label: str
    colour: str
    dash: str = "solid"


LOOKS: dict[SetName, Look] = {
    "rothermel": Look("Rothermel", palette.ROTHERMEL),
    "angle": Look("Angle", palette.MORE, "dash"),
    "ball": Look("Ball", palette.FIRE),
    "CH": Look("CH", palette.INK, "dot"),
    "RMC": Look("RMC", palette.PICKED),
    "2M": Look("2M", palette.OVERLOAD, "dash"),
    "MC": Look("MC", palette.MUTED, "dashdot"),
}


def sets_chart(outlines: dict[SetName, Floats]) -> go.Figure:
    """One hour's spread from a burning point, under each set."""
    chart = _plan()
    for name, points in outlines.items():
        _ring(chart, points, LOOKS[name], fill=0.25 if name == "rothermel" else 0)
    return _with_ignition(chart, np.zeros(2), "Burning now")


def wind_chart(weather: Weather) -> go.Figure:
    """The forecast, the disc that the wind stays in, and the wind that blows."""
    chart = figure.blank(hovermode=False, showlegend=False).update_xaxes(visible=False)
    chart.update_yaxes(visible=False, scaleanchor="x")
    disc = weather.nominal_mph + weather.epsilon_mph * _CIRCLE
    _ring(chart, disc, Look("Possible winds", palette.WIND, "dot"), fill=0.1, width=1)
    _arrow(chart, np.zeros(2), weather.nominal_mph, Look("Forecast", palette.GRID_LINE))
    _arrow(chart, np.zeros(2), weather.wind_mph, Look("Wind", palette.WIND))
    # The upper tip is labelled above and the lower one below, so that the two can meet.
    tips = {"forecast": weather.nominal_mph, "wind": weather.wind_mph}
    for label, side in zip(sorted(tips, key=lambda one: tips[one][1]), (-1, 1), strict=True):
        x, y = tips[label]
        chart.add_annotation(
            x=x, y=y, text=label, showarrow=False, xanchor="left", xshift=4, yshift=7 * side
        )
    return chart


def rothermel_chart(spread: Spread, speeds_mph: tuple[float, ...]) -> go.Figure:
    """The Rothermel set in west winds of these speeds."""
    chart = _plan()
    for speed, colour in zip(speeds_mph, palette.SERIES, strict=False):
        wind = np.array([speed, 0.0])
        points = outline("rothermel", spread, Weather(wind, wind, 0.0))
        _ring(chart, points, Look(f"{speed:g} mph west wind", colour), fill=0.1)
    return _with_ignition(chart, np.zeros(2), "Burning now")


def fire_chart(problem: FireProblem, fire: Fire, relaxed: bool = False) -> go.Figure:
    """A fire in uniform fuel, hour by hour. A `relaxed` one spreads by the ball set."""
    chart, hours = _plan(), fire.last_outage or 0
    look = Look("Burnt", palette.FIRE if relaxed else palette.ROTHERMEL)
    for hour in range(hours, 0, -1):
        _ring(chart, _front(problem, fire, hour, relaxed), look, fill=0.07, width=1)
    for name, ends in problem.elements.items():
        _line(chart, name, ends, fire.outage_period.get(name))
    for path in fire.paths.values():
        _trace(chart, path, Look("Path", palette.INK), 2, mode="lines+markers")
    _hourly_winds(chart, fire.wind_mph[:hours], left=-3.0)
    return _with_ignition(chart, fire.ignition, "Ignition")


def calibration_chart(
    perimeter: shapely.Geometry | None, ignition: Floats, burnt: shapely.Polygon, hours: int
) -> go.Figure:
    """The nominal spread against the observed perimeter, both about the ignition."""
    chart = _plan()
    look = Look(f"Nominal spread in {hours} hours", palette.ROTHERMEL, "dash")
    _ring(chart, shapely.get_coordinates(burnt) - ignition, look, fill=0.12)
    if perimeter is not None:
        parts = shapely.get_parts(perimeter.simplify(0.02))
        for part in parts[np.argsort(-shapely.area(parts))[:30]]:
            points = shapely.get_coordinates(part.exterior) - ignition
            _ring(chart, points, Look("Perimeter", palette.PERIMETER), fill=0.4, width=1.5)
    return _with_ignition(chart, np.zeros(2), "Ignition")


def _front(problem: FireProblem, fire: Fire, hours: int, relaxed: bool) -> Floats:
    winds = fire.wind_mph[:hours]
    if not relaxed:
        return shapely.get_coordinates(nominal_spread(problem.spread, winds, fire.ignition))
    discs = ball_set(problem.spread, winds, top_winds_mph(problem)[:hours])
    return fire.ignition + discs.centre.sum(axis=0) + discs.radius.sum() * _CIRCLE


def _line(chart: go.Figure, name: str, ends: Floats, outage: int | None) -> None:
    colour = palette.PICKED if outage is None else palette.TRIPPED
    _trace(chart, ends, Look(f"Line {name}", colour), 6, showlegend=False)
    label = f"<b>Line {name}</b>" + ("" if outage is None else f", out at hour {outage}")
    x, y = ends[-1]
    chart.add_annotation(x=x, y=y, text=label, showarrow=False, xanchor="left", xshift=6)


def _hourly_winds(chart: go.Figure, wind_mph: Floats, left: float) -> None:
    """A column of arrows beside the fire, the first hour at the top."""
    rows = 1.4 * (len(wind_mph) / 2 - np.arange(len(wind_mph)))
    for row, wind in zip(rows, wind_mph / 14, strict=True):
        _arrow(chart, np.array([left, row]), wind, Look("Each hour's wind", palette.WIND))


def _plan() -> go.Figure:
    chart = figure.blank(hovermode=False)
    chart.update_xaxes(title_text="Miles east")
    return chart.update_yaxes(title_text="Miles north", scaleanchor="x")


def _trace(chart: go.Figure, points: Floats, look: Look, width: float, **options: object) -> None:
    """Traces with one label share an entry in the legend."""
    first = all(trace.name != look.label for trace in chart.data)
    chart.add_scatter(
        x=points[:, 0],
        y=points[:, 1],
        name=look.label,
        legendgroup=look.label,
        line={"color": look.colour, "width": width, "dash": look.dash},
        **{"mode": "lines", "showlegend": first, **options},
    )


def _ring(chart: go.Figure, points: Floats, look: Look, fill: float, width: float = 2.5) -> None:
    shade = {"fill": "toself", "fillcolor": f"rgba{(*palette.rgb(look.colour), fill)}"}
    _trace(chart, np.vstack([points, points[:1]]), look, width, **(shade if fill else {}))


def _arrow(chart: go.Figure, start: Floats, vector: Floats, look: Look) -> None:
    head = {"symbol": "arrow", "size": 12, "angleref": "previous"}
    _trace(chart, np.array([start, start + vector]), look, 2.5, mode="lines+markers", marker=head)


def _with_ignition(chart: go.Figure, point: Floats, label: str) -> go.Figure:
    dot = {"size": 12, "color": palette.IGNITION, "line": {"color": palette.INK, "width": 1.5}}
    return chart.add_scatter(x=point[:1], y=point[1:], name=label, mode="markers", marker=dot)
