"""The first page is quick because it loads none of the heavy libraries."""

import subprocess
import sys

_SCRIPT = """
import sys
from streamlit.testing.v1 import AppTest
from wildfire.core import folders
from wildfire.ui.runtime.browser_state import POOL

POOL.capacity = 0
assert not AppTest.from_file(folders.APP / "app.py", default_timeout=180).run().exception
print(*sys.modules)
"""


def test_the_overview_loads_no_solver_and_no_raster_library(home):
    done = subprocess.run(
        [sys.executable, "-c", _SCRIPT], capture_output=True, text=True, check=True
    )
    loaded = set(done.stdout.split())
    assert "shapely" in loaded
    assert not loaded & {"scipy", "numba", "rasterio", "pandas", "highspy", "cvxpy", "folium"}
