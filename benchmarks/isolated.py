"""Run one piece of work in a new process with an empty cache, and watch its memory."""

import multiprocessing
import os
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from typing import Any, TypeVar

import psutil

T = TypeVar("T")


def isolated(work: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """The value of a module-level function, and the peak resident megabytes of its process."""
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as home, ProcessPoolExecutor(1, context) as pool:
        process = psutil.Process(pool.submit(_move_home, home).result())
        future = pool.submit(work, *arguments)
        peak = process.memory_info().rss
        while wait([future], timeout=0.02).not_done:
            peak = max(peak, process.memory_info().rss)
        return future.result(), peak / 2**20


def _move_home(home: str) -> int:
    os.environ["WILDFIRE_HOME"] = home
    return os.getpid()
