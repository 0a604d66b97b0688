"""Where cells are solved: on local processes or on a Dask cluster, one core to a worker."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import lru_cache

import psutil
from threadpoolctl import threadpool_limits

from wildfire.analyses.atlas.exposure import CellFigures, solve_cell
from wildfire.analyses.atlas.plan import AtlasPlan, Cell
from wildfire.core.control import Control, Progress
from wildfire.core.errors import InputError
from wildfire.io.store.study_file import read_uploaded_study, study_download
from wildfire.model.study import Files

_FRUITLESS_POOLS = 3
_CONNECT_S = 10
_NICENESS = 10  # a tenth of a core that other work wants

Solved = Iterator[tuple[Cell, tuple[CellFigures, ...]]]
Solve = Callable[[list[Cell], bool], Solved]  # takes cells, and whether to search them in full


@contextmanager
def on_processes(
    plan: AtlasPlan, limit_s: float | None, workers: int | None, low_priority: bool
) -> Iterator[Solve]:
    """A killed worker breaks its whole pool, so the cells that are left get a new one."""

    def new_pool() -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(workers, context, _start_worker, (low_priority,))

    pool = new_pool()

    def solve(cells: list[Cell], in_full: bool) -> Solved:
        nonlocal pool
        left, fruitless = dict.fromkeys(cells), 0
        while left:
            try:
                futures = {pool.submit(solve_cell, plan, c, limit_s, in_full): c for c in left}
                for future in as_completed(futures):
                    yield futures[future], future.result()
                    del left[futures[future]]
                    fruitless = 0
            except BrokenProcessPool:
                fruitless += 1
                if fruitless == _FRUITLESS_POOLS:
                    raise InputError(
                        "The sweep's workers keep dying, perhaps for lack of memory. The finished "
                        "cells are saved: run it again with fewer workers. A script must sweep "
                        'under `if __name__ == "__main__":`.'
                    ) from None
                pool.shutdown(wait=False)
                pool = new_pool()

    try:
        yield solve
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _start_worker(low_priority: bool) -> None:
    """Keep to one core, and end with the parent: a pool's workers would wait for it for ever."""
    _keep_to_one_core()
    if low_priority:
        with suppress(psutil.Error):  # it may be lower already
            windows = sys.platform == "win32"
            psutil.Process().nice(psutil.IDLE_PRIORITY_CLASS if windows else _NICENESS)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@lru_cache(maxsize=1)
def _keep_to_one_core() -> None:
    threadpool_limits(1)
    os.environ["WILDFIRE_THREADS"] = "1"


@contextmanager
def on_cluster(
    plan: AtlasPlan, limit_s: float | None, address: str, control: Control
) -> Iterator[Solve]:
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

    def solve(cells: list[Cell], in_full: bool) -> Solved:
        futures = {
            client.submit(_solve_remotely, plan, bundle, cell, limit_s, in_full, pure=False): cell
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

    with client:
        if not client.nthreads():
            control.report(Progress("Waiting for a worker to join the cluster"))
        # A task, unlike scattered data, is made again if the worker that holds it dies.
        bundle = client.submit(bytes, study_download(plan.study)[1])
        yield solve


def _solve_remotely(
    plan: AtlasPlan, bundle: bytes, cell: Cell, limit_s: float | None, in_full: bool
) -> tuple[CellFigures, ...]:
    """`bundle` is the zipped study, since the worker may be on another machine."""
    _keep_to_one_core()
    return solve_cell(plan.changed(study={"files": _unpacked(bundle)}), cell, limit_s, in_full)


@lru_cache(maxsize=4)
def _unpacked(bundle: bytes) -> Files:
    return read_uploaded_study("The atlas's study", bundle).files
