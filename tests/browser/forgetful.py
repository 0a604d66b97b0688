"""`streamlit`, made to forget at SIGUSR1 that any page has been opened.

What sets a server's first link apart is one class attribute. Resetting it costs nothing, while
a new server for each page costs over a minute in all.
"""

import runpy
import signal
from pathlib import Path

from streamlit.runtime.pages_manager import PagesManager


def forget(*_):
    PagesManager.uses_pages_directory = None
    Path("forgotten").touch()


if __name__ == "__main__":
    assert PagesManager.uses_pages_directory is None
    signal.signal(signal.SIGUSR1, forget)
    runpy.run_module("streamlit", run_name="__main__")
