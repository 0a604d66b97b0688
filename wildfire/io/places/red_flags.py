"""Fire-weather warnings, in the GeoJSON of the National Weather Service's alerts."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any

from wildfire.core.errors import InputError
from wildfire.io.gis.gis_files import Feature
from wildfire.io.gis.outline_times import in_utc, moment_of
from wildfire.io.gis.vector import read_layers
from wildfire.io.text import plain
from wildfire.model.places import RedFlag, RedFlags
from wildfire.model.study import ReadOptions

EVENTS = ("Red Flag Warning", "Fire Weather Watch")

_ENDED = re.compile(r"/[A-Z]\.(CAN|EXP|UPG)\.")  # a VTEC code: cancelled, expired or upgraded
_VTEC = re.compile(r"/[A-Z]\.[A-Z]{3}\.")


def read_red_flags(path: Path, options: ReadOptions) -> RedFlags:
    features = [one for layer in read_layers(path, options.encoding) for one in layer.features]
    if features and not any("event" in feature.properties for feature in features):
        raise InputError(
            f"{path.name}: no feature has an `event`, so these are not the National Weather "
            "Service's alerts. Download them with `wildfire fetch STUDY --only red-flags`."
        )
    return RedFlags(tuple(_red_flag(one) for one in features if is_in_force(one.properties)))


def is_in_force(alert: dict[str, Any]) -> bool:
    """The Service lists tests, and notices that a warning has ended, among its active alerts."""
    codes = str(alert.get("parameters"))
    has_ended = 0 < len(_VTEC.findall(codes)) == len(_ENDED.findall(codes))
    is_actual = alert.get("status", "Actual") == "Actual" and alert.get("messageType") != "Cancel"
    return alert.get("event") in EVENTS and is_actual and not has_ended


def _red_flag(feature: Feature) -> RedFlag:
    def moment(*names: str) -> datetime | None:
        moments = (moment_of(str(feature.properties.get(name))) for name in names)
        return next((in_utc(one) for one in moments if one), None)

    return RedFlag(
        event=feature.properties["event"],
        area=feature.shape or None,
        area_name=plain(str(feature.properties.get("areaDesc") or "")),
        onset=moment("onset", "effective"),
        ends=moment("ends", "expires"),
    )
