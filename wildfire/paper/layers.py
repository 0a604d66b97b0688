"""The paper's fires, lines and fuel regions as map layers."""

from collections.abc import Iterator

import shapely

from wildfire.model.findings import Findings
from wildfire.paper import tables
from wildfire.paper.answer import PaperAnswer
from wildfire.paper.fire.problem import Fire
from wildfire.paper.fire.reach import burnt_fronts
from wildfire.paper.text import naming
from wildfire.report import routes
from wildfire.report.dark_places import load_lost
from wildfire.report.section import Feature


def layers(result: Findings) -> dict[str, Iterator[Feature]]:
    return {
        "lines": _lines(result),
        "ignitions": _ignitions(result),
        "fire-paths": _paths(result),
        "burnt-fronts": _fronts(result),
        "load-lost": load_lost(
            result, tables.recourse_by_hour(result, result[PaperAnswer].worst.fire)
        ),
        "fuel-regions": _regions(result),
    }


def _time(result: Findings, period: int | None) -> str | None:
    return None if period is None else result.study.clock(period).isoformat()


def _fires(result: Findings) -> dict[str, Fire]:
    paper = result[PaperAnswer]
    exact = paper.rothermel.worst if paper.rothermel else None
    return {"worst case": paper.worst.fire, **({"rothermel": exact} if exact else {})}


def _lines(result: Findings) -> Iterator[Feature]:
    paper = result[PaperAnswer]
    grid, outage_period = result.grid, paper.worst.fire.outage_period
    for line, letter in naming.letters(result).items():
        properties = {
            "line": line,
            "letter": letter,
            "name": grid.line_name(line),
            "kv": float(grid.line_kv[grid.line_position[line]]),
            "no_sooner_than_hour": paper.min_time[(line,)].earliest,
            "outage_hour": outage_period.get(line),
            "outage_time": _time(result, outage_period.get(line)),
        }
        yield routes.shape(grid, line), properties


def _ignitions(result: Findings) -> Iterator[Feature]:
    for name, fire in _fires(result).items():
        point = shapely.Point(result.plane.to_lonlat(fire.ignition))
        yield point, {"fire": name, "study": result.study.name, "time": _time(result, 0)}


def _paths(result: Findings) -> Iterator[Feature]:
    """One vertex an hour. A fire lit on a line has a path of no length, which is left out."""
    for name, fire in _fires(result).items():
        for line, hour in fire.outage_period.items():
            if hour:
                properties = {"fire": name, "line": line, "outage_hour": hour}
                yield shapely.LineString(result.plane.to_lonlat(fire.paths[line])), properties


def _fronts(result: Findings) -> Iterator[Feature]:
    paper = result[PaperAnswer]
    for hour, front in enumerate(burnt_fronts(paper.problem, paper.worst.fire)):
        if front.area:
            outline = result.plane.shape_to_lonlat(front.simplify(0.002))
            valid = shapely.make_valid(outline, method="structure", keep_collapsed=False)
            shape = shapely.MultiPolygon(list(shapely.get_parts(valid)))
            yield shape, {"hour": hour, "time": _time(result, hour)}


def _regions(result: Findings) -> Iterator[Feature]:
    for number, region in enumerate(result[PaperAnswer].problem.regions, 1):
        polygon = shapely.Polygon(result.plane.to_lonlat(region.vertices))
        yield polygon, {"region": number, "multiplier": round(float(region.multiplier), 4)}
