"""What it would cost to lower the load that drops at once, before operators can respond."""

from wildfire.analyses.dispatch.answer import Preventive
from wildfire.analyses.threat import answering
from wildfire.analyses.threat.answer import LandscapeFire
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Progress
from wildfire.grid.minimax import MinimaxDispatch


def preventive(threat: Threat, worst: LandscapeFire, control: Control) -> Preventive | None:
    """None if the response recovers nothing, or no dispatch lowers the drop by enough to tell."""
    if worst.at_once_mw is None or not answering.is_worse(worst.at_once_mw.sum(), worst.shed_mwh):
        return None
    before, periods = (
        threat.operation,
        threat.exposure.periods(answering.trial_of(threat, worst).hours),
    )
    program = MinimaxDispatch(
        before, threat.exposure.lines, threat.study.fire_chance, int(periods.min())
    )
    program.add_fire(periods)
    progress = Progress("Securing the dispatch", detail="against what drops at once")
    dispatch = program.solve(answering.reporting(control, progress)).dispatch
    at_once_mw = threat.sequences(dispatch).at_once_mw(periods)
    if not answering.is_worse(worst.at_once_mw.sum(), at_once_mw.sum()):
        return None
    return Preventive(
        at_once_mw=at_once_mw,
        extra_cost=max(0.0, dispatch.cost_per_hour - before.dispatch.cost_per_hour),
    )
