"""Damaged exports of wind and demand are read or refused: nothing else is ever raised."""

import json
import os
import random

import pytest

from tests.io.samples import zipped
from tests.io.series_samples import DEMAND, RENEWABLES, WEATHER
from tests.io.test_fuzzing import mangled_text
from tests.io.test_model_weather import FILES as MODELS
from tests.io.test_wind_field import FILES as FIELDS
from wildfire.core.errors import InputError
from wildfire.inspection import inspect_file
from wildfire.model.study import ReadOptions

ROUNDS = int(os.environ.get("WILDFIRE_FUZZ_ROUNDS", "30"))
SAMPLES = {**WEATHER, **DEMAND, "renewables.zip": RENEWABLES}
SAMPLES |= {
    kind: MODELS[kind][0] for kind in ("two runs", "u and v", "buoy", "FW13", "FARSITE wind")
}
SAMPLES |= {kind: FIELDS[kind] for kind in ("grid points", "Open-Meteo JSON", "Open-Meteo CSV")}
OPTIONS = (ReadOptions(wind_unit="mph"), ReadOptions(area="all", demand_column="all"))


@pytest.mark.parametrize("name", SAMPLES)
def test_mangled_exports(write, name):
    rng, refused = random.Random(name), 0
    for turn in range(ROUNDS):
        content = mangled_text(SAMPLES[name], rng)
        if name.endswith(".zip"):
            content = zipped({"a.csv": content, "b.csv": DEMAND["oasis.csv"]})
        path = write(name, content)
        try:
            json.dumps(inspect_file(path, OPTIONS[turn % 3 == 0]).as_json(), allow_nan=False)
        except InputError as error:
            assert path.stem in str(error)
            assert str(error).isprintable()
            refused += 1
    assert refused
