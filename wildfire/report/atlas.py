"""An atlas as a sentence, map colours, a table, GeoParquet and a section of the briefing."""

import io
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from wildfire.atlas.exposure import Exposure
from wildfire.atlas.plan import Cell, Plan, SteadyWind
from wildfire.atlas.store import Atlas
from wildfire.california import bundled
from wildfire.report import assets, palette
from wildfire.report.export.spreadsheet import csv_bytes
from wildfire.report.tables import Table
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted

Measure = Literal["shed", "time"]

RAMPS: dict[Measure, tuple[str, ...]] = {"shed": palette.SHED_RAMP, "time": palette.FUEL_RAMP}
NOT_SOLVED = palette.GRID_LINE

_COLUMNS = {
    "cell": "str",
    "place": "str",
    "lon": "float",
    "lat": "float",
    "wind_mph": "float",
    "wind_from_deg": "float",
    "status": "str",
    "shed_mwh": "float",
    "bound_mwh": "float",
    "peak_mw": "float",
    "first_outage_hour": "Int64",
    "lines": "str",
    "reason": "str",
}


@dataclass(frozen=True)
class Spot:
    """A cell as it is shown, in one of the winds."""

    cell: Cell
    place: str
    wind: SteadyWind
    exposure: Exposure

    @property
    def worst_mwh(self) -> float:
        """The bound, so that a cell that a time limit cut short never looks safer than it is."""
        return self.exposure.bound_mwh or 0.0

    @property
    def soonest(self) -> float:
        return math.inf if self.exposure.first_outage is None else self.exposure.first_outage


def spots(atlas: Atlas, measure: Measure = "shed", wind: SteadyWind | None = None) -> list[Spot]:
    """Each finished cell in `wind`, or in its worst wind; the most exposed come first."""
    ranked = sorted(
        (spot for spot in _every_spot(atlas) if wind in (None, spot.wind)),
        key=lambda s: (-s.worst_mwh, s.soonest) if measure == "shed" else (s.soonest, -s.worst_mwh),
    )
    worst: dict[Cell, Spot] = {}
    for spot in ranked:
        worst.setdefault(spot.cell, spot)
    return list(worst.values())


def waiting(atlas: Atlas) -> list[Cell]:
    """The cells still to sweep. Left blank on a map, they would seem to lose nothing."""
    return [cell for cell in atlas.cells if cell not in atlas.finished]


def headline(atlas: Atlas, wind: SteadyWind | None = None) -> str:
    shown = spots(atlas, "shed", wind)
    solved = [spot for spot in shown if spot.exposure.status != "not_solved"]
    if not solved:
        return f"No cell could be solved. {shown[0].exposure.reason}" if shown else "No cell yet."
    so_far = "" if atlas.complete else " so far"
    losing = [spot for spot in solved if spot.worst_mwh >= VISIBLE_MW]
    if not losing:
        cells = counted(len(solved), "cell")
        return f"In {cells}{so_far}, no fire cuts off load through the lines chosen for it."
    top = losing[0]
    return (
        f"The worst ignition{so_far} is near {top.place}: {_shed(top.exposure)} lost in a wind of "
        f"{top.wind.label}. Load is at risk in {len(losing):,} of {len(solved):,} "
        f"cell{'s' * (len(solved) > 1)}."
    )


def method(plan: Plan) -> str:
    study = plan.study
    where = "anywhere in" if plan.anywhere else "at the centre of"
    return (
        f"A fire starts {where} each {plan.cell_miles:g}-mile cell on {wording.start_time(study)}, "
        f"in a steady wind of {' or '.join(wind.label for wind in plan.winds)}, give or take "
        f"{study.wind.epsilon_mph:g} mph. It may take out up to "
        f"{counted(study.lines.count, 'line')} chosen for that cell, within {study.hours} hours."
    )


def colours(shown: list[Spot], measure: Measure, hours: int) -> list[str]:
    """Darker is worse. Shed is on a square-root scale, as a few cells dwarf the rest."""
    if measure == "shed":
        shed_mwh = np.array([spot.worst_mwh for spot in shown])
        shares = np.sqrt(shed_mwh / shed_mwh.max(initial=VISIBLE_MW))
    else:
        shares = 1 - np.sqrt(np.minimum([spot.soonest for spot in shown], hours) / hours)
    return [
        NOT_SOLVED if spot.exposure.status == "not_solved" else f"#{bytes(colour).hex()}"
        for spot, colour in zip(shown, palette.along(RAMPS[measure], shares).tolist(), strict=True)
    ]


def scale_label(shown: list[Spot], measure: Measure) -> str:
    if measure == "time":
        return "First outage, from never to at once"
    most_mwh = max((spot.worst_mwh for spot in shown), default=0.0)
    return f"Worst-case shed, from 0 to {amount(most_mwh, 'MWh')}"


