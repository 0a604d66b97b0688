"""What drops at once, what comes back, and who stays dark, as a section."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from wildfire.analyses.response import actions, pictures
from wildfire.analyses.response.answer import DarkSite, Impact
from wildfire.analyses.threat.answer import BeforeFire, WholeGrid
from wildfire.grid.solution import Cause
from wildfire.model.findings import Findings
from wildfire.report import dark_places
from wildfire.report.section import (
    Block,
    Feature,
    Files,
    Highlights,
    Listing,
    Outcome,
    Quantity,
    Section,
)
from wildfire.report.table import Cell, Table
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted, listed

_WHY: dict[Cause, str] = {
    "cut_off": "no line joins it to any supply",
    "no_grid_forming": "its island has only wind and solar, which cannot keep it alive",
    "waiting_for_plant": "the plants of its island are still starting or ramping",
    "out_of_energy": "the batteries and reservoirs of its island are spent",
    "short_of_supply": "the plants that are left cannot give more",
    "overload": "the lines that remain cannot carry it",
}
_WHOLE_BUS = 0.995  # a bus that sheds this share of its load is dark
_NEARLY_ALL = 0.9


def section(result: Findings) -> Section:
    worst, impact = result[WholeGrid].worst, result[Impact]
    cautions = [*filter(None, (_shifted(result), _dark_sites(result)))]
    matters = actions.at_once_mw(worst).max() >= VISIBLE_MW or bool(cautions)
    figures = {"at_once": Quantity("Most dropped at once", actions.at_once_mw(worst).max(), "MW")}
    if impact.counted:
        most = _most_without_supply(result)
        figures["people"] = Quantity("Most without supply", most, impact.counted, _people(result))
    return Section(
        "Who loses power, and for how long?",
        wording.joined(_dropped(result), _recovered(result), _left_dark(result)),
        wording.joined(_why(result), _sites_in_passing(result)),
        covers="Every line",
        cautions=cautions,
        figures=figures,
        summary=partial(_summary, result),
        body=partial(_body, result),
        files=partial(_files, result),
        highlights=partial(_highlights, result),
        assumptions=impact.basis if matters else "",
        shown_from="summary" if matters else "details",
    )


def _dropped(result: Findings) -> str:
    study, at_once_mw = result.study, actions.at_once_mw(result[WholeGrid].worst)
    if at_once_mw.max() < VISIBLE_MW and _shifted(result):
        return "The worst fire found changes who is without power, but not how much load is lost."
    if at_once_mw.max() < VISIBLE_MW:
        return "Nobody loses power to the worst fire found."
    first, peak = int(np.argmax(at_once_mw >= VISIBLE_MW)), int(at_once_mw.argmax())
    said = f"At {wording.clock(study, first)}, {amount(at_once_mw[first], 'MW')} drops at once."
    if actions.recovering_hours(result) and at_once_mw[peak] > 1.5 * at_once_mw[first]:
        most = f"{amount(at_once_mw[peak], 'MW')} by {wording.clock(study, peak)}"
        return f"{said} With no response, that would reach {most}."
    return said


def _recovered(result: Findings) -> str:
    worst, hours = result[WholeGrid].worst, actions.recovering_hours(result)
    if not hours:
        return ""
    back_mw = (actions.at_once_mw(worst) - worst.by_period).max()
    back = "all of it" if worst.by_period.max() < VISIBLE_MW else f"up to {amount(back_mw, 'MW')}"
    if _shifted(result):
        back = f"up to {amount(back_mw, 'MW')}, though not all to the same places"
    plants = [*actions.raised_mw(result)]
    since = f"From {wording.clock(result.study, hours[0])}"
    move = f"turning up {listed(plants, most=2)}" if plants else "the response"
    risen_mw = max(sum(max(one.change_mw, 0) for one in at.corrections) for at in worst.recourse)
    if plants and risen_mw < _NEARLY_ALL * back_mw:  # emergency ratings or eased flows do the rest
        return f"{since}, the response brings back {back}, partly by {move}."
    return f"{since}, {move} brings back {back}."


def _shifted(result: Findings) -> str:
    """The load that the fire cuts off, but that its net figures leave out."""
    hours = result[WholeGrid].worst.recourse
    lost = [{bus: mw for bus, mw in hour.shifted_mw.items() if mw > 0} for hour in hours]
    lost_mw = np.array([sum(hour.values()) for hour in lost])
    if lost_mw.max() < VISIBLE_MW:
        return ""
    names = (result.grid.bus_name[bus] for hour in lost for bus in hour)
    first = wording.clock(result.study, int(np.argmax(lost_mw >= VISIBLE_MW)))
    return (
        f"From {first}, the fire cuts off up to {amount(lost_mw.max(), 'MW')} more than its "
        f"figures show, in {listed(dict.fromkeys(names), most=3)}. The supply that this frees "
        "serves load that was unserved before the fire."
    )


def _left_dark(result: Findings) -> str:
    shed_mw = result[WholeGrid].worst.by_period
    if shed_mw.max() < VISIBLE_MW:
        return ""
    towns = _towns(result)
    named = towns if len(towns) <= 3 else [*towns[:2], counted(len(towns) - 2, "other place")]
    where = f" in {listed(named)}" if towns else ""
    whom = f", for {_people(result)}," if result[Impact].counted else ""
    return f"Up to {amount(shed_mw.max(), 'MW')} stays dark{where}{whom} {_when(result)}."


def _towns(result: Findings) -> list[str]:
    """The dark places, less the numbers that tell a town's buses apart; the costliest first."""
    lost_mwh: Counter[str] = Counter()
    for hours in dark_places.blackouts_by_place(result, result[WholeGrid].worst.recourse):
        name = hours[0][1].name
        town = name if name.startswith("Bus ") else re.sub(r" \d+$", "", name)
        lost_mwh.update({town: sum(dark.shed_mw for _, dark in hours)})
    return [town for town, _ in lost_mwh.most_common()]


