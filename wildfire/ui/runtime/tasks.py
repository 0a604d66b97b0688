"""Background work for a page: start it, show its progress, cancel it, try it again.

A task is a generator function in a module that does not import Streamlit. It is called in a
worker as `task(*args, control)`, and each value that it yields replaces the one before. A browser
has at most one job in each named slot.
"""

import time
from typing import Any

import streamlit as st

from wildfire.ui.runtime import state
from wildfire.ui.runtime.browser_state import POOL
from wildfire.ui.runtime.jobs import Job, Snapshot
from wildfire.ui.runtime.worker import Order, Task
from wildfire.ui.widgets.text import plain

# The browser draws the whole page again at each poll, which at the quick rate takes a third of a
# core from the solve.
_QUICK_POLL_S, _SLOW_POLL_S = 0.3, 1.0
_LONG_JOB_S = 3.0


def look_at_jobs() -> None:
    """Take the snapshots from which the whole of this run is drawn.

    Otherwise a job could be running at the top of a page and done at its foot. The top would not
    use its value, and the foot would not wait for it.
    """
    for job in state.browser().jobs.values():
        job.seen = job.now


def start(
    slot: str, task: Task, *args: Any, limited: bool = True, background: bool = False
) -> Snapshot:
    """Run a task, in place of the slot's job. `limited` applies the user's time limit.

    A `background` job takes none of the places, or the warm workers, that other jobs use.
    """
    browser = state.browser()
    browser.drop(slot)
    wanted = browser.preferences
    order = Order(
        task, args, wanted.engine, wanted.solver, wanted.time_limit_s, limited, background
    )
    browser.jobs[slot] = job = POOL.submit(order)
    return job.seen


def find(slot: str, *args: Any) -> Snapshot | None:
    """The slot's job, running or ended. With `args`, only if it was started with those."""
    job = state.browser().jobs.get(slot)
    return job.seen if job and (not args or job.order.args == args) else None


def ensure(slot: str, task: Task, *args: Any, limited: bool = True) -> Snapshot:
    """Start a task, unless the slot already holds it with these arguments."""
    return find(slot, *args) or start(slot, task, *args, limited=limited)


def watch(slot: str, seen: Snapshot, label: str, quiet: bool = False) -> None:
    """One row: progress and Cancel, or why the job stopped and a retry; nothing once it is done.

    `seen` is what the page was drawn from: the page reruns as soon as there is more to show.
    `quiet` leaves out the progress, for a short job that users did not ask for.
    """
    with st.container(key=f"job-{slot}"):
        if seen.active:
            st.fragment(_progress, run_every=_poll_s(slot))(slot, seen.revision, label, quiet)
        elif seen.state == "refused":
            st.error(plain(seen.message), icon=":material/error:")
        elif seen.state != "done":
            _stopped(slot, seen, label)
        for notice in seen.notices:
            st.caption(plain(notice))


def _poll_s(slot: str) -> float:
    job = state.browser().jobs.get(slot)
    long = job is not None and time.monotonic() - job.submitted > _LONG_JOB_S
    return _SLOW_POLL_S if long else _QUICK_POLL_S


def _progress(slot: str, revision: int, label: str, quiet: bool) -> None:
    job = state.browser().jobs.get(slot)
    if job is None or job.now.revision != revision:
        st.rerun()
    if quiet:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        doing = f":orange[:material/hourglass_top:] {plain(_doing(job, label))}"
        if (progress := job.now.progress) and progress.total:
            st.progress(min(1.0, progress.done / progress.total), doing)
        else:
            st.markdown(f":small[{doing}]", width="stretch")
        st.button("Cancel", key=f"cancel-{slot}", on_click=POOL.cancel, args=(job,))


def _doing(job: Job, label: str) -> str:
    progress = job.now.progress
    if job.now.state == "queued":
        return f"{label} is waiting for a free worker: number {POOL.ahead_of(job) + 1} in line"
    parts = [progress.stage if progress else f"{label} is starting"]
    if progress and progress.total:
        parts.append(f"{progress.done:,} of {progress.total:,}")
    if progress and progress.detail:
        parts.append(progress.detail)
    return " · ".join([*parts, f"{time.monotonic() - job.submitted:.0f} s"])


def _stopped(slot: str, seen: Snapshot, label: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if seen.state == "cancelled":
            st.info(plain(f"{label} was cancelled. Its finished stages are kept."))
        else:
            st.error(plain(f"{label} stopped. {seen.message}"), icon=":material/error:")
        st.button("Try again", key=f"retry-{slot}", type="primary", on_click=retry, args=(slot,))


def retry(slot: str) -> None:
    """Run the slot's task again, under the settings as they are now."""
    if job := state.browser().jobs.get(slot):
        order = job.order
        start(slot, order.task, *order.args, limited=order.limited, background=order.background)
