"""A process that runs tasks for the dashboard, one at a time. Start it with `python -m`.

It reads pickled orders from standard input and writes pickled events to standard output. It ends
when its input closes, so it cannot outlive the server, however that stops.
"""

import contextlib
import logging
import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any, Literal

import psutil
from threadpoolctl import threadpool_limits

from wildfire.core.control import Control, Engine, Progress, Solver
from wildfire.core.errors import InputError, SolverError
from wildfire.core.garbage import collect_rarely

# A generator function in an importable module, called as `task(*args, control)`.
Task = Callable[..., Iterator[Any]]
# The last four end a task. "refused" is an InputError; "failed" is any other error.
Event = Literal["progress", "notice", "value", "done", "cancelled", "refused", "failed"]

_PROGRESS_EVERY_S = 0.1


@dataclass(frozen=True)
class Order:
    """A task and how to run it. The time limit counts from its start, not from queueing."""

    task: Task
    args: tuple[Any, ...] = ()
    engine: Engine = "fast"
    solver: Solver | None = None
    time_limit_s: float | None = None
    limited: bool = True  # whether the time limit applies
    background: bool = False  # long work that no other job should wait for


class _Cancelled(BaseException):
    """Not an Exception, so that no handler in a task can swallow it."""


class _Outbox(logging.Handler):
    """Sends events to the server, among them what the `wildfire` logger warns of."""

    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(logging.WARNING)
        self._stream = stream
        self._sending = threading.Lock()

    def send(self, event: Event, content: Any = None) -> None:
        message = pickle.dumps((event, content))
        with self._sending:
            self._stream.write(message)
            self._stream.flush()

    def emit(self, record: logging.LogRecord) -> None:
        self.send("notice", record.getMessage())


def kill_descendants(pid: int) -> None:
    """End the processes that a task started, such as those of a sweep."""
    with contextlib.suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take the pipes away from descriptors 0 and 1, which solvers print to and children inherit."""
    orders, events = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return orders, events


def _listen(stream: IO[bytes], inbox: "queue.SimpleQueue[tuple[bytes, threading.Event]]") -> None:
    """Pass on each order, still pickled, with a flag that a following None sets to cancel it."""
    cancelled = threading.Event()
    try:
        while True:
            if (order := pickle.load(stream)) is None:
                cancelled.set()
            else:
                cancelled = threading.Event()
                inbox.put((order, cancelled))
    finally:
        kill_descendants(os.getpid())
        os._exit(0)


def _reporter(outbox: _Outbox, cancelled: threading.Event) -> Callable[[Progress], None]:
    last_stage, last_sent = "", 0.0

    def report(progress: Progress) -> None:
        nonlocal last_stage, last_sent
        if cancelled.is_set():
            raise _Cancelled
        if progress.stage != last_stage or time.monotonic() - last_sent > _PROGRESS_EVERY_S:
            last_stage, last_sent = progress.stage, time.monotonic()
            outbox.send("progress", progress)

    return report


def _run(pickled: bytes, cancelled: threading.Event, outbox: _Outbox) -> None:
    try:
        order: Order = pickle.loads(pickled)
        control = Control(order.engine, order.solver, report=_reporter(outbox, cancelled))
        control = control.timed(order.time_limit_s if order.limited else None)
        for value in order.task(*order.args, control):
            if cancelled.is_set():
                raise _Cancelled
            outbox.send("value", value)
    except _Cancelled:
        outbox.send("cancelled")
    except InputError as error:
        outbox.send("refused", str(error))
    except SolverError as error:
        outbox.send("failed", str(error))
    except Exception as error:
        traceback.print_exc()
        outbox.send("failed", f"It hit an error ({type(error).__name__}: {error}).")
    else:
        outbox.send("done")


def main(preload: list[str]) -> None:
    """Import each name in `preload`, call any that is a function unless a job waits, and serve."""
    collect_rarely()
    orders, events = _private_pipes()
    # Ctrl+C reaches the whole process group; the server decides when its workers end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    inbox: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, inbox), daemon=True).start()
    outbox = _Outbox(events)
    logging.getLogger("wildfire").addHandler(outbox)
    for name in preload:
        loaded = pkgutil.resolve_name(name)
        if callable(loaded) and inbox.empty():
            loaded()
    # Idle BLAS threads spin, and would take the core that keeps the page live.
    threadpool_limits(1)
    while True:
        _run(*inbox.get(), outbox)


if __name__ == "__main__":
    main(sys.argv[1:])
