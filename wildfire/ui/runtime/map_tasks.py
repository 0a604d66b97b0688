"""Background tasks for what the maps show that needs the base dispatch."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wildfire.core.control import Control, Progress
from wildfire.core.values import Floats, Subset
from wildfire.model.study import Study
from wildfire.pipeline import analysis, inputs


@dataclass(frozen=True)
class Candidates:
    """The automatic choice, and what each line sheds alone."""

    chosen: Subset
    shed_mwh: dict[str, float]


def peak_loading(study: Study, control: Control) -> Iterator[Floats]:
    """Each drawn line's highest flow as a share of its rating; 0 if it has no rating."""
    branches = inputs.grid(study).branches
    flow_mw = analysis.base_dispatch(study, control).dispatch.flow_mw
    share = dict(zip(branches.id, np.abs(flow_mw).max(axis=0) / branches.limit_mw, strict=True))
    yield np.array([share[line] for line in inputs.grid_map(study).line_id])


def candidates(study: Study, control: Control) -> Iterator[Candidates]:
    chosen, _rule = analysis.choose_lines(study, control)
    control.report(Progress("Taking out each candidate line"))
    yield Candidates(chosen, analysis.candidate_shed(study))
