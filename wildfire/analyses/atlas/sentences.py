"""An atlas in words. Each figure says what it is: found or proved, and for which lines."""

from collections import Counter

from wildfire.analyses.atlas.exposure import CellFigures
from wildfire.analyses.atlas.plan import AtlasWind, middle_study
from wildfire.analyses.atlas.ranking import LineMeasure, LineOutages, Measure, Spot, spots
from wildfire.analyses.atlas.store import LEADERS, Atlas
from wildfire.california import bundled
from wildfire.report.text import wording
from wildfire.report.text.wording import VISIBLE_MW, amount, counted

NO_FIRE = "No fire: the ground cannot burn"
LINES_NOTE = (
    "Each cell and wind counts once, by its worst fire found. A fire's whole shed counts for every "
    "line that it takes out, whichever is the cause."
)
_MOST_NOTES = 4
_BASES = {
    "optimal": "proved",
    "quick_search": "quick search",
    "full_search": "full search",
    "time_limit": "time limit",
}


def headline(atlas: Atlas, wind: AtlasWind | None = None) -> str:
    shown = spots(atlas, "shed", wind)
    unsolved = [spot for spot in shown if spot.exposure.status == "not_solved"]
    if not shown:
        return "Where else could a fire cut off load?"
    if len(unsolved) == len(shown):
        return f"No cell could be solved. {unsolved[0].exposure.reason}"
    found = _finding(atlas, [spot for spot in shown if spot.exposure.status != "not_solved"])
    if unsolved:
        found += f" {wording.capitalized(counted(len(unsolved), 'cell'))} could not be solved."
    return found if atlas.plan.figures == "whole_grid" else f"Chosen-line figures. {found}"


def _finding(atlas: Atlas, solved: list[Spot]) -> str:
    so_far = "" if atlas.complete else " so far"
    cells, top = counted(len(solved), "cell"), solved[0]
    at_risk = sum(spot.ceiling_mwh >= VISIBLE_MW for spot in solved)
    if not any(spot.burns for spot in solved):
        return f"In {cells}{so_far}, no fire starts: the ground at the ignition cannot burn."
    if not at_risk:
        chosen = " through the lines chosen for it" if atlas.plan.figures == "chosen_lines" else ""
        return f"In {cells}{so_far}, no fire cuts off load{chosen}."
    noun = "cells" if len(solved) > 1 else "cell"
    risk = f"Load is at risk in {at_risk:,} of {len(solved):,} {noun}."
    if top.worst_mwh < VISIBLE_MW:
        return f"No fire found{so_far} cuts off load, but the ceiling leaves room for one. {risk}"
    return (
        f"The worst ignition{so_far} is near {top.place}: {shed(top.exposure)} lost in a wind of "
        f"{top.wind.label}. {risk}"
    )


def lines_headline(atlas: Atlas, lines: list[LineOutages]) -> str:
    so_far = " so far" if atlas.unproved else ""
    if not lines:
        return f"No fire found{so_far} takes out a line."
    most = max(lines, key=lambda line: (line.fires, line.shed_mwh))
    costliest = max(lines, key=lambda line: (line.shed_mwh, line.fires))
    first = f"{most.name} goes out in the most fires{so_far}: {_fires(most)}."
    if costliest.shed_mwh < VISIBLE_MW:
        return f"{first} None of those found cuts off load."
    return (
        f"{first} {'It also' if costliest is most else costliest.name} goes out in the costliest, "
        f"which shed {amount(costliest.shed_mwh, 'MWh')} between them."
    )


