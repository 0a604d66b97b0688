"""The landscape model against every line of the grid: forecast, worst fire and ceiling."""

from collections.abc import Iterator
from dataclasses import replace

from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.before_fire import before_fire
from wildfire.analyses.threat.threat import Threat
from wildfire.core import cache
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.model.keys import stage_key
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch, operation


def worst_fire(inputs: Inputs, control: Control = UNLIMITED) -> WholeGrid:
    """The last of `stages`."""
    *_, whole = stages(inputs, control)
    return whole


def stages(inputs: Inputs, control: Control = UNLIMITED) -> Iterator[WholeGrid]:
    """The forecast fire and the ceiling at once; then with the worst fire."""

    def search() -> Iterator[WholeGrid]:
        before = before_fire(operation(inputs, control), base_dispatch(inputs, control).dispatch)
        control.report(Progress("Spreading the fire"))
        adversary = Adversary(Threat(inputs))
        for whole in adversary.stages(control):
            whole = replace(whole, before_fire=before)
            if whole.searching:
                yield whole
            elif control.expired:
                yield replace(whole, cut_short=True)
            else:
                yield replace(whole, searching=True)  # the worst fire need not wait for these
                control.report(Progress("Finding the next loss"))
                yield adversary.with_next_losses(whole, control)

    return cache.cached_steps(
        "whole-grid",
        stage_key(inputs.study, "threat"),
        search,
        lambda whole: not (whole.searching or whole.cut_short),
    )
