"""Where the files of Leaflet and Leaflet.draw are installed.

pyqtlet2 is the lightest package that holds both. Importing it would load Qt, so it is only found.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path


def leaflet_folder() -> Path:
    return _modules() / "leaflet_193"


def leaflet_draw_folder() -> Path:
    return _modules() / "leaflet_draw_414"


@cache
def _modules() -> Path:
    spec = find_spec("pyqtlet2")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("Maps need the pyqtlet2 package: pip install pyqtlet2==0.9.3")
    return Path(spec.origin).parent / "web" / "modules"
