"""Solves in workers. A test that needs one to last suspends the server's worker."""

import re
from contextlib import suppress

import psutil
from playwright.sync_api import expect

from tests.browser.actions import answered
from tests.browser.harness import go_to, leads_with, says, settled
from tests.waiting import gone, until

WIND = "scenario?step=Wind"


def end_workers(server):
    for worker in (workers := server.workers()):
        with suppress(psutil.NoSuchProcess):
            worker.kill()
    return workers


def stalled_solve(visit, server):
    """Open the Eaton fire with one click, while the only worker cannot move."""
    until(lambda: not end_workers(server), "the earlier tests' workers to end")
    page = visit(webgl=False)
    (worker,) = until(server.workers, "a warm worker")
    worker.suspend()
    page.locator(".st-key-open-eaton").get_by_role("button").click()
    expect(page.get_by_role("heading", name="Worst-case fire", level=1)).to_be_visible()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    return page, worker


def test_a_second_browser_queues_and_a_killed_worker_gives_a_retry(visit, server):
    first, worker = stalled_solve(visit, server)
    second = visit(WIND, webgl=False)
    says(second, "waiting for a free worker: number 1 in line")

    worker.kill()
    says(first, "worker process ended unexpectedly")
    answered(second)
    first.get_by_role("button", name="Try again").click()
    leads_with(first, "forces more")


def test_two_browsers_keep_their_own_studies_even_from_one_link(visit):
    first = visit(WIND, webgl=False)
    first.get_by_label("Name of this study").fill("Mine")
    first.keyboard.press("Enter")
    expect(first.locator(".st-key-masthead")).to_contain_text("Mine")

    stranger = visit(WIND, webgl=False)
    expect(stranger.locator(".st-key-masthead")).to_contain_text("Eaton fire")
    stranger.close()

    second = visit(first.url.split("/", 3)[3], webgl=False)
    expect(second.locator(".st-key-masthead")).to_contain_text("Mine")
    token = re.search("s=[0-9a-f]{16}", first.url)[0]
    expect(second).not_to_have_url(re.compile(token))
    second.get_by_role("slider", name="Uncertainty").press("ArrowRight")
    says(second, re.compile(r"give or take 11\smph"))

    first.reload()
    settled(first)
    expect(first.locator(".st-key-masthead")).to_contain_text("Mine")
    says(first, re.compile(r"give or take 10\smph"))
    answered(first)


def test_a_reload_finds_the_job_and_cancel_ends_it(visit, server):
    """It ends the server, so it comes last."""
    page, worker = stalled_solve(visit, server)
    address = page.url
    page.reload()
    # With one worker allowed, a second job would say that it is waiting.
    says(page, "The solve is starting")
    assert page.url == address and server.workers() == [worker]

    go_to(page, "Compare")
    page.get_by_role("button", name="Cancel").click()
    says(page, "The solve was cancelled")
    until(lambda: gone(worker.pid), "the worker to be ended")
    page.get_by_role("button", name="Try again").click()
    leads_with(page, "forces more")

    # The page is still loading, and the server must stop all the same.
    workers = server.workers()
    assert workers
    server.process.terminate()
    until(lambda: all(gone(worker.pid) for worker in workers), "the workers to end with the server")
    until(lambda: server.process.poll() is not None, "the server to end")
