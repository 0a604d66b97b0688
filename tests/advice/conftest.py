import numpy as np
import pytest

import wildfire
from tests.town import write_fuel
from wildfire.landscape import rate


@pytest.fixture(scope="session")
def windy_town(town, tmp_path_factory):
    """On even fuel, in a known wind that drives the fire across both corridors at 1.5 mph."""
    study = town.changed(
        files={"fuel": write_fuel(tmp_path_factory.mktemp("fuel") / "even.tif", 247)},
        read={"fuel_kind": "wfpi"},
        landscape={"cell_miles": 0.5},
        lines={"ids": None},
    )
    gusts, multiplier = np.arange(1.0, 100), wildfire.spread(study).whole.ground.multiplier.max()
    return study.changed(
        wind={"speed_mph": np.interp(1.5, rate.head_mph(gusts) * multiplier, gusts)}
    )
