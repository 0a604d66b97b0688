"""The Scenario page's first step: the lines that operators hold open."""

from functools import partial

import streamlit as st

from wildfire.core.values import Subset
from wildfire.model.grid_map import GridMap
from wildfire.paper.scenario import Scenario
from wildfire.report.text import wording
from wildfire.ui.editors import line_map
from wildfire.ui.mapping import scenario_layers as layers
from wildfire.ui.runtime import map_tasks, state, tasks
from wildfire.ui.runtime.map_tasks import OpeningCost
from wildfire.ui.widgets import controls, text

_SLOT = "opening-cost"
_LEAST_DOLLARS = 50
_LISTED = 12  # a shut-off plan can open hundreds


def show_map(scenario: Scenario) -> None:
    opened = [line for line in _opened() if line in scenario.grid.line_position]
    remarks = {
        line: "Open. Click to close it" if line in opened else "Click to open it"
        for line in [*line_map.offered(scenario), *opened]
    }
    line_map.show(
        scenario,
        layers.lines(scenario),
        key="opening-map",
        remarks=remarks,
        on_line=partial(_toggle, scenario.grid),
    )


def show_panel(scenario: Scenario) -> None:
    opened = scenario.study.lines.opened
    st.markdown("**Lines that operators open**")
    if opened:
        _show_cost(scenario)
        _show_list(scenario.grid, opened)
    else:
        text.note(
            "Click a line on the map to switch it off from the first hour, as operators do ahead "
            "of a fire or for the safety of crews. You then see what that costs before any fire."
        )
    others = [line for line in line_map.offered(scenario) if line not in opened]
    if not others and not opened:
        st.info("No line runs near this fire. Move the ignition, or click a line farther off.")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        controls.bound(
            st.selectbox,
            "Open a line",
            None,
            _open,
            options=sorted(others, key=scenario.grid.line_name),
            format_func=scenario.grid.line_name,
            placeholder=f"Open a line ({len(others)} nearby)…",
            disabled=not others,
            label_visibility="collapsed",
        )
        if opened:
            st.button("Clear", on_click=controls.sending(lines={"opened": ()}))
    st.page_link(
        "pages/paper.py",
        label="Pick lines for the paper's model",
        icon=":material/article:",
        query_params={"view": "Pick lines"},
    )


def described(cost: OpeningCost, count: int) -> str:
    opening = f"Before any fire, opening {wording.counted(count, 'line')}"
    if cost.peak_mw >= wording.VISIBLE_MW:
        where = f" at {wording.listed(cost.places, most=3)}" if cost.places else ""
        return (
            f"{opening} cuts off up to {wording.amount(cost.peak_mw, 'MW')} "
            f"({wording.amount(cost.shed_mwh, 'MWh')}){where}."
        )
    if cost.running_dollars < _LEAST_DOLLARS:
        return f"{opening} cuts off no load, and adds next to nothing to the cost of generation."
    dollars = wording.dollars(float(f"{cost.running_dollars:.2g}"))
    return f"{opening} cuts off no load. The redispatch costs about {dollars} over these hours."


def _show_cost(scenario: Scenario) -> None:
    job = tasks.ensure(_SLOT, map_tasks.opening_cost, scenario.study)
    with st.container(key="opening-cost"):
        if job.value is not None:
            text.note(described(job.value, len(scenario.study.lines.opened)))
        elif job.active:
            text.note("Working out what that costs before any fire…")
        tasks.watch(_SLOT, job, "The dispatch with these lines open", quiet=True)


def _show_list(grid: GridMap, opened: Subset) -> None:
    with st.container(key="opened", gap=None):
        for line in opened[:_LISTED]:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                text.note(grid.line_name(line))
                st.button(
                    "Close",
                    key=f"close-{line}",
                    type="tertiary",
                    on_click=controls.attempt,
                    args=(_close, line),
                )
        if len(opened) > _LISTED:
            text.note(f"{len(opened) - _LISTED:,} more are open.")


def _opened() -> Subset:
    return state.study().lines.opened


def _toggle(grid: GridMap, line: str) -> None:
    controls.change(lines={"opened": line_map.toggled(grid, _opened(), line)})


def _open(line: str | None) -> None:
    if line:
        controls.change(lines={"opened": [*_opened(), line]})


def _close(line: str) -> None:
    controls.change(lines={"opened": [other for other in _opened() if other != line]})
