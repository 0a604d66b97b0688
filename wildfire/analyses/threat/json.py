"""The worst fire as the JSON that the commands print. Keys may be added, but never changed."""

from wildfire.analyses.threat.answer import Exposed, LandscapeFire, WholeGrid
from wildfire.core.geo import Plane
from wildfire.core.values import Json
from wildfire.model.findings import Findings


def threat_json(result: Findings) -> Json:
    whole = result[WholeGrid]
    values = {
        "forecast": _fire(whole.forecast, result.plane),
        "worst": _fire(whole.worst, result.plane),
        "ceiling": _fire(whole.ceiling, result.plane),
        "proved": whole.proved,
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
    }
