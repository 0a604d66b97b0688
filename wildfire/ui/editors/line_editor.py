"""The Scenario page's first step: which lines are at risk."""

from functools import lru_cache
from string import ascii_uppercase
from typing import Any

import shapely
import streamlit as st

from wildfire.analyses.threat import fronts
from wildfire.analyses.threat import sentences as whole_grid
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.model.grid_map import GridMap
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.scenario import Scenario
from wildfire.report import palette, routes
from wildfire.report.overlay import Overlay
from wildfire.report.text import wording
from wildfire.ui.mapping import deck_layers, grid_layers, maps
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import map_tasks, state, tasks
from wildfire.ui.runtime.jobs import Snapshot
from wildfire.ui.widgets import controls, text

_SLOT, _CHOICE = "candidates", "line-choice"
_RULES = {
    "auto": "Automatic",
    "single": "Worst alone (the paper's rule)",
    "joint": "Worst together",
    "picked": "My own pick",
}
_RULE_HELP = (
    "Every line counts in the answer above; the paper's model proves its own for these few. "
    "Automatic takes the lines that cut off most load alone in the worst fire or, if too few do, "
    "those in the fire's reach that cut off most together. The paper's rule ranks the lines near "
    "the fire, whether or not it can reach them."
)
_MARGIN_DEG = 0.03
_CLOCK = ":material/schedule:"
_EXTRAS = ("Worst fire", "Fuel", "Fuel regions", "Nominal spread")


def at_risk(scenario: Scenario) -> Subset:
    """The picked lines, or else the latest automatic choice that is known."""
    study, result = scenario.study, state.result(PaperAnswer)
    if study.already_burning:
        return ()
    if study.lines.ids is not None:
        return study.lines.ids
    if result and result.study == study:
        return result[PaperAnswer].lines
    if (choice := tasks.find(_CHOICE, study)) and choice.value is not None:
        return choice.value
    known = scenario.grid.line_position
    return tuple(line for line in result[PaperAnswer].lines if line in known) if result else ()


def _survey(scenario: Scenario) -> Snapshot:
    """Neither the candidates nor their shed depend on which are picked."""
    unpicked = scenario.study.changed(lines={"ids": None}, regions={"multipliers": {}})
    study = unpicked if scenario.study.lines.ids is not None else scenario.study
    return tasks.ensure(_SLOT, map_tasks.shed_alone_mwh, study)


def _shed_mwh(scenario: Scenario) -> dict[str, float]:
    return _survey(scenario).value or {}


def show_map(scenario: Scenario) -> None:
    chosen, shed_mwh = at_risk(scenario), _shed_mwh(scenario)
    shedding = [line for line, mwh in shed_mwh.items() if mwh >= wording.VISIBLE_MW]
    extras = st.session_state.get("extras", _EXTRAS[:1])
    answer = _same_fires(scenario)
    overlays = [
        *(layers.regions(scenario) if "Fuel regions" in extras else []),
        *(_outlines(answer) if answer and "Worst fire" in extras else []),
        *layers.perimeter(scenario),
        *(layers.buffer(scenario) if scenario.study.lines.rule == "single" else []),
        *(layers.nominal(scenario) if "Nominal spread" in extras else []),
        *layers.lines(scenario, chosen, shedding),
        *layers.ignition(scenario),
    ]
    targets = [
        Overlay(layers.segment(scenario, line), "#000000", 12, id=line, tip=tip)
        for line in dict.fromkeys([*_offered(scenario), *chosen])
        for tip in [_tip(scenario.grid, line, shed_mwh.get(line), line in chosen)]
    ]
    fuel = [layers.fuel(scenario, 0.6)] if "Fuel" in extras else []

    def clicked(_layer: str, line: dict[str, Any]) -> None:
        if scenario.study.already_burning:
            raise InputError("Lines cannot be picked for a fire that is already burning.")
        _toggle(scenario.grid, chosen, line.get("properties", line)["id"])

    drawn = [
        *(deck_layers.picture("fuel", picture) for picture in fuel),
        grid_layers.lines(scenario.grid, muted=True),
        *deck_layers.shapes("scene", overlays),
        deck_layers.targets("near", targets),
    ]
    maps.show(drawn, _bounds(scenario, chosen), key="line-map", on_click=clicked)
    legend([*overlays, *(key for picture in fuel for key in picture.keys)])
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


def _same_fires(scenario: Scenario) -> Findings | None:
    """The latest answer, if its fires are this study's. Picking a line changes none of them."""
    answer, picks = state.result(WholeGrid), {"ids": scenario.study.lines.ids}
    same = answer and answer.study.changed(lines=picks) == scenario.study
    return answer if same else None


def _offered(scenario: Scenario) -> Subset:
    """The lines near the fire, and those in its reach however far off."""
    answer = _same_fires(scenario)
    in_reach = answer[WholeGrid].ceiling.touched_h if answer else ()
    return tuple(dict.fromkeys([*scenario.candidates, *in_reach]))


