"""The shut-off plan, as a section."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from wildfire.analyses.shutoff import charts, maps, sentences, tables
from wildfire.analyses.shutoff.answer import Shutoff
from wildfire.model.findings import Findings
from wildfire.model.study import Study
from wildfire.report.section import (
    Beside,
    Block,
    Chart,
    Files,
    Highlights,
    Listing,
    Map,
    Quantity,
    Section,
)


def describe(result: Findings) -> list[Section]:
    answer = result[Shutoff]
    layers = {"shutoff-plan": maps.plan_layer, "shutoff-risk": maps.risk_layer}

    def files() -> Files:
        features = {name: layer(result) for name, layer in layers.items()}
        return replace(_tables(answer, result.study), layers=features)

    section = describe_plan(answer, result.study)
    cautions = [*sentences.already_opened(result.study), *section.cautions, *_stand_in_wind(result)]
    return [replace(section, cautions=cautions, body=partial(_body, result), files=files)]


def describe_plan(answer: Shutoff, study: Study | None = None) -> Section:
    """What needs no map, which is all that a case has."""

    def body() -> list[Block]:
        return [_frontier_chart(answer), *listings(answer, study)] if answer.risks.any else []

    return Section(
        sentences.QUESTION,
        sentences.headline(answer, study),
        sentences.explanation(answer),
        covers=f"Shut-off of lines {answer.risks.where}",
        cautions=[*sentences.cautions(answer), *sentences.islands(answer)],
        figures={"shutoff": Quantity("Cut off by the shut-off", answer.plan.shed_mwh, answer.unit)},
        summary=lambda: listings(answer, study, in_brief=True) if answer.risks.any else [],
        body=body,
        files=partial(_tables, answer, study),
        is_about_a_fire=False,
        assumptions=sentences.assumptions(answer),
        highlights=lambda: Highlights(actions=sentences.actions(answer, study)),
    )


def listings(answer: Shutoff, study: Study | None, in_brief: bool = False) -> list[Listing]:
    found = [Listing(tables.switching(answer, study), "Switching list", "shutoff-plan")]
    if study is not None and not in_brief:
        found.append(Listing(tables.dark_places(answer, study), "Who is cut off", "shutoff-places"))
        found.append(Listing(tables.islands(answer, study), "Islands that stay lit"))
    return [*found, Listing(tables.frontier(answer, from_last_free=in_brief), "The frontier")]


def _stand_in_wind(result: Findings) -> list[str]:
    risks, study = result[Shutoff].risks, result.study
    if not (risks.is_modelled and risks.lines) or study.files.wind or study.wind.speed_mph:
        return []
    return ["The wind behind these risks is a stand-in, not a forecast."]


def _frontier_chart(answer: Shutoff) -> Chart:
    caption = "Load cut off against risk removed"
    return Chart("shutoff-frontier", caption, partial(charts.frontier, answer))


def _body(result: Findings) -> Iterator[Block]:
    answer, study = result[Shutoff], result.study
    if not answer.risks.any:
        return
    on_map = Map("shutoff-map", "Risk by line, and the lines to open", partial(maps.view, result))
    yield Beside([on_map, _frontier_chart(answer)])
    by_hour = partial(charts.shed_by_hour, answer, study)
    yield Chart("shutoff-hours", "Load cut off in each hour", by_hour)
    yield from listings(answer, study)


def _tables(answer: Shutoff, study: Study | None) -> Files:
    found = {
        "shutoff-plan": tables.switching(answer, study, dated=True),
        "shutoff-frontier": tables.frontier(answer, exact=True),
        "shutoff-risk": tables.risk_by_line(answer),
    }
    if study is not None:
        found["shutoff-places"] = tables.dark_places(answer, study)
    return Files(found)
