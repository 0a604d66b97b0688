"""A result small enough to work out by hand.

Lines 7 and 9 lie 2 and 5 miles east of the ignition. With both out, the town's 133 MW is an island;
with only line 7 out, 20 MW is shed to relieve line 11, unless generation moves first.
"""

from dataclasses import replace
from datetime import datetime

import numpy as np

from wildfire import Result
from wildfire.core.control import Status
from wildfire.core.geo import Plane
from wildfire.grid.solution import Recourse
from wildfire.model.grid_map import GridMap
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.paper.answer import Hardening, PaperAnswer, Regime
from wildfire.paper.fire.problem import (
    Fire,
    FireProblem,
    OutageTime,
    Region,
    RothermelFires,
    Spread,
    WorstSequence,
)

HOURS = 8
BOTH = ("7", "9")
PLANE = Plane(-118.0, 34.2)
WIND = np.tile([10.0, 0.0], (HOURS - 1, 1))
HOSTILE = "=1+1</script><img src=x onerror=\"top.ran=1\">`${top.ran=1}`<a href='//x'>{{7*7}}</a>"

_BUS_MILES = np.array([[2, -2], [2, 2], [5, -2], [5, 2], [8, 0]], dtype=float)


def fire(**hours):
    """`fire(a=2)` runs straight to line 7 by hour 2, and `b` to line 9."""
    targets = {"a": ("7", [2, 0]), "b": ("9", [5, 0])}
    paths = {targets[k][0]: np.linspace([0, 0], targets[k][1], t + 1) for k, t in hours.items()}
    return Fire(np.zeros(2), WIND, paths)


def table(overload_mw):
    overload = Recourse(overload_mw, {3: overload_mw}, (), ("11",)) if overload_mw else Recourse()
    island = Recourse(133.0, {1: 33.0, 3: 100.0}, (1, 3))
    return {("7",): (overload,) * HOURS, ("9",): (Recourse(),) * HOURS, BOTH: (island,) * HOURS}


def regime(contingencies, cost, overload_mw):
    moved = {4: np.full(HOURS, 20.0), 0: np.full(HOURS, -20.0)}
    return Regime(
        contingencies=contingencies,
        status=Status.OPTIMAL,
        base_cost=cost,
        objective=cost,
        gap=0.0,
        shed_threshold_mwh=6 * overload_mw + 3 * 133.0,
        shed_all_mwh=HOURS * (overload_mw + 133.0),
        demand_mw=np.full(HOURS, 500.0),
        base_shed_mw=np.zeros(HOURS),
        mix_mw={"gas": np.full(HOURS, 490.0), "storage": np.full(HOURS, 10.0)},
        stored_mwh=np.linspace(70, 0, HOURS),
        redispatch_mw=moved if contingencies else {},
        outages=table(overload_mw),
    )


def result(name="Test fire", town="Town", overload_mw=20.0):
    outages = table(overload_mw)
    box = np.array([[-5, -5], [12, -5], [12, 5], [-5, 5]], dtype=float)
    problem = FireProblem(
        periods=HOURS,
        spread=Spread(V=0.04),
        wind_mph=WIND,
        epsilon_mph=2.0,
        ignition=np.zeros((1, 2)),
        regions=(Region(1.0, box),),
        elements={"7": _BUS_MILES[:2], "9": _BUS_MILES[2:4]},
        weights={key: np.array([r.shed_mw for r in hours]) for key, hours in outages.items()},
    )
    value = 3 * overload_mw + 3 * 133.0
    paper = PaperAnswer(
        line_rule="picked",
        problem=problem,
        outages=outages,
        min_time={
            ("7",): OutageTime(2, fire(a=2)),
            ("9",): OutageTime(5, fire(b=5)),
            BOTH: OutageTime(5, fire(a=2, b=5)),
        },
        worst=WorstSequence(value, value, fire(a=2, b=5), Status.OPTIMAL),
        rothermel=RothermelFires(
            {("7",): fire(a=3), ("9",): None, BOTH: fire(a=3, b=6)}, fire(a=3, b=6)
        ),
        hardening=(Hardening(("7",), WorstSequence(0.0, 0.0, fire(), Status.OPTIMAL)),),
        dispatch={
            "none": regime(0, 1000.0, overload_mw),
            "threshold": regime(12, 1250.0, 0.0),
            "all": regime(24, 1300.0, 0.0),
        },
    )
    return Result(
        study=Study(
            name=name,
            start=datetime(2025, 1, 7, 18),
            hours=HOURS,
            ignition={"lon": PLANE.lon, "lat": PLANE.lat},
        ),
        sources={"grid": Source("supplied", name, (town,))},
        notes=(f"{town} is a note.",),
        plane=PLANE,
        grid=GridMap(
            bus_name=("Mill", "Ridge", "Ford", town, "Plant"),
            bus_lonlat=PLANE.to_lonlat(_BUS_MILES),
            line_id=("7", "9", "11"),
            line_buses=np.array([[0, 1], [2, 3], [2, 4]]),
            line_kv=np.array([138.0, 138.0, 0.0]),
        ),
        perimeter=(),
        answers=(paper,),
        complete=True,
    )


def changed(result, **changes):
    """With these parts of the paper's answer changed."""
    return result.with_answer(replace(result[PaperAnswer], **changes))


def harmless(full, earliest, status=Status.OPTIMAL):
    """No fire was found, and every subset has this bound."""
    idle = replace(regime(0, 1000.0, 0.0), shed_threshold_mwh=0.0)
    return changed(
        full,
        min_time=dict.fromkeys(full.min_time, OutageTime(earliest, None)),
        worst=WorstSequence(0.0, 0.0 if status is Status.OPTIMAL else 900.0, fire(), status),
        rothermel=RothermelFires(dict.fromkeys(full.min_time), None),
        hardening=(),
        dispatch=dict.fromkeys(full.dispatch, idle),
    )


def every_state():
    """Each kind of result that a page or a briefing can meet, by name."""
    full = result()
    unreached = harmless(full, None)
    no_lines = changed(
        unreached,
        problem=replace(full.problem, elements={}, weights={}),
        outages={},
        min_time={},
        dispatch={name: replace(each, outages={}) for name, each in unreached.dispatch.items()},
    )
    nothing = dict.fromkeys(full.outages, (Recourse(),) * HOURS)
    no_shed = changed(
        unreached,
        problem=replace(full.problem, weights={}),
        outages=nothing,
        min_time=full.min_time,
        dispatch={
            name: replace(
                unreached.dispatch[name], contingencies=each.contingencies, outages=nothing
            )
            for name, each in full.dispatch.items()
        },
    )
    return {
        "full": full,
        "unfinished": replace(
            changed(full, rothermel=None, hardening=(), dispatch={}), complete=False
        ),
        "out of reach": unreached,
        "no shed": no_shed,
        "no lines": no_lines,
        "time limit": harmless(full, 1, Status.TIME_LIMIT),
    }
