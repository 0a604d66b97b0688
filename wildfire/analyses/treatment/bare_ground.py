"""What fuel treatments gain on the whole grid: the adversary searches the ground without them."""

import numpy as np
import shapely

from wildfire.analyses.threat.answering import reporting
from wildfire.analyses.threat.stages import worst_fire
from wildfire.analyses.treatment.answer import BareGround
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.landscape import embers
from wildfire.study.inputs import Inputs


def bare_ground(inputs: Inputs, control: Control = UNLIMITED) -> BareGround:
    study = inputs.study
    searching = reporting(control, Progress("Searching again without the fuel treatments"))
    bare = worst_fire(Inputs(study.changed(treatments=())), searching)
    outlines = [shapely.Polygon(inputs.plane.to_miles(area.outline)) for area in study.treatments]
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
