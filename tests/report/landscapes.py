"""Whole-grid answers for the hand-worked result in helpers.py.

Each fire runs east at a steady speed, in a strip two miles wide. It meets line 7 at 2 miles, line 9
at 5 and line 11 at 6.5. They cut off 20 MW, then 133 MW, and then 150 MW in all.
"""

from dataclasses import replace

import numpy as np

from tests.report import helpers
from tests.report.helpers import HOURS, WIND
from wildfire.analyses.threat.answer import LandscapeFire, WholeGrid
from wildfire.grid.solution import Recourse
from wildfire.landscape.ground import Cells, Cover, Ground

CELLS = Cells(-3.125, -3.125, 0.25, 25, 61)
GROUND = Ground(CELLS, np.ones(CELLS.shape), np.full(CELLS.shape, Cover.WILDLAND, np.uint8))

_MEETS = {"7": (2, 0), "9": (5, 0), "11": (6.5, -1)}
_BEHIND_MW = {"7": 0.0, "9": 133.0, "11": 17.0}
_BY_LINES_OUT = (
    Recourse(),
    Recourse(20.0, {3: 20.0}, (), ("11",)),
    Recourse(133.0, {1: 33.0, 3: 100.0}, (1, 3)),
    Recourse(150.0, {1: 33.0, 2: 17.0, 3: 100.0}, (1, 2, 3)),
)


def fire(mph, wind_mph=None, sheds=True):
    x, y = np.meshgrid(CELLS.x_mi, CELLS.y_mi)
    arrival_h = np.where((x >= 0) & (abs(y) <= 1) & (x / mph <= HOURS - 1), x / mph, np.nan)
    touched_h = {line: x / mph for line, (x, _) in _MEETS.items() if x / mph <= HOURS - 1}
    out = [sum(at <= hour for at in touched_h.values()) for hour in range(HOURS)]
    paths = {line: np.array([(0, 0, 0), (*_MEETS[line], at)]) for line, at in touched_h.items()}
    return LandscapeFire(
        arrival_h=arrival_h.astype(np.float32),
        acres=40.0 * np.isfinite(arrival_h).sum(),
        touched_h=touched_h,
        recourse=tuple(_BY_LINES_OUT[count * sheds] for count in out),
        carried_mw=dict.fromkeys(touched_h, 50.0),
        behind_mw={line: _BEHIND_MW[line] * sheds for line in touched_h},
        ignition=None if wind_mph is None else np.zeros(2),
        wind_mph=wind_mph,
        paths={} if wind_mph is None else paths,
    )


def whole_grid(scale=1.0, sheds=True):
    """The forecast fire sheds 80 MWh, the worst 476 and the ceiling 606."""
    forecast, worst = fire(0.5 * scale, WIND, sheds), fire(scale, 1.2 * WIND, sheds)
    return WholeGrid(GROUND, forecast, worst, fire(1.25 * scale, None, sheds))


def result(whole=None, full=None, **changes):
    """With lines chosen automatically, unless the `changes` to its study pick some."""
    full = full or helpers.result()
    study = full.study.changed(**changes)
    rule = "single" if study.lines.ids is None else "picked"
    return helpers.changed(replace(full, study=study), line_rule=rule).with_answer(
        whole or whole_grid()
    )


def early(later):
    """Before the paper's model has answered."""
    return replace(later, answers=(later[WholeGrid],), complete=False)


def burning():
    """Line 7 is inside the perimeter."""
    whole, out = whole_grid(), [_BY_LINES_OUT[1]] * 2
    fires = {
        name: replace(one, touched_h=one.touched_h | {"7": 0.0}, recourse=(*out, *one.recourse[2:]))
        for name in ("forecast", "worst", "ceiling")
        for one in [getattr(whole, name)]
    }
    no_lines = helpers.every_state()["no lines"]
    files = {"perimeter": "fire.geojson"}
    return result(replace(whole, **fires), no_lines, already_burning=True, files=files)


def every_state():
    whole, states = whole_grid(), helpers.every_state()
    unlit = replace(fire(0.1, WIND), arrival_h=np.full(CELLS.shape, np.nan, np.float32), acres=0.0)
    lake = replace(GROUND, cover=np.full(CELLS.shape, Cover.WATER, np.uint8))
    picked = result(lines={"ids": helpers.BOTH})
    return {
        "every line": result(),
        "picked": picked,
        "picked, early": early(picked),
        "forecast only": early(result(replace(whole, worst=whole.forecast, searching=True))),
        "search cut short": result(replace(whole, cut_short=True)),
        "burning": burning(),
        "rides through": result(whole_grid(sheds=False), states["no shed"]),
        "no line in reach": result(whole_grid(0.1), states["no lines"]),
        "nothing burns": result(WholeGrid(lake, unlit, unlit, unlit), states["no lines"]),
    }
