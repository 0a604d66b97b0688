"""One file as it was understood: a sentence, a map or chart, its facts, and its open questions."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, tzinfo
from functools import partial

import numpy as np
import plotly.graph_objects as go
import shapely
import streamlit as st

from wildfire.core.errors import InputError
from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats
from wildfire.inspection import Inspection, of_grid
from wildfire.io.series.demand import hourly_means
from wildfire.io.series.hourly import HOUR_S
from wildfire.io.series.wind_field import NEAREST_STATION
from wildfire.io.tabular.zones import zone_name
from wildfire.landscape.ground import Cells
from wildfire.model.study import Study
from wildfire.report import palette
from wildfire.report.fuel_image import fuel_image, fuel_legend
from wildfire.report.text import wording
from wildfire.study import inputs
from wildfire.ui.intake.reviews import Question, Review
from wildfire.ui.mapping import deck_layers, maps
from wildfire.ui.mapping.overlay import Key, Overlay, legend
from wildfire.ui.widgets import controls, text

Answer = Callable[[str, str | None], None]  # takes a reading option's key and its new value

BURNING = "Burning now: all of this perimeter is alight when the study starts"

_HEIGHT, _WIDTH = 210, 280
_MOST_POINTS = 3000
_WINDOW = Cells(west=-12, south=-8, size_miles=0.2, rows=80, columns=120)
_LABELS = {
    "crs": "Coordinate system",
    "fire": "Fire",
    "observed": "Time of the perimeter",
    "wind_unit": "Unit of wind speed",
    "time_zone": "Time zone",
    "date_order": "Order of day and month",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "station": "Station",
    "area": "Area",
    "speed_column": "Column of speeds",
    "direction_column": "Column of directions",
    "demand_column": "Column of demand",
    "gust_factor": "Gusts, times the sustained wind",
    "fuel_kind": "Kind of fuel",
    "height_unit": "Unit of height",
    "role": "Use it as",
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
    "wfpi": "Fire potential index (WFPI)",
    "fbfm40": "40 fuel models (FBFM40)",
    "fbfm13": "13 fuel models (FBFM13)",
    "fuel": "Fuel",
    "canopy": "Canopy cover, %",
    "elevation": "Elevation",
    "m": "Metres",
    "ft": "Feet",
    NEAREST_STATION: "The nearest to each place",
}
_WARNING = "Warning: "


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
    notes = _notes(review, found, study)
    show_warnings(note.removeprefix(_WARNING) for note in notes if note.startswith(_WARNING))
    draw = _PICTURES.get(found.kind)
    words, picture = st.columns(2) if draw else (st.container(), st.container())
    with words.container(gap="xsmall"):
        st.markdown(text.plain(found.summary))
        for label, fact in found.facts.items():
            text.note(f"{label}: {fact}")
        show_notes(note for note in notes if not note.startswith(_WARNING))
    if draw:
        with picture:
            draw(found, study, key)


def _with_tables(review: Review, study: Study) -> Inspection | None:
    """A case is described together with its tables, once they fit it."""
    try:
        return of_grid(inputs.grid(study)) if review.path == study.files.grid else None
    except InputError:
        return None


def _notes(review: Review, found: Inspection, study: Study) -> list[str]:
    """With what is known only once the study has the file. Its warnings are shown above all."""
    if getattr(study.files, found.kind, None) != review.path:
        return list(found.notes)
    try:
        source, shown = inputs.sources(study).get(found.kind), inputs.warnings(study)
    except InputError:
        return list(found.notes)
    notes = dict.fromkeys((*found.notes, *(source.notes if source else ())))
    return [note for note in notes if note.removeprefix(_WARNING) not in shown]


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        words = wording.capitalized(warning.replace("`", ""))
        st.warning(text.plain(words), icon=":material/warning:")


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        text.note("• " + note.replace("`", ""))


def _ask(question: Question, answered: str | None, answer: Answer, key: str) -> None:
    is_open = question.key in _OPEN_ENDED
    value = answered if answered in question.choices or (is_open and answered) else question.assumed
    controls.bound(
        st.selectbox,
        _LABELS[question.key.partition(":")[0]],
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


def _routes(found: Inspection, study: Study, key: str) -> None:
    parts = [part for route in found.content.routes for part in route.parts]
    lines = shapely.MultiLineString(parts[:: 1 + len(parts) // _MOST_POINTS])
    west, _, east, _ = lines.bounds
    drawn = Overlay(lines.simplify((east - west) / 600), palette.PICKED, 1.5)
    _map([drawn], tuple(found.figures["bounds"]), study, key)


def _raster(found: Inspection, study: Study, key: str) -> None:
    """The ground about the ignition, once the study has this raster; until then, its extent."""
    path, extent = found.content
    lon, lat = study.ignition.lon, study.ignition.lat
    is_here = shapely.box(*extent).contains(shapely.Point(lon, lat))
    if not is_here:
        show_warnings(["This raster does not cover the ignition."])
    if not is_here or path != getattr(study.files, found.kind):
        _map([Overlay(shapely.box(*extent), palette.BURNT, fill=0.2)], extent, study, key)
        return
    with text.explained():
        ground = inputs.ground.ground(study, Plane(lon, lat), _WINDOW)
        west, step = _WINDOW.west + _WINDOW.size_miles / 2, _WINDOW.size_miles
        south = _WINDOW.south + step / 2
        pixels = fuel_image(ground)[::-1, :, :3]
        figure = go.Figure(
            go.Image(z=pixels, x0=west, dx=step, y0=south, dy=step, hoverinfo="skip")
        )
        figure.add_scatter(x=[0], y=[0], marker={"color": palette.INK, "size": 8}, hoverinfo="skip")
        north = {"title": "Miles north", "range": [_WINDOW.south, -_WINDOW.south]}
        _plot(figure, {"title": "Miles east of the ignition"}, north, key)
        legend(Key(name, "area", [f"rgb{colour}"]) for name, colour in fuel_legend(ground))


def _wind(found: Inspection, study: Study, key: str) -> None:
    series = found.content.near(study.ignition.lon, study.ignition.lat)
    if series.times:
        ends = series.gust_mph.hour_ends
        gust_mph, from_deg = series.at(ends)
        tips = [f"from {bearing:.0f}°" for bearing in from_deg]
        _chart(ends, gust_mph, "Gust, mph", tips, series.gust_mph.zone, study, key)


def _demand(found: Inspection, study: Study, key: str) -> None:
    total = found.content.total_mw
    ends = total.hour_ends
    _chart(
        ends - HOUR_S,
        hourly_means(total, ends),
        "Demand, MW",
        [""] * len(ends),
        total.zone,
        study,
        key,
    )


def _chart(
    seconds: Floats,
    values: Floats,
    title: str,
    tips: list[str],
    zone: tzinfo,
    study: Study,
    key: str,
) -> None:
    """On the local clock, with the study's hours shaded."""
    times = [datetime.fromtimestamp(second, zone).replace(tzinfo=None) for second in seconds]
    hover = "%{x|%d %b %H:%M}: %{y:,.0f} %{text}<extra></extra>"
    figure = go.Figure(
        go.Scatter(x=times, y=values, text=tips, line_color=palette.WIND, hovertemplate=hover)
    )
    start, end = (
        study.clock(hour).astimezone(zone).replace(tzinfo=None) for hour in (0, study.hours)
    )
    if start < times[-1] and end > times[0]:
        figure.add_vrect(
            start, end, fillcolor=palette.BURNT, opacity=0.2, line_width=0, label={
                "text": "The study", "textposition": "bottom center", "font": {"size": 11}
            },
        )  # fmt: skip
    clock = {
        "title": f"{zone_name(zone)} time",
        "tickformat": "%H:%M<br>%e %b",
        "nticks": 5,
    }
    _plot(figure, clock, {"title": title, "rangemode": "tozero"}, key)


def _plot(figure: go.Figure, x: Mapping[str, object], y: Mapping[str, object], key: str) -> None:
    figure.update_layout(height=_HEIGHT, margin={"l": 0, "r": 0, "t": 5, "b": 0}, xaxis=x, yaxis=y)
    st.plotly_chart(figure, key=f"{key}-chart", config={"displayModeBar": False})


_PICTURES = {
    "perimeter": _perimeter,
    "buses": _buses,
    "routes": _routes,
    "fuel": _raster,
    "canopy": _raster,
    "elevation": _raster,
    "wind": _wind,
    "demand": _demand,
}
