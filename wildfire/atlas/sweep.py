"""Solve an atlas's missing cells on local processes or on a Dask cluster.

Workers only compute. This process saves each cell as it arrives, so a lost worker loses nothing.
"""

import multiprocessing
import os
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from wildfire.atlas import store
from wildfire.atlas.exposure import Exposure, solve_cell
from wildfire.atlas.plan import Cell, Plan
from wildfire.core.control import UNLIMITED, Control, Progress
from wildfire.core.errors import InputError
from wildfire.io.store.study_file import study_download
from wildfire.pipeline import analysis, inputs

CELL_TIME_LIMIT_S = 60.0
_FRUITLESS_POOLS = 3
_CONNECT_S = 10
_NEWS_EVERY_S = 2.0

Solved = Iterator[tuple[Cell, tuple[Exposure, ...]]]


def sweep(
    plan: Plan,
    folder: Path | None = None,
    control: Control = UNLIMITED,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cell_time_limit_s: float | None = CELL_TIME_LIMIT_S,
) -> Iterator[store.Atlas]:
    """The atlas as it stands at first, every few seconds, and at the end."""
    inputs.check(plan.study)
    atlas = store.begin(plan, folder or store.folder_for(plan))
    yield atlas
    todo = atlas.unproved
    if not todo:
        return
    if scheduler:
        solved = _on_cluster(plan, todo, cell_time_limit_s, scheduler, control)
    else:
        analysis.base_dispatch(plan.study, control)  # once, for every worker to read from the cache
        solved = _on_processes(plan, todo, cell_time_limit_s, workers or os.cpu_count() or 1)
    finished = dict(atlas.finished)
    control.report(Progress("Sweeping cells", len(finished), len(atlas.cells)))
    began = shown = time.monotonic()
    for count, (cell, exposures) in enumerate(solved, 1):
        store.save_cell(atlas.folder, cell, exposures)
        finished[cell] = exposures
        now = time.monotonic()
        rate = f"{60 * count / max(now - began, 1e-3):,.0f} cells a minute"
        control.report(Progress("Sweeping cells", len(finished), len(atlas.cells), rate))
        if now - shown > _NEWS_EVERY_S:
            shown = now
            yield replace(atlas, finished=dict(finished))
    yield replace(atlas, finished=finished)


def _on_processes(plan: Plan, cells: list[Cell], limit_s: float | None, workers: int) -> Solved:
    """A killed worker breaks its whole pool, so the cells that are left get a new one."""
    left, fruitless = dict.fromkeys(cells), 0
    context = multiprocessing.get_context("spawn")
    while left:
        pool = ProcessPoolExecutor(min(workers, len(left)), context, _start_worker)
        try:
            futures = {pool.submit(solve_cell, plan, cell, limit_s): cell for cell in left}
            for future in as_completed(futures):
                yield futures[future], future.result()
                del left[futures[future]]
                fruitless = 0
        except BrokenProcessPool:
            fruitless += 1
            if fruitless == _FRUITLESS_POOLS:
                raise InputError(
                    "The sweep's workers keep dying, perhaps for lack of memory. The finished "
                    "cells are saved: run it again with fewer workers."
                ) from None
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _start_worker() -> None:
    """Keep to one core, and end with the parent: a pool's workers would wait for it for ever."""
    threadpool_limits(1)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(
    plan: Plan, cells: list[Cell], limit_s: float | None, address: str, control: Control
) -> Solved:
    """Dask itself hands a dead worker's cells to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "`--scheduler` needs Dask. Install the `cluster` extra: pip install '.[cluster]'."
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}.") from None
    with client:
        if not client.nthreads():
            control.report(Progress("Waiting for a worker to join the cluster"))
        # A task, unlike scattered data, is made again if the worker that holds it dies.
        bundle = client.submit(bytes, study_download(plan.study)[1])
        futures = {
            client.submit(solve_cell, plan, cell, limit_s, bundle, pure=False): cell
            for cell in cells
        }
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield futures.pop(future), future.result()
        except (OSError, CancelledError, distributed.KilledWorker) as error:
            raise InputError(
                f"The cluster at {address} failed ({type(error).__name__}). The finished cells "
                "are saved: run the sweep again to go on."
            ) from None
