"""An atlas as map colours, tables, files and a section of the briefing."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from wildfire.analyses.atlas import assumptions, frames, sentences
from wildfire.analyses.atlas.exposure import CellFigures
from wildfire.analyses.atlas.plan import Cell
from wildfire.analyses.atlas.ranking import (
    LineMeasure,
    LineOutages,
    Measure,
    Spot,
    line_outages,
    spots,
)
from wildfire.analyses.atlas.store import Atlas
from wildfire.core.geo import Box
from wildfire.core.values import Floats
from wildfire.model.study import Study
from wildfire.report import measures, palette
from wildfire.report.export.spreadsheet import csv_bytes
from wildfire.report.overlay import Overlay
from wildfire.report.section import Block, Heading, Listing, Map, MapView, Section, Text
from wildfire.report.table import Table
from wildfire.report.text.wording import VISIBLE_MW, amount, at_most, rounded_up

RAMPS: dict[Measure, tuple[str, ...]] = {
    "shed": palette.SHED_RAMP,
    "ceiling": palette.SHED_RAMP,
    "time": palette.FUEL_RAMP,
}
LINE_RAMP = (palette.BURNT, palette.FIRE, palette.TRIPPED)
NOT_SOLVED = palette.GRID_LINE
NO_FIRE = "#bfdcd0"  # on no ramp, so that it is not read as a harmless fire


def waiting(atlas: Atlas) -> list[Cell]:
    """The cells still to sweep. Left blank on a map, they would seem to lose nothing."""
    return [cell for cell in atlas.cells if cell not in atlas.finished]


def colours(shown: list[Spot], measure: Measure, hours: int) -> list[str]:
    """Darker is worse. Shed is on a square-root scale, as a few cells dwarf the rest."""
    if measure == "time":
        shares = 1 - np.sqrt(np.minimum([spot.soonest for spot in shown], hours) / hours)
    else:
        shed_mwh = _shed_mwh(shown, measure)
        shares = np.sqrt(shed_mwh / shed_mwh.max(initial=VISIBLE_MW))
    apart = {"not_solved": NOT_SOLVED, "no_fire": NO_FIRE}
    return [
        apart.get(spot.exposure.status, colour)
        for spot, colour in zip(shown, _along(RAMPS[measure], shares), strict=True)
    ]


def scale_label(atlas: Atlas, shown: list[Spot], measure: Measure) -> str:
    if measure == "time":
        return "First outage, from never to at once"
    name = "Ceiling" if measure == "ceiling" else "Worst fire found"
    if atlas.plan.figures == "chosen_lines":
        name = "Worst case on the chosen lines"
    most_mwh = _shed_mwh(shown, measure).max(initial=0)
    most = at_most(most_mwh) if measure == "ceiling" else amount(most_mwh, "MWh")
    return f"{name}, from 0 to {most}"


def line_strokes(
    lines: list[LineOutages], measure: LineMeasure
) -> list[tuple[LineOutages, str, float]]:
    """Each ranked line that has a route, with a colour and a width in pixels; the worst on top."""
    drawn = [line for line in reversed(lines) if line.route]
    values = np.array([line.fires if measure == "fires" else line.shed_mwh for line in drawn])
    shares = values / values.max(initial=1)
    widths_px = (1.5 + 3.5 * shares).round(1).tolist()
    return list(zip(drawn, _along(LINE_RAMP, shares), widths_px, strict=True))


def line_scale_label(lines: list[LineOutages], measure: LineMeasure) -> str:
    if measure == "fires":
        return f"Fires that take the line out, up to {max(line.fires for line in lines):,}"
    most_mwh = max(line.shed_mwh for line in lines)
    return f"Shed in the fires that take the line out, up to {amount(most_mwh, 'MWh')}"


def most_exposed(atlas: Atlas, shown: list[Spot], count: int = 10) -> Table:
    top = [(spot.place, spot.wind.label, spot.exposure) for spot in shown if spot.burns][:count]
    if atlas.plan.figures == "chosen_lines":
        return Table.of(
            ("Ignition near", "Wind", "Worst case, chosen lines", "First outage"),
            (
                (*where, sentences.shed(found), sentences.first_outage(found))
                for *where, found in top
            ),
        )
    rows = (
        (
            *(place, wind, found.forecast_mwh, found.shed_mwh, _ceiling_mwh(found)),
            *(sentences.basis(found), len(found.lines), sentences.first_outage(found)),
        )
        for place, wind, found in top
    )
    figures = ("Unfought (MWh)", "Worst found (MWh)", "Ceiling (MWh)")
    return Table.of(("Ignition near", "Wind", *figures, "Basis", "Lines out", "First outage"), rows)


def _ceiling_mwh(found: CellFigures) -> float | None:
    """Rounded up, since it is a bound, unless it is the worst fire's own figure."""
    return found.shed_mwh if found.status == "optimal" else rounded_up(found.bound_mwh or 0)


