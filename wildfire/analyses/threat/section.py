"""The worst fire over every line, as a section."""

from collections.abc import Iterator
from functools import partial

from wildfire.analyses.odds import sentences as odds_sentences
from wildfire.analyses.odds.answer import Odds
from wildfire.analyses.threat import burning, charts, layers, player, sentences, tables
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.highlights import highlights
from wildfire.model.findings import Findings
from wildfire.report.section import (
    Animation,
    Block,
    CellValues,
    Chart,
    Files,
    Heading,
    Listing,
    Quantity,
    Section,
    Text,
)
from wildfire.report.table import Table
from wildfire.report.text import wording

_EXCERPT_ROWS = 12


def describe(result: Findings) -> list[Section]:
    lead, explanation = sentences.headline(result), sentences.explanation(result)
    if Odds in result and result[WholeGrid].ceiling.shed_mwh >= wording.VISIBLE_MW:
        lead = f"{lead} {odds_sentences.beside_the_worst(result[Odds])}"
    if result.study.already_burning and result[WholeGrid].ceiling.touched_h:
        lead, explanation = burning.next_line(result), f"{burning.next_load(result)}{lead}"
    if measures := wording.measures(result.study):
        lead = f"With {measures}: {lead[0].lower()}{lead[1:]}"
    outdone = odds_sentences.above_the_worst(result) if Odds in result else ""
    section = Section(
        "What is the worst that this fire can do?",
        lead,
        explanation,
        covers="Every line",
        cautions=[outdone] if outdone else [],
        figures=_figures(result),
        summary=partial(_summary, result),
        body=partial(_body, result),
        files=partial(_files, result),
        highlights=partial(highlights, result),
        assumptions=sentences.assumptions(result),
    )
    return [section]


def _figures(result: Findings) -> dict[str, Quantity]:
    whole, study = result[WholeGrid], result.study
    worst, first_h = whole.worst, min(whole.ceiling.touched_h.values(), default=None)
    so_far = " so far" if whole.searching or whole.cut_short else ""
    first = f"not within {study.hours} hours"
    if first_h is not None:
        first = f"{wording.minute(study, first_h)} ({wording.tenths(first_h)} h)"

    def found(label: str, value: float, unit: str) -> Quantity:
        return Quantity(label, value, unit, wording.amount(value, unit) + so_far)

    most = sentences.ceiling_mwh(whole)
    return {
        "worst": found("Lost in the worst fire found", worst.shed_mwh, "MWh"),
        "ceiling": Quantity(
            "No allowed fire forces more than", whole.ceiling.shed_mwh, "MWh", most
        ),
        "forecast": Quantity("Lost in the unfought fire", whole.forecast.shed_mwh, "MWh"),
        "peak": found("Most cut off in one hour", float(worst.by_period.max()), "MW"),
        "acres": Quantity("The worst fire burns", worst.acres, "acres", sentences.acres(worst)),
        "lines": Quantity(
            "Lines that it takes out", len(worst.touched_h), "lines", f"{len(worst.touched_h):,}"
        ),
        "first": Quantity("Soonest that a line is reached", first_h, "h", first),
    }


def _summary(result: Findings) -> Iterator[Listing]:
    if result.study.already_burning:
        ahead = _inside_and_ahead(result)[1]
        yield Listing(ahead.only("Line", "Earliest", "Load behind (MW)"))


def _body(result: Findings) -> Iterator[Block]:
    """A control room needs the lines' times first; anyone else, the fire."""
    whole = result[WholeGrid]
    if result.study.already_burning:
        inside, ahead = _inside_and_ahead(result)
        yield Listing(ahead, "Lines ahead of the fire")
    # Later stages of a solve bring copies of the same fires, which must not restart the show.
    fires = [(fire.acres, fire.shed_mwh) for fire in (whole.forecast, whole.worst, whole.ceiling)]
    content = (result.study.model_dump_json(), *fires, sentences.only_forecast(whole))
    content += (result[Odds].members if Odds in result else 0,)
    scene = partial(player.landscape_scene, result)
    yield Animation("landscape-player", "Animation of the worst fire", scene, content)
    if not whole.ceiling.touched_h:
        return
    if result.study.already_burning:
        yield Listing(inside, "Lines inside the fire, out from the start")
    else:
        lines = tables.lines_in_reach(result)
        excerpt = _soonest_and_costliest(result, lines)
        yield Listing(lines, "When can the fire reach each line?", "whole-grid-lines", excerpt)
    yield Text(sentences.line_table_caption(result))
    yield Heading("Load cut off, over every line")
    yield Text(sentences.three_figures(result))
    yield Listing(tables.figures(result))
    yield Chart("whole-grid-shed", "Load cut off by hour", partial(charts.shed_by_hour, result))


def _inside_and_ahead(result: Findings) -> tuple[Table, Table]:
    lines = tables.lines_in_reach(result)
    count = sum(map(result[WholeGrid].is_inside, result[WholeGrid].ceiling.touched_h))
    return lines.first(count), Table(lines.columns, lines.rows[count:])


def _soonest_and_costliest(result: Findings, lines: Table) -> Table:
    """The first lines reached often have no load behind them, so those that have most are added."""
    whole = result[WholeGrid]
    ceiling = whole.ceiling
    loaded = [line for line, mw in ceiling.behind_mw.items() if mw >= wording.VISIBLE_MW]
    costliest = sorted(loaded, key=lambda line: -ceiling.behind_mw[line])[:_EXCERPT_ROWS]
    kept = {*[*ceiling.touched_h][:_EXCERPT_ROWS], *costliest, *whole.worst.paths}
    rows = [row for line, row in zip(ceiling.touched_h, lines.rows, strict=True) if line in kept]
    return Table(lines.columns, rows)


def _files(result: Findings) -> Files:
    cells, meaning = result[WholeGrid].ground.cells, "Arrival time, in hours after ignition"
    return Files(
        {
            "whole-grid": tables.exported_figures(result),
            "whole-grid-lines": tables.line_times(result),
            "whole-grid-by-hour": tables.by_hour(result),
        },
        layers.layers(result),
        {
            name: CellValues(cells, fire.arrival_h, meaning)
            for name, fire in layers.fires_by_file(result).items()
        },
    )
