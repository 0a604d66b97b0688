import json
import multiprocessing
import shutil
import subprocess
import sys

import geopandas
import pytest
from typer.testing import CliRunner

import wildfire
from tests.waiting import until
from wildfire.analyses.atlas import frames, ranking, store
from wildfire.analyses.atlas import plan as plans
from wildfire.analyses.atlas.exposure import solve_cell
from wildfire.analyses.atlas.sweep import sweep
from wildfire.cli import app
from wildfire.core.control import Control

AREA = (-120.62, 37.92, -120.38, 38.08)
UPWIND = (-120.56, 37.98, -120.50, 38.03)
WINDS = [{"speed_mph": 20, "from_deg": 270}, {"speed_mph": 20, "from_deg": 90}]


@pytest.fixture(scope="module")
def plan(town):
    settings = {"study": plans.template(town), "area": AREA, "cell_miles": 3, "winds": WINDS}
    return plans.AtlasPlan.checked(settings)


@pytest.fixture(scope="module")
def expected(plan):
    """Each cell, solved in this process."""
    return {cell: solve_cell(plan, cell, None) for cell in plans.cells(plan)}


@pytest.fixture(scope="module")
def atlas(plan, tmp_path_factory):
    *_, done = sweep(plan, tmp_path_factory.mktemp("atlas"), workers=2)
    return done


def command(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def after_cells(count, act):
    """A control that calls `act` once `count` cells are saved."""
    return Control(report=lambda now: act() if now.detail and now.done == count else None)


def test_the_lattice_covers_californias_area(town):
    square_miles = 100 * len(plans.cells(plans.AtlasPlan(study=town)))
    assert square_miles == pytest.approx(158_000, rel=0.01)  # land and inland water


def test_local_workers_solve_and_save_every_cell(atlas, expected):
    assert len(expected) >= 12
    assert store.read_atlas(atlas.folder).finished == atlas.finished == expected


def test_an_interrupted_sweep_resumes(plan, expected, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(sweep(plan, tmp_path, after_cells(4, interrupt), workers=1))
    saved = sorted((tmp_path / "cells").glob("*.json"))
    assert len(saved) == 4
    saved.pop().write_text('[{"status": "opt')
    written = [file.stat().st_mtime_ns for file in saved]
    first, *_, last = sweep(plan, tmp_path, workers=1)
    assert (len(first.finished), last.finished) == (3, expected)
    assert [file.stat().st_mtime_ns for file in saved] == written


def test_damaged_cells_are_solved_again(plan, atlas, expected, tmp_path):
    folder = shutil.copytree(atlas.folder, tmp_path / "atlas")
    files = sorted((folder / "cells").glob("*.json"))
    half = files[0].read_bytes()[: files[0].stat().st_size // 2]
    damage = [half, b"", bytes(300), bytes(range(255, 0, -1)), b"[" * 9999, b"null", b"[{}, 1]"]
    for file, content in zip(files, damage, strict=False):
        file.write_bytes(content)
    first, *_, last = sweep(plan, folder, workers=1)
    assert len(first.finished) == len(expected) - len(damage)
    assert store.read_atlas(folder).finished == last.finished == expected


def test_a_killed_local_worker_loses_nothing(plan, expected, tmp_path):
    before = set(multiprocessing.active_children())
    kill = after_cells(2, lambda: (set(multiprocessing.active_children()) - before).pop().kill())
    *_, done = sweep(plan, tmp_path, kill, workers=1)
    assert done.finished == expected


def test_a_dask_worker_killed_midway_loses_nothing(plan, expected, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(**options, protocol="tcp://") as cluster:
        address, workers = cluster.scheduler_address, []
        start = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1"]
        start += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        try:
            for number in range(2):
                # Each has a home of its own, as it would on another machine.
                with monkeypatch.context() as patch:
                    patch.setenv("WILDFIRE_HOME", str(tmp_path / f"worker-{number}"))
                    workers.append(subprocess.Popen(start, stderr=subprocess.DEVNULL))
            until(lambda: len(cluster.scheduler.workers) == 2, "two workers")
            kill = after_cells(2, workers[0].kill)
            *_, done = sweep(plan, tmp_path / "atlas", kill, scheduler=address)
            assert [worker.poll() is None for worker in workers] == [False, True]
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert store.read_atlas(done.folder).finished == expected


def test_a_folder_is_never_mixed_with_another_sweep(plan, atlas):
    with pytest.raises(wildfire.InputError, match="other settings"):
        next(sweep(plan.changed(cell_miles=4), atlas.folder))
    assert store.read_atlas(atlas.folder).complete


def test_the_command_writes_geoparquet_and_feeds_the_briefing(town_file, expected, tmp_path):
    arguments = ["--area", ",".join(map(str, AREA)), "--cell-miles", 3, "--out", tmp_path]
    arguments += ["--wind", "20@W", "--wind", "20@90", "--workers", 1, "--json"]
    ran = command("atlas", town_file, *arguments)
    answer = json.loads(ran.stdout)
    assert (answer["solved_now"], answer["figures"]) == (len(expected), "whole_grid")
    assert {"status", "cells", "not_solved", "cells_per_minute", "folder", "files"} < set(answer)
    lines = geopandas.read_parquet(tmp_path / "lines.parquet")
    assert lines.drop(columns="geometry").to_dict("records") == answer["lines"] != []
    frame = geopandas.read_parquet(tmp_path / "atlas.parquet")
    assert frame.shed_mwh.tolist() == [one.shed_mwh for pair in expected.values() for one in pair]
    square_miles = frame.to_crs(3310).area / 1609.344**2
    assert square_miles.tolist() == pytest.approx([9] * len(frame), rel=0.01)
    again = command("atlas", town_file, *arguments[:-1])
    assert f"0 of {len(expected)} cells to solve" in again.stderr
    assert "goes out in the most fires" in again.stdout

    command("export", town_file, "--atlas", tmp_path, "--out", tmp_path / "export")
    briefing = (tmp_path / "export" / "briefing.html").read_text(encoding="utf-8")
    assert "Where else are we exposed?" in briefing
    assert briefing.count("<title>Near ") == len(expected)
    assert briefing.count("The costliest starts near") == len(lines)


def test_the_python_function_resumes_and_gives_frames(town, atlas):
    settings = {"area": AREA, "cell_miles": 3, "winds": ["20@W", (20, 90)], "folder": atlas.folder}
    found = frames.sweep_atlas(town, **settings)
    assert (len(found.cells), found.complete) == (2 * len(atlas.cells), True)
    assert found.lines.equals(frames.open_atlas(atlas.folder).lines)
    assert found.cells.crs == found.lines.crs == "EPSG:4326"


def test_a_sweep_searches_its_costliest_cells_as_their_studies_do(town, tmp_path):
    plan = plans.plan_for(town.changed(wind={"epsilon_mph": 8}), UPWIND, 3, ["20@W"], False)
    *_, quick, done = sweep(plan, tmp_path, workers=1)
    assert quick.unconfirmed
    assert not done.left
    assert store.read_atlas(tmp_path).finished == done.finished != quick.finished
    top = ranking.spots(done)[0]
    whole = wildfire.spread(plans.cell_study(plan, top.cell, top.wind)).whole_grid
    assert top.exposure.shed_mwh == pytest.approx(whole.worst.shed_mwh, abs=0.01)
