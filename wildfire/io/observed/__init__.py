"""What a real fire had burnt, and when: from perimeters, satellite detections or a table."""

from pathlib import Path

import numpy as np
import shapely

from wildfire.core.errors import InputError
from wildfire.io.gis.vector import read_layers
from wildfire.io.kinds import family_of
from wildfire.io.observed import perimeters, points
from wildfire.io.tabular.sheets import read_sheets
from wildfire.landscape.scores import Observed
from wildfire.model.study import Study


def read_observed(path: Path, study: Study) -> Observed:
    """The cells that were seen burnt within the study's hours."""
    family = family_of(path)
    if family == "table":
        return points.from_sheets(read_sheets(path, study.read), study, path.name)
    if family != "map":
        raise InputError(
            f"{path.name}: not a record of a fire. Give time-stamped perimeters, a FIRMS file of "
            "detections, or a table with the columns `lon,lat,hours`."
        )
    layers = read_layers(path, study.read.encoding)
    shapes = [feature.shape for layer in layers for feature in layer.features if feature.shape]
    if shapes and np.all(shapely.get_dimensions(shapes) == 0):
        return points.from_layers(layers, study, path.name)
    return perimeters.from_layers(layers, study, path)
