"""Background tasks for what the maps show that needs the base dispatch."""

from collections.abc import Iterator

import numpy as np

from wildfire.core.control import Control, Progress
from wildfire.core.values import Floats, Subset
from wildfire.model.study import Study
from wildfire.pipeline import analysis
from wildfire.study import inputs


def peak_loading(study: Study, control: Control) -> Iterator[Floats]:
    """Each drawn line's highest flow as a share of its rating; 0 if it has no rating."""
    branches = inputs.grid(study).branches
    flow_mw = analysis.base_dispatch(study, control).dispatch.flow_mw
    share = dict(zip(branches.id, np.abs(flow_mw).max(axis=0) / branches.limit_mw, strict=True))
    yield np.array([share[line] for line in inputs.grid_map(study).line_id])


def shed_alone_mwh(study: Study, control: Control) -> Iterator[dict[str, float]]:
    control.report(Progress("Taking out each candidate line"))
    yield analysis.candidate_shed(study)


def automatic_choice(study: Study, control: Control) -> Iterator[Subset]:
    yield analysis.choose_lines(study, control)[0]
