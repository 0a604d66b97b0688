"""Put a section on a page."""

from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from wildfire.report.charts import figure
from wildfire.report.player.page import player_page
from wildfire.report.section import (
    Animation,
    Beside,
    Block,
    Chart,
    Heading,
    Listing,
    Map,
    Section,
    Text,
)
from wildfire.report.table import Table
from wildfire.ui.mapping import basemap, deck_layers, grid_layers, maps
from wildfire.ui.mapping.overlay import legend
from wildfire.ui.runtime import state
from wildfire.ui.widgets import text

_STYLE = Path(__file__).parents[1] / "assets" / "player-frame.css"
_ROW_PX = 33
_ROWS_ABOVE_A_PLAYER = 6  # so that the player still starts on the first screen
_MAP_HEIGHT, _MAP_WIDTH = 360, 480


def section(shown: Section, stale: bool = False) -> None:
    text.lead(shown.lead, stale)
    text.note(shown.explanation)
    text.warnings(shown.cautions)
    body(shown)


def body(shown: Section) -> None:
    blocks = shown.blocks()
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        _block(block, _ROWS_ABOVE_A_PLAYER if isinstance(following, Animation) else 10)
    if shown.assumptions:
        text.note(shown.assumptions)


def _block(block: Block, rows_in_view: int = 10, alone: bool = True) -> None:
    match block:
        case Heading():
            st.subheader(text.plain(block.text), anchor=False)
        case Text():
            text.note(block.text)
        case Listing():
            if block.title:
                st.subheader(text.plain(block.title), anchor=False)
            table(block.table, rows_in_view)
        case Chart():
            text.note(block.caption)
            chart(block.draw())
        case Animation():
            _animation(block)
        case Map():
            _map(block, grows=alone)
        case Beside():
            for column, inner in zip(st.columns(len(block.blocks)), block.blocks, strict=True):
                with column:
                    _block(inner, alone=False)


def _animation(block: Animation) -> None:
    tiles = state.browser().preferences.tiles
    key = (block.name, block.content, tiles)
    if state.tab().get("player", (None,))[0] != key:
        page = player_page(block.scene(), block.autoplay, basemap.TILES if tiles else None)
        state.tab()["player"] = key, page
    with st.container(key="player-frame"):
        st.iframe(state.tab()["player"][1], height=480, alt=block.caption)
    st.html(_STYLE)


def _map(block: Map, grows: bool) -> None:
    view = block.draw()
    under = [grid_layers.lines(view.grid, muted=True)] if view.grid else []
    text.note(block.caption)
    layers = [*under, *deck_layers.shapes(block.name, view.overlays)]
    maps.show(
        layers, view.bounds, key=block.name, height=_MAP_HEIGHT, width=_MAP_WIDTH, grows=grows
    )
    legend([overlay for overlay in view.overlays if overlay.geometry])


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