def _when(result: Findings) -> str:
    study, dark = result.study, np.flatnonzero(result[WholeGrid].worst.by_period >= VISIBLE_MW)
    start, end = wording.clock(study, int(dark[0])), wording.clock(study, int(dark[-1]) + 1)
    if dark[-1] == study.hours - 1:
        return f"from {start} until after the study ends at {end}"
    return f"from {start} until {end}"


def _most_without_supply(result: Findings) -> float:
    return max(map(result[Impact].without_supply, result[WholeGrid].worst.recourse))


def _people(result: Findings) -> str:
    impact = result[Impact]
    said = wording.headcount(_most_without_supply(result), impact.counted or "", impact.is_estimate)
    return f"{said} (an estimate)" if impact.is_estimate else said


def _why(result: Findings) -> str:
    whole = result[WholeGrid]
    lost_mwh: Counter[Cause] = Counter()
    for hour in whole.worst.recourse:
        for bus, cause in hour.cause.items():
            lost_mwh.update({cause: hour.by_bus[bus]})
    if lost_mwh.total() < VISIBLE_MW:
        return ""
    (cause, most_mwh), *others = lost_mwh.most_common()
    share = f"{most_mwh / lost_mwh.total():.0%}"
    part = "That load is" if not others or share == "100%" else f"Of that energy, {share} is"
    return f"{part} lost because {_WHY[cause]}."


def _sites_in_passing(result: Findings) -> str:
    impact = result[Impact]
    on_grid, said = impact.sites_checked - impact.sites_off_grid, []
    if on_grid and not impact.dark_sites:
        said.append(f"No critical site loses supply in this fire, of the {on_grid:,} on the grid.")
    if impact.sites_off_grid:
        far = wording.capitalized(counted(impact.sites_off_grid, "site is", "sites are"))
        said.append(f"{far} too far from any loaded bus to be checked.")
    return wording.joined(*said)


def _dark_sites(result: Findings) -> str:
    sites = result[Impact].dark_sites
    dark = [site.name for site in sites if max(site.share_shed) >= _WHOLE_BUS]
    at_risk = [site.name for site in sites if max(site.share_shed) < _WHOLE_BUS]
    said = [f"Critical sites that lose supply: {listed(dark)}."] if dark else []
    if at_risk:
        said.append(f"Critical sites on a bus that sheds part of its load: {listed(at_risk)}.")
    return wording.joined(*said)


def places(result: Findings) -> Table:
    """The dark places, with when each comes back and how many are without supply there."""
    study, impact, recourse = result.study, result[Impact], result[WholeGrid].worst.recourse
    table, named = (
        dark_places.dark_places(result, recourse),
        dark_places.blackouts_by_place(result, recourse),
    )

    def more(hours: dark_places.DarkHours) -> tuple[Cell, ...]:
        end = hours[-1][0] + 1
        until = wording.hour(study, end) if end < study.hours else "after the study"
        most = max(impact.without_supply(recourse[hour], dark.buses) for hour, dark in hours)
        if impact.counted is None:
            return until, None
        return until, round(float(f"{most:.2g}") if impact.is_estimate else most)

    added = [*map(more, named), (None, None)]  # the last is for a row of scattered places
    rows = [(*row, *cells) for row, cells in zip(table.rows, added, strict=False)]
    return Table((*table.columns, "Dark until", _count_column(impact)), rows)