def tip(spot: Spot) -> str:
    exposure = spot.exposure
    if exposure.status == "not_solved":
        return f"Near {spot.place}\nNot solved. {exposure.reason}"
    return (
        f"Near {spot.place}, {spot.wind.label}\nWorst case: {_shed(exposure)}\n"
        f"First outage: {_first_outage(exposure)}"
    )


def summary(spot: Spot, measure: Measure) -> str:
    exposure = spot.exposure
    if exposure.status == "not_solved":
        return f"Near {spot.place}: not solved"
    return f"Near {spot.place}: {_shed(exposure) if measure == 'shed' else _first_outage(exposure)}"


def most_exposed(shown: list[Spot], count: int = 10) -> Table:
    rows = (
        (spot.place, spot.wind.label, _shed(spot.exposure), _first_outage(spot.exposure))
        for spot in shown[:count]
        if spot.exposure.status != "not_solved"
    )
    return Table.of(("Ignition near", "Wind", "Worst case", "First outage"), rows)


def atlas_files(atlas: Atlas) -> dict[str, bytes]:
    """One row for each cell and wind, as GeoParquet and as CSV."""
    import geopandas

    every = _every_spot(atlas)
    rows = [_row(spot) for spot in every]
    frame = geopandas.GeoDataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    outlines = [shapely.Polygon(spot.cell.outline) for spot in every]
    parquet = io.BytesIO()
    frame.set_geometry(outlines, crs="EPSG:4326").to_parquet(parquet)
    return {"atlas.parquet": parquet.getvalue(), "atlas.csv": csv_bytes(list(_COLUMNS), rows)}


def briefing_sections(atlas: Atlas) -> dict[str, str]:
    """For `export_files`: a map of worst-case shed, and the most exposed cells."""
    shown = spots(atlas)
    painted = zip(shown, colours(shown, "shed", 0), strict=True)
    cells = [(cell, NOT_SOLVED, "Not solved yet") for cell in waiting(atlas)]
    cells += [(spot.cell, colour, tip(spot)) for spot, colour in painted]
    corners = np.concatenate([_on_page(cell.outline) for cell in atlas.cells])
    pad = 0.08 * np.ptp(corners, axis=0).max()
    counties = shapely.get_parts(list(bundled.outlines().counties.values()))
    html = assets.render(
        "atlas.html",
        headline=headline(atlas),
        method=method(atlas.plan),
        provenance=provenance(atlas.plan),
        view=" ".join(map(str, [*corners.min(axis=0) - pad, *np.ptp(corners, axis=0) + 2 * pad])),
        counties=[_points(_on_page(shapely.get_coordinates(c.exterior))) for c in counties],
        cells=[(_points(_on_page(cell.outline)), colour, words) for cell, colour, words in cells],
        unsolved=any(colour == NOT_SOLVED for _, colour, _ in cells),
        palette=palette,
        scale=scale_label(shown, "shed"),
        table=most_exposed(shown),
    )
    return {"Where else are we exposed?": html}


def provenance(plan: Plan) -> str:
    """Read from the plan alone, so that an atlas can be shown after its files have gone."""
    names = (
        f"{kind}: {path.name if path else f'bundled {bundled.SOURCES[kind].provenance}'}"
        for kind in ("grid", "demand", "fuel")
        for path in [getattr(plan.study.files, kind)]
    )
    return f"{wording.capitalized('; '.join(names))}."


def _every_spot(atlas: Atlas) -> list[Spot]:
    rows = list(atlas.rows())
    places = bundled.nearest_places([cell.centre for cell, _, _ in rows])
    return [
        Spot(cell, place, wind, found)
        for (cell, wind, found), place in zip(rows, places, strict=True)
    ]


def _row(spot: Spot) -> tuple[object, ...]:
    found = spot.exposure
    return (
        *(spot.cell.id, spot.place, *spot.cell.centre.tolist()),
        *(spot.wind.speed_mph, spot.wind.from_deg),
        *(found.status, found.shed_mwh, found.bound_mwh, found.peak_mw, found.first_outage),
        *("+".join(found.lines), found.reason),
    )


def _shed(exposure: Exposure) -> str:
    found, most = amount(exposure.shed_mwh or 0, "MWh"), amount(exposure.bound_mwh or 0, "MWh")
    return found if found == most else f"{found} to {most} (time limit)"


def _first_outage(exposure: Exposure) -> str:
    if exposure.first_outage is None:
        return "no line in reach"
    bound = "no sooner than " * (exposure.status == "time_limit")
    return f"{bound}hour {exposure.first_outage}"


def _on_page(lonlat: np.ndarray) -> np.ndarray:
    """Degrees, narrowed to California's latitude, with north up."""
    return (lonlat * (0.8, -1)).round(3)


def _points(xy: np.ndarray) -> str:
    return " ".join(f"{x},{y}" for x, y in xy.tolist())
