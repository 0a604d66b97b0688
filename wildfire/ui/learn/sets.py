"""The Learn page's live comparison of the Rothermel set with each relaxation."""

import numpy as np
import shapely
import streamlit as st

from wildfire.core.chaparral import SpreadSet
from wildfire.core.geo import wind_vectors
from wildfire.core.values import Floats
from wildfire.paper.charts.learn import LOOKS, sets_chart, wind_chart
from wildfire.paper.fire.guide import covers_rothermel
from wildfire.paper.fire.outlines import SetName, Weather, outline
from wildfire.paper.fire.problem import Spread
from wildfire.paper.fire.spread import rate_mph
from wildfire.ui.widgets import rendering, text, window

_MEANINGS: dict[SetName, str] = {
    "rothermel": "The exact model. With the wind free to vary, it is not convex.",
    "angle": "Lets the calm and the wind-driven parts of a step point different ways.",
    "ball": "The angle set, but always as wide as in the strongest wind. Studies can use it.",
    "CH": "Convex hull (Shor): the tightest bound on step times wind, but too hard to solve with.",
    "RMC": "Rotated McCormick: near the hull, in one cone. The inner-product set is RMC and 2M.",
    "2M": "Second-order minors: loose alone, but they tie together all paths in an hour's wind.",
    "MC": "McCormick: the textbook bound, one compass axis at a time.",
}
_FAMILIES: dict[SpreadSet, tuple[SetName, ...]] = {
    "ball": ("angle", "ball"),
    "inner-product": ("CH", "RMC", "2M", "MC"),
}


def show() -> None:
    headline = st.container()
    sliders, picture = st.columns([2, 5], gap="large")
    with sliders:
        wind, fuel = st.tabs(["Wind", "Fuel"])
        with wind:
            weather = _weather()
            rendering.chart(wind_chart(weather).update_layout(height=window.taller(140)))
        with fuel:
            spread = _spread()
    outlines = {name: outline(name, spread, weather) for name in LOOKS}
    with headline:
        text.lead(_headline(spread, weather, outlines))
    with picture:
        shown = st.pills(
            "Sets",
            list(LOOKS),
            selection_mode="multi",
            default=["rothermel", "ball", "CH", "RMC"],
            format_func=lambda name: LOOKS[name].label,
            key="learn-sets",
            label_visibility="collapsed",
            persist_state="session",
        )
        chart = sets_chart({name: points for name, points in outlines.items() if name in shown})
        rendering.chart(chart.update_layout(height=window.taller(410)))
        text.note(_rounding(spread, weather))
    rows = {
        f"{LOOKS[name].label}: {_area_ratio(outlines, name):,.2f} ×": [meaning]
        for name, meaning in _MEANINGS.items()
    }
    text.table(["Area, against Rothermel's", "What the set is"], rows)


def _slider(
    label: str, name: str, span: tuple[float, float, float], value: float, shown: str, why: str
) -> float:
    """A slider over (least, most, step) that keeps its place while other parts are shown."""
    least, most, step = map(float, span)
    start = min(max(round(value / step) * step, least), most)
    key = f"learn-{name}"
    return st.slider(label, least, most, start, step, shown, key, why, persist_state="session")


def _weather() -> Weather:
    forecast = _slider(
        "Forecast, from the west", "forecast", (0, 60, 1), 15, "%.0f mph", "The nominal wind, w̄."
    )
    why = "How far the real wind may differ from the forecast: the dotted circle below."
    epsilon = _slider("Uncertainty ε", "epsilon", (0, 60, 1), 15, "%.0f mph", why)
    why = "The adversary need not use all of ε. Relaxations are tightest when it does."
    share = _slider("Share of ε that is used", "share", (0, 100, 5), 60, "%.0f%%", why)
    why = "The compass direction that the extra wind blows from: 180° is from the south."
    from_deg = _slider("Extra wind from", "bearing", (0, 360, 5), 200, "%.0f°", why)
    nominal = np.array([forecast, 0.0])
    return Weather(nominal + wind_vectors(epsilon * share / 100, from_deg), nominal, epsilon)


def _spread() -> Spread:
    text.note("With a wind of s mph behind it, fire runs at V (1 + C s^B) mph.")
    chaparral = Spread()
    why = "The speed in still air. It scales every set alike."
    v = _slider("V: speed with no wind", "V", (0.01, 0.5, 0.01), chaparral.V, "%.2f mph", why)
    why = "How many times V a 1 mph wind adds. Loose, airy fuel has a large C."
    c = _slider("C: how much wind helps", "C", (0, 5, 0.05), chaparral.C, "%.2f", why)
    why = "Above 1, each extra mph helps more than the last, as in grass; below 1, less."
    b = _slider("B: how that grows with the wind", "B", (0.2, 2, 0.01), chaparral.B, "%.2f", why)
    return Spread(V=v, C=c, B=b)


def _area_ratio(outlines: dict[SetName, Floats], name: SetName) -> float:
    return shapely.Polygon(outlines[name]).area / shapely.Polygon(outlines["rothermel"]).area


def _headline(spread: Spread, weather: Weather, outlines: dict[SetName, Floats]) -> str:
    speed = float(np.linalg.norm(weather.wind_mph))
    return (
        f"In this {speed:.0f} mph wind, fire runs at {rate_mph(spread, speed):,.2f} mph. "
        f"The ball set burns {_area_ratio(outlines, 'ball'):,.1f} times the area, and RMC "
        f"{_area_ratio(outlines, 'RMC'):,.1f} times."
    )


def _rounding(spread: Spread, weather: Weather) -> str:
    """Which sets use another B than the slider's, and whether that costs them their guarantee."""
    if spread.B == 1:
        return "At B = 1, no set has to round B."
    family: SpreadSet = "ball" if spread.B < 1 else "inner-product"
    names = ", ".join(LOOKS[name].label for name in _FAMILIES[family])
    rounded = f"B is rounded {'up' if spread.B < 1 else 'down'} to 1 for: {names}."
    if covers_rothermel(Spread(family, spread.V, spread.C, spread.B), weather.top_mph):
        return rounded
    return f"{rounded} They may no longer contain the Rothermel set."
