"""A study's hourly load and available generation."""

from typing import TYPE_CHECKING

from wildfire.california.profiles import hourly_conditions
from wildfire.core.cache import cached, file_key
from wildfire.grid.network import Conditions
from wildfire.model.results import Source
from wildfire.model.study import Study
from wildfire.pipeline.inputs.network import grid, grid_key
from wildfire.pipeline.inputs.reading import read_once, source

if TYPE_CHECKING:
    from wildfire.io.series.demand import DemandSeries


def conditions(study: Study) -> Conditions:
    def model() -> Conditions:
        series = _demand_file(study)
        demand = series.hours(study.start, study.hours) if series else None
        return hourly_conditions(grid(study), study.start, study.hours, demand)

    key = [grid_key(study), file_key(study.files.demand), study.read, study.start, study.hours]
    return cached("conditions", key, model)


def _demand_file(study: Study) -> "DemandSeries | None":
    if study.files.demand is None:
        return None
    from wildfire.io.series.demand import read_demand

    return read_once(read_demand, study.files.demand, study.read)


def sources(study: Study) -> dict[str, Source]:
    return {"demand": source("demand", study.files.demand, _demand_file(study))}
