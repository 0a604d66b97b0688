"""The wind at each place along the lines."""

import numpy as np

from wildfire.california import wind_event
from wildfire.core.values import Floats
from wildfire.model.study import Study
from wildfire.study import weather
from wildfire.study.inputs import Inputs


def takes_stand_in_event(study: Study) -> bool:
    """The generic wind is the same everywhere and never rises, so it would time no shut-off."""
    return study.files.wind is None and study.preset is None and study.wind.speed_mph is None


def local_wind(inputs: Inputs, lonlat: Floats) -> tuple[Floats, Floats]:
    """Gust and bearing as (places, hours). The study's last hour keeps the wind before it."""
    study, steps = inputs.study, inputs.study.hours - 1
    if (field := weather.wind_field(study)) is not None:
        nearest = field.nearest(lonlat)
        gust_mph, from_deg = (by_station[nearest] for by_station in field.steps(study.start, steps))
    elif takes_stand_in_event(study):
        gust_mph, from_deg = wind_event.offshore_event(lonlat, steps)
    else:
        gust_mph, from_deg = inputs.forecast
    step, shape = np.minimum(np.arange(study.hours), steps - 1), (len(lonlat), steps)
    return (
        np.broadcast_to(study.wind.speed_mph or gust_mph, shape)[:, step].astype(float),
        np.broadcast_to(study.wind.from_deg or from_deg, shape)[:, step].astype(float),
    )