def most_lost(lines: list[LineOutages], count: int = 10) -> Table:
    rows = (
        (
            *(line.name, round(line.kv) if line.kv else None, line.fires, line.shed_mwh),
            *(line.costliest.exposure.shed_mwh, line.costliest.place),
        )
        for line in lines[:count]
    )
    costs = ("They shed (MWh)", "Costliest (MWh)", "Its ignition is near")
    return Table.of(("Line", "kV", "Fires", *costs), rows)


def atlas_files(atlas: Atlas) -> dict[str, bytes]:
    """The cells and the lines, as GeoParquet and as CSV."""
    layers = {"atlas": frames.cell_layer(atlas)}
    if atlas.plan.figures == "whole_grid":
        layers["lines"] = frames.line_layer(atlas)
    files = {}
    for name, layer in layers.items():
        parquet = io.BytesIO()
        layer.frame().to_parquet(parquet)
        files[f"{name}.parquet"] = parquet.getvalue()
        files[f"{name}.csv"] = csv_bytes(list(layer.columns), layer.rows)
    return files


def section(atlas: Atlas, beside: Study | None = None) -> Section:
    """Maps and tables of the most exposed cells, and of the lines.

    `beside` is the study in whose briefing it stands, which need not be the one that was swept.
    """
    shown, lines = spots(atlas), line_outages(atlas)

    def body() -> Iterator[Block]:
        scale = f"{scale_label(atlas, shown, 'shed')}: darker is worse"
        yield Map("atlas-cells", scale, partial(_cell_map, atlas, shown))
        yield Listing(most_exposed(atlas, shown))
        if lines:
            yield Heading(sentences.lines_headline(atlas, lines))
            yield Text(sentences.LINES_NOTE)
            scale = f"{line_scale_label(lines, 'fires')}: darker and wider is more"
            yield Map("atlas-lines", scale, partial(_line_map, atlas, lines))
            yield Listing(most_lost(lines, 5), "Lines in the most fires")
            yield Listing(most_lost(line_outages(atlas, "shed"), 5), "Lines in the costliest fires")

    explanation = f"{sentences.method(atlas)} {sentences.provenance(atlas)}"
    cautions = [assumptions.assumed(atlas)]
    if beside and (departures := assumptions.departures(atlas.plan, beside)):
        cautions.append(departures)
    title, lead = "Where else are we exposed?", sentences.headline(atlas)
    return Section(title, lead, explanation, cautions=cautions, body=body)


def breaks_within(atlas: Atlas, bounds: Box) -> list[Overlay]:
    """The fuel breaks that the atlas assumed, of those that a map with these bounds can show."""
    breaks = measures.fuel_breaks(atlas.plan.study)
    return [one for one in breaks if shapely.box(*bounds).intersects(one.geometry)]


def _cell_map(atlas: Atlas, shown: list[Spot]) -> MapView:
    cells = [(cell, NOT_SOLVED, "Not solved yet") for cell in waiting(atlas)]
    for spot, colour in zip(shown, colours(shown, "shed", 0), strict=True):
        cells.append((spot.cell, colour, sentences.tip(spot)))
    labels = {NOT_SOLVED: "Not solved", NO_FIRE: "Cannot burn"}
    overlays = [
        Overlay(
            shapely.Polygon(cell.outline), colour, 0, 0.85, label=labels.get(colour, ""), tip=tip
        )
        for cell, colour, tip in cells
    ]
    return _view(atlas, overlays)


def _line_map(atlas: Atlas, lines: list[LineOutages]) -> MapView:
    overlays = [
        Overlay(line.route, colour, width_px, tip=sentences.line_tip(line))
        for line, colour, width_px in line_strokes(lines, "fires")
    ]
    return _view(atlas, overlays)


def _view(atlas: Atlas, overlays: list[Overlay]) -> MapView:
    shapes = [shapely.Polygon(cell.outline) for cell in atlas.cells]
    box = shapely.box(*shapely.total_bounds([*shapes, *(one.geometry for one in overlays)]))
    bounds = box.buffer(0.02 * box.length).bounds
    return MapView([*overlays, *breaks_within(atlas, bounds)], bounds)


def _shed_mwh(shown: list[Spot], measure: Measure) -> Floats:
    return np.array([spot.worst_mwh if measure == "shed" else spot.ceiling_mwh for spot in shown])


def _along(ramp: tuple[str, ...], shares: Floats) -> list[str]:
    return [f"#{bytes(colour).hex()}" for colour in palette.along(ramp, shares).tolist()]
