"""How a file of perimeters was understood."""

from wildfire.inspection.finding import Inspection
from wildfire.io.ambiguity import Ambiguity
from wildfire.io.gis.outlines import acres
from wildfire.io.gis.perimeter import PerimeterFile, covered
from wildfire.io.text import describe_box
from wildfire.model.study import ReadOptions


def of_perimeter(file: PerimeterFile, options: ReadOptions) -> Inspection:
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
    edited = f"{chosen.edited:%Y-%m-%d %H:%M:%S}" if chosen.edited else None
    facts |= {"Last edited": edited} if edited and edited != chosen.observed else {}
    return Inspection(
        "perimeter",
        f"The perimeter of {chosen.name}: {chosen.acres:,.0f} acres.",
        facts,
        {
            "acres": round(chosen.acres, 1),
            "fire": chosen.name,
            "observed": chosen.observed or None,
            "edited": edited,
            "bounds": bounds,
            "choices": choices,
        },
        chosen.notes,
        chosen,
        fires,
    )
