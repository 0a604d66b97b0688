"""Downloads that hold every edit made before the click.

Streamlit's own download button fetches its file at once, past any edit that is still on its way to
the script. This one is an ordinary button, whose click waits in line behind those edits. The shell
then draws an unseen download button for the file, and the browser presses it.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from wildfire.ui.runtime import state

_SCRIPT = (Path(__file__).parents[1] / "assets" / "download.js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Download:
    """`content` is called only when the browser fetches the file."""

    file_name: str
    content: Callable[[], bytes]


@dataclass
class _Request:
    key: str = ""
    describe: Callable[[], Download | None] | None = None
    download: Download | None = None


def button(label: str, describe: Callable[[], Download | None], **options: Any) -> None:
    """`describe` is called after a click, once all earlier edits have been applied. It gives None
    if those edits have left nothing to download.
    """
    request = _request()

    def ask() -> None:
        request.key = f"download-{secrets.token_hex(8)}"
        request.describe = describe

    st.button(label, icon=":material/download:", on_click=ask, **options)


def deliver() -> None:
    """Send the file that was last asked for, unless the browser already has it."""
    request = _request()
    if request.describe:
        request.download, request.describe = request.describe(), None
    if (download := request.download) is None:
        return
    st.download_button(
        "Requested file", download.content, download.file_name, key=request.key, on_click="ignore"
    )
    st.components.v2.component("download", js=_SCRIPT)(key="downloader", data=request.key)


def _request() -> _Request:
    request: _Request = state.tab().setdefault("download", _Request())
    return request
