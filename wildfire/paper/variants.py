"""Time-to-outage of the same lines under each spread set and flexibility."""

from collections.abc import Iterator
from itertools import product
from typing import get_args

from wildfire.core.chaparral import SpreadSet
from wildfire.core.control import Control, Progress
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.model.study import Flexibility, Study
from wildfire.paper import engines
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.fire.problem import OutageTime
from wildfire.paper.scenario import prepare
from wildfire.paper.text.naming import SET_NAMES

Variant = tuple[SpreadSet, Flexibility]
Times = dict[Variant, dict[Subset, OutageTime]]

VARIANTS: tuple[Variant, ...] = tuple(product(get_args(SpreadSet), get_args(Flexibility)))


def label(variant: Variant) -> str:
    return f"{SET_NAMES[variant[0]]}, {variant[1]} flexibility"


def own_times(result: Findings) -> Times:
    return {(result.study.spread.set, result.study.flexibility): result[PaperAnswer].min_time}


def other_times(study: Study, lines: Subset, control: Control) -> Iterator[Times]:
    """The three variants that the study is not, one more at each yield."""
    others = [each for each in VARIANTS if each != (study.spread.set, study.flexibility)]
    found: Times = {}
    for done, (spread_set, flexibility) in enumerate(others):
        control.report(Progress(label((spread_set, flexibility)), done, len(others)))
        variant = study.changed(spread={"set": spread_set}, flexibility=flexibility)
        share = control.share(1 / (len(others) - done)).quiet()
        search = engines.adversary(prepare(variant, lines).threatening(lines), share)
        found = {**found, (spread_set, flexibility): search.min_times()}
        yield found
