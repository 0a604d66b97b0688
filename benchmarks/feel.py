"""What a user waits for, in a real browser against a fresh server with an empty cache."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.table import Timing, timed
from tests.browser import deck, harness, overview

_REPEATS = 3
_DESERT = (-115.4, 34.7)


def feel() -> Iterator[Timing]:
    executable = harness.find_chromium()
    if executable is None:
        raise SystemExit("This benchmark needs Chromium on PATH.")
    with (
        tempfile.TemporaryDirectory() as home,
        harness.serving(Path(home)) as server,
        harness.chromium(executable, Path(home) / "chromium") as browser,
    ):
        page = browser.new_page()  # 1280 × 720
        yield from _first_page(page, server.url)
        yield _first_answer(page)
        harness.go_to(page, "The paper's model")
        page.get_by_text("Pick lines").click()
        yield _line_picked(page)
        harness.go_to(page, "Scenario")
        yield _wind_answered(page, "Ball set", "3 s")
        yield _wind_answered(page, "Inner-product set", "15 s")


def _shown(page: Page, selector: str, words: str = "", present: bool = True) -> None:
    """Checked at every frame: Playwright's own waits back off, and would add up to a second."""
    page.wait_for_function(
        "([selector, words, present]) => present === "
        "[...document.querySelectorAll(selector)].some(e => e.textContent.includes(words))",
        arg=[selector, words, present],
    )


def _seconds(*steps: Callable[[], object]) -> float:
    return timed(lambda: [step() for step in steps])[1]


def _first_page(page: Page, url: str) -> Iterator[Timing]:
    usable_s = _seconds(lambda: page.goto(url), lambda: _shown(page, ".st-key-open-park button"))
    yield Timing("First page: its words and buttons", usable_s, outcome="target 3 s")
    map_s = _seconds(lambda: overview.hover(page, _DESERT, "Click to start"))
    yield Timing("First page: its map too", usable_s + map_s)


def _first_answer(page: Page) -> Timing:
    button = page.locator(".st-key-open-eaton button")
    seconds = _seconds(button.click, lambda: _shown(page, ".lead", "A fire here could burn"))
    return Timing("Eaton opened with one click, to its worst fire", seconds)


def _line_picked(page: Page) -> Timing:
    _shown(page, ".st-key-explanation")
    name, at = deck.free_line(page)
    seconds = []
    for tip, present in [("Click to pick", True), ("Click to remove", False)] * 2:
        deck.hover(page, at, tip)
        seconds.append(
            _seconds(
                partial(deck.click, page, at()),
                partial(_shown, page, ".st-key-picked", name, present),
            )
        )
        _shown(page, ".st-key-explanation")
    outcome = f"median of {len(seconds)}; target 0.5 s; WebGL in software"
    return Timing("A line picked or dropped on the map", median(seconds), outcome=outcome)


def _wind_answered(page: Page, spread_set: str, target: str) -> Timing:
    steps = page.locator(".st-key-step")
    steps.get_by_text("Model").click()
    if spread_set != "Ball set":
        page.get_by_text(spread_set).click()
        _shown(page, ".note", "Slower")
    steps.get_by_text("Wind").click()
    slider = page.get_by_role("slider", name="Strongest gust")
    seconds = []
    for _ in range(_REPEATS):
        _shown(page, ".st-key-explanation")
        stronger = f"up to {int(slider.input_value()) + 1} mph"
        seconds.append(
            _seconds(
                partial(slider.press, "ArrowRight"),
                partial(_shown, page, "strong", stronger),
                partial(_shown, page, ".lead:not(.stale)"),
            )
        )
    outcome = f"median of {_REPEATS}; target {target}"
    return Timing(
        f"A changed wind answered ({spread_set.lower()})", median(seconds), outcome=outcome
    )
