"""Pointing at things on a pydeck map, which is one canvas with nothing to select."""

from collections.abc import Callable
from functools import partial

import shapely
from playwright.sync_api import Page

from tests.waiting import until
from wildfire.california import bundled
from wildfire.core.geo import Box
from wildfire.paper.scenario import prepare
from wildfire.ui.mapping import basemap, maps, scenario_layers

Pixel = tuple[float, float]


def pixel(page: Page, bounds: Box, point: tuple[float, ...], height: int = maps.HEIGHT) -> Pixel:
    """Where a longitude and latitude are on a map of `bounds`, in a 1280 × 720 window."""
    view = maps.fitted_view(bounds, 600, height)
    scale = basemap.WORLD_PX * 2**view.zoom / 360
    box = until(page.get_by_test_id("stDeckGlJsonChart").bounding_box, "the map")
    assert box
    east, north = point[0] - view.longitude, basemap.northing([view.latitude, point[1]])
    x = box["x"] + box["width"] / 2 + east * scale
    return float(x), float(box["y"] + box["height"] / 2 - (north[1] - north[0]) * scale)


def free_line(page: Page) -> tuple[str, Callable[[], Pixel]]:
    """On Eaton's map of lines, the unpicked line whose middle is clearest of the others.

    Its pixel is asked for anew each time, since a longer headline moves the map.
    """
    scenario = prepare(bundled.preset("eaton"))
    lines = {line: scenario_layers.segment(scenario, line) for line in scenario.candidates}
    buffer = scenario.plane.shape_to_lonlat(scenario.buffer)
    listed = page.locator(".st-key-picked").inner_text()
    line = max(
        (one for one in lines if buffer.contains(lines[one].centroid) and f"#{one}" not in listed),
        key=lambda one: sorted(shapely.distance(lines[one].centroid, [*lines.values()]))[1],
    )
    middle = lines[line].centroid.coords[0]
    return scenario.grid.line_name(line), partial(
        pixel, page, scenario_layers.bounds(scenario), middle
    )


def hover(page: Page, at: Pixel | Callable[[], Pixel], tip: str) -> None:
    """Point at a spot until the map answers with a tooltip that holds this text."""

    def answered() -> bool:
        x, y = at() if callable(at) else at
        page.mouse.move(x + 1, y)
        page.mouse.move(x, y)
        return page.locator(".deck-tooltip").filter(has_text=tip).is_visible()

    until(answered, f"the tooltip “{tip}”")


def click(page: Page, at: Pixel, press_ms: int = 0) -> None:
    page.mouse.click(*at, delay=press_ms)
