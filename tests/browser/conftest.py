"""`visit(path)` opens a page of a real server in a new tab that cannot reach anything else."""

import os
import re
import secrets
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.browser import harness
from tests.conftest import ROOT
from tests.io import services
from wildfire.california import bundled


@pytest.fixture(scope="package")
def chromium(tmp_path_factory):
    executable = harness.find_chromium()
    if executable is None:
        reason = "no Chromium on PATH; install it to run the browser tests"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with harness.chromium(executable, tmp_path_factory.mktemp("chromium")) as launched:
        # Compressing Streamlit's scripts would cost more than sending them.
        launched.set_extra_http_headers({"Accept-Encoding": "identity"})
        yield launched


@pytest.fixture(scope="package")
def lasting_services():
    with services.serving() as running:
        yield running


@pytest.fixture
def fake(lasting_services):
    """The public services that the server knows. They have everything but the grid."""
    yield lasting_services
    lasting_services.reset()


@pytest.fixture(scope="package")
def lasting_server(tmp_path_factory, stages, lasting_services):
    """Gives the one server, in which each tab has its own study; or another, if a test ended it."""
    environment = lasting_services.environment | {
        "PYTHONPATH": os.pathsep.join(map(str, (Path(__file__).with_name("stopped_clock"), ROOT))),
        "WILDFIRE_TILES_URL": "/own-tiles/{z}/{x}/{y}.png",
        "WILDFIRE_WORKERS": "1",
    }
    started = []

    def running():
        if not started or started[-1].process.poll() is not None:
            home = tmp_path_factory.mktemp("server")
            serving = harness.serving(home, harness.RESETTABLE, stages, **environment)
            started.append(stack.enter_context(serving))
        return started[-1]

    with ExitStack() as stack:
        yield running


@pytest.fixture
def server(chromium, lasting_server, fake):
    """It has no job and nothing stored when the test starts, and it tells the true time."""
    yield (running := lasting_server())
    if running.process.poll() is None:
        running.reset()
        for folder in ("runs", "uploads", "downloads", "clock"):
            shutil.rmtree(running.home / folder, ignore_errors=True)


@pytest.fixture
def visit(chromium, server):
    """`visit("scenario")` gives a Playwright page, once drawn.

    `webgl=False` leaves pydeck's maps blank, which saves the seconds that their shaders take.
    `study=None` gives the study that a new user gets. `motion=True` lets fires play unasked.
    `before` is called with the page before it is loaded.
    """
    pages, outside = [], []

    def open_page(path="", size=(1280, 720), webgl=True, study="eaton", motion=False, before=None):
        if study and not re.search("[?&]s=", path):  # a link of its own names its study
            token = secrets.token_hex(8)
            file = server.home / "cache" / "browsers" / f"{token}.json"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(bundled.preset(study).model_dump_json(), encoding="utf-8")
            path += f"{'&' if '?' in path else '?'}s={token}"
        # While this tab keeps the site's process alive, the others find their scripts compiled.
        if (keeper := chromium.pages[0]).url == "about:blank":
            keeper.goto(f"{server.url}/_stcore/health")
        pages.append(page := chromium.new_page())
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.emulate_media(reduced_motion="no-preference" if motion else "reduce")
        if not webgl:
            page.add_init_script(path=Path(__file__).with_name("no_webgl.js"))
        elsewhere = re.compile(rf"(?!{re.escape(server.url)}/)https?://")
        page.on("request", lambda sent: elsewhere.match(sent.url) and outside.append(sent.url))
        if lag_ms := int(os.environ.get("WILDFIRE_TEST_LAG_MS", "0")):
            harness.slow_down(page, lag_ms)
        if before:
            before(page)
        page.goto(f"{server.url}/{path}")
        harness.settled(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not outside, f"The page asked for something outside the server: {outside}"