def _bounds(scenario: Scenario, chosen: Subset) -> Box:
    """The study area, grown to show a part of each chosen line."""
    area = shapely.box(*layers.bounds(scenario))
    drawn = (routes.shape(scenario.grid, line) for line in chosen)
    links = [shapely.shortest_line(area, line) for line in drawn if not line.intersects(area)]
    return shapely.union_all([area, *(link.buffer(_MARGIN_DEG) for link in links)]).bounds


@lru_cache(maxsize=2)
def _outlines(answer: Findings) -> list[Overlay]:
    whole = answer[WholeGrid]
    worst, reach = (
        answer.plane.shape_to_lonlat(fronts.outline(whole.ground.cells, fire))
        for fire in (whole.worst, whole.ceiling)
    )
    label = "Forecast fire" if whole_grid.only_forecast(whole) else "Worst fire"
    return [
        Overlay(worst, palette.FIRE, 1.5, fill=0.22, label=label),
        Overlay(reach, palette.MUTED, 1.5, dashed=True, label="Farthest reach"),
    ] * bool(worst)


def _tip(grid: GridMap, line: str, shed_mwh: float | None, chosen: bool) -> str:
    alone = "" if shed_mwh is None else f"\nOut alone: {wording.amount(shed_mwh, 'MWh')} lost"
    return f"{grid_layers.line_tip(grid, line)}{alone}\nClick to {'remove' if chosen else 'add'}"


def _toggle(grid: GridMap, chosen: Subset, line: str) -> None:
    """Parallel circuits lie on top of each other, so a click takes them together."""
    ends = grid.bus_lonlat[grid.line_buses]
    own = grid.line_ends(line)
    same = (ends == own).all(axis=(1, 2)) | (ends == own[::-1]).all(axis=(1, 2))
    circuits = [grid.line_id[position] for position in same.nonzero()[0]]
    kept = [other for other in chosen if other not in circuits]
    _pick(kept if len(kept) < len(chosen) else [*chosen, *circuits])


def _pick(lines: list[str]) -> None:
    if len(lines) > limits.LINES:
        raise InputError(f"At most {limits.LINES} lines can be at risk. Remove one first.")
    controls.change(lines={"ids": lines})


def show_panel(scenario: Scenario) -> None:
    settings, chosen = scenario.study.lines, at_risk(scenario)
    if scenario.study.already_burning:
        text.note("Every line counts. None is picked for a fire that is already burning.")
        st.page_link(
            "pages/worst_case_fire.py", label="See when it can reach each line", icon=_CLOCK
        )
        return
    text.note(
        "Click lines on the map to pick them, and the paper's model proves its answer for those."
    )
    controls.bound(
        st.selectbox,
        "Chosen lines",
        "picked" if settings.ids is not None else settings.rule,
        lambda rule: controls.change(
            lines={"ids": chosen} if rule == "picked" else {"ids": None, "rule": rule}
        ),
        options=_RULES,
        format_func=_RULES.get,
        help=_RULE_HELP,
    )
    _list(scenario, chosen)
    if settings.ids == ():
        text.note("No line is picked, so only the whole grid is answered for.")
    if not _offered(scenario):
        st.info("No line runs near this fire. Move the ignition, or click a line farther off.")
    else:
        _adder(scenario, chosen)
    if settings.ids is None:
        controls.setting(
            st.slider, "How many to choose", "lines.count", min_value=1, max_value=limits.LINES
        )
        if settings.rule != "single":
            text.note(f"The choice follows the worst fire. “{_RULES['picked']}” keeps these lines.")
        if not state.browser().preferences.automatic:  # otherwise the solve makes the choice
            choice = tasks.ensure(_CHOICE, map_tasks.automatic_choice, scenario.study)
            tasks.watch(_CHOICE, choice, "The choice of lines", quiet=True)
    tasks.watch(_SLOT, _survey(scenario), "The survey of candidates", quiet=True)


def _list(scenario: Scenario, chosen: Subset) -> None:
    with st.container(key="picked", gap=None):
        for line, letter in zip(chosen, ascii_uppercase, strict=False):
            name = scenario.grid.line_name(line)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                text.note(f"{letter} · {name}")
                st.button(
                    "Remove",
                    key=f"remove-{line}",
                    type="tertiary",
                    on_click=controls.attempt,
                    args=(_pick, [other for other in chosen if other != line]),
                )


def _adder(scenario: Scenario, chosen: Subset) -> None:
    shed_mwh = _shed_mwh(scenario)

    def described(line: str) -> str:
        alone = f" · {wording.amount(shed_mwh[line], 'MWh')} alone" if line in shed_mwh else ""
        return scenario.grid.line_name(line) + alone

    others = [line for line in _offered(scenario) if line not in chosen]
    controls.bound(
        st.selectbox,
        "Add a line",
        None,
        lambda line: _pick([*chosen, line]) if line else None,
        options=sorted(others, key=lambda line: (-shed_mwh.get(line, 0), described(line))),
        format_func=described,
        placeholder=f"Add a line ({len(others)} nearby)…" if others else "No other line is nearby",
        disabled=not others,
        label_visibility="collapsed",
    )
    if shed_mwh and max(shed_mwh.values()) < wording.VISIBLE_MW:
        text.note("No candidate cuts off load by itself.")