def _count_column(impact: Impact) -> str:
    name = wording.capitalized(impact.counted or "people")
    return f"{name} (estimated)" if impact.is_estimate else name


def _sites(result: Findings) -> Table:
    rows = (
        (
            site.name,
            site.kind,
            result.grid.bus_name[site.bus],
            wording.spans(result.study, np.flatnonzero(site.share_shed).tolist()),
            round(100 * max(site.share_shed)),
        )
        for site in result[Impact].dark_sites
    )
    return Table.of(("Site", "Kind", "Its bus", "When", "Most of its load shed (%)"), rows)


def _site_layer(result: Findings) -> Iterator[Feature]:
    for site in result[Impact].dark_sites:
        since = wording.timestamp(result.study, int(np.flatnonzero(site.share_shed)[0]))
        values = {"name": site.name, "kind": site.kind, "from_time": since}
        yield shapely.Point(site.lonlat), values | {"share_shed": max(site.share_shed)}


def _summary(result: Findings) -> list[Listing]:
    return [
        Listing(
            places(result).only("Place", "Dark from", "Peak (MW)", _count_column(result[Impact]))
        )
    ]


def _body(result: Findings) -> Iterator[Block]:
    yield Listing(places(result), file="whole-grid-load-lost")
    yield Listing(_sites(result), "Critical sites that lose supply", "whole-grid-sites")


def _files(result: Findings) -> Files:
    tables = {"whole-grid-load-lost": places(result)}
    if result[Impact].sites_checked:
        tables["whole-grid-sites"] = _sites(result)
    return Files(tables, {"whole-grid-sites": _site_layer(result)})


def _site_at_risk(result: Findings, site: DarkSite) -> str:
    when, share = (
        wording.spans(result.study, np.flatnonzero(site.share_shed).tolist()),
        max(site.share_shed),
    )
    if share >= _WHOLE_BUS:
        return f"{site.name} (dark, {when})"
    return f"{site.name} (up to {max(share, 0.01):.0%} of its bus's load, {when})"


def _before_any_fire(result: Findings, before: BeforeFire) -> Outcome:
    impact, hours = result[Impact], np.flatnonzero(before.by_period >= VISIBLE_MW).tolist()
    people = "Not counted"
    if impact.counted and impact.without_supply_before:
        people = wording.headcount(impact.without_supply_before, impact.counted, impact.is_estimate)
    return Outcome(
        "With lines held open, and no fire" if result.study.lines.opened else "With no fire",
        f"Up to {amount(before.by_period.max(), 'MW')}",
        wording.capitalized(people),
        wording.capitalized(wording.spans(result.study, hours)),
        amount(before.shed_mwh, "MWh"),
    )


def _highlights(result: Findings) -> Highlights:
    worst, impact = result[WholeGrid].worst, result[Impact]
    outcome = Outcome("Worst fire found", "None", "Nobody", "–", "None")
    if worst.by_period.max() >= VISIBLE_MW:
        outcome = Outcome(
            outcome.name,
            f"Up to {amount(worst.by_period.max(), 'MW')}",
            wording.capitalized(_people(result)) if impact.counted else "Not counted",
            wording.capitalized(_when(result)),
            amount(worst.shed_mwh, "MWh"),
        )
    elif _shifted(result):
        people = wording.capitalized(_people(result))
        outcome = Outcome(outcome.name, "None more in all", people, "–", "None more in all")
    outcomes, warn = [outcome], [*filter(None, [_shifted(result)])]
    if (before := result[WholeGrid].before_fire) and before.by_period.max() >= VISIBLE_MW:
        outcomes.insert(0, _before_any_fire(result, before))
        outcomes[1] = replace(outcome, name="Worst fire found, on top of that")
    if impact.dark_sites:
        names = listed((_site_at_risk(result, site) for site in impact.dark_sites), most=3)
        warn.append(f"Warn the critical sites that may lose supply: {names}.")
    if towns := _towns(result):
        first = wording.clock(result.study, int(np.argmax(worst.by_period >= VISIBLE_MW)))
        warn.append(
            f"Be ready to warn customers in {listed(towns, most=3)}. Loss can start at {first}."
        )
    return Highlights(map=pictures.dark_map(result), outcomes=outcomes, actions=warn)
