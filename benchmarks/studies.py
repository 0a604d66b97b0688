"""Whole studies, each in a new process with an empty cache."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import wildfire
from benchmarks.data import shared
from benchmarks.isolated import isolated
from benchmarks.table import Timing, timed
from wildfire.analyses import catalogue, solving
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.control import Control, Progress
from wildfire.io.store.study_file import PRESETS, load_study
from wildfire.model.study import Study
from wildfire.paper.variants import VARIANTS
from wildfire.study.inputs import Inputs

_LIMIT_S, _OVERRUN = 20, 1.25


def studies() -> Iterator[Timing]:
    for fire in PRESETS:
        yield _whole(f"{fire.title()}, bundled grid", fire)
    for fire in PRESETS:
        path = shared() / "studies" / f"{fire}-cats.toml"
        yield _whole(f"{fire.title()}, California Test System", path)


def what_ifs() -> Iterator[Timing]:
    for fire in PRESETS:
        seconds, peak_mb = isolated(_variants, fire)
        for work, (taken_s, outcome) in seconds.items():
            yield Timing(f"{fire.title()}, {work}", taken_s, peak_mb, outcome)


def time_limit() -> Iterator[Timing]:
    """The largest study allowed, with too little time. Its first shed table always finishes."""
    (status, seconds), peak_mb = isolated(_limited)
    if seconds > _OVERRUN * _LIMIT_S:
        raise SystemExit(f"A limit of {_LIMIT_S} s took {seconds:.0f} s.")
    yield Timing(f"Eaton, 10 lines, 168 hours, limit {_LIMIT_S} s", seconds, peak_mb, status)


def _limited() -> tuple[str, float]:
    study = load_study("eaton").changed(hours=168, lines={"count": 10})
    return timed(lambda: solving.solve(study, Control().within(_LIMIT_S)).status.value)


def _whole(work: str, study: str | Path) -> Timing:
    (fire_s, whole_s, status), peak_mb = isolated(_stage_times, study)
    return Timing(work, whole_s, peak_mb, f"{status}; worst fire at {fire_s:.1f} s")


def _stage_times(study: str | Path) -> tuple[float, float, str]:
    began, seconds = time.perf_counter(), []
    for result in solving.answers(load_study(study)):
        if not result[WholeGrid].searching:
            seconds.append(time.perf_counter() - began)
    return seconds[0], seconds[-1], result.status.value


def _variants(fire: str) -> dict[str, tuple[float, str]]:
    """The paper's answer, lines chosen anew, in a wind turned by 20°: after the landscape's."""
    study = load_study(fire)
    _first_answer(study)
    turned = study.changed(wind={"from_deg": ((Inputs(study).wind[1] + 20) % 360).tolist()})
    found = {}
    for spread_set, flexibility in VARIANTS:
        what_if = turned.changed(spread={"set": spread_set}, flexibility=flexibility)
        wildfire.spread(what_if)
        outcome, seconds = timed(partial(_first_answer, what_if))
        found[f"{spread_set}, {flexibility} flexibility"] = seconds, outcome
    return found


def _first_answer(study: Study) -> str:
    """Its status, and how soon progress told of a checked fire that takes a line out."""
    began, told_s = time.perf_counter(), []

    def note(progress: Progress) -> None:
        if progress.detail.startswith("A fire takes out"):
            told_s.append(time.perf_counter() - began)

    analyses = (catalogue.THREAT, catalogue.CHOSEN_LINES.given(until="sequence"))
    status = solving.solve(study, Control(report=note), analyses).status.value
    return f"{status}; first fire at {told_s[0]:.2f} s" if told_s else status
