"""The adversary's answer to a decision: a search that starts from every fire known so far."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.answer import Exposed, LandscapeFire, WholeGrid
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import Control, Progress
from wildfire.landscape.search import Trial

_WORSE_SHARE, _WORSE_MWH = 0.005, 0.01
_QUICK_EFFORT = 0.25


def is_worse(shed_mwh: float, than_mwh: float) -> bool:
    """By enough to be worth another round."""
    return shed_mwh > (1 + _WORSE_SHARE) * than_mwh + _WORSE_MWH


def worst_mwh(adversary: Adversary) -> float:
    return adversary.shed_mwh(adversary.worst)


def reporting(control: Control, progress: Progress) -> Control:
    """Tells of this stage in place of those within it. A listener can still cancel at each."""
    return replace(control, report=lambda _within: control.report(progress))


def trial_of(threat: Threat, fire: LandscapeFire) -> Trial:
    """A result's fire, as the search holds it."""
    assert fire.ignition is not None and fire.wind_mph is not None
    allowed = threat.reach.allowed
    offsets = (fire.wind_mph - allowed.nominal_mph) @ [1, 1j] / (allowed.epsilon_mph or 1)
    hours = np.array([fire.touched_h.get(line, np.inf) for line in threat.exposure.lines])
    return Trial(int(threat.reach.cells.at(fire.ignition)), offsets, hours)


def exposed(adversary: Adversary, control: Control) -> Exposed:
    """Its worst fire so far, and its ceiling, lowered if the ignition is an area."""
    if adversary.ceiling.divisible:
        adversary.ceiling.lower(worst_mwh(adversary), control)
    worst, threat = adversary.worst, adversary.threat
    periods = zip(threat.exposure.lines, adversary.periods(worst).tolist(), strict=True)
    return Exposed(
        shed_mw=adversary.shed_mw(worst),
        outage_period={line: hour for line, hour in periods if hour < threat.study.hours},
        ceiling_mwh=adversary.bound.shed_mwh,
        ceiling_holds=adversary.ceiling_holds,
        at_once_mw=adversary.sequences.at_once_mw(adversary.periods(worst)),
    )


def as_it_stands(whole: WholeGrid) -> Exposed:
    worst, ceiling_mwh = whole.worst, whole.ceiling.shed_mwh
    return Exposed(
        worst.by_period, worst.outage_period, ceiling_mwh, whole.ceiling_holds, worst.at_once_mw
    )


def recall(adversary: Adversary, fires: Sequence[Trial]) -> float:
    """Solve these fires exactly, which also trains its screen. Returns the most that one sheds."""
    adversary.solved += [fire for fire in fires if fire not in adversary.solved]
    return max(map(adversary.shed_mwh, fires))


def search(adversary: Adversary, fires: Sequence[Trial], control: Control) -> bool:
    """Look for a fire worse than these: quickly, and if need be in full.

    False if the time ran out before even the quick search ended.
    """
    known_mwh = recall(adversary, fires)
    if not adversary.search(control, _QUICK_EFFORT):
        return False
    if not is_worse(worst_mwh(adversary), known_mwh):
        adversary.search(control)
    return True
