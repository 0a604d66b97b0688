"""`visit(path)` opens a page of a real server in a new tab that cannot reach anything else."""

import os
import re
import secrets
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.browser import harness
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
def lasting_server(tmp_path_factory, stages):
    """One server for many tests: each tab has its own study."""
    home = tmp_path_factory.mktemp("server")
    with harness.serving(home, harness.RESETTABLE, stages, WILDFIRE_WORKERS="1") as running:
        yield running


@pytest.fixture
def server(lasting_server):
    """It has no saved run and no job when the test starts."""
    yield lasting_server
    lasting_server.reset()
    shutil.rmtree(lasting_server.home / "runs", ignore_errors=True)


@pytest.fixture
def start_server(chromium, tmp_path, stages):
    """Start a server of the test's own, with an empty home."""
    with ExitStack() as stack:
        yield lambda **environment: stack.enter_context(
            harness.serving(tmp_path / "home", stages=stages, **environment)
        )


@pytest.fixture
def visit(chromium, request):
    """`visit("scenario")` gives a Playwright page, once drawn. `on` names another server.

    `webgl=False` leaves pydeck's maps blank, which saves the seconds that their shaders take.
    `study=None` gives the study that a new user gets. `motion=True` lets fires play unasked.
    """
    pages, outside = [], []

    def open_page(path="", on=None, size=(1280, 720), webgl=True, study="eaton", motion=False):
        server = on or request.getfixturevalue("server")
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
        page.goto(f"{server.url}/{path}")
        harness.settled(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not outside, f"The page asked for something outside the server: {outside}"
