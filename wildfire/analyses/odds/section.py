"""The odds, as a section."""

from collections.abc import Iterator
from dataclasses import astuple
from functools import partial

from wildfire.analyses.odds import maps, sentences
from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.response.answer import Impact
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report.section import (
    Block,
    CellValues,
    Files,
    Highlights,
    Listing,
    Map,
    Outcome,
    Quantity,
    Section,
    Text,
)
from wildfire.report.table import Cell, Table
from wildfire.report.text import wording

_RANGE_COLUMNS = ("Low (10%)", "Median", "High (90%)", "Mean")


def describe(result: Findings) -> list[Section]:
    """Where nothing burns there are no odds to tell, but their files are still exported."""
    burns = result[WholeGrid].ceiling.acres > 0
    section = Section(
        "What is this fire likely to do?",
        sentences.headline(result) if burns else "No fire starts there, so there are no odds.",
        sentences.explanation(result) if burns else "",
        covers="Every line",
        cautions=sentences.cautions(result),
        figures=_figures(result[Odds]),
        body=partial(_body, result) if burns else tuple,
        files=partial(_files, result),
        highlights=partial(_highlights, result) if burns else Highlights,
        assumptions=sentences.assumptions(result) if burns else "",
        shown_from="summary" if burns else "details",
    )
    return [section]


def _figures(odds: Odds) -> dict[str, Quantity]:
    chance = sentences.percent(odds.loss_chance)
    return {
        "likely": Quantity("Likely loss", odds.shed_mwh.p90, "MWh", sentences.likely_loss(odds)),
        "loss_chance": Quantity("Chance of losing load", 100 * odds.loss_chance, "%", chance),
        "likely_acres": Quantity(
            "Likely to burn", odds.acres.p50, "acres", sentences.likely_acres(odds)
        ),
    }


def _highlights(result: Findings) -> Highlights:
    odds, impact = result[Odds], result[Impact]
    high_mw = [hour.p90 for hour in odds.shed_mw]
    low_mw, most_mw = max(hour.p10 for hour in odds.shed_mw), max(high_mw)
    before = result[WholeGrid].before_fire
    more = ", on top of that" if before and before.by_period.max() >= wording.VISIBLE_MW else ""
    outcome = Outcome(f"Likely, if fought{more}", "None", "Nobody", "–", "None")
    if most_mw >= wording.VISIBLE_MW:
        first = next(hour for hour, mw in enumerate(high_mw) if mw >= wording.VISIBLE_MW)
        people = wording.headcount(most_mw * impact.per_mw, impact.counted or "", is_estimate=True)
        outcome = Outcome(
            outcome.name,
            f"{low_mw:,.0f} to {wording.amount(most_mw, 'MW')}",
            f"Up to {people}",
            f"Seldom before {wording.clock(result.study, first)}",
            sentences.likely_loss(odds),
        )
    doubt = "The likely range holds four in five simulated fires; the largest real fires outran it."
    return Highlights(outcomes=[outcome], doubts=[*sentences.cautions(result), doubt])


def _body(result: Findings) -> Iterator[Block]:
    caption = "The chance that the ground has burnt by the end"
    yield Map("chance", caption, partial(maps.chance_map, result))
    yield Listing(_ranges(result[Odds]))
    if result[Odds].lines:
        title = "Which lines is it likely to reach?"
        yield Listing(_likely_lines(result), title, "whole-grid-odds-lines")
        yield Text(sentences.line_table_caption())


def _ranges(odds: Odds) -> Table:
    ranges = {
        "Acres burnt": odds.acres,
        "Lines out": odds.lines_out,
        "Peak shed (MW)": odds.peak_mw,
        "Load lost (MWh)": odds.shed_mwh,
    }
    rows = ((name, *astuple(values)) for name, values in ranges.items())
    return Table.of(("Figure", *_RANGE_COLUMNS), rows)


def _likely_lines(result: Findings) -> Table:
    ceiling, study = result[WholeGrid].ceiling, result.study
    rows = (
        (
            result.grid.line_name(line),
            sentences.percent(found.chance),
            wording.minute(study, found.likely_h),
            wording.minute(study, ceiling.touched_h[line]),
            ceiling.behind_mw[line],
        )
        for line, found in result[Odds].lines.items()
    )
    return Table.of(("Line", "Chance", "Likely time", "Earliest", "Load behind (MW)"), rows)


def _files(result: Findings) -> Files:
    odds, study = result[Odds], result.study
    lines = (
        (
            line,
            result.grid.line_name(line),
            100 * found.chance,
            found.likely_h,
            wording.timestamp(study, found.likely_h),
        )
        for line, found in odds.lines.items()
    )
    hours: Iterator[tuple[Cell, ...]] = (
        (hour, wording.timestamp(study, hour), *astuple(shed_mw))
        for hour, shed_mw in enumerate(odds.shed_mw)
    )
    shed_columns = (f"{column} shed (MW)" for column in _RANGE_COLUMNS)
    tables = {
        "whole-grid-odds": _ranges(odds),
        "whole-grid-odds-lines": Table.of(
            ("Line id", "Line", "Chance (%)", "Likely (h)", "Likely time"), lines
        ),
        "whole-grid-odds-by-hour": Table.of(("Hour", "Time", *shed_columns), hours),
    }
    meaning = "The chance of having burnt by the end, from 0 to 1"
    return Files(tables, rasters={"chance": CellValues(odds.cells, odds.chance, meaning)})
