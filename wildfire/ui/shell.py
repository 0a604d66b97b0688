"""What surrounds every page: navigation, masthead, settings and the token in the address."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from wildfire.core import folders
from wildfire.report.text import wording
from wildfire.ui.intake import forecast_bar
from wildfire.ui.runtime import state, tasks
from wildfire.ui.runtime.browser_state import POOL
from wildfire.ui.widgets import controls, dialogs, downloads, set_aside, text, window

ASSETS = Path(__file__).parent / "assets"

# Section -> (file stem and URL path, title, icon).
PAGES = {
    "": [("overview", "Overview", "map")],
    "Set up": [
        ("scenario", "Scenario", "tune"),
        ("data", "Data", "database"),
    ],
    "Results": [
        ("worst_case_fire", "Worst-case fire", "local_fire_department"),
        ("dispatch", "Dispatch", "bolt"),
        ("compare", "Compare", "compare_arrows"),
    ],
    "Explore": [
        ("protect", "Protect", "shield"),
        ("shutoffs", "Shut-offs", "power_off"),
        ("atlas", "Atlas", "grid_on"),
    ],
    "The paper": [
        ("paper", "The paper's model", "article"),
        ("fuel_regions", "Fuel regions", "forest"),
        ("learn", "Learn", "school"),
    ],
}
_TIME_LIMITS = {
    5: "5 seconds",
    30: "30 seconds",
    300: "5 minutes",
    1800: "30 minutes",
    None: "No limit",
}
_ENGINES = {"fast": "Fast", "reference": "Reference (as in the paper; slow)"}
_SOLVERS = {None: "Best available", "highs": "HiGHS", "scip": "SCIP", "gurobi": "Gurobi"}


def navigate() -> st.Page:
    """Set up what all pages share, and return the one that the address asks for."""
    current = _register_pages()
    st.logo(str(ASSETS / "logo.svg"), icon_image=str(ASSETS / "icon.svg"), size="large")
    st.html(ASSETS / "shell.css")
    with st.container(key="hidden"):
        _token_in_address()
        window.measure()
        window.accept_slow_presses()
    return current


def page(title: str) -> None:
    """The first call of every page."""
    if "navigating" not in st.session_state:
        # With a pages/ folder, a server's first link skips app.py until navigation is declared.
        _register_pages()
        st.rerun()
    tasks.look_at_jobs()
    _turn_to(title)
    study = state.study()
    with st.container(key="masthead", horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False, width="content")
        text.note(f"{study.name} · {wording.start_time(study)}")
        st.badge(wording.caveat(study), icon=":material/info:", color="gray")
        _settings()
        set_aside.show_list()
    set_aside.show_undo()
    forecast_bar.show()
    with st.container(key="hidden-download"):
        downloads.deliver()
    controls.show_messages()
    POOL.warm()


def _turn_to(page: str) -> None:
    """A dialog or a press does not come back with a page that was left before it was dealt with."""
    if state.tab().get("page") != page:
        state.tab()["page"] = page
        dialogs.close()
        controls.forget_press()


def _register_pages() -> st.Page:
    def entry(stem: str, title: str, icon: str, **options: Any) -> st.Page:
        file = folders.APP / "pages" / f"{stem}.py"
        return st.Page(file, title=title, icon=f":material/{icon}:", **options)

    sections = {section: [entry(*page) for page in pages] for section, pages in PAGES.items()}
    # The default page lives at "/" and has no path of its own, so a hidden twin takes /overview.
    home = PAGES[""][0]
    sections[""] = [entry(*home, default=True, url_path="home"), entry(*home, visibility="hidden")]
    st.session_state["navigating"] = True
    # Without an icon of its own by now, the tab would fetch the page's from Google.
    st.set_page_config(page_icon=ASSETS / "icon.svg", layout="wide")
    return st.navigation(sections, expanded=True)


def _token_in_address() -> None:
    """A bound widget, unlike a plain query parameter, survives page changes and the Back button."""
    token = state.browser().token
    if state.TOKEN not in st.session_state:
        st.query_params[state.TOKEN] = token
    elif st.session_state[state.TOKEN] != token:
        st.session_state[state.TOKEN] = token
    st.text_input("Token", key=state.TOKEN, bind="query-params")


def _settings() -> None:
    with st.popover("Settings", icon=":material/settings:", type="tertiary"):
        _preference(st.toggle, "Solve after every change", "automatic")
        _preference(
            st.toggle,
            "Online map tiles",
            "tiles",
            help="Terrain and roads from the USGS National Map, "
            "which learns where you are looking.",
        )
        _choice("Time limit of a solve", "time_limit_s", _TIME_LIMITS)
        with st.expander("Engine and solver"):
            _choice("Engine", "engine", _ENGINES)
            _choice("Solver", "solver", _SOLVERS)


def _preference(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(state.browser().preferences, name)
    controls.bound(widget, label, value, lambda new: state.prefer(**{name: new}), **options)


def _choice(label: str, name: str, names: dict[Any, str]) -> None:
    values = {shown: value for value, shown in names.items()}
    shown = names[getattr(state.browser().preferences, name)]
    controls.bound(
        st.selectbox, label, shown, lambda new: state.prefer(**{name: values[new]}), options=values
    )
