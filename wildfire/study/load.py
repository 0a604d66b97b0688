"""A study's hourly load and available generation."""

from dataclasses import replace
from typing import TYPE_CHECKING

from wildfire.california import bundled
from wildfire.california.profiles import Site, hourly_conditions, share_of_peak
from wildfire.core.cache import cached, file_key
from wildfire.core.values import Floats
from wildfire.grid.network import Conditions
from wildfire.model.sources import Source
from wildfire.model.study import Study
from wildfire.study.network import grid, grid_key
from wildfire.study.reading import read_once, source

if TYPE_CHECKING:
    from wildfire.io.series.demand import DemandSeries

# A system's lowest hour is about a third of its peak, and a case is seldom of half the peak.
_LEAST_LOAD_SHARE, _MOST_LOAD_SHARE = 0.25, 2.0


def conditions(study: Study) -> Conditions:
    def model() -> Conditions:
        series = _demand_file(study)
        demand = series.hours(study.start, study.hours) if series else None
        return hourly_conditions(grid(study), study.start, study.hours, demand, site(study))

    key = [grid_key(study), file_key(study.files.demand), study.read, study.start, study.hours]
    return cached("conditions", [*key, study.zone.key, repr(site(study))], model)


def site(study: Study) -> Site | None:
    """None on the bundled grid."""
    if study.files.grid is None:
        return None
    lon, lat = study.ignition.lon, study.ignition.lat
    return Site(study.zone, is_southern=lat < 0, in_california=bundled.on_land(lon, lat))


def _demand_file(study: Study) -> "DemandSeries | None":
    if study.files.demand is None:
        return None
    from wildfire.io.series.demand import read_demand

    return read_once(read_demand, study.files.demand, study.local_options)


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
    series, own = _demand_file(study), site(study)
    found = source("demand", study.files.demand, series)
    if own is None:
        return {"demand": found}
    load_mw = float(grid(study).buses.load_mw.sum())
    if series is None:
        shares = _percent_span(share_of_peak(study.start, study.hours, own))
        scaled = (
            f"The case's load of {load_mw:,.0f} MW as the day's peak, scaled to {shares} of it "
            "by a modelled daily shape"
        )
        found = Source("stand-in", scaled, ("The shape is California's, on the local clock.",))
    elif load_mw > 0:
        shares = _percent_span(series.hours(study.start, study.hours).total_mw / load_mw)
        scaled = f"The case's load of {load_mw:,.0f} MW is scaled to {shares} of it by this demand."
        found = replace(found, notes=(scaled, *found.notes))
    return {"demand": replace(found, notes=(*found.notes, *_plant_notes(study, own)))}


def _percent_span(shares: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{share:,.0%}" for share in (shares.min(), shares.max())))


def _plant_notes(study: Study, own: Site) -> list[str]:
    """What is assumed of a user's plants that the case and the demand file do not say."""
    kinds, series = set(grid(study).generators.kind), _demand_file(study)
    notes = []
    if "wind" in kinds and not (series and series.wind_mw):
        notes.append("Wind farms give 11% to 53% of their capacity, by season and hour.")
    if "hydro" in kinds:
        notes.append(
            "Hydro has water for 20% to 46% of its capacity, by California's seasons."
            if own.in_california
            else "Hydro can run at its capacity throughout: its water is not known."
        )
    return notes
