"""The whole grid's advice, each in a new process with an empty cache, after the worst fire."""

from collections.abc import Iterator
from pathlib import Path

import wildfire
from benchmarks.data import shared
from benchmarks.isolated import isolated
from benchmarks.table import Timing, timed
from wildfire.analyses import solving
from wildfire.analyses.dispatch.analysis import DISPATCH
from wildfire.analyses.dispatch.answer import SecuredDispatch

_ON_THE_TEST_SYSTEM = ("eaton", "palisades", "park")
_BUNDLED = ("kincade", *_ON_THE_TEST_SYSTEM)


def advice() -> Iterator[Timing]:
    for fire in _ON_THE_TEST_SYSTEM:
        (outcome, seconds), peak_mb = isolated(_secured, shared() / "studies" / f"{fire}-cats.toml")
        work = f"{fire.title()}, California Test System: secured dispatch (target 60 s)"
        yield Timing(work, seconds, peak_mb, outcome)
    for fire in _BUNDLED:
        (outcome, seconds), peak_mb = isolated(_hardened, fire)
        work = f"{fire.title()}, bundled grid: a budget of five lines (target 30 s)"
        yield Timing(work, seconds, peak_mb, outcome)


def _secured(study: Path) -> tuple[str, float]:
    result = wildfire.spread(study)
    found, seconds = timed(lambda: solving.extended(result, DISPATCH)[SecuredDispatch])
    change = f"{result.whole.worst.shed_mwh:,.0f} to {found.left.shed_mwh:,.0f} MWh"
    return f"{change} for ${found.extra_cost:,.0f}/h; fires: {found.fires}", seconds


def _hardened(study: str) -> tuple[str, float]:
    result = wildfire.spread(study)
    whole, seconds = timed(lambda: result.protect(5).whole)
    return f"{whole.worst.shed_mwh:,.0f} to {whole.plans[-1].left.shed_mwh:,.0f} MWh", seconds
