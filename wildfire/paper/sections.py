"""The paper's answers for a study, as sections. Each covers the chosen lines only."""

from collections.abc import Iterator
from functools import partial

from wildfire.core.values import Subset
from wildfire.model.findings import Findings
from wildfire.paper import layers, tables, variants
from wildfire.paper.answer import PaperAnswer, RegimeName
from wildfire.paper.charts import dispatch as dispatch_charts
from wildfire.paper.charts import fire as fire_charts
from wildfire.paper.charts.protection import hardening_bars
from wildfire.paper.figures import regime_figures, sequence_figures
from wildfire.paper.player import scenes
from wildfire.paper.text import contingencies, protection
from wildfire.paper.text import dispatch as dispatch_sentences
from wildfire.paper.text import fire as sentences
from wildfire.paper.text.dispatch import REGIME_MEANINGS, REGIME_NAMES
from wildfire.report.section import Animation, Block, Chart, Files, Heading, Listing, Section, Text
from wildfire.report.table import Table
from wildfire.report.text import wording

COVERS = "The paper's model, for the chosen lines only"


def sections(result: Findings) -> list[Section]:
    """Those whose stages have been solved."""
    paper, found = result[PaperAnswer], [sequence(result)]
    if paper.lines:
        found.append(times(result))
    if paper.dispatch:
        found.append(regimes(result))
    if paper.hardening:
        found.append(ranking(result))
    if paper.untreated:
        found.append(treatments(result))
    return found


def sequence(result: Findings) -> Section:
    """The order and timing of outages that sheds most."""
    paper = result[PaperAnswer]

    def body() -> Iterator[Block]:
        yield _fire_animation(result, None)
        if not paper.lines:
            return
        yield Text(sentences.line_choice(result))
        yield Listing(tables.lines(result))
        yield Heading("The worst sequence")
        yield Text(sentences.sequence_against_simultaneous(result))
        if sentences.loses_load(result):
            yield Text(sentences.rothermel_shed(result))
        shed = partial(fire_charts.shed_by_hour, result)
        yield Chart(
            "worst-fire-by-hour", "Load cut off by hour, if the grid has not prepared", shed
        )
        timeline = partial(fire_charts.outage_timeline, result)
        yield Chart("outage-timeline", "When each line goes out", timeline)
        places = tables.places(result, paper.worst.fire)
        yield Listing(places, "Who loses power through these lines", "load-lost")

    def files() -> Files:
        if result.study.already_burning:
            return Files()
        named = {
            "lines": tables.lines(result),
            "time-to-outage": tables.time_to_outage(result),
            "worst-fire-by-hour": tables.worst_fire_by_hour(result),
            "load-lost": tables.places(result, paper.worst.fire),
        }
        return Files(named, layers.layers(result))

    return Section(
        "The paper's model: the worst sequence of a few lines",
        sentences.headline(result),
        sentences.explanation(result),
        COVERS,
        figures=sequence_figures(result) if paper.lines else {},
        body=body,
        files=files,
        assumptions=sentences.assumptions(result),
    )


def times(
    result: Findings, race_to: Subset | None = None, others: variants.Times | None = None
) -> Section:
    """How soon each set of lines can be out. It animates the fire that races to `race_to`.

    `others` adds the times under other spread sets and flexibilities to the charts.
    """
    subset = race_to or result[PaperAnswer].lines
    every = {**(others or {}), **variants.own_times(result)}

    def body() -> Iterator[Block]:
        if race_to:
            if not scenes.fastest(result, race_to):
                yield Text("No such fire was found, so the map has the one that sheds most load.")
            yield _fire_animation(result, race_to)
        yield Text(sentences.why_two_ends(result))
        by_subset = partial(fire_charts.time_by_subset, result, every)
        yield Chart("time-to-outage", "How soon each set of lines can be out", by_subset)
        by_size = partial(fire_charts.time_by_size, result, every)
        yield Chart("time-by-size", "The same, by the number of lines", by_size)
        yield Listing(tables.time_to_outage(result), "Time to outage", "time-to-outage")

    return Section(
        "The paper's model: how soon can the lines be out?",
        sentences.fastest(result, subset),
        sentences.both_ends(result, subset),
        COVERS,
        body=body,
        shown_from="briefing",
    )


