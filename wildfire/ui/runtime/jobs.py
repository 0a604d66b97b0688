"""A capped pool of worker processes, and the queue of jobs that wait for one."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from wildfire.core.control import Progress
from wildfire.ui.runtime.worker import Event, Order, kill_descendants

State = Literal["queued", "running", "done", "cancelled", "refused", "failed"]

# A cancelled task that stops by itself within this time keeps its worker and its warm caches.
GRACE_S = 1.0
_IDLE_WORKERS = 2
_BACKGROUND_JOBS = 2
_DIED = "Its worker process ended unexpectedly, perhaps for lack of memory."


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A job at one moment. `revision` rises with each new value and when the job ends."""

    state: State = "queued"
    value: Any = None  # the last that the task yielded
    progress: Progress | None = None
    notices: tuple[str, ...] = ()
    message: str = ""  # why it was refused or failed
    revision: int = 0

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


class Job:
    """An order and how far it has come. `now` is replaced whole, so any thread may read it.

    `seen` is the snapshot from which the browser's page is drawn.
    """

    def __init__(self, order: Order) -> None:
        self.order = order
        self.pickled = pickle.dumps(order)
        self.now = self.seen = Snapshot()
        self.submitted = time.monotonic()

    def record(self, event: Event, content: Any = None) -> None:
        now = self.now
        if not now.active:
            return
        if event == "progress":
            self.now = replace(now, progress=content)
        elif event == "notice":
            self.now = replace(now, notices=tuple(dict.fromkeys((*now.notices, content))))
        elif event == "value":
            self.now = replace(now, value=content, revision=now.revision + 1)
        else:
            self.now = replace(now, state=event, message=content or "", revision=now.revision + 1)


class _Worker:
    def __init__(self, preload: Sequence[str]) -> None:
        self.job: Job | None = None
        # Streamlit replaces __main__, which rules out multiprocessing. The worker imports from
        # where the server does, and (-P) not from whatever folder it was started in.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "wildfire.ui.runtime.worker", *preload],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )

    @property
    def working(self) -> bool:
        return self.job is not None and self.job.now.active

    def send(self, order: bytes | None) -> None:
        assert self.process.stdin
        # A dead worker is noticed, and its job failed, by the thread that reads from it.
        with contextlib.suppress(OSError):
            pickle.dump(order, self.process.stdin)
            self.process.stdin.flush()

    def kill(self) -> None:
        if self.process.poll() is None:
            kill_descendants(self.process.pid)
            self.process.kill()


class Pool:
    """Runs at most `capacity` jobs at once, in order of arrival, and keeps a worker warm.

    Background jobs have places and a queue of their own.
    """

    def __init__(self, capacity: int, preload: Sequence[str] = ()) -> None:
        self.capacity = capacity
        self._preload = preload
        self._lock = threading.RLock()
        self._workers: list[_Worker] = []  # the most recently used comes last
        self._queue: list[Job] = []

    def warm(self) -> None:
        """Have a worker start up now, so that the next job does not wait for one."""
        with self._lock:
            spare = any(not worker.working for worker in self._workers)
            if not spare and self._running(background=False) < self.capacity:
                self._spawn()

    def submit(self, order: Order) -> Job:
        job = Job(order)
        with self._lock:
            self._queue.append(job)
            self._start_waiting()
            self.warm()
        return job

    def cancel(self, job: Job) -> None:
        """End a job. Its place is free at once, even if its worker takes a moment to stop."""
        with self._lock:
            if not job.now.active:
                return
            job.record("cancelled")
            self._queue = [other for other in self._queue if other is not job]
            for worker in self._workers:
                if worker.job is job:
                    worker.send(None)
                    timer = threading.Timer(GRACE_S, self._kill_if_still_on, (worker, job))
                    timer.daemon = True
                    timer.start()
            self._start_waiting()

    def ahead_of(self, job: Job) -> int:
        """How many waiting jobs will start before this one."""
        with self._lock:
            alike = [one for one in self._queue if one.order.background == job.order.background]
            return alike.index(job) if job in alike else 0

    def close(self) -> None:
        with self._lock:
            for job in [*self._queue, *(worker.job for worker in self._workers if worker.job)]:
                job.record("cancelled")
            self._queue.clear()
            workers = self._workers.copy()
            for worker in workers:
                self._retire(worker)
        for worker in workers:
            worker.process.wait()

    def _spawn(self) -> _Worker:
        worker = _Worker(self._preload)
        self._workers.insert(0, worker)
        threading.Thread(target=self._follow, args=(worker,), daemon=True).start()
        return worker

    def _retire(self, worker: _Worker) -> None:
        if worker in self._workers:
            self._workers.remove(worker)
        worker.kill()

    def _idle(self) -> list[_Worker]:
        return [w for w in self._workers if w.job is None and w.process.poll() is None]

    def _running(self, background: bool) -> int:
        jobs = (worker.job for worker in self._workers if worker.job and worker.working)
        return sum(job.order.background == background for job in jobs)

    def _start_waiting(self) -> None:
        for job in self._queue.copy():
            background = job.order.background
            if self._running(background) >= (_BACKGROUND_JOBS if background else self.capacity):
                continue
            idle = self._idle()
            worker = idle[-1] if idle and not background else self._spawn()
            worker.job = job
            self._queue.remove(job)
            job.now = replace(job.now, state="running")
            worker.send(job.pickled)
        for worker in self._idle()[:-_IDLE_WORKERS]:
            self._retire(worker)

    def _kill_if_still_on(self, worker: _Worker, job: Job) -> None:
        with self._lock:
            if worker.job is job:
                self._retire(worker)
                self.warm()

    def _follow(self, worker: _Worker) -> None:
        """Record a worker's events until it dies."""
        assert worker.process.stdout
        try:
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self._record(worker, *pickle.load(worker.process.stdout))
        finally:
            with self._lock:
                self._retire(worker)
                if worker.job:
                    worker.job.record("failed", _DIED)
                worker.job = None
                self._start_waiting()
            with contextlib.suppress(OSError), worker.process:
                worker.process.wait()

    def _record(self, worker: _Worker, event: Event, content: Any) -> None:
        with self._lock:
            if worker.job is None or worker not in self._workers:
                return
            worker.job.record(event, content)
            if event not in ("progress", "notice", "value"):
                background, worker.job = worker.job.order.background, None
                self._workers.remove(worker)
                self._workers.insert(0 if background else len(self._workers), worker)
                self._start_waiting()
