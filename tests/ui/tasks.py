"""Tasks for real workers. They wait on files, so that a test decides when each moves on."""

import logging
import os
import subprocess
import sys
import time

from wildfire.core.control import Progress
from wildfire.core.errors import InputError


def count(up_to, control):
    for number in range(1, up_to + 1):
        print("what a solver prints must not reach the events", flush=True)
        logging.getLogger("wildfire.solvers").warning("Using another solver")
        yield number


def gated(gate, control):
    """Yields its process id, reports until `gate` exists, then yields "through"."""
    yield os.getpid()
    while not gate.exists():
        control.report(Progress("Waiting", 1, 2, "no earlier than hour 3"))
        time.sleep(0.01)
    yield "through"


def deaf(control):
    """Starts a child, yields both process ids, and never reports."""
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    yield os.getpid(), child.pid
    time.sleep(600)


def raising(expected, control):
    yield "first"
    raise InputError("wind.csv: no gust column.") if expected else ZeroDivisionError("oops")


def settings(control):
    yield control.engine, control.solver, control.remaining_s, os.getpid()


if __name__ == "__main__":  # a server that a test can kill
    from tests.ui import tasks
    from tests.waiting import until
    from wildfire.ui.runtime.jobs import Pool
    from wildfire.ui.runtime.worker import Order

    job = Pool(capacity=2).submit(Order(tasks.deaf))
    until(lambda: job.now.value, "the task to start")
    print("working", flush=True)
    time.sleep(600)
