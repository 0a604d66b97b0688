"""The worst fire as the JSON that the commands print. Keys may be added, but never changed."""

from dataclasses import asdict

from wildfire.analyses.threat.answer import BeforeFire, Exposed, LandscapeFire, WholeGrid
from wildfire.core.geo import Plane
from wildfire.core.values import Json
from wildfire.grid.solution import NextLoss
from wildfire.model.findings import Findings


def threat_json(result: Findings) -> Json:
    whole = result[WholeGrid]
    values = {
        "forecast": _fire(whole.forecast, result.plane),
        "worst": _fire(whole.worst, result.plane),
        "ceiling": _fire(whole.ceiling, result.plane),
        "recourse": whole.recourse,
        "before_fire": _before_fire(whole.before_fire),
        "proved": whole.proved,
        "ceiling_holds": whole.ceiling_holds,
        "cut_short": whole.cut_short,
        "cell_miles": whole.ground.cells.size_miles,
        "hours_spread_before_start": whole.age_hours,
    }
    return {"whole_grid": values}


def exposed_json(left: Exposed) -> Json:
    return {
        "shed_mwh": left.shed_mwh,
        "ceiling_mwh": left.ceiling_mwh,
        "by_period": left.shed_mw.tolist(),
        "outage_period": left.outage_period,
        "ceiling_holds": left.ceiling_holds,
        "at_once_mw": None if left.at_once_mw is None else left.at_once_mw.tolist(),
    }


def _fire(fire: LandscapeFire, plane: Plane) -> Json:
    values = {
        "shed_mwh": fire.shed_mwh,
        "by_period": fire.by_period.tolist(),
        "acres": fire.acres,
        "outage_period": fire.outage_period,
    }
    if fire.ignition is None or fire.wind_mph is None:
        return values
    return values | {
        "ignition": plane.to_lonlat(fire.ignition).tolist(),
        "wind": fire.wind_mph.tolist(),
        "opening_lines_saves_load": list(fire.opened),
        "switching": [
            {"period": one.hour, "open": list(one.lines), "saved_mw": one.saved_mw}
            for one in fire.switching
        ],
        "at_once_mw": None if fire.at_once_mw is None else fire.at_once_mw.tolist(),
        "interrupted_charging_mw": fire.interrupted_charging_mw.tolist(),
        "next_loss": [_next_loss(loss) for loss in fire.next_loss] or None,
    }


def _next_loss(loss: NextLoss) -> Json:
    worst = asdict(loss.worst) if loss.worst else {"line": None, "shed_mw": 0, "without_fire_mw": 0}
    owing = asdict(loss.owing_to_fire) if loss.owing_to_fire else None
    return worst | {"owing_to_fire": owing, "exhaustive": loss.exhaustive}


def _before_fire(before: BeforeFire | None) -> Json | None:
    if before is None:
        return None
    return {
        "shed_mwh": before.shed_mwh,
        "by_period": before.by_period.tolist(),
        "opening_mwh": float(before.opening_mw.sum()),
    }
