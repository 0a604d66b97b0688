"""Solve an atlas's missing cells on local processes or on a Dask cluster.

Workers only compute. This process saves each cell as it arrives, so a lost worker loses nothing.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from wildfire.analyses.atlas import store
from wildfire.analyses.atlas.plan import AtlasPlan, Cell, cells, middle_study
from wildfire.analyses.atlas.workers import Solve, on_cluster, on_processes
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.study.inputs import resolve
from wildfire.study.operation import operation
from wildfire.study.site import require_lines

CELL_TIME_LIMIT_S = 60.0
_NEWS_EVERY_S = 2.0


def sweep(
    plan: AtlasPlan,
    folder: Path | None = None,
    control: Control = UNLIMITED,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cell_time_limit_s: float | None = CELL_TIME_LIMIT_S,
    low_priority: bool = False,
) -> Iterator[store.Atlas]:
    """The atlas as it stands at first, every few seconds, and at the end.

    Every cell gets a quick search, and then the leading cells get a study's full one.
    """
    study = middle_study(plan, cells(plan))
    inputs = resolve(study)
    require_lines(inputs.grid_map, study.lines.hardened, "lines.hardened")
    atlas = store.begin(plan, folder or store.folder_for(plan))
    if atlas.plan.figures == "whole_grid":
        store.save_grid(atlas.folder, inputs.grid_map)
    yield atlas
    if not atlas.left:
        return
    if scheduler:
        pool = on_cluster(atlas.plan, cell_time_limit_s, scheduler, control)
    else:
        operation(inputs, control)  # once, for every worker to read from the cache
        pool = on_processes(atlas.plan, cell_time_limit_s, workers, low_priority)
    with pool as solve:
        for fuller in _swept(atlas, solve, control):
            yield (atlas := fuller)
        tried: set[Cell] = set()
        while leaders := [cell for cell in atlas.unconfirmed if cell not in tried]:
            tried.update(leaders)
            yield (atlas := _confirmed(atlas, leaders, solve, control))


def sweep_in_background(
    plan: AtlasPlan, folder: Path | None, control: Control
) -> Iterator[store.Atlas]:
    """For the dashboard, where any what-if comes first."""
    return sweep(plan, folder, control, low_priority=True)


def _swept(atlas: store.Atlas, solve: Solve, control: Control) -> Iterator[store.Atlas]:
    finished = dict(atlas.finished)
    control.report(Progress("Sweeping cells", len(finished), len(atlas.cells)))
    began = shown = time.monotonic()
    for count, (cell, exposures) in enumerate(solve(atlas.unproved, False), 1):
        store.save_cell(atlas.folder, cell, exposures)
        finished[cell] = exposures
        now = time.monotonic()
        rate = f"{60 * count / max(now - began, 1e-3):,.0f} cells a minute"
        control.report(Progress("Sweeping cells", len(finished), len(atlas.cells), rate))
        if now - shown > _NEWS_EVERY_S:
            shown = now
            yield replace(atlas, finished=dict(finished))
    yield replace(atlas, finished=finished)


def _confirmed(
    atlas: store.Atlas, leaders: list[Cell], solve: Solve, control: Control
) -> store.Atlas:
    finished, stage = dict(atlas.finished), "Searching the costliest cells in full"
    control.report(Progress(stage, 0, len(leaders)))
    for count, (cell, exposures) in enumerate(solve(leaders, True), 1):
        store.save_cell(atlas.folder, cell, exposures)
        finished[cell] = exposures
        control.report(Progress(stage, count, len(leaders)))
    return replace(atlas, finished=finished)
