"""A study's hourly load and available generation."""

from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING

from wildfire.california import bundled
from wildfire.california.profiles import Demand, Site, hourly_conditions, share_of_peak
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
_WHOLE_STATE_MW = (20_000, 65_000)  # the load of a case of all California, from night to record


def conditions(study: Study) -> Conditions:
    def model() -> Conditions:
        return hourly_conditions(grid(study), study.start, study.hours, _demand(study), site(study))

    key = [grid_key(study), file_key(study.files.demand), study.read, study.start, study.hours]
    return cached("conditions", [*key, study.zone.key, repr(site(study)), _is_shape(study)], model)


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


def _demand(study: Study) -> Demand | None:
    series = _demand_file(study)
    if series is None:
        return None
    demand = series.hours(study.start, study.hours)
    if not _is_shape(study):
        return demand
    first, ends = study.start.timestamp(), series.total_mw.hour_ends
    first_day = ends[(ends > first) & (ends <= first + timedelta(days=1).total_seconds())]
    shape = demand.total_mw / series.total_mw.means(first_day).max()
    return Demand(shape * grid(study).buses.load_mw.sum())  # with none of CAISO's sun and wind


def _is_shape(study: Study) -> bool:
    """Whether the demand is a download of CAISO's, and the case is of some other system."""
    own = site(study)
    if own is None or study.files.demand is None:
        return False
    from wildfire.io.remote.downloads import credit

    known, (least_mw, most_mw) = credit(study.files.demand), _WHOLE_STATE_MW
    is_whole_state = own.in_california and least_mw <= grid(study).buses.load_mw.sum() <= most_mw
    return known is not None and known.credit.startswith("CAISO") and not is_whole_state


def warnings(study: Study) -> tuple[str, ...]:
    """A demand file that seems to be of another system than the grid."""
    series, network = _demand_file(study), grid(study)
    if series is None or study.files.demand is None or _is_shape(study):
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
    demand, own = _demand(study), site(study)
    found = source("demand", study.files.demand, _demand_file(study))
    if own is None:
        return {"demand": found}
    load_mw = float(grid(study).buses.load_mw.sum())
    own_load = f"The case's load of {load_mw:,.0f} MW"
    as_peak = f"{own_load} as the day's peak, scaled to"
    if demand is None:
        shares = _percent_span(share_of_peak(study.start, study.hours, own))
        scaled = f"{as_peak} {shares} of it by a modelled daily shape"
        found = Source("stand-in", scaled, ("The shape is California's, on the local clock.",))
    elif load_mw > 0:
        shares = _percent_span(demand.total_mw / load_mw)
        if _is_shape(study):
            scaled = f"{as_peak} {shares} of it by the shape of {found.description}"
            found = Source("stand-in", scaled, found.notes)
        else:
            note = f"{own_load} is scaled to {shares} of it by this demand."
            found = replace(found, notes=(note, *found.notes))
    return {"demand": replace(found, notes=(*found.notes, *_plant_notes(study, own)))}


def _percent_span(shares: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{share:,.0%}" for share in (shares.min(), shares.max())))


def _plant_notes(study: Study, own: Site) -> list[str]:
    """What is assumed of a user's plants that the case and the demand file do not say."""
    kinds, demand = set(grid(study).generators.kind), _demand(study)
    notes = []
    if "wind" in kinds and (demand is None or demand.wind_mw is None):
        notes.append("Wind farms give 11% to 53% of their capacity, by season and hour.")
    if "hydro" in kinds:
        notes.append(
            "Hydro has water for 20% to 46% of its capacity, by California's seasons."
            if own.in_california
            else "Hydro can run at its capacity throughout: its water is not known."
        )
    return notes
