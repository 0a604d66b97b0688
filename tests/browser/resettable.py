"""`streamlit`, which at SIGUSR1 cancels its jobs and forgets that any page has been opened.

One server can then stand for a new one in many tests. What sets a server's first link apart is
one class attribute, and a solve that a test left running would only slow the next.
"""

import runpy
import signal
import sys
from pathlib import Path

from streamlit.runtime.pages_manager import PagesManager

from wildfire.core.garbage import collect_rarely


def reset(*_):
    if pool := getattr(sys.modules.get("wildfire.ui.runtime.browser_state"), "POOL", None):
        for job in [*pool._queue, *(worker.job for worker in pool._workers)]:
            if job:
                pool.cancel(job)
    PagesManager.uses_pages_directory = None
    Path("was-reset").touch()


if __name__ == "__main__":
    assert PagesManager.uses_pages_directory is None
    collect_rarely()  # as `wildfire app` does
    signal.signal(signal.SIGUSR1, reset)
    runpy.run_module("streamlit", run_name="__main__")
