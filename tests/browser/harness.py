"""A real dashboard server and a real browser, for tests and for benchmarks/feel.py."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import BrowserContext, Page, expect, sync_playwright

from tests.waiting import PATIENCE_S, until
from wildfire.core import folders

# The headless shell draws the same pages as the whole browser, for half the work.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
# The maps need WebGL, which has to be done in software where there is no graphics card.
_FLAGS = [
    "--disable-gpu",
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--disable-background-networking",
    # No other host can be reached.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    # Tabs share their compiled scripts.
    "--process-per-site",
    "--js-flags=--no-flush-bytecode",
]

STREAMLIT = ("-m", "streamlit")
RESETTABLE = (str(Path(__file__).with_name("resettable.py")),)


@dataclass(frozen=True)
class Server:
    url: str
    home: Path
    process: subprocess.Popen[bytes]

    def workers(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children()

    def reset(self) -> None:
        """Cancel a RESETTABLE server's jobs, and have it take the next link as its first."""
        done = self.home / "was-reset"
        done.unlink(missing_ok=True)
        self.process.send_signal(signal.SIGUSR1)
        until(done.exists, "the server to reset")


@contextmanager
def serving(
    home: Path,
    program: tuple[str, ...] = STREAMLIT,
    stages: Path | None = None,
    **environment: str,
) -> Iterator[Server]:
    """A dashboard on a free loopback port, started in `home`, which is its WILDFIRE_HOME.

    `stages` is a cache of solved stages to share with other servers.
    """
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    (home / "cache").mkdir(parents=True, exist_ok=True)
    if stages:
        (home / "cache" / "stages").symlink_to(stages, target_is_directory=True)
    command = [sys.executable, *program, "run", str(folders.APP / "app.py")]
    command += [f"--server.port={port}", "--server.headless=true"]
    environment = {**os.environ, "WILDFIRE_HOME": str(home), **environment}

    def listening() -> bool:
        if process.poll() is not None:
            raise RuntimeError(f"The server ended with status {process.returncode}")
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command, cwd=home, env=environment) as process:
        try:
            until(listening, "the server")
            yield Server(f"http://127.0.0.1:{port}", home, process)
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium(executable: str, profile: Path) -> Iterator[BrowserContext]:
    """A browser that keeps Streamlit's scripts, fetched and compiled, in `profile`."""
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch_persistent_context(
            profile, executable_path=executable, args=_FLAGS
        )
        browser.set_default_timeout(PATIENCE_S * 1000)
        yield browser
        browser.close()


def slow_down(page: Page, lag_ms: int) -> None:
    """Have the page ask the server for everything, late, and halve the speed of its scripts."""
    tools = page.context.new_cdp_session(page)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 2})
    tools.send("Network.enable")
    tools.send("Network.setCacheDisabled", {"cacheDisabled": True})
    line = {"offline": False, "latency": lag_ms, "downloadThroughput": -1, "uploadThroughput": -1}
    tools.send("Network.emulateNetworkConditions", line)


def settled(page: Page) -> None:
    """Wait until the page has been drawn to its end, and require that it raised nothing."""
    page.locator(".st-key-masthead").wait_for()
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()
    # Each kind of widget fetches its code at its first use, and is a placeholder until then.
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
    errors = page.get_by_test_id("stException").all_inner_texts()
    assert not errors, errors


def leads_with(page: Page, words: str | re.Pattern[str]) -> None:
    """Wait for a headline. The one that it replaces can stay on the page until the run ends."""
    page.locator(".lead").filter(has_text=words).first.wait_for()


def says(page: Page, words: str | re.Pattern[str]) -> None:
    """Wait for some text. While a page is redrawn, an element that has moved is on it twice."""
    page.get_by_text(words).filter(visible=True).first.wait_for()


def go_to(page: Page, title: str) -> None:
    """Follow the sidebar's link to a page."""
    page.get_by_test_id("stSidebarNavLink").filter(has_text=title).click()
    page.get_by_role("heading", name=title, level=1).wait_for()
    settled(page)
