"""How a file was understood, for `wildfire inspect` and for the Data page."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from wildfire.fire.problem import FireProblem
from wildfire.geo import PACIFIC, Box
from wildfire.grid.network import Grid
from wildfire.io import bundled, demand, grid_tables, wind
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.outlines import acres
from wildfire.io.kinds import family_of
from wildfire.io.perimeter import PerimeterFile, covered, read_perimeter_file
from wildfire.io.problem_file import read_problem
from wildfire.io.study_file import load_study
from wildfire.io.tabular.hourly import HOUR_S, Readings, pacific
from wildfire.io.tabular.sheets import read_sheets
from wildfire.io.tabular.table import find_table
from wildfire.io.text import describe_box, listed
from wildfire.study import ReadOptions, Study


@dataclass(frozen=True, eq=False)
class Inspection:
    kind: str  # perimeter, grid, wind, demand, fuel, buses, generators, study or problem
    summary: str  # one sentence
    facts: dict[str, str]  # for people
    figures: dict[str, Any]  # for programs
    notes: tuple[str, ...] = ()
    content: Any = None  # what the reader returned
    fires: dict[str, list[str]] = field(default_factory=dict)  # each fire's times, to pick from

    def as_json(self) -> dict[str, Any]:
        return {"kind": self.kind, **self.figures, "notes": list(self.notes)}


def inspect_file(path: Path, options: ReadOptions) -> Inspection:
    match family_of(path):
        case "perimeter":
            return _perimeter(read_perimeter_file(path, options), options)
        case "grid":
            return of_grid(grid_tables.read_grid(path, None, None, options))
        case "fuel":
            return _fuel(path, options)
        case "study":
            return of_study(load_study(path))
        case "problem":
            return _problem(read_problem(path))
        case "table":
            return _table(path, options)


def _table(path: Path, options: ReadOptions) -> Inspection:
    layouts = [wind.WIND, demand.DEMAND, grid_tables.FUELS_BY_NAME, grid_tables.BUSES]
    sheets = demand.upright(read_sheets(path, options))
    layout, table = find_table(sheets, layouts, path.name, options)
    if layout is wind.WIND:
        return _wind(wind.wind_from(table))
    if layout is demand.DEMAND:
        return _demand(demand.demand_from(table))
    if layout is grid_tables.BUSES:
        return _buses(grid_tables.buses_from(table))
    return _generators(grid_tables.generators_from(table))


def _perimeter(file: PerimeterFile, options: ReadOptions) -> Inspection:
    fires = {name: list(times) for name, times in file.fires.items()}
    choices = [
        {"fire": name, "observed": time or None, "acres": round(acres(covered(parts)), 1)}
        for name, times in file.fires.items()
        for time, parts in times.items()
    ]
    try:
        chosen = file.choose(options)
    except Ambiguity as question:
        if options.fire or question.key != "fire":
            raise
        summary = f"Perimeters of {len(fires):,} fires: pick one."
        figures = {"acres": None, "choices": choices}
        return Inspection(
            "perimeter", summary, {}, figures, (*file.notes, str(question)), None, fires
        )
    bounds = [round(edge, 5) for edge in chosen.shape.bounds]
    facts = {"Extent": describe_box(chosen.shape.bounds)}
    facts |= {"Observed": chosen.observed} if chosen.observed else {}
    return Inspection(
        "perimeter",
        f"The perimeter of {chosen.name}: {chosen.acres:,.0f} acres.",
        facts,
        {
            "acres": round(chosen.acres, 1),
            "fire": chosen.name,
            "observed": chosen.observed or None,
            "bounds": bounds,
            "choices": choices,
        },
        chosen.notes,
        chosen,
        fires,
    )


def of_grid(grid: Grid) -> Inspection:
    buses, branches = len(grid.buses.number), len(grid.branches.id)
    load_mw, capacity_mw = float(grid.buses.load_mw.sum()), float(grid.generators.capacity_mw.sum())
    generators = len(np.unique(grid.generators.row))
    placed = int(np.isfinite(grid.buses.lonlat[:, 0]).sum())
    facts = {"Generators": f"{generators:,} in service, {capacity_mw:,.0f} MW"}
    if len(grid.storage.bus):
        facts["Storage"] = f"{len(grid.storage.bus):,} units, {grid.storage.power_mw.sum():,.0f} MW"
    facts["Coordinates"] = f"for {placed:,} buses" if placed else "they come from a table of buses"
    return Inspection(
        "grid",
        f"A grid of {buses:,} buses and {branches:,} branches, with {load_mw:,.0f} MW of load.",
        facts,
        {
            "buses": buses,
            "branches": branches,
            "load_mw": round(load_mw, 3),
            "generators": generators,
            "capacity_mw": round(capacity_mw, 3),
            "buses_placed": placed,
        },
        grid.notes,
        grid,
    )


def _span(readings: Readings) -> tuple[str, dict[str, str]]:
    first, last = readings.hour_ends[0] - HOUR_S, readings.hour_ends[-1]
    start, end = (datetime.fromtimestamp(edge, PACIFIC).isoformat() for edge in (first, last))
    return f"{pacific(first)} to {pacific(last)}", {"start": start, "end": end}


def _wind(series: wind.WindSeries) -> Inspection:
    gust_mph, from_deg = series.at(series.gust_mph.hour_ends)
    bearing = float(from_deg[gust_mph.argmax()])
    facts = {"Unit in the file": series.unit}
    figures: dict[str, Any] = {
        "hours": series.hours,
        "peak_mph": round(series.peak_mph, 2),
        "peak_from_deg": round(bearing, 1),
        "mean_mph": round(float(gust_mph.mean()), 2),
        "unit": series.unit,
        "constant": series.times is None,
    }
    what = "A constant wind of"
    if series.times:
        facts["Covers"], span = _span(series.gust_mph)
        facts["Time zone"] = series.times.zone
        figures |= span
        what = f"{series.hours:,} hours of wind, gusting to"
    summary = f"{what} {series.peak_mph:.0f} mph from {bearing:.0f}°."
    notes = series.notes
    if series.lonlat:
        lon, lat = series.lonlat
        facts["Place"] = f"latitude {lat:.2f}, longitude {lon:.2f}"
        if not bundled.on_land(lon, lat):
            notes = (*notes, "This wind is for a place at sea or outside California.")
    return Inspection("wind", summary, facts, figures, notes, series)


def _demand(series: demand.DemandSeries) -> Inspection:
    parts = {"demand": series.total_mw, "solar": series.solar_mw, "wind": series.wind_mw}
    hourly = {key: demand.hourly_means(part, part.hour_ends) for key, part in parts.items() if part}
    low, peak, hours = hourly["demand"].min(), hourly["demand"].max(), series.total_mw.span_hours
    covers, span = _span(series.total_mw)
    means = {f"mean_{key}_mw": round(float(values.mean()), 1) for key, values in hourly.items()}
    return Inspection(
        "demand",
        f"{hours:,} hours of demand, from {low:,.0f} to {peak:,.0f} MW.",
        {"Covers": covers, "Time zone": series.times.zone, "Series": ", ".join(hourly)},
        {"hours": hours, "peak_mw": round(float(peak), 1), **means, **span},
        series.notes,
        series,
    )


def _buses(table: grid_tables.BusTable) -> Inspection:
    (west, south), (east, north) = np.nanmin(table.lonlat, 0), np.nanmax(table.lonlat, 0)
    box: Box = (float(west), float(south), float(east), float(north))
    count, named = len(table.number), sum(map(bool, table.name))
    placed = int(np.isfinite(table.lonlat[:, 0]).sum())
    return Inspection(
        "buses",
        f"Coordinates for {placed:,} of {count:,} buses.",
        {
            "Extent": describe_box(box),
            "Names": f"for {named:,} buses" if named else "nearest towns",
        },
        {"buses": count, "buses_placed": placed, "bounds": [round(edge, 6) for edge in box]},
        table.notes,
        table,
    )


def _generators(table: grid_tables.GeneratorTable) -> Inspection:
    kinds = dict(Counter(table.kind).most_common())
    return Inspection(
        "generators",
        f"Fuel types for {len(table.kind):,} generators.",
        {"Kinds": listed([f"{count:,} {kind}" for kind, count in kinds.items()], 15)},
        {"generators": len(table.kind), "kinds": kinds},
        table.notes,
        table,
    )


def _fuel(path: Path, options: ReadOptions) -> Inspection:
    from wildfire.io.raster import open_raster  # rasterio is slow to load

    with open_raster(path, options) as raster:
        dataset, extent, (wide_m, high_m) = raster.dataset, raster.extent, raster.cell_m
        shares, peak = raster.survey()
        return Inspection(
            "fuel",
            f"A fuel raster of {dataset.width:,} by {dataset.height:,} cells, each about "
            f"{wide_m:,.0f} by {high_m:,.0f} m.",
            {
                "Extent": describe_box(extent),
                "Coordinate system": raster.system,
                "Cells sampled": ", ".join(f"{share:.0%} {name}" for name, share in shares.items()),
                "Highest index sampled": f"{peak:g}",
            },
            {
                "columns": dataset.width,
                "rows": dataset.height,
                "cell_m": [round(wide_m, 1), round(high_m, 1)],
                "bounds": [round(edge, 4) for edge in extent],
                "crs": raster.system,
            },
            content=(path, extent),
        )


def of_study(study: Study) -> Inspection:
    files = {role: path.name for role, path in study.files if path}
    start, place = study.start.timestamp(), study.ignition
    return Inspection(
        "study",
        f"The study “{study.name}”: {study.hours} hours from {pacific(start)}.",
        {
            "Ignition": f"latitude {place.lat:.4f}, longitude {place.lon:.4f}",
            "Files": listed(list(files.values())) or "none; it uses the bundled data",
        },
        {**study.model_dump(mode="json"), "files": files},
        content=study,
    )


def _problem(problem: FireProblem) -> Inspection:
    elements, regions = list(problem.elements), len(problem.regions)
    return Inspection(
        "problem",
        f"A fire problem of {problem.periods} periods, {regions} regions and {len(elements)} "
        "elements, for `wildfire solve`.",
        {"Elements": listed(elements), "Spread set": problem.spread.set},
        {"periods": problem.periods, "regions": regions, "elements": elements},
        content=problem,
    )
