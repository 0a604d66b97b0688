"""What follows when the user moves a study's ignition."""

from typing import Any

import shapely

from wildfire.california import bundled
from wildfire.core import folders
from wildfire.core.geo import Plane
from wildfire.io.placing import at_place, name_at
from wildfire.model.study import Study
from wildfire.study.inputs import Inputs
from wildfire.study.site import IGNITION_BUFFER_MILES

_DOWNLOADS_FOR_A_PLACE = ("wind", "red_flags", "fuel", "canopy", "elevation")


def is_far(before: Study, after: Study) -> bool:
    """Whether the ignition has left the ground about the fire that `before` is a study of."""
    if before.ignition == after.ignition:
        return False
    # Measuring from the outline, where there is one, makes many small moves add up to a far one.
    outline = Inputs(before).perimeter or bundled.sketch_about(before)
    if outline is None or not _is_near(before, outline):
        outline = shapely.Point(before.ignition.lon, before.ignition.lat)
    return not _is_near(after, outline)


def _is_near(study: Study, shape: shapely.Geometry) -> bool:
    about_ignition = Plane(study.ignition.lon, study.ignition.lat).shape_to_miles(shape)
    return bool(about_ignition.dwithin(shapely.Point(0, 0), IGNITION_BUFFER_MILES))


def nudged(before: Study, after: Study) -> Study:
    """A study that is named after its place goes on being so."""
    if before.ignition == after.ignition or before.name != _place_name(before):
        return after
    return after.changed(name=_place_name(after))


def at_new_place(before: Study, after: Study) -> Study:
    """`after`, without what belonged to the old fire or to its ground."""
    downloads = folders.user_data("downloads")
    files: dict[str, Any] = {
        role: None
        for role, path in after.files
        if path and role in _DOWNLOADS_FOR_A_PLACE and path.is_relative_to(downloads)
    }
    # An hourly what-if follows the old place's pattern. A steady one is the user's alone.
    hourly = [key for key in ("speed_mph", "from_deg") if len(getattr(after.wind, key) or ()) > 1]
    changes = at_place(after.ignition.lon, after.ignition.lat) | {
        "ignition_area": after.ignition_area,
        "already_burning": False,
        "files": files | {"perimeter": None},
        "read": {"fire": None, "observed": None},
        "wind": dict.fromkeys(hourly),
        "shutoff": {"area": None},
    }
    if not _is_named_after_its_fire(before):
        changes["name"] = after.name
    return after.changed(**changes)


def left_behind(before: Study, moved: Study) -> str:
    """A sentence for the user about a move to a new place."""
    lost = {
        "perimeter": before.preset or before.files.perimeter or bundled.sketch_about(before),
        "wind": (before.preset and not before.files.wind)
        or (before.wind, before.files.wind) != (moved.wind, moved.files.wind),
        "downloaded fuel": before.files.fuel != moved.files.fuel,
        "picked lines": before.lines.ids,
        "fuel breaks": before.treatments,
        "shut-off area": before.shutoff.area,
    }
    names = [name for name, is_lost in lost.items() if is_lost]
    sentence = f"This is now a study of a new place: {_place_name(moved)}."
    return f"{sentence} Left at the old place: {', '.join(names)}." if names else sentence


def _place_name(study: Study) -> str:
    return name_at(study.ignition.lon, study.ignition.lat)


def _is_named_after_its_fire(study: Study) -> bool:
    name = study.name.casefold()
    if study.files.perimeter and "fire" in name:
        return True
    return study.name == _place_name(study) or any(
        fire.name.casefold() in name for fire in bundled.examples().values()
    )
