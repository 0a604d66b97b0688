"""Waiting on a condition, never on the clock."""

import time
from collections.abc import Callable
from typing import TypeVar

import psutil

T = TypeVar("T")

# Only a failure waits this long, so it can be generous on a busy machine.
PATIENCE_S = 180


def until(condition: Callable[[], T], what: str) -> T:
    """Asks ever less often, since asking takes the processor from what is awaited."""
    began = time.monotonic()
    while not (value := condition()):
        if (waited_s := time.monotonic() - began) > PATIENCE_S:
            raise TimeoutError(f"Gave up waiting for {what}")
        time.sleep(min(0.02 + waited_s / 5, 0.3))
    return value


def gone(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
