"""Example files to fill in, for the place and the hours of the study in hand."""

import json

import shapely
from shapely.geometry import mapping

from wildfire.california import bundled
from wildfire.california.profiles import state_demand_mw
from wildfire.io.store.study_file import study_toml
from wildfire.model.study import Files, ReadOptions, Study


def templates(study: Study) -> dict[str, str]:
    lon, lat = study.ignition.lon, study.ignition.lat
    times = [study.clock(hour).isoformat(" ", "minutes") for hour in range(study.hours + 1)]
    gust_mph, from_deg = bundled.modelled_wind(study.preset, study.start, study.hours)
    demand_mw = state_demand_mw(study.start, study.hours)
    square = shapely.box(lon - 0.02, lat - 0.02, lon + 0.02, lat + 0.02)
    feature = {"type": "Feature", "properties": {"fire": "Example"}, "geometry": mapping(square)}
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
            "# One row for each bus of the MATPOWER case. Names may be empty.",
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
        "perimeter.geojson": json.dumps({"type": "FeatureCollection", "features": [feature]}),
        "study.toml": study_toml(study.changed(files=Files(), read=ReadOptions())),
    }


def _lines(*lines: str) -> str:
    return "\n".join(lines) + "\n"