def regimes(result: Findings, regime: RegimeName = "threshold") -> Section:
    """The three SCOPF regimes side by side, and one of them hour by hour."""
    paper, under = result[PaperAnswer], f"under the {REGIME_NAMES[regime]} dispatch"

    def body() -> Iterator[Block]:
        if not paper.lines:
            return
        scene = partial(scenes.dispatch_scene, result)
        yield Animation(
            "dispatch-player", "Animation of secured dispatch", scene, paper, autoplay=False
        )
        yield Listing(tables.regimes(result), "Three dispatches, side by side")
        meanings = (
            f"{REGIME_NAMES[name]}: {said.lower()}." for name, said in REGIME_MEANINGS.items()
        )
        yield Text(
            wording.joined(*meanings, "The objective is the cost plus a price for the shed.")
        )
        if contingencies.shedding(result):
            heat = partial(dispatch_charts.heat_map, result, regime)
            yield Chart("contingencies", f"Shed in each contingency, {under}", heat)
            yield Text(dispatch_charts.heat_map_caption(result))
            yield Listing(tables.contingency_causes(result), "Island or overload?", "contingencies")
            yield Text(dispatch_sentences.ISLAND_OR_OVERLOAD)
        mix = partial(dispatch_charts.generation_mix, result, regime)
        yield Chart("dispatch-by-hour", f"Generation {under}", mix)
        if dispatch_charts.uses_storage(result):
            stored = partial(dispatch_charts.stored_energy, result)
            yield Chart("stored-energy", "Energy in store under each dispatch", stored)

    def files() -> Files:
        if result.study.already_burning:
            return Files()
        return Files({
            "dispatch": tables.regimes(result),
            "dispatch-by-hour": tables.dispatch_by_hour(result),
            "contingencies": tables.contingencies_by_hour(result),
        })  # fmt: skip

    return Section(
        "The paper's model: three ways to secure the dispatch",
        dispatch_sentences.headline(result),
        dispatch_sentences.explanation(result),
        COVERS,
        figures=regime_figures(result) if paper.lines else {},
        body=body,
        files=files,
        shown_from="briefing" if paper.lines else "details",
    )


def ranking(result: Findings, budget: int = 1) -> Section:
    """Every way to harden `budget` of the chosen lines.

    A briefing leaves this and `treatments` out, so that it gives one piece of advice on each.
    """
    budget = min(budget, len(result[PaperAnswer].lines))

    def body() -> Iterator[Block]:
        if sentences.loses_load(result):
            bars = partial(hardening_bars, result, budget)
            yield Chart("hardening", "The worst sequence that is left", bars)
            yield Listing(tables.hardening(result, budget), file="hardening")

    return Section(
        "The paper's model: which of the lines to harden?",
        protection.protection_headline(result, budget),
        "These figures cover the chosen lines only: the fire picks a new ignition, wind and order "
        "among them, but cannot turn to any other line.",
        COVERS,
        body=body,
        files=lambda: Files({"hardening": tables.hardening(result)}),
        shown_from="details",
    )


def treatments(result: Findings) -> Section:
    lead, *remarks = protection.treatment_sentences(result)
    delays = Table.of(("Line", "Untreated", "Treated", "Outage"), protection.delays(result))
    return Section(
        "The paper's model: what the fuel treatment gains",
        lead,
        wording.joined(*remarks),
        COVERS,
        body=lambda: [Listing(delays)],
        shown_from="details",
    )


def _fire_animation(result: Findings, race_to: Subset | None) -> Animation:
    takes = (race_to and scenes.fastest(result, race_to)) or scenes.most_shed(result)
    # Later stages add nothing to the show but Rothermel fires, so they must not restart it.
    content = (race_to, result.study.model_dump_json(), result[PaperAnswer].worst.value, len(takes))
    scene = partial(scenes.fire_scene, result, takes)
    return Animation("fire-player", "Animation of the chosen lines' worst sequence", scene, content)
