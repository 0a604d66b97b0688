"""A small map or chart of one file, to check it by."""

from collections.abc import Mapping
from datetime import datetime, tzinfo

import numpy as np
import plotly.graph_objects as go
import shapely
import streamlit as st

from wildfire.core.geo import Box, Plane
from wildfire.core.values import Floats
from wildfire.inspection import Inspection
from wildfire.io.series.demand import hourly_means
from wildfire.io.series.hourly import HOUR_S
from wildfire.io.tabular.zones import zone_name
from wildfire.landscape.ground import Cells
from wildfire.model.study import Study
from wildfire.report import palette
from wildfire.report.fuel_image import fuel_image, fuel_legend
from wildfire.report.overlay import Key, Overlay
from wildfire.study.ground import ground as study_ground
from wildfire.ui.mapping import deck_layers, maps
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.widgets import text

_HEIGHT, _WIDTH = 210, 280
_FEW_POINTS, _MOST_POINTS = 100, 3000
_WINDOW = Cells(west=-12, south=-8, size_miles=0.2, rows=80, columns=120)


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


def _points(found: Inspection, study: Study, key: str) -> None:
    lonlat = found.content.lonlat[np.isfinite(found.content.lonlat[:, 0])]
    shown = lonlat[:: 1 + len(lonlat) // _MOST_POINTS]
    size = 1.5 if len(shown) > _FEW_POINTS else 4
    dots = [Overlay(point, palette.PICKED, size) for point in shapely.points(shown)]
    _map(dots, tuple(found.figures["bounds"]), study, key)


def _districts(found: Inspection, study: Study, key: str) -> None:
    west, _, east, _ = found.figures["bounds"]
    tiers = [
        Overlay(area.simplify((east - west) / 300), palette.PERIMETER, 0.5, fill=0.2 * tier)
        for tier, area in found.content.areas.items()
    ]
    _map(tiers, tuple(found.figures["bounds"]), study, key)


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
        st.warning("This raster does not cover the ignition.", icon=":material/warning:")
    if not is_here or path != getattr(study.files, found.kind):
        _map([Overlay(shapely.box(*extent), palette.BURNT, fill=0.2)], extent, study, key)
        return
    with text.explained():
        ground = study_ground(study, Plane(lon, lat), _WINDOW)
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


PICTURES = {
    "perimeter": _perimeter,
    **dict.fromkeys(("buses", "sites", "population", "detections"), _points),
    "districts": _districts,
    "routes": _routes,
    "fuel": _raster,
    "canopy": _raster,
    "elevation": _raster,
    "wind": _wind,
    "demand": _demand,
}
