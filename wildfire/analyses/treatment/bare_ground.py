"""What fuel treatments gain on the whole grid: the adversary searches the ground without them."""

import numpy as np
import shapely

from wildfire.analyses.threat.answering import reporting
from wildfire.analyses.threat.stages import spread
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.landscape import embers
from wildfire.model.advice import BareGround
from wildfire.model.results import SpreadResult


def untreated(result: SpreadResult, control: Control = UNLIMITED) -> BareGround | None:
    study = result.study
    if not study.treatments:
        return None
    searching = reporting(control, Progress("Searching again without the fuel treatments"))
    bare = spread(study.changed(treatments=()), searching).whole
    outlines = [shapely.Polygon(result.plane.to_miles(area.outline)) for area in study.treatments]
    reached = np.isfinite(bare.ceiling.arrival_h).ravel()
    return BareGround(
        forecast_mwh=bare.forecast.shed_mwh,
        worst_mwh=bare.worst.shed_mwh,
        ceiling_mwh=bare.ceiling.shed_mwh,
        lines_in_reach=len(bare.ceiling.touched_h),
        effective=tuple(embers.too_wide_to_cross(one).area / one.area for one in outlines),
        in_reach=tuple(bool(reached[bare.ground.cells.touching(one)].any()) for one in outlines),
        cut_short=bare.cut_short,
    )
