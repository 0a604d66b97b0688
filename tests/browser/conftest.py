"""`visit(path)` opens a page of a real server in a new browser that cannot reach anything else."""

import os
import re
import secrets
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.browser import harness
from wildfire.io.store.study_file import load_study


@pytest.fixture(scope="module")
def browser():
    executable = harness.find_chromium()
    if executable is None:
        reason = "no Chromium on PATH; install it to run the browser tests"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with harness.chromium(executable) as launched:
        yield launched


@pytest.fixture(scope="session")
def stages(tmp_path_factory):
    """One stage cache for the servers of every test process, so that a study is solved once."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "stages"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture(scope="session")
def server(tmp_path_factory, stages):
    """One server for many tests: each browser has its own study."""
    with harness.serving(tmp_path_factory.mktemp("server"), stages=stages) as running:
        yield running


@pytest.fixture
def start_server(browser, tmp_path, stages):
    """Start a server of the test's own, with an empty home."""
    with ExitStack() as stack:
        yield lambda **environment: stack.enter_context(
            harness.serving(tmp_path / "home", stages=stages, **environment)
        )


@pytest.fixture
def visit(browser, request):
    """`visit("scenario")` gives a Playwright page, once drawn. `on` names another server.

    `webgl=False` leaves pydeck's maps blank, which saves the seconds that their shaders take.
    `study=None` gives the study that a new user gets. `motion=True` lets fires play unasked.
    """
    contexts, outside = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    def open_page(path="", on=None, size=(1280, 720), webgl=True, study="eaton", motion=False):
        server = on or request.getfixturevalue("server")
        url = server.url
        if study and not re.search("[?&]s=", path):  # a link of its own names its study
            token = secrets.token_hex(8)
            file = server.home / "cache" / "browsers" / f"{token}.json"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(load_study(study).model_dump_json(), encoding="utf-8")
            path += f"{'&' if '?' in path else '?'}s={token}"
        context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            reduced_motion="no-preference" if motion else "reduce",
            # The server would compress Streamlit's scripts again for every browser.
            extra_http_headers={"Accept-Encoding": "identity"},
        )
        if not webgl:
            context.add_init_script(path=Path(__file__).with_name("no_webgl.js"))
        contexts.append(context)
        context.set_default_timeout(harness.PATIENCE_S * 1000)
        context.route(re.compile(rf"^(?!{re.escape(url)}/)(https?|wss?)://"), refuse)
        page = context.new_page()
        if lag_ms := int(os.environ.get("WILDFIRE_TEST_LAG_MS", "0")):
            harness.slow_down(page, lag_ms)
        page.goto(f"{url}/{path}")
        harness.settled(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not outside, f"The page asked for something outside the server: {outside}"
