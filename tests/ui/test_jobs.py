"""The worker pool, with real processes."""

import math
import subprocess
import sys

import psutil
import pytest

from tests.conftest import ROOT
from tests.ui import tasks
from tests.waiting import gone, until
from wildfire.core.control import Progress
from wildfire.ui.runtime import jobs
from wildfire.ui.runtime.jobs import Pool
from wildfire.ui.runtime.worker import Order


@pytest.fixture
def pool():
    pool = Pool(capacity=2)
    yield pool
    pool.close()


def ended(job):
    until(lambda: not job.now.active, "the job to end")
    return job.now


def first_value(job):
    return until(lambda: job.now.value, "a value")


def test_a_job_keeps_its_last_value_and_each_notice_once(pool):
    now = ended(pool.submit(Order(tasks.count, (3,))))
    assert (now.state, now.value, now.notices) == ("done", 3, ("Using another solver",))
    assert now.revision == 4


def test_values_and_bounds_show_while_the_task_runs(pool, tmp_path):
    job = pool.submit(Order(tasks.gated, (tmp_path / "gate",)))
    progress = until(lambda: job.now.progress, "progress")
    assert progress == Progress("Waiting", 1, 2, "no earlier than hour 3")
    assert job.now.state == "running" and psutil.pid_exists(job.now.value)
    (tmp_path / "gate").touch()
    assert ended(job).value == "through"


def test_settings_reach_the_task_and_the_worker_is_used_again(pool):
    first = ended(pool.submit(Order(tasks.settings, (), "reference", "scip", 1000))).value
    second = ended(pool.submit(Order(tasks.settings, time_limit_s=1000, limited=False))).value
    assert first[:2] == ("reference", "scip") and 0 < first[2] <= 1000
    assert second == ("fast", None, math.inf, first[3])


def test_jobs_past_the_cap_wait_their_turn(pool, tmp_path):
    submitted = [pool.submit(Order(tasks.gated, (tmp_path / str(n),))) for n in range(5)]
    assert [job.now.state for job in submitted] == ["running"] * 2 + ["queued"] * 3
    pool.cancel(submitted[2])
    assert [pool.ahead_of(job) for job in submitted[3:]] == [0, 1]
    (tmp_path / "0").touch()
    first_value(submitted[3])
    states = [job.now.state for job in submitted]
    assert states == ["done", "running", "cancelled", "running", "queued"]


def test_a_task_that_hears_its_cancellation_keeps_its_worker(pool, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "GRACE_S", 600)
    job = pool.submit(Order(tasks.gated, (tmp_path / "gate",)))
    pid = first_value(job)
    pool.cancel(job)
    assert (job.now.state, job.now.value) == ("cancelled", pid)
    until(lambda: all(worker.job is None for worker in pool._workers), "the task to stop")
    assert ended(pool.submit(Order(tasks.settings))).value[3] == pid


def test_a_deaf_task_gives_up_its_place_at_once_and_is_killed_with_its_children(pool):
    pool.capacity = 1
    deaf = pool.submit(Order(tasks.deaf))
    pids = first_value(deaf)
    waiting = pool.submit(Order(tasks.count, (1,)))
    pool.cancel(deaf)
    assert waiting.now.state != "queued"
    until(lambda: all(map(gone, pids)), "the processes to end")
    assert (deaf.now.state, ended(waiting).state) == ("cancelled", "done")


def test_a_killed_worker_fails_only_its_own_job(pool, tmp_path):
    victim, other, waiting = (
        pool.submit(Order(tasks.gated, (tmp_path / "gate",))) for _ in range(3)
    )
    psutil.Process(first_value(victim)).kill()
    assert ended(victim).state == "failed" and "ended unexpectedly" in victim.now.message
    (tmp_path / "gate").touch()
    assert ended(other).value == ended(waiting).value == "through"


def test_bad_input_is_told_apart_from_a_fault_and_earlier_values_stay(pool):
    refused = ended(pool.submit(Order(tasks.raising, (True,))))
    failed = ended(pool.submit(Order(tasks.raising, (False,))))
    assert (refused.state, refused.message) == ("refused", "wind.csv: no gust column.")
    assert failed.state == "failed" and "ZeroDivisionError: oops" in failed.message
    assert refused.value == failed.value == "first"


def test_no_process_outlives_a_server_that_is_killed():
    command = [sys.executable, "-m", "tests.ui.tasks"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout.readline().strip() == b"working"
            family = psutil.Process(server.pid).children(recursive=True)
        finally:
            server.kill()
    assert len(family) >= 3  # the worker, its child and the spare
    until(lambda: all(gone(process.pid) for process in family), "the workers to end")
