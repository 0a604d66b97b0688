"""The landscape model: one fire against SciPy, and what-ifs from a changed wind to their answer."""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from benchmarks.data import shared
from benchmarks.isolated import isolated
from benchmarks.table import Ratio, Timing, require_same, timed
from wildfire.analyses.threat import stages as whole_grid
from wildfire.core.geo import wind_vectors
from wildfire.core.values import Floats
from wildfire.io.store.study_file import load_study
from wildfire.landscape import edges, rate
from wildfire.landscape.ground import Cells
from wildfire.landscape.spread import BORDER_CELLS, Landscape
from wildfire.study.inputs import Inputs

_FIRES = ("eaton", "palisades", "park")
_REPEATS = 7
_SEEDS = 4


def kernel() -> Iterator[Ratio]:
    """Each side's graph is built beforehand, and the best of several runs on one core counts."""
    cells = Cells(0, 0, 0.25, 400, 400)
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=cells.shape), 3)
    multiplier = np.clip(0.8 + 2 * noise, 0.05, 1.3)
    landscape, source = Landscape(cells, multiplier), cells.at([[85, 85]])
    for hours in (24, 168):
        speeds_mph = rate.edge_speeds_mph(wind_vectors([50] * hours, [40] * hours))
        graph = _graph(multiplier, cells, speeds_mph[0])
        ours = [timed(lambda: landscape.burn(source, speeds_mph)) for _ in range(_REPEATS)]  # noqa: B023
        theirs = [timed(lambda: dijkstra(graph, indices=source[0], limit=hours)) for _ in ours]  # noqa: B023
        burn, expected = ours[0][0], theirs[0][0]
        work = f"One fire of {hours} hours, {len(burn.cells):,} of 160,000 cells"
        require_same(burn.hours.sum(), expected[expected < hours].sum(), 1e-4)
        yield Ratio(work, min(s for _, s in ours), min(s for _, s in theirs), False, 3)


def _graph(multiplier: Floats, cells: Cells, speeds_mph: Floats) -> sparse.csr_array:
    inner = np.zeros(cells.shape, dtype=bool)
    inner[BORDER_CELLS:-BORDER_CELLS, BORDER_CELLS:-BORDER_CELLS] = True
    pace, stride, parts = 1 / multiplier.ravel(), np.array([1, cells.columns]), []
    for edge, offset in enumerate(edges.OFFSETS @ stride):
        start = np.flatnonzero(inner)
        start = start[inner.flat[start + offset]]
        passed = slice(*edges.FIRST_PASSED[edge : edge + 2])
        mean_pace = (
            pace[start[:, None] + edges.PASSED[passed] @ stride] @ edges.PASSED_SHARE[passed]
        )
        hours = mean_pace * edges.LENGTHS[edge] * cells.size_miles / speeds_mph[edge]
        parts.append((hours, start.astype(np.int32), (start + offset).astype(np.int32)))
    hours, starts, ends = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csr_array((hours, (starts, ends)), shape=(pace.size, pace.size))


def what_ifs() -> Iterator[Timing]:
    """Each study is solved once, and then timed in a wind that has turned by 20°."""
    studies = shared() / "studies"
    cases: list[tuple[str, str | Path, dict[str, Any]]] = [
        *((f"{fire.title()}, bundled grid", fire, {}) for fire in _FIRES),
        *((f"{fire.title()}, test system", studies / f"{fire}-cats.toml", {}) for fire in _FIRES),
        ("Eaton, ten times the cells", "eaton", {"landscape": {"cell_miles": 0.25 / 10**0.5}}),
        ("Eaton, 72 hours", "eaton", {"hours": 72}),
        ("Eaton, high flexibility", "eaton", {"flexibility": "high"}),
    ]  # fmt: skip
    for work, study, changes in cases:
        (first_s, worst_s), peak_mb = isolated(_turned, study, changes)
        yield Timing(work, worst_s, peak_mb, f"forecast and ceiling at {first_s:.2f} s")
    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        for work in ("Eaton from a cold start, compiling", "The same, compiled before"):
            (first_s, worst_s), peak_mb = isolated(_stage_times, load_study("eaton"))
            yield Timing(work, worst_s, peak_mb, f"forecast and ceiling at {first_s:.2f} s")


def seeds() -> Iterator[Timing]:
    """With a free ignition: how far apart the seeds' worst fires are, and how far the ceiling."""
    for fire in _FIRES:
        free = load_study(fire).changed(flexibility="high")
        studies = [free.changed(landscape={"seed": seed}) for seed in range(_SEEDS)]
        found, seconds = timed(lambda: [whole_grid.worst_fire(Inputs(one)) for one in studies])  # noqa: B023
        least, *_, most = sorted(whole.worst.shed_mwh for whole in found)
        ceiling = max(whole.ceiling.shed_mwh / whole.worst.shed_mwh for whole in found)
        outcome = (
            f"{least:,.0f} to {most:,.0f} MWh, {1 - least / most:.1%} apart; "
            f"the ceiling is up to {ceiling:.2f} times the worst fire"
        )
        yield Timing(f"{fire.title()}, {_SEEDS} seeds", seconds / _SEEDS, None, outcome)


def _turned(name: str | Path, changes: dict[str, Any]) -> tuple[float, float]:
    study = load_study(name).changed(**changes)
    next(whole_grid.stages(Inputs(study)))
    from_deg = ((Inputs(study).wind[1] + 20) % 360).tolist()
    return _stage_times(study.changed(wind={"from_deg": from_deg}))


def _stage_times(study: Any) -> tuple[float, float]:
    began = time.perf_counter()
    seconds = [time.perf_counter() - began for _ in whole_grid.stages(Inputs(study))]
    return seconds[0], seconds[-1]
