"""The map of a study's area on which lines are clicked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import shapely
import streamlit as st

from wildfire.analyses.threat import fronts
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core.geo import Box
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.model.grid_map import GridMap
from wildfire.paper.scenario import Scenario
from wildfire.report import palette, routes
from wildfire.report.overlay import Overlay
from wildfire.ui.mapping import deck_layers, grid_layers, maps
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import state

_MARGIN_DEG = 0.03
_EXTRAS = ("Worst fire", "Fuel", "Fuel regions", "Nominal spread")


def show(
    scenario: Scenario,
    lines: Sequence[Overlay],
    *,
    key: str,
    in_view: Subset = (),
    remarks: Mapping[str, str] | None = None,
    on_line: Callable[[str], None] | None = None,
) -> None:
    """Lines with a remark are easy to hit, and add it to their tip. Any line can be clicked."""
    extras = st.session_state.get("extras", _EXTRAS[:1])
    answer = _same_fires(scenario)
    overlays = [
        *(layers.regions(scenario) if "Fuel regions" in extras else []),
        *(_outlines(answer) if answer and "Worst fire" in extras else []),
        *layers.perimeter(scenario),
        *(layers.nominal(scenario) if "Nominal spread" in extras else []),
        *(replace(line, tip="") for line in lines),  # so that clicks pass through them
        *layers.ignition(scenario),
    ]
    targets = [
        Overlay(
            routes.shape(scenario.grid, line),
            palette.INK,
            12,
            id=line,
            tip=f"{grid_layers.line_tip(scenario.grid, line)}\n{remark}",
        )
        for line, remark in (remarks or {}).items()
    ]
    fuel = [layers.fuel(scenario, 0.6)] if "Fuel" in extras else []

    def clicked(_layer: str, line: dict[str, Any]) -> None:
        assert on_line
        on_line(line.get("properties", line)["id"])

    drawn = [
        *(deck_layers.picture("fuel", picture) for picture in fuel),
        grid_layers.lines(scenario.grid, muted=True),
        *deck_layers.shapes("scene", overlays),
        deck_layers.targets("near", targets),
    ]
    maps.show(drawn, _bounds(scenario, in_view), key=key, on_click=clicked if on_line else None)
    legend([*overlays, *(entry for picture in fuel for entry in picture.keys)])
    st.pills(
        "Also show",
        _EXTRAS,
        selection_mode="multi",
        default=_EXTRAS[:1],
        key="extras",
        persist_state="session",
        help="Nominal spread: how far the paper's fire runs in the expected wind, with no "
        "adversary, if all fuel were the area's average.",
    )


def offered(scenario: Scenario) -> Subset:
    """The lines near the fire, and those in its reach however far off."""
    answer = _same_fires(scenario)
    in_reach = answer[WholeGrid].ceiling.touched_h if answer else ()
    return tuple(dict.fromkeys([*scenario.candidates, *in_reach]))


def toggled(grid: GridMap, lines: Subset, line: str) -> list[str]:
    """Parallel circuits lie on top of each other, so a click takes them together."""
    ends = grid.bus_lonlat[grid.line_buses]
    own = grid.line_ends(line)
    same = (ends == own).all(axis=(1, 2)) | (ends == own[::-1]).all(axis=(1, 2))
    circuits = [grid.line_id[position] for position in same.nonzero()[0]]
    kept = [other for other in lines if other not in circuits]
    return kept if len(kept) < len(lines) else [*lines, *circuits]


def _same_fires(scenario: Scenario) -> Findings | None:
    """The latest answer, if its fires are this study's. Picking a line changes none of them."""
    answer, picks = state.result(WholeGrid), {"ids": scenario.study.lines.ids}
    same = answer and answer.study.changed(lines=picks) == scenario.study
    return answer if same else None


def _bounds(scenario: Scenario, in_view: Subset) -> Box:
    """The study area, grown to show a part of each of these lines."""
    area = shapely.box(*layers.bounds(scenario))
    drawn = (routes.shape(scenario.grid, line) for line in in_view)
    links = [shapely.shortest_line(area, line) for line in drawn if not line.intersects(area)]
    return shapely.union_all([area, *(link.buffer(_MARGIN_DEG) for link in links)]).bounds


@lru_cache(maxsize=2)
def _outlines(answer: Findings) -> list[Overlay]:
    whole = answer[WholeGrid]
    worst, reach = (
        answer.plane.shape_to_lonlat(fronts.outline(whole.ground.cells, fire))
        for fire in (whole.worst, whole.ceiling)
    )
    if not worst:
        return []
    label = "Unfought fire" if whole_grid.only_forecast(whole) else "Worst fire"
    return [
        Overlay(worst, palette.FIRE, 1.5, fill=0.22, label=label),
        Overlay(reach, palette.MUTED, 1.5, dashed=True, label="Farthest reach"),
    ]
