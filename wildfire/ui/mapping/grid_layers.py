"""The whole grid on a map: its lines by voltage or loading, and its plants."""

from collections import Counter, defaultdict
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pydeck as pdk

from wildfire.core.values import Floats, Ints
from wildfire.grid.network import Grid
from wildfire.model.grid_map import GridMap
from wildfire.report import palette, routes
from wildfire.report.overlay import Key, rgba
from wildfire.report.text import wording
from wildfire.ui.mapping import deck_layers
from wildfire.ui.mapping.served import as_json, file_url

LOADING_KEY = Key("Peak loading, 0 to 100% of rating", "ramp", palette.LOADING_RAMP)
_ROUTE_DETAIL_DEG = 0.002  # about 200 m: every piece of every line is sent to the browser
_CLASS_KV = np.array(list(palette.VOLTAGE))


def line_tip(grid: GridMap, line: str) -> str:
    kv = grid.line_kv[grid.line_position[line]]
    return grid.line_name(line) + (f"\n{kv:g} kV" if kv else "")


def lines(grid: GridMap, muted: bool = False) -> pdk.Layer:
    """Layer "grid", whose objects have an `id` and two `ends`. `muted` makes it a backdrop."""
    colour = rgba(palette.GRID_LINE, 0.7) if muted else "colour"
    return deck_layers.segments("grid", file_url(line_rows(grid)), get_color=colour, pickable=True)


def line_rows(grid: GridMap, loading: Floats | None = None) -> bytes:
    """JSON, coloured by voltage unless each line's `loading` is given."""
    return _by_voltage(grid) if loading is None else _by_loading(grid, loading)


def voltage_keys(grid: GridMap) -> list[Key]:
    keys, classes = [], _voltage_class(grid)
    for number in np.unique(classes):
        kv = grid.line_kv[classes == number]
        span = f"{kv.min():g}" if kv.min() == kv.max() else f"{kv.min():g} to {kv.max():g}"
        label = f"{span} kV" if kv.max() else "Line"
        keys.append(Key(label, "line", [palette.VOLTAGE[_CLASS_KV[number]]]))
    return keys


def plant_keys(grid: Grid) -> list[Key]:
    kinds = (kind for kind in palette.GENERATION if kind in grid.generators.kind)
    return [Key(kind.capitalize(), "dot", [palette.GENERATION[kind]]) for kind in kinds]


def _voltage_class(grid: GridMap) -> Ints:
    return np.maximum(np.searchsorted(_CLASS_KV, grid.line_kv, side="right") - 1, 0)


@lru_cache(maxsize=4)
def _by_voltage(grid: GridMap) -> bytes:
    classes = _voltage_class(grid)
    colours = np.array([palette.rgb(colour) for colour in palette.VOLTAGE.values()])[classes]
    return _line_rows(grid, colours, 1 + 0.5 * classes, [""] * len(classes))


def _by_loading(grid: GridMap, loading: Floats) -> bytes:
    remarks = [f"\nPeaks at {share:.0%} of its rating" if share else "" for share in loading]
    return _line_rows(
        grid, palette.along(palette.LOADING_RAMP, loading), 1 + 2 * loading**2, remarks
    )


def _line_rows(grid: GridMap, colours: Ints, width_px: Floats, remarks: list[str]) -> bytes:
    """One row for each straight piece of a route. The widest come last, and so on top."""
    rows = []
    for at in np.argsort(width_px, kind="stable"):
        line = grid.line_id[at]
        style = {
            "id": line,
            "colour": colours[at].tolist(),
            "width": round(width_px[at], 1),
            "tip": line_tip(grid, line) + remarks[at],
        }
        for part in routes.drawn_parts(grid, line, _ROUTE_DETAIL_DEG):
            rows += [{"ends": ends, **style} for ends in pairwise(part)]
    return as_json(rows)


@lru_cache(maxsize=4)
def plant_rows(grid: Grid) -> bytes:
    """One dot for all the units at a place, coloured by its largest kind."""
    units, buses = grid.generators, grid.buses
    sites: dict[tuple[float, ...], Counter[str]] = defaultdict(Counter)
    names = {}
    for bus, kind, capacity_mw in zip(units.bus, units.kind, units.capacity_mw, strict=True):
        if capacity_mw > 0 and np.isfinite(buses.lonlat[bus]).all():
            place = tuple(buses.lonlat[bus].round(3).tolist())
            sites[place][kind] += capacity_mw
            names[place] = buses.name[bus]
    rows = []
    for place, mix in sorted(sites.items(), key=lambda site: -site[1].total()):
        parts = [
            f"{kind.capitalize()}: {wording.amount(mw, 'MW')}" for kind, mw in mix.most_common()
        ]
        rows.append(
            {
                "at": place,
                "colour": rgba(palette.GENERATION[mix.most_common()[0][0]], 0.8),
                "radius": round(1.2 + min(mix.total(), 4000) ** 0.5 / 11, 1),
                "tip": "\n".join([names[place], *parts]),
            }
        )
    return as_json(rows)
