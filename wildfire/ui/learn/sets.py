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

_INTRODUCTION = (
    "The yellow dot is burning now. The green area is all the ground that fire can reach from it "
    "in one hour, by Rothermel's model of fire spread. Such an area is called a spread set. No "
    "solver can search the exact set quickly once the wind is uncertain, so the paper draws a "
    "simpler shape around it. A fire that may use the whole of the larger shape is at least as bad "
    "as the real one. The closer the fit, the less the answer exaggerates."
)
# Each set's name in words, with the paper's abbreviation, and what it is.
_SETS: dict[SetName, tuple[str, str]] = {
    "rothermel": (
        "Rothermel",
        "The exact set. Fire runs fastest straight downwind, slower to the sides, and not at all "
        "against the wind. Every other set is measured against this one.",
    ),
    "ball": (
        "Ball",
        "A circle that the wind pushes downwind. It is always as wide as in the strongest wind "
        "that could blow, which makes it the quickest to solve. A study uses it by default.",
    ),
    "RMC": (
        "Rotated McCormick (RMC)",
        "Fire gains speed from the part of the wind that blows along its path. The adversary "
        "picks both the path and the wind, so that gain is a product of two unknowns. This set "
        "puts a ceiling on the product. A study's inner-product set is RMC together with 2M.",
    ),
    "angle": (
        "Angle",
        "A circle that is only as wide as this hour's wind makes it. It is the step from "
        "Rothermel's set to the ball, and a study cannot use it.",
    ),
    "CH": (
        "Convex hull (CH)",
        "The lowest ceiling on that product that a convex model can have. It is too slow to solve "
        "with, and serves as a yardstick: see how nearly RMC matches it.",
    ),
    "2M": (
        "Second-order minors (2M)",
        "A ceiling that is loose by itself. It is added to RMC because it makes all of a fire's "
        "paths agree about the wind in each hour.",
    ),
    "MC": (
        "McCormick (MC)",
        "The textbook ceiling on a product, applied to east and to north separately. It fits "
        "worst along the diagonals, which is what the rotated version mends.",
    ),
}
_EXERCISES = {
    "Set ε to 0 mph": [
        "The wind is now known. RMC becomes exact, and the ball shrinks. Most of the exaggeration "
        "is the price of not knowing the wind."
    ],
    "Set ε back, and let all of the error blow from 270°": [
        "The strongest possible wind now blows, and RMC meets the green area at the fire's head. "
        "A worst case tends to use such winds, so it is exaggerated less than the first picture."
    ],
    "Under Fuel, raise B above 1": [
        "The ball still holds the green area, but RMC may not. That is why the choice of set "
        "depends on the fuel, as “Which set?” explains."
    ],
}
_FASTEST_FIRE_MPH = 15  # about that of the fastest grass fires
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
        text.note(_INTRODUCTION)
        text.warnings(_doubts(spread, weather))
    with picture:
        shown = st.pills(
            "Sets",
            list(_SETS),
            selection_mode="multi",
            default=["rothermel", "ball", "RMC"],
            format_func=lambda name: _SETS[name][0],
            key="learn-sets",
            wrap=True,
            label_visibility="collapsed",
            persist_state="session",
        )
        chart = sets_chart({name: points for name, points in outlines.items() if name in shown})
        rendering.chart(chart.update_layout(height=window.taller(340)))
        text.note(_rounding(spread, weather))
    st.subheader("Three things to try", anchor=False)
    text.table(["Try this", "What you should see"], _EXERCISES)
    st.subheader("The sets", anchor=False)
    rows = {
        f"{label}: {_area_ratio(outlines, name):,.2f} ×": [meaning]
        for name, (label, meaning) in _SETS.items()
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
        "Forecast, from the west", "forecast", (0, 60, 1), 15, "%.0f mph", "The expected wind."
    )
    why = "How far the real wind may differ from the forecast: the dotted circle below."
    epsilon = _slider(
        "How wrong the forecast may be (ε)", "epsilon", (0, 60, 1), 15, "%.0f mph", why
    )
    why = "The adversary need not use all of ε. The shapes fit best when it does."
    share = _slider("How much of that error occurs", "share", (0, 100, 5), 60, "%.0f%%", why)
    why = "The compass direction that the extra wind blows from: 180° is from the south."
    from_deg = _slider(
        "Direction that the error blows from", "bearing", (0, 360, 5), 200, "%.0f°", why
    )
    nominal = np.array([forecast, 0.0])
    return Weather(nominal + wind_vectors(epsilon * share / 100, from_deg), nominal, epsilon)


def _spread() -> Spread:
    text.note("With a wind of s mph behind it, fire runs at V(1\u00a0+\u00a0C·sᴮ) mph.")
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
    rate = rate_mph(spread, speed)
    pace = f"fire runs at {rate:,.2f} mph"
    if rate > _FASTEST_FIRE_MPH:
        pace = "these settings outrun any real fire"
    return (
        f"In this {speed:.0f} mph wind, {pace}. The ball set covers "
        f"{_area_ratio(outlines, 'ball'):,.1f} times the ground that the fire can reach."
    )


def _doubts(spread: Spread, weather: Weather) -> list[str]:
    rate = rate_mph(spread, float(np.linalg.norm(weather.wind_mph)))
    if rate <= _FASTEST_FIRE_MPH:
        return []
    return [
        f"The formula gives {rate:,.0f} mph, but the fastest grass fires run at about "
        f"{_FASTEST_FIRE_MPH} mph. The formula has no upper limit, and real fuels with a large B "
        "have a small C. Lower B or C under Fuel. The shapes can still be compared."
    ]


def _rounding(spread: Spread, weather: Weather) -> str:
    """Which sets use another B than the slider's, and whether that costs them their guarantee."""
    if spread.B == 1:
        return "At B = 1, no set has to round B."
    family: SpreadSet = "ball" if spread.B < 1 else "inner-product"
    names = ", ".join(LOOKS[name].label for name in _FAMILIES[family])
    side = "at least" if spread.B < 1 else "at most"
    rounded = (
        f"This fuel's wind exponent B is {spread.B:.2f}. Some sets need a B of {side} 1, and so "
        f"use 1 in its place: {names}."
    )
    if covers_rothermel(Spread(family, spread.V, spread.C, spread.B), weather.top_mph):
        return rounded
    return f"{rounded} They may no longer contain the Rothermel set."
