"""Which few lines the paper's model proves its answer for."""

from typing import Literal

import numpy as np

from wildfire.analyses.threat import stages as whole_grid
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.cache import cached
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.values import Subset
from wildfire.grid import choice
from wildfire.grid.sequences import Sequences
from wildfire.model.study import Study
from wildfire.paper.scenario import prepare
from wildfire.study import inputs
from wildfire.study.operation import base_dispatch, operation_key

Rule = Literal["picked", "single", "joint"]

_NO_SHED_MWH = 1e-3
_POOL = 150  # the joint rule looks at no more lines than this, the soonest to burn


def choose_lines(
    study: Study, control: Control = UNLIMITED, whole: WholeGrid | None = None
) -> tuple[Subset, Rule]:
    """The picked lines, or the study's automatic choice, and the rule that gave them.

    `auto` takes the lines that cut off most load alone in the landscape's worst fire. Where that
    would have to take a line that cuts off nothing, it takes the group of that fire's lines that
    sheds most together. No hardened line is among them, nor any if the fire is already burning.
    """
    settings = study.lines
    rule: Rule = "picked" if settings.ids is not None else "single"
    if study.already_burning:  # the paper's fire has one ignition, so it would be no bound
        return (), rule
    if settings.ids is not None:
        return tuple(line for line in settings.ids if line not in settings.hardened), rule
    if settings.rule == "single":
        shed_mwh = candidate_shed(study)
        near = [line for line in shed_mwh if line not in settings.hardened]
        return tuple(sorted(near, key=lambda line: -shed_mwh[line])[: settings.count]), rule
    # Treatments leave the choice alone, so that their gain is measured on the same lines.
    if whole is None or study.treatments:
        whole = whole_grid.spread(study.changed(treatments=()), control).whole
    control.report(Progress("Choosing lines"))
    pool = [*whole.ceiling.touched_h]
    if settings.rule == "auto":
        lost_mwh = _lost_alone_mwh(study, whole.worst.outage_period)
        ranked = sorted(lost_mwh, key=lambda line: -lost_mwh[line])[: settings.count]
        if not pool or (len(ranked) == settings.count and lost_mwh[ranked[-1]] > _NO_SHED_MWH):
            return tuple(ranked), "single"
        pool = [*dict.fromkeys([*lost_mwh, *pool])][: max(len(lost_mwh), settings.count)]
    return _joint(study, pool[:_POOL]), "joint"


def candidate_shed(study: Study) -> dict[str, float]:
    """The MWh lost over the study's hours when each line near the fire is out alone."""
    candidates = prepare(study).candidates

    def solve() -> dict[str, float]:
        grid, conditions = inputs.grid(study), inputs.conditions(study)
        return choice.single_line_shed(grid, conditions, base_dispatch(study).dispatch, candidates)

    return cached("single-shed", [operation_key(study), candidates], solve) if candidates else {}


def _lost_alone_mwh(study: Study, outage_period: dict[str, int]) -> dict[str, float]:
    """What each line would cut off from its outage on, were it the only one."""
    grid, conditions = inputs.grid(study), inputs.conditions(study)
    screen = Sequences(grid, conditions, base_dispatch(study).dispatch, [*outage_period]).screen()
    places = np.arange(len(outage_period))
    return {
        line: float(screen.islanded_mw(np.where(places == place, period, study.hours)).sum())
        for place, (line, period) in enumerate(outage_period.items())
    }


def _joint(study: Study, pool: list[str]) -> Subset:
    pool = sorted(pool, key=inputs.grid_map(study).line_position.__getitem__)

    def solve() -> Subset:
        grid, conditions = inputs.grid(study), inputs.conditions(study)
        dispatch = base_dispatch(study).dispatch
        return choice.joint_choice(grid, conditions, dispatch, pool, study.lines.count)

    return (
        cached("joint-choice", [operation_key(study), pool, study.lines.count], solve)
        if pool
        else ()
    )
