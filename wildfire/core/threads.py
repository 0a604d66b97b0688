"""Threads for compiled work, which lets go of the interpreter's lock."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numpy as np

_MOST_THREADS = 8
_FEWEST_ROWS, _MOST_ROWS = 8, 64  # in one call: enough to repay a thread, and bounded in memory

T = TypeVar("T")
U = TypeVar("U")


def thread_count() -> int:
    wanted = os.environ.get("WILDFIRE_THREADS", "")
    if wanted.isdecimal():
        return max(1, int(wanted))
    return min(os.cpu_count() or 1, _MOST_THREADS)


def each(work: Callable[[T], U], items: Sequence[T]) -> list[U]:
    """`map`, with the items dealt out among the cores. `work` must not itself call this."""
    threads = min(thread_count(), len(items))
    if threads <= 1:
        return list(map(work, items))

    def share(number: int) -> list[U]:
        start, end = (len(items) * at // threads for at in (number, number + 1))
        return list(map(work, items[start:end]))

    pool = _pool(os.getpid(), thread_count() - 1)
    others = [pool.submit(share, number) for number in range(1, threads)]
    return [*share(0), *(done for other in others for done in other.result())]


def by_rows(work: Callable[..., np.ndarray], *tables: np.ndarray) -> np.ndarray:
    """`work(*tables)`, a few rows at a time and on every core. No row may depend on another."""
    rows = len(tables[0])
    parts = max(min(thread_count(), rows // _FEWEST_ROWS), -(-rows // _MOST_ROWS), 1)
    shares = list(zip(*(np.array_split(table, parts) for table in tables), strict=True))
    return np.concatenate(each(lambda share: work(*share), shares))


@cache
def _pool(_process: int, threads: int) -> ThreadPoolExecutor:
    """Lasting threads, since each keeps scratch memory. A forked process needs its own."""
    return ThreadPoolExecutor(threads, "wildfire")
