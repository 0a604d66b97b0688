"""Pointing at things on the Overview's map, whose grid is one canvas with nothing to select."""

from playwright.sync_api import Page

from tests.browser.deck import Pixel
from tests.waiting import until

_PIXEL = """(element, [lon, lat]) => {
    const at = element.quickMap.map.latLngToContainerPoint([lat, lon]);
    const { x, y } = element.getBoundingClientRect();
    return [x + at.x, y + at.y];
}"""


def hover(page: Page, point: tuple[float, float], tip: str) -> Pixel:
    """Point at a longitude and latitude until the map answers with a tooltip that holds `tip`."""
    page.wait_for_function("document.querySelector('.quick-map .tag')")

    def answered() -> Pixel | None:
        x, y = page.locator(".quick-map").evaluate(_PIXEL, point)
        page.mouse.move(x + 1, y)
        page.mouse.move(x, y)
        return (x, y) if page.locator(".leaflet-tooltip").filter(has_text=tip).count() else None

    at = until(answered, f"the tooltip “{tip}”")
    assert at
    return at
