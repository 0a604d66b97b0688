"""Example files to fill in, for the place and the hours of the study in hand."""

import json

import shapely
from shapely.geometry import mapping

from wildfire.california import bundled
from wildfire.california.profiles import state_demand_mw
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.io.store.study_file import study_toml
from wildfire.model.study import Files, ReadOptions, Study
from wildfire.study.inputs import Inputs


def templates(study: Study) -> dict[str, str]:
    lon, lat = study.ignition.lon, study.ignition.lat
    times = [study.clock(hour).isoformat(" ", "minutes") for hour in range(study.hours + 1)]
    gust_mph, from_deg = bundled.modelled_wind(study.preset, study.start, study.hours)
    demand_mw = _demand_mw(study)
    square = shapely.box(lon - 0.02, lat - 0.02, lon + 0.02, lat + 0.02)
    feature = {"type": "Feature", "properties": {"fire": "Example"}, "geometry": mapping(square)}
    path = shapely.LineString([(lon, lat), (lon + 0.04, lat + 0.01), (lon + 0.05, lat + 0.05)])
    route = {"type": "Feature", "properties": {"f_bus": 1, "t_bus": 2}, "geometry": mapping(path)}
    return {
        "wind.csv": _lines(
            "# Example values. Each row is the hour that ends at its time.",
            "time,gust_mph,from_deg",
            *(f"{t},{g:g},{d:g}" for t, g, d in zip(times[1:], gust_mph, from_deg, strict=True)),
        ),
        "demand.csv": _lines(
            "# Example values. Each row is the hour that starts at its time.",
            "time,demand_mw,solar_mw,wind_mw",
            *(f"{time},{mw:.0f},," for time, mw in zip(times, demand_mw, strict=False)),
        ),
        "buses.csv": _lines(
            "# One row for each bus of the case. Names may be empty.",
            "bus,lat,lon,name",
            f"1,{lat:.4f},{lon:.4f},First substation",
            f"2,{lat + 0.05:.4f},{lon + 0.05:.4f},Second substation",
        ),
        "generators.csv": _lines(
            "# One row for each row of mpc.gen in the same order. Only storage has an energy.",
            "bus,fuel,energy_mwh",
            "1,gas,",
            "1,solar,",
            "2,battery,400",
        ),
        "sites.csv": _lines(
            "# Places that must keep their power. The kind is optional.",
            "name,lat,lon,kind",
            f"Example hospital,{lat - 0.03:.4f},{lon:.4f},hospital",
        ),
        "population.csv": _lines(
            "# The people who live at or about each point.",
            "lat,lon,population",
            f"{lat - 0.03:.4f},{lon:.4f},1500",
        ),
        "routes.geojson": json.dumps({"type": "FeatureCollection", "features": [route]}),
        "perimeter.geojson": json.dumps({"type": "FeatureCollection", "features": [feature]}),
        "study.toml": study_toml(
            study.changed(files=Files(), read=ReadOptions(), already_burning=False)
        ),
    }


def _demand_mw(study: Study) -> Floats:
    """Of the size of the study's grid, unless that cannot be read."""
    try:
        return Inputs(study.changed(files={"demand": None})).conditions.load_mw.sum(axis=1)
    except InputError:
        return state_demand_mw(study.start, study.hours)


def _lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"
