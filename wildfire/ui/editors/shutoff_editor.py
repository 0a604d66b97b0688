"""The choices of a shut-off: its area, what its risk counts, and what it must leave alone."""

from functools import partial

import streamlit as st

from wildfire.analyses.shutoff.answer import Risks
from wildfire.analyses.shutoff.area import WHOLE_GRID, area_of
from wildfire.california import bundled
from wildfire.model.grid_map import GridMap
from wildfire.model.shutoff_keys import ShutoffSettings, box_of
from wildfire.model.study import Study
from wildfire.ui.widgets import controls, text

_COUNTS = {"acres": "Risk in acres", "people": "Risk to people", "load": "Risk to load"}


def show(study: Study, grid: GridMap, risks: Risks | None) -> None:
    """`study` is the one that is planned, which always names an area."""
    _area(study, grid)
    if study.files.risk is None:
        controls.setting(
            st.selectbox,
            "Risk counts",
            "shutoff.consequence",
            options=list(_COUNTS),
            format_func=_COUNTS.get,
            label_visibility="collapsed",
            width=160,
        )
    held = len(study.shutoff.held_in) + len(study.shutoff.held_out)
    with st.popover(f"Holds ({held})" if held else "Holds", icon=":material/lock:", key="holds"):
        _holds(study, grid, risks)
    with st.popover("Own data", icon=":material/database:"):
        _own_data(study)


def _area(study: Study, grid: GridMap) -> None:
    given = study.shutoff.area or WHOLE_GRID
    area = area_of(given, grid)
    shown = given if box_of(given) else area.county or WHOLE_GRID
    controls.bound(
        st.selectbox,
        "Shut-off area",
        shown,
        lambda new: controls.change(shutoff={"area": _known(new, grid)}),
        options=list(dict.fromkeys([WHOLE_GRID, *sorted(bundled.outlines().counties), shown])),
        accept_new_options=True,
        label_visibility="collapsed",
        width=190,
    )


def _known(area: str | None, grid: GridMap) -> str | None:
    """An area that cannot be planned is refused before it reaches the study."""
    area_of(ShutoffSettings.checked({"area": area}, "The shut-off").area, grid)
    return area


def _holds(study: Study, grid: GridMap, risks: Risks | None) -> None:
    at_risk = [risk.line for risk in risks.lines] if risks else []
    lines = list(dict.fromkeys([*at_risk, *study.shutoff.held_in, *study.shutoff.held_out]))
    for label, key in (("Keep in service", "held_in"), ("Keep open", "held_out")):
        controls.bound(
            st.multiselect,
            label,
            list(getattr(study.shutoff, key)),
            partial(_hold, key),
            options=lines,
            format_func=grid.line_name,
            placeholder="Lines, riskiest first",
            width=380,
        )
    cannot = study.files.sites is None and not study.shutoff.protect_sites
    controls.setting(st.toggle, "Protect critical sites", "shutoff.protect_sites", disabled=cannot)
    if study.files.sites is None:
        text.note("To protect hospitals and other sites, add a file of them on the Data page.")


def _hold(key: str, lines: list[str]) -> None:
    controls.change(shutoff={key: lines})


def _own_data(study: Study) -> None:
    text.note(
        "On the Data page you can add wind by place, the High Fire-Threat District, population, "
        "critical sites, or your own table of risk by line. For an area that is not a county, "
        "type its west, south, east and north in the list of areas."
    )
    st.page_link("pages/data.py", label="Open the Data page", icon=":material/upload:")
    if study.files.risk is None:
        return
    controls.bound(
        st.text_input,
        "Risk column",
        study.shutoff.risk_column or "",
        lambda new: controls.change(shutoff={"risk_column": new.strip() or None}),
        placeholder="By time; or name one, such as a date",
    )
    st.button(
        "Go back to modelled risk",
        icon=":material/undo:",
        on_click=controls.sending(files={"risk": None}, shutoff={"risk_column": None}),
    )
