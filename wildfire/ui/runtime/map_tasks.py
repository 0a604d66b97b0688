"""Background tasks for what the maps show that needs the base dispatch."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wildfire.analyses.chosen_lines.choice import choose_lines
from wildfire.core.control import Control, Progress
from wildfire.core.values import Floats, Subset
from wildfire.grid.network import SHED_COST_PER_MWH
from wildfire.model.study import Study
from wildfire.paper.line_choice import candidate_shed
from wildfire.report.text.wording import VISIBLE_MW
from wildfire.study.inputs import Inputs, resolve
from wildfire.study.operation import base_dispatch, operation


@dataclass(frozen=True)
class OpeningCost:
    """What a study's opened lines cost over its hours, against the grid with none of them open."""

    shed_mwh: float
    peak_mw: float
    places: tuple[str, ...]  # that lose load, the worst first
    running_dollars: float  # of the plants, without the value of the lost load


def opening_cost(study: Study, control: Control) -> Iterator[OpeningCost]:
    inputs = Inputs(study)
    intact, opened = base_dispatch(inputs, control).dispatch, operation(inputs, control).dispatch
    shed_mw = opened.shed_mw - intact.shed_mw
    by_place: dict[str, float] = defaultdict(float)
    for name, mwh in zip(inputs.grid_map.bus_name, shed_mw.sum(axis=0), strict=True):
        by_place[name] += mwh
    dark = [name for name, mwh in by_place.items() if mwh >= VISIBLE_MW]
    dollars = (opened.cost_per_hour - intact.cost_per_hour) * study.hours
    yield OpeningCost(
        shed_mwh=float(shed_mw.sum()),
        peak_mw=float(shed_mw.sum(axis=1).max()),
        places=tuple(sorted(dark, key=by_place.__getitem__, reverse=True)),
        running_dollars=dollars - SHED_COST_PER_MWH * float(shed_mw.sum()),
    )


def peak_loading(study: Study, control: Control) -> Iterator[Floats]:
    """Each drawn line's highest flow as a share of its rating; 0 if it has none, or is open."""
    inputs = Inputs(study)
    running = operation(inputs, control)
    branches, flow_mw = running.grid.branches, running.dispatch.flow_mw
    share = dict(zip(branches.id, np.abs(flow_mw).max(axis=0) / branches.limit_mw, strict=True))
    yield np.array([share.get(line, 0.0) for line in inputs.grid_map.line_id])


def shed_alone_mwh(study: Study, control: Control) -> Iterator[dict[str, float]]:
    control.report(Progress("Taking out each candidate line"))
    yield candidate_shed(resolve(study))


def automatic_choice(study: Study, control: Control) -> Iterator[Subset]:
    yield choose_lines(resolve(study), control)[0]
