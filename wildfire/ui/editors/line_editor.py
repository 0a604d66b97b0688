"""Picking the few lines for which the paper's model proves its answer."""

from functools import partial
from string import ascii_uppercase

import streamlit as st

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.values import Subset
from wildfire.model.grid_map import GridMap
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.scenario import Scenario
from wildfire.report.text import wording
from wildfire.ui.editors import line_map
from wildfire.ui.mapping import scenario_layers as layers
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
    "The paper's model proves its answer for these few lines. "
    "Automatic takes the lines that cut off most load alone in the worst fire or, if too few do, "
    "those in the fire's reach that cut off most together. The paper's rule ranks the lines near "
    "the fire, whether or not it can reach them."
)
_CLOCK = ":material/schedule:"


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
    picked = scenario.study.lines.ids or ()
    remarks = {
        line: _remark(shed_mwh.get(line), line in picked)
        for line in [*line_map.offered(scenario), *chosen]
    }
    lines = layers.lines(scenario, chosen, shedding)
    if scenario.study.lines.rule == "single":
        lines = [*layers.buffer(scenario), *lines]
    line_map.show(
        scenario,
        lines,
        key="line-map",
        in_view=chosen,
        remarks=remarks,
        on_line=partial(_toggle, scenario.grid),
    )


def _remark(shed_mwh: float | None, is_picked: bool) -> str:
    action = f"Click to {'remove' if is_picked else 'pick'}"
    if shed_mwh is None:
        return action
    return f"Out alone: {wording.amount(shed_mwh, 'MWh')} lost\n{action}"


def _picked() -> Subset:
    """The user's own picks. The first of them replaces the automatic choice."""
    return state.study().lines.ids or ()


def _toggle(grid: GridMap, line: str) -> None:
    _pick(line_map.toggled(grid, _picked(), line))


def _remove(line: str, automatic: Subset) -> None:
    ids = state.study().lines.ids
    _pick([other for other in (automatic if ids is None else ids) if other != line])


def _pick(lines: list[str]) -> None:
    if state.study().already_burning:
        raise InputError("Lines cannot be picked for a fire that is already burning.")
    if len(lines) > limits.LINES:
        raise InputError(f"At most {limits.LINES} lines can be picked. Remove one first.")
    controls.change(lines={"ids": lines})


def show_panel(scenario: Scenario) -> None:
    settings, chosen = scenario.study.lines, at_risk(scenario)
    if scenario.study.already_burning:
        text.note("Every line counts. None is picked for a fire that is already burning.")
        st.page_link(
            "pages/worst_case_fire.py", label="See when it can reach each line", icon=_CLOCK
        )
        return
    text.note("Click lines on the map to pick your own in place of the automatic choice.")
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
        text.note("No line is picked, so the paper's model has nothing to prove.")
    with st.container(key="line-actions", horizontal=True):
        if chosen:
            st.button(
                "Clear", icon=":material/close:", on_click=controls.sending(lines={"ids": ()})
            )
        if settings.ids is not None:
            st.button("Choose for me", on_click=controls.sending(lines={"ids": None}))
    if not line_map.offered(scenario):
        st.info("No line runs near this fire. Move the ignition, or click a line farther off.")
    else:
        _adder(scenario)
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
                    args=(_remove, line, chosen),
                )


def _adder(scenario: Scenario) -> None:
    shed_mwh = _shed_mwh(scenario)

    def described(line: str) -> str:
        alone = f" · {wording.amount(shed_mwh[line], 'MWh')} alone" if line in shed_mwh else ""
        return scenario.grid.line_name(line) + alone

    others = [line for line in line_map.offered(scenario) if line not in _picked()]
    controls.bound(
        st.selectbox,
        "Pick a line",
        None,
        lambda line: _pick([*_picked(), line]) if line else None,
        options=sorted(others, key=lambda line: (-shed_mwh.get(line, 0), described(line))),
        format_func=described,
        placeholder=f"Pick a line ({len(others)} nearby)…" if others else "No other line is nearby",
        disabled=not others,
        label_visibility="collapsed",
    )
    if shed_mwh and max(shed_mwh.values()) < wording.VISIBLE_MW:
        text.note("No candidate cuts off load by itself.")
