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

# A system's lowest hour is about a third of its peak, and a case is seldom of half the peak.
_LEAST_LOAD_SHARE, _MOST_LOAD_SHARE = 0.25, 2.0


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


def warnings(study: Study) -> tuple[str, ...]:
    """A demand file that seems to be of another system than the grid."""
    series, network = _demand_file(study), grid(study)
    if series is None or study.files.demand is None:
        return ()
    peak_mw = float(series.hours(study.start, study.hours).total_mw.max())
    load_mw = float(network.buses.load_mw.sum())
    capacity_mw = float(network.generators.capacity_mw.sum())
    if _LEAST_LOAD_SHARE * load_mw <= peak_mw <= min(_MOST_LOAD_SHARE * load_mw, capacity_mw):
        return ()
    figures = (
        f"Demand in {study.files.demand.name} peaks at {peak_mw:,.0f} MW: "
        f"{_against(peak_mw, load_mw)} the case's load ({load_mw:,.0f} MW) and "
        f"{_against(peak_mw, capacity_mw)} its generating capacity ({capacity_mw:,.0f} MW)."
    )
    cut = " Load is cut before any fire." if peak_mw > capacity_mw else ""
    return (f"{figures}{cut} Check that the file is of this grid, and check its unit.",)


def _against(value: float, whole: float) -> str:
    if whole <= 0:
        return "more than"
    ratio = value / whole
    if ratio >= 2:
        return f"{ratio:,.{0 if ratio >= 10 else 1}f} times"
    return f"{ratio:.0%} of" if ratio >= 0.01 else "under 1% of"


def sources(study: Study) -> dict[str, Source]:
    return {"demand": source("demand", study.files.demand, _demand_file(study))}
