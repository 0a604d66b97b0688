"""Atlas sweeps, each from an empty cache: the state on local workers, and a county on Dask."""

import importlib.util
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.isolated import isolated
from benchmarks.table import Timing, timed
from wildfire.analyses.atlas.plan import plan_for
from wildfire.analyses.atlas.sweep import sweep
from wildfire.io.store.study_file import load_study

_STATE_TARGET_S = 300
_COUNTY, _COUNTY_CELL_MILES = "Los Angeles", 5


def atlas() -> Iterator[Timing]:
    (seconds, outcome), _ = isolated(_locally)
    target = f"target {_STATE_TARGET_S} s" + (", missed" if seconds > _STATE_TARGET_S else "")
    yield Timing(
        "California, 10-mile cells, 2 local workers", seconds, None, f"{outcome}; {target}"
    )
    if importlib.util.find_spec("distributed") is None:
        return
    for workers in (1, 2):
        (seconds, outcome), _ = isolated(_on_dask, workers)
        who = "1 Dask worker" if workers == 1 else f"{workers} Dask workers"
        yield Timing(
            f"{_COUNTY} County, {_COUNTY_CELL_MILES}-mile cells, {who}", seconds, None, outcome
        )


def _locally() -> tuple[float, str]:
    return _swept(None, 10, workers=2)


def _on_dask(workers: int) -> tuple[float, str]:
    """The cluster is up before the clock starts, but has not yet loaded this package."""
    from distributed import LocalCluster

    loopback: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None}
    loopback["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **loopback) as cluster:
        return _swept(_COUNTY, _COUNTY_CELL_MILES, scheduler=cluster.scheduler_address)


def _swept(area: str | None, cell_miles: float, **where: Any) -> tuple[float, str]:
    plan = plan_for(load_study("eaton"), area, cell_miles, (), anywhere=False)
    with tempfile.TemporaryDirectory() as folder:
        (*_, done), seconds = timed(lambda: list(sweep(plan, Path(folder), **where)))
    statuses = Counter(exposure.status.replace("_", " ") for _, _, exposure in done.rows())
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    return (
        seconds,
        f"{len(done.cells):,} cells, {60 * len(done.cells) / seconds:.0f} a minute: {counts}",
    )
