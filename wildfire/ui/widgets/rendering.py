"""Put the report's animations, charts, tables and export on a page."""

from collections.abc import Callable, Hashable
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from wildfire.core.control import Control
from wildfire.io.store.study_file import file_stem
from wildfire.model.results import Result, SpreadResult
from wildfire.pipeline import analysis
from wildfire.report.charts import figure
from wildfire.report.tables import Table
from wildfire.ui.mapping import basemap
from wildfire.ui.runtime import state

_STYLE = Path(__file__).parents[1] / "assets" / "player-frame.css"
_PLANNING_S = 60  # for the briefing's hardening plan, if the result has none
_ROW_PX = 33


def animation(
    subject: object, choice: Hashable, build: Callable[[dict[str, str] | None], str]
) -> None:
    """The player that `build(tiles)` makes. It is kept until `subject` or `choice` changes."""
    tiles = state.browser().preferences.tiles
    key = (subject, choice, tiles)
    if st.session_state.get("player", (None,))[0] != key:
        st.session_state["player"] = key, build(basemap.TILES if tiles else None)
    with st.container(key="player-frame"):
        st.iframe(st.session_state["player"][1], height=480, alt="Animated map and chart of shed")
    st.html(_STYLE)


def chart(drawn: go.Figure) -> None:
    st.plotly_chart(drawn, theme=None, config=figure.CONFIG)


def table(shown: Table, rows_in_view: int = 10) -> None:
    """Streamlit's data frames show cells as plain text, unlike its tables."""
    numbers = {
        column: st.column_config.NumberColumn(format="%,.1f" if max(cells) < 100 else "%,.0f")
        for column, values in shown.by_column().items()
        if (cells := [cell for cell in values if isinstance(cell, float)])
    }
    st.dataframe(
        shown.by_column(),
        height=_ROW_PX * (rows_in_view + 1) + 2 if len(shown.rows) > rows_in_view else "auto",
        hide_index=True,
        column_config=numbers,
        placeholder="–",
    )


def export_button(result: SpreadResult, key: str = "export") -> None:
    """The files are made only when the button is pressed."""

    def zipped() -> bytes:
        from wildfire.report.export.folder import export_zip

        return export_zip(analysis.for_briefing(result, Control().within(_PLANNING_S)))

    holds = "A briefing with the animation, CSV tables, GeoJSON and GeoTIFFs, in one zip."
    complete = isinstance(result, Result) and result.complete
    st.download_button(
        "Export",
        zipped,
        file_name=f"{file_stem(result.study.name)}-briefing.zip",
        mime="application/zip",
        key=key,
        help=holds if complete else f"{holds} What is not solved yet is left out.",
        on_click="ignore",
        icon=":material/download:",
    )
