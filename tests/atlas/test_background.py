"""A sweep on the dashboard never holds up a what-if."""

from tests.ui import tasks
from tests.waiting import until
from wildfire.ui.runtime.jobs import Pool
from wildfire.ui.runtime.worker import Order


def test_sweeps_leave_a_what_if_its_place_and_its_warm_worker(tmp_path):
    pool = Pool(capacity=1)

    def worker_of_a_what_if():
        job = pool.submit(Order(tasks.settings))
        until(lambda: job.now.state == "done", "the what-if")
        return job.now.value[3]

    try:
        warm = worker_of_a_what_if()
        order = Order(tasks.gated, (tmp_path / "never",), background=True)
        sweeps = [pool.submit(order) for _ in range(3)]
        assert worker_of_a_what_if() == warm
        assert [job.now.state for job in sweeps] == ["running", "running", "queued"]
    finally:
        pool.close()