def method(atlas: Atlas) -> str:
    plan, study = atlas.plan, middle_study(atlas.plan, atlas.cells)
    where = "anywhere in" if plan.anywhere else "at the centre of"
    winds = " or ".join(wind.label for wind in plan.winds)
    is_steady = all(wind.speed_mph is not None for wind in plan.winds)
    fires = (
        f"A fire starts {where} each {plan.cell_miles:g}-mile cell on {wording.start_time(study)}, "
        f"in {'a steady' if is_steady else 'the'} wind of {winds}, give or take "
        f"{study.wind.epsilon_mph:g} mph."
    )
    if plan.figures == "chosen_lines":
        return (
            f"{fires} These are chosen-line figures: it may take out up to "
            f"{counted(study.lines.count, 'line')} chosen for that cell, within {study.hours} "
            "hours. Against every line, a fire can shed far more."
        )
    rest = "" if plan.anywhere else ", though the rest of its cell may"
    return (
        f"{fires} These are whole-grid figures: it takes out every line that it touches within "
        f"{study.hours} hours. The worst fire is the best found by a quick search (a full one in "
        f"the {counted(LEADERS, 'costliest cell')}), and is proved only where it meets the "
        "ceiling. No allowed fire can exceed the ceiling, if operators may open the lines in its "
        f"reach ahead of it. Ground that cannot burn starts no fire{rest}."
    )


def provenance(atlas: Atlas) -> str:
    """Read from the folder alone, so that an atlas can be shown after its files have gone."""
    names = (
        f"{kind}: {path.name if path else f'bundled {bundled.SOURCES[kind].provenance}'}"
        for kind in ("grid", "demand", "fuel")
        for path in [getattr(atlas.plan.study.files, kind)]
    )
    notes = Counter(note for _, _, found in atlas.rows() for note in found.notes)
    commonest = (note for note, _ in notes.most_common(_MOST_NOTES))
    return " ".join([f"{wording.capitalized('; '.join(names))}.", *commonest])


def tip(spot: Spot) -> str:
    found = spot.exposure
    if not spot.burns:
        return f"Near {spot.place}\n{f'Not solved. {found.reason}' if found.reason else NO_FIRE}"
    figures = [f"Worst case on the chosen lines: {shed(found)}"]
    if found.forecast_mwh is not None:
        is_met = found.status == "optimal"
        ceiling = "met by the worst fire" if is_met else wording.at_most(spot.ceiling_mwh)
        figures = [
            f"Unfought fire: {amount(found.forecast_mwh, 'MWh')}",
            f"Worst fire: {amount(found.shed_mwh or 0, 'MWh')} ({basis(found)}), "
            f"{counted(len(found.lines), 'line')} out",
            f"Ceiling: {ceiling}",
        ]
    return "\n".join(
        [f"Near {spot.place}, {spot.wind.label}", *figures, f"First outage: {first_outage(found)}"]
    )


def line_tip(line: LineOutages) -> str:
    worst = line.costliest
    return (
        f"{line.name}\nOut in {_fires(line)} fires, which shed {amount(line.shed_mwh, 'MWh')}\n"
        f"The costliest starts near {worst.place}: {shed(worst.exposure)}"
    )


def summary(spot: Spot, measure: Measure) -> str:
    figures = {
        "shed": shed(spot.exposure),
        "ceiling": f"at most {wording.at_most(spot.ceiling_mwh)}",
        "time": first_outage(spot.exposure),
    }
    return f"Near {spot.place}: {figures[measure]}"


def line_summary(line: LineOutages, measure: LineMeasure) -> str:
    figure = counted(line.fires, "fire") if measure == "fires" else amount(line.shed_mwh, "MWh")
    return f"{line.name}: {figure}"


def shed(exposure: CellFigures) -> str:
    found, most = amount(exposure.shed_mwh or 0, "MWh"), wording.at_most(exposure.bound_mwh or 0)
    cut_short = exposure.status == "time_limit" and found != most
    return f"{found} to {most} (time limit)" if cut_short else found


def basis(exposure: CellFigures) -> str:
    return _BASES[exposure.status]


def first_outage(exposure: CellFigures) -> str:
    """On the whole grid it is the envelope's, which no single fire need match."""
    if exposure.first_outage is None:
        return "no line in reach"
    proved = exposure.status == "optimal" and exposure.forecast_mwh is None
    return f"{'' if proved else 'no sooner than '}hour {exposure.first_outage}"


def _fires(line: LineOutages) -> str:
    return f"{line.fires:,} of {round(line.fires / line.share):,}"
