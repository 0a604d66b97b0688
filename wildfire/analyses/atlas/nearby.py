"""The small atlas about a study that the dashboard sweeps unasked."""

import contextlib
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from wildfire.analyses.atlas import store
from wildfire.analyses.atlas.plan import FROM_FILE, AtlasPlan, cells, plan_for
from wildfire.core import folders
from wildfire.core.errors import InputError
from wildfire.core.geo import Box
from wildfire.model.study import Study
from wildfire.study import weather
from wildfire.study.inputs import Inputs

_CELL_MILES = 5
_HALF_WIDTH_DEG, _HALF_HEIGHT_DEG = 0.4, 0.25  # about 22 and 17 miles
_STEP_MPH, _STEP_DEG = 5, 15
_KEPT = 20


def nearby_area(study: Study) -> Box:
    """It snaps to tenths of a degree, so that a nudged ignition keeps its atlas."""
    lon, lat = round(study.ignition.lon, 1), round(study.ignition.lat, 1)
    west, east = max(lon - _HALF_WIDTH_DEG, -180), min(lon + _HALF_WIDTH_DEG, 180)
    return west, max(lat - _HALF_HEIGHT_DEG, -90), east, min(lat + _HALF_HEIGHT_DEG, 90)


def nearby_plan(study: Study) -> AtlasPlan:
    """In the study's mean gust and prevailing direction, rounded; or in each cell's own wind."""
    if weather.varies_by_place(study):
        return plan_for(study, nearby_area(study), _CELL_MILES, [FROM_FILE], anywhere=False)
    gust_mph, from_deg = Inputs(study).wind
    prevailing = np.angle((gust_mph * np.exp(1j * np.radians(from_deg))).sum(), deg=True)
    wind = (
        _STEP_MPH * round(float(gust_mph.mean()) / _STEP_MPH),
        _STEP_DEG * round(float(prevailing) / _STEP_DEG) % 360,
    )
    return plan_for(study, nearby_area(study), _CELL_MILES, [wind], anywhere=False)


def nearby_atlas(study: Study) -> store.Atlas:
    """As far as it has been swept. It is kept in the cache, apart from the user's own atlases."""
    plan = nearby_plan(study)
    folder = folders.user_cache("nearby-atlases") / store.folder_for(plan).name
    with contextlib.suppress(InputError):
        return replace(store.read_atlas(folder), plan=plan)
    _forget_old(folder.parent)
    return store.Atlas(folder, plan, tuple(cells(plan)), {})


def _forget_old(cache: Path) -> None:
    with contextlib.suppress(OSError):  # another session may be doing the same
        for folder in sorted(cache.iterdir(), key=lambda one: one.stat().st_mtime)[:-_KEPT]:
            shutil.rmtree(folder)
