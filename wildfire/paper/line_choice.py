"""Which few lines the paper's model proves its answer for."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Subset
from wildfire.grid import choice
from wildfire.grid.flows import power_flow
from wildfire.grid.islands import Islands
from wildfire.grid.outage import AtRisk
from wildfire.grid.resources import Resources
from wildfire.paper.answer import ChosenBy
from wildfire.paper.scenario import scenario_of
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch

_NO_SHED_MWH = 1e-3
_POOL = 150  # the joint rule looks at no more lines than this, the soonest to burn


@dataclass(frozen=True)
class LandscapeOutages:
    """What the automatic choice needs to know of the landscape model's fires."""

    worst_period: dict[str, int]  # when the worst fire takes each of its lines out
    in_reach: Subset  # the lines that any allowed fire touches, soonest first


def choose_lines(
    inputs: Inputs, landscape: Callable[[], LandscapeOutages], control: Control = UNLIMITED
) -> tuple[Subset, ChosenBy]:
    """The picked lines, or the study's automatic choice, and the rule that gave them.

    `auto` takes the lines that cut off most load alone in the landscape's worst fire. Where that
    would have to take a line that cuts off nothing, it takes the group of that fire's lines that
    sheds most together. No hardened line is among them, nor any if the fire is already burning.
    """
    study, settings = inputs.study, inputs.study.lines
    rule: ChosenBy = "picked" if settings.ids is not None else "single"
    if study.already_burning:  # the paper's fire has one ignition, so it would be no bound
        return (), rule
    if settings.ids is not None:
        return tuple(line for line in settings.ids if line not in settings.hardened), rule
    if settings.rule == "single":
        shed_mwh = candidate_shed(inputs)
        near = [line for line in shed_mwh if line not in settings.hardened]
        return tuple(sorted(near, key=lambda line: -shed_mwh[line])[: settings.count]), rule
    outages = landscape()
    control.report(Progress("Choosing lines"))
    pool = [*outages.in_reach]
    if settings.rule == "auto":
        lost_mwh = _lost_alone_mwh(inputs, outages.worst_period)
        ranked = sorted(lost_mwh, key=lambda line: -lost_mwh[line])[: settings.count]
        if not pool or (len(ranked) == settings.count and lost_mwh[ranked[-1]] > _NO_SHED_MWH):
            return tuple(ranked), "single"
        pool = [*dict.fromkeys([*lost_mwh, *pool])][: max(len(lost_mwh), settings.count)]
    return _joint(inputs, pool[:_POOL]), "joint"


def candidate_shed(inputs: Inputs) -> dict[str, float]:
    """The MWh lost over the study's hours when each line near the fire is out alone."""
    candidates = scenario_of(inputs).candidates

    def solve() -> dict[str, float]:
        grid, conditions = inputs.grid, inputs.conditions
        return choice.single_line_shed(grid, conditions, base_dispatch(inputs).dispatch, candidates)

    return cached("single-shed", [inputs.operation_key, candidates], solve) if candidates else {}


def _lost_alone_mwh(inputs: Inputs, outage_period: dict[str, int]) -> dict[str, float]:
    """What each line would cut off from its outage on, were it the only one."""
    grid, conditions = inputs.grid, inputs.conditions
    resources = Resources(grid, conditions, base_dispatch(inputs).dispatch)
    islands = Islands(AtRisk(power_flow(grid), [*outage_period]), resources, "shed_only")
    never = inputs.study.hours
    alone = np.where(np.eye(len(outage_period), dtype=bool), [*outage_period.values()], never)
    lost_mwh = islands.breakup(alone.astype(np.int64)).lack_mw.sum(axis=1)
    return dict(zip(outage_period, lost_mwh.tolist(), strict=True))


def _joint(inputs: Inputs, pool: list[str]) -> Subset:
    pool = sorted(pool, key=inputs.grid_map.line_position.__getitem__)

    def solve() -> Subset:
        grid, conditions = inputs.grid, inputs.conditions
        dispatch = base_dispatch(inputs).dispatch
        return choice.joint_choice(grid, conditions, dispatch, pool, inputs.study.lines.count)

    return (
        cached("joint-choice", [inputs.operation_key, pool, inputs.study.lines.count], solve)
        if pool
        else ()
    )
