"""The secured dispatch, as a section."""

from collections.abc import Iterator
from functools import partial

from wildfire.analyses.dispatch import charts, sentences, tables
from wildfire.analyses.dispatch.answer import SecuredDispatch
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.model.findings import Findings
from wildfire.report.section import (
    Beside,
    Block,
    Chart,
    Files,
    Heading,
    Highlights,
    Listing,
    Map,
    Quantity,
    Section,
    Text,
)
from wildfire.report.text import wording


def describe(result: Findings) -> list[Section]:
    section = Section(
        "Is it worth changing the dispatch before the fire?",
        sentences.headline(result),
        sentences.explanation(result),
        covers="Every line",
        figures={"saved": _saved(result)},
        body=partial(_body, result),
        files=partial(_files, result),
        highlights=partial(_highlights, result),
    )
    return [section]


def _saved(result: Findings) -> Quantity:
    secured = result[SecuredDispatch]
    saved_mwh = secured.saved_mwh(result[WholeGrid].worst.shed_mwh)
    said = "no saving found"
    if secured.moves:
        cost = wording.dollars(secured.extra_cost)
        said = f"saves {wording.amount(saved_mwh, 'MWh')} for {cost} an hour"
    if secured.cut_short:
        said += " (time limit reached)"
    return Quantity("Securing the dispatch", saved_mwh, "MWh", said)


def _body(result: Findings) -> Iterator[Block]:
    if sentences.helps(result):
        yield from _advice(result)
    option, before_mw = result[SecuredDispatch].preventive, result[WholeGrid].worst.at_once_mw
    if option and before_mw is not None:
        lowered = partial(charts.lowered_drop, result, before_mw, option.at_once_mw)
        yield Chart("whole-grid-at-once", "What drops at once, under each dispatch", lowered)


def _highlights(result: Findings) -> Highlights:
    if sentences.helps(result):
        return Highlights(actions=[f"{sentences.headline(result)} {sentences.what_to_do(result)}"])
    return Highlights(actions=[sentences.headline(result)])


def _advice(result: Findings) -> Iterator[Block]:
    shed = "Shed by hour, in the worst fire found for each dispatch"
    yield Beside([
        Map("moves-map", "Where output changes", partial(charts.moves_map, result)),
        Chart("whole-grid-secured-shed", shed, partial(charts.secured_shed, result)),
    ])  # fmt: skip
    yield Heading("What to do beforehand")
    yield Text(sentences.what_to_do(result))
    largest = "The largest changes to the cheapest dispatch, by plant and bus number"
    yield Chart("whole-grid-dispatch", largest, partial(charts.moves_by_hour, result))
    yield Listing(tables.moves(result), file="whole-grid-dispatch")


def _files(result: Findings) -> Files:
    if not sentences.helps(result):
        return Files()
    return Files({
        "whole-grid-dispatch": tables.moves(result),
        "whole-grid-dispatch-by-hour": tables.moves_by_hour(result),
    })  # fmt: skip
