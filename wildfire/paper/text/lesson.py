"""A guided example in five steps. Its numbers come from solving it with the real engines."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import plotly.graph_objects as go

from wildfire.core.values import Subset
from wildfire.paper.charts.learn import fire_chart, rothermel_chart
from wildfire.paper.fire.adversary import FastAdversary
from wildfire.paper.fire.problem import Fire, FireProblem, Region, Spread
from wildfire.paper.fire.rothermel import rothermel_fires
from wildfire.paper.fire.spread import rate_mph

FORECAST_MPH, EPSILON_MPH = 15.0, 14.0
_PERIODS = 13
_BOTH = ("A", "B")

EXAMPLE = FireProblem(
    periods=_PERIODS,
    spread=Spread(),
    wind_mph=np.tile([FORECAST_MPH, 0.0], (_PERIODS - 1, 1)),
    epsilon_mph=EPSILON_MPH,
    ignition=np.zeros((1, 2)),
    regions=(Region(1.0, 30.0 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])),),
    elements={"A": np.array([[3.0, 6.0], [5.5, 8.0]]), "B": np.array([[3.0, -6.0], [5.5, -8.0]])},
)


@dataclass(frozen=True)
class Step:
    headline: str
    story: str
    question: str
    answer: str
    chart: Callable[[], go.Figure]


@cache
def lesson() -> tuple[Step, ...]:
    _, forecast = _solved(replace(EXAMPLE, epsilon_mph=0.0))
    relaxed, real = _solved(EXAMPLE)
    return (
        _wind_sets_the_pace(),
        _hour_after_hour(forecast[("A",)]),
        _the_adversary(real[("A",)], forecast[("A",)]),
        _one_wind(real[_BOTH], real[("A",)]),
        _the_proof(relaxed[_BOTH], real[_BOTH]),
    )


def _solved(problem: FireProblem) -> tuple[dict[Subset, Fire], dict[Subset, Fire]]:
    """The quickest fires under the ball set, and under the Rothermel set."""
    times = FastAdversary(problem).min_times()
    real = rothermel_fires(problem, times, None).quickest
    return (
        {subset: time.fire for subset, time in times.items() if time.fire},
        {subset: fire for subset, fire in real.items() if fire},
    )


def _wind_sets_the_pace() -> Step:
    spread = EXAMPLE.spread
    calm, breeze, gale = rate_mph(spread, [0, 15, 30])
    return Step(
        "Wind sets the pace of a fire.",
        f"In still air, chaparral burns outward at {calm:g} mph. Rothermel's model adds speed for "
        f"the part of the wind that is behind the flames, so they run at {breeze:.1f} mph in a "
        f"15 mph wind, and at {gale:.1f} mph in 30. Each shape is all that one burning point can "
        "reach in an hour: its **spread set**.",
        "Why does every shape lie downwind, with the burning point on its edge?",
        "A step across the wind has none of it behind, so it only creeps at the calm rate. The "
        "model allows no spread against the wind at all.",
        partial(rothermel_chart, spread, (30.0, 15.0, 5.0)),
    )


def _hour_after_hour(fire: Fire) -> Step:
    return Step(
        f"In the forecast wind, fire reaches line A at hour {fire.last_outage}.",
        "Each hour, every burning point spreads again. Here the fuel is the same everywhere, and "
        f"the forecast is a steady {FORECAST_MPH:g} mph from the west. A power line goes out when "
        "a chain of hourly steps, a **path**, touches it.",
        "Line A is well off to the side of the wind. How does the fire get there?",
        "On its flank. A step at 60° to the wind still has half of the wind behind it.",
        partial(fire_chart, EXAMPLE.restricted_to(["A"]), fire),
    )


def _the_adversary(fire: Fire, forecast: Fire) -> Step:
    return Step(
        f"If the forecast is wrong, line A can be out by hour {fire.last_outage}.",
        f"Suppose that each hour's wind can differ from the forecast by {EPSILON_MPH:g} mph in any "
        "direction. That allowance is ε. An imagined **adversary** picks the winds that hurt "
        f"most, and turns them toward line A. It gets there at hour {fire.last_outage} instead of "
        f"hour {forecast.last_outage}.",
        "Is this a prediction?",
        "No. It says how soon the line could go, not how likely that is. An operator who is ready "
        "for it is ready for every wind within the allowance.",
        partial(fire_chart, EXAMPLE.restricted_to(["A"]), fire),
    )


def _one_wind(both: Fire, alone: Fire) -> Step:
    return Step(
        f"Either line can be out by hour {alone.last_outage}, but the quickest fire found for both "
        f"takes until hour {both.last_outage}.",
        "Line B mirrors line A, so alone it is just as exposed. But there is one wind at a time, "
        "and a gust toward one line is a gust away from the other. So the model asks its question "
        "of every combination of lines.",
        "Why should a grid operator care?",
        "Grids are built to survive the loss of one line; it is combinations that cut off homes. "
        "Guarding against one that no fire can yet have caused costs money and buys nothing.",
        partial(fire_chart, EXAMPLE, both),
    )


def _the_proof(relaxed: Fire, real: Fire) -> Step:
    return Step(
        f"Both lines: no sooner than hour {relaxed.last_outage}, and a Rothermel fire does it by "
        f"hour {real.last_outage}.",
        "A search can find a quick fire, but it cannot show that none is quicker. For a proof, "
        "each spread set is swapped for a larger, simpler one, a **relaxation**. These are the "
        "discs of the ball set, which stay wide even in a light wind. A solver proves that even "
        f"this unnaturally fast fire needs until hour {relaxed.last_outage}.",
        "Why must the simpler set be larger, and never smaller?",
        "So that every Rothermel fire is also one of its fires. What it cannot do, none of them "
        "can, and its errors all fall on the safe side.",
        partial(fire_chart, EXAMPLE, relaxed, relaxed=True),
    )
