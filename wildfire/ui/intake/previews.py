"""One file as it was understood: a sentence, a map or chart, its facts, and its open questions."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial

import numpy as np
import plotly.graph_objects as go
import shapely
import streamlit as st

from wildfire.core.errors import InputError
from wildfire.core.geo import PACIFIC, Box, Plane
from wildfire.core.values import Floats
from wildfire.io.inspection import Inspection, of_grid
from wildfire.io.series.demand import hourly_means
from wildfire.io.series.hourly import HOUR_S
from wildfire.model.study import Study
from wildfire.pipeline import inputs
from wildfire.report import palette
from wildfire.report.text import wording
from wildfire.ui.intake.reviews import Question, Review
from wildfire.ui.mapping import deck_layers, maps
from wildfire.ui.mapping.overlay import Overlay
from wildfire.ui.widgets import controls, text

Answer = Callable[[str, str | None], None]  # takes a reading option's key and its new value

_HEIGHT, _WIDTH = 210, 280
_MOST_POINTS = 3000
_FUEL_WINDOW_MILES = (-20, -15, 20, 15)
_LABELS = {
    "crs": "Coordinate system",
    "fire": "Fire",
    "observed": "Time of the perimeter",
    "wind_unit": "Unit of wind speed",
    "time_zone": "Time zone",
    "date_order": "Order of day and month",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
}
_OPEN_ENDED = ("crs", "time_zone", "encoding")
_SPELLED_OUT = {
    ".": "Point: 1,234.5",
    ",": "Comma: 1.234,5",
    "lat,lon": "Latitude first, then longitude",
    "all": "All of them together",
    "EPSG:4326": "EPSG:4326, degrees",
    "EPSG:3857": "EPSG:3857, Web Mercator",
    "EPSG:3310": "EPSG:3310, California Albers",
}


def show(
    review: Review, study: Study, answers: Mapping[str, str | None], answer: Answer, key: str
) -> None:
    found = _with_tables(review, study) or review.found
    kind = f" :gray-badge[{found.kind.capitalize()}]" if found else ""
    st.markdown(f"**{text.plain(review.path.name)}**{kind}")
    if review.problem:
        alert = st.warning if review.questions else st.error
        cause = re.sub(rf"^{re.escape(review.path.name)}[:,] ", "", review.problem)
        alert(text.plain(wording.capitalized(cause)))
    if review.questions:
        with st.container(horizontal=True):
            for question in review.questions:
                _ask(question, answers.get(question.key), answer, key)
    if found is None:
        return
    draw = _PICTURES.get(found.kind)
    words, picture = st.columns(2) if draw else (st.container(), st.container())
    with words.container(gap="xsmall"):
        st.markdown(text.plain(found.summary))
        for label, fact in found.facts.items():
            text.note(f"{label}: {fact}")
        show_notes(found.notes)
    if draw:
        with picture:
            draw(found, study, key)


def _with_tables(review: Review, study: Study) -> Inspection | None:
    """A case is described together with its tables, once they fit it."""
    try:
        return of_grid(inputs.grid(study)) if review.path == study.files.grid else None
    except InputError:
        return None


def show_notes(notes: tuple[str, ...]) -> None:
    for note in notes:
        text.note("• " + note.replace("`", ""))


def _ask(question: Question, answered: str | None, answer: Answer, key: str) -> None:
    is_open = question.key in _OPEN_ENDED
    value = answered if answered in question.choices or (is_open and answered) else question.assumed
    controls.bound(
        st.selectbox,
        _LABELS[question.key],
        value,
        partial(answer, question.key),
        key=f"{key}-{question.key}",
        options=list(dict.fromkeys([*question.choices, *filter(None, [value])])),
        format_func=lambda choice: _SPELLED_OUT.get(choice, choice),
        placeholder="Choose or type" if is_open else "Choose",
        accept_new_options=is_open,
        width=250,
    )


def _map(overlays: list[Overlay], bounds: Box, study: Study, key: str) -> None:
    west, south, east, north = bounds
    margin = 0.1 * max(east - west, north - south, 0.1)
    view = (west - margin, max(south - margin, -85), east + margin, min(north + margin, 85))
    point = shapely.Point(study.ignition.lon, study.ignition.lat)
    ignition = [Overlay(point, palette.INK, 6), Overlay(point, palette.IGNITION, 4)]
    layers = deck_layers.shapes("file", overlays + ignition)
    maps.show(layers, view, key=f"{key}-map", height=_HEIGHT, width=_WIDTH)


def _perimeter(found: Inspection, study: Study, key: str) -> None:
    shape = found.content.shape
    west, _, east, _ = shape.bounds
    outline = Overlay(shape.simplify((east - west) / 600), palette.PERIMETER, 1.5, fill=0.3)
    _map([outline], shape.bounds, study, key)


def _buses(found: Inspection, study: Study, key: str) -> None:
    lonlat = found.content.lonlat[np.isfinite(found.content.lonlat[:, 0])]
    shown = lonlat[:: 1 + len(lonlat) // _MOST_POINTS]
    dots = [Overlay(point, palette.PICKED, 1.5) for point in shapely.points(shown)]
    _map(dots, tuple(found.figures["bounds"]), study, key)


def _fuel(found: Inspection, study: Study, key: str) -> None:
    """The cells about the ignition, once the study has this raster; until then, its extent."""
    path, extent = found.content
    if path != study.files.fuel:
        _map([Overlay(shapely.box(*extent), palette.BURNT, fill=0.2)], extent, study, key)
        return
    with text.explained():
        fuel = inputs.fuel(study, Plane(study.ignition.lon, study.ignition.lat), _FUEL_WINDOW_MILES)
        cells = go.Heatmap(
            x=fuel.x_mi,
            y=fuel.y_mi,
            z=fuel.index,
            zmin=0,
            zmax=max(100, np.nanmax(fuel.index)),
            colorscale=palette.FUEL_RAMP,
            colorbar={"thickness": 10},
            hovertemplate="Index %{z:.0f}<extra></extra>",
        )
        axes = {"title": "Miles east of the ignition"}, {"title": "Miles north", "scaleanchor": "x"}
        _plot(go.Figure(cells), *axes, key)


def _wind(found: Inspection, study: Study, key: str) -> None:
    series = found.content
    if series.times:
        ends = series.gust_mph.hour_ends
        gust_mph, from_deg = series.at(ends)
        tips = [f"from {bearing:.0f}°" for bearing in from_deg]
        _chart(ends, gust_mph, "Gust, mph", tips, study, key)


def _demand(found: Inspection, study: Study, key: str) -> None:
    total = found.content.total_mw
    ends = total.hour_ends
    _chart(ends - HOUR_S, hourly_means(total, ends), "Demand, MW", [""] * len(ends), study, key)


def _chart(
    seconds: Floats, values: Floats, title: str, tips: list[str], study: Study, key: str
) -> None:
    """On Pacific clocks, with the study's hours shaded."""
    times = [datetime.fromtimestamp(second, PACIFIC).replace(tzinfo=None) for second in seconds]
    hover = "%{x|%d %b %H:%M}: %{y:,.0f} %{text}<extra></extra>"
    figure = go.Figure(
        go.Scatter(x=times, y=values, text=tips, line_color=palette.WIND, hovertemplate=hover)
    )
    start, end = (study.clock(hour).replace(tzinfo=None) for hour in (0, study.hours))
    if start < times[-1] and end > times[0]:
        figure.add_vrect(
            start, end, fillcolor=palette.BURNT, opacity=0.2, line_width=0, label={
                "text": "The study", "textposition": "bottom center", "font": {"size": 11}
            },
        )  # fmt: skip
    clock = {"title": "Pacific time", "tickformat": "%H:%M<br>%e %b", "nticks": 5}
    _plot(figure, clock, {"title": title, "rangemode": "tozero"}, key)


def _plot(figure: go.Figure, x: Mapping[str, object], y: Mapping[str, object], key: str) -> None:
    figure.update_layout(height=_HEIGHT, margin={"l": 0, "r": 0, "t": 5, "b": 0}, xaxis=x, yaxis=y)
    st.plotly_chart(figure, key=f"{key}-chart", config={"displayModeBar": False})


_PICTURES = {
    "perimeter": _perimeter,
    "buses": _buses,
    "fuel": _fuel,
    "wind": _wind,
    "demand": _demand,
}
