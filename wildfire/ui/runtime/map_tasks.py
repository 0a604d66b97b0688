"""Background tasks for what the maps show that needs the base dispatch."""

from collections.abc import Iterator

import numpy as np

from wildfire.analyses.chosen_lines.choice import choose_lines
from wildfire.core.control import Control, Progress
from wildfire.core.values import Floats, Subset
from wildfire.model.study import Study
from wildfire.paper.line_choice import candidate_shed
from wildfire.study.inputs import Inputs, resolve
from wildfire.study.operation import base_dispatch


def peak_loading(study: Study, control: Control) -> Iterator[Floats]:
    """Each drawn line's highest flow as a share of its rating; 0 if it has no rating."""
    inputs = Inputs(study)
    branches = inputs.grid.branches
    flow_mw = base_dispatch(inputs, control).dispatch.flow_mw
    share = dict(zip(branches.id, np.abs(flow_mw).max(axis=0) / branches.limit_mw, strict=True))
    yield np.array([share[line] for line in inputs.grid_map.line_id])


def shed_alone_mwh(study: Study, control: Control) -> Iterator[dict[str, float]]:
    control.report(Progress("Taking out each candidate line"))
    yield candidate_shed(resolve(study))


def automatic_choice(study: Study, control: Control) -> Iterator[Subset]:
    yield choose_lines(resolve(study), control)[0]
