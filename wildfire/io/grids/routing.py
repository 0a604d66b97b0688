"""Routes matched to a grid's lines.

A route must not make a line safer than it is. So each is joined up from bus to bus, one that does
not fit its buses is not used, and where the file leaves the circuit open, each takes every route.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.core.geo import METRES_PER_MILE
from wildfire.core.values import Floats
from wildfire.grid.network import Grid
from wildfire.io.grids.routes import METRES_PER_DEGREE, TOLERANCE_M, Route, RouteFile, circuit_name
from wildfire.io.text import listed
from wildfire.model.grid_map import GridMap

_MILES_PER_DEGREE = METRES_PER_DEGREE / METRES_PER_MILE
_TOUCHING_MILES = TOLERANCE_M / METRES_PER_MILE
_NEAR_MILES = 1.0  # substations are drawn to about this
_DETOUR_TIMES, _DETOUR_MILES = 5, 50  # past both, a vertex has probably gone astray

Parts = tuple[Floats, ...]


@dataclass(frozen=True, eq=False)
class Routing:
    routes: dict[str, Parts]  # by line id, without those that turn out straight
    routed: int  # with them
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def match_routes(file: RouteFile, grid: Grid, drawn: GridMap) -> Routing:
    by_branch, notes = _by_branch(file, grid)
    lines = [line for line in drawn.line_id if line in by_branch]
    routes: dict[str, Parts] = {}
    short, astray, winding = [], [], []
    for line in lines:
        ends = drawn.line_ends(line)
        limits.require_at_most(
            len(by_branch[line]), limits.ROUTE_PARTS, f"pieces of line {line}", file.where
        )
        parts, gap_miles = _joined(by_branch[line], ends)
        chord_miles = _miles(ends)
        # Reaching it takes more than the whole line would: it is some other line's route.
        if gap_miles > chord_miles + _NEAR_MILES:
            astray.append(line)
            continue
        if gap_miles > _NEAR_MILES:
            short.append(line)
        if sum(map(_miles, parts)) > max(_DETOUR_TIMES * chord_miles, _DETOUR_MILES):
            winding.append(line)
        if len(parts) > 1 or len(parts[0]) > 2:
            routes[line] = parts
    if len(astray) > len(lines) / 2:
        raise InputError(
            f"{file.where}: {len(astray):,} of {len(lines):,} routes lie far from their lines' "
            f"buses (line {listed(astray)}). Check that the routes are for this case, that "
            "`branch_row` counts from 1, and the coordinate system."
        )
    routed, total = len(lines) - len(astray), len(drawn.line_id)
    rest = ""
    if routed < total:
        rest = f"; the other {total - routed:,} run straight between their buses"
    notes = [f"{routed:,} of {total:,} lines follow a route{rest}.", *file.notes, *notes]
    if unused := len(by_branch) - len(lines):
        notes.append(
            f"Not used: the routes of {unused:,} transformer(s), or branches whose buses are in "
            "one place or have no coordinates."
        )
    doubts = {
        "lie far from their buses, so these lines run straight": astray,
        "stop over a mile short of their buses or have gaps, which are crossed straight": short,
        f"are over {_DETOUR_TIMES} times as long as the distance between their buses": winding,
    }
    warnings = tuple(
        f"Routes in {file.where} {cause}: line {listed(ids)}."
        for cause, ids in doubts.items()
        if ids
    )
    return Routing(routes, routed, (*notes, *warnings), warnings)


def _by_branch(file: RouteFile, grid: Grid) -> tuple[dict[str, list[Floats]], list[str]]:
    branches = grid.branches
    numbers = np.sort(grid.buses.number[np.column_stack([branches.from_bus, branches.to_bus])])
    buses_of = dict(zip(branches.id, map(tuple, numbers.tolist()), strict=True))
    circuit_of = dict(zip(branches.id, branches.circuit, strict=False))
    circuits: dict[object, list[str]] = defaultdict(list)
    for branch, pair in buses_of.items():
        circuits[pair].append(branch)
    _require_rows_to_agree(file, buses_of)
    by_row: dict[str, list[Route]] = defaultdict(list)
    by_buses: dict[object, list[Route]] = defaultdict(list)
    unknown = []
    for route in file.routes:
        if route.branch_row is None and route.buses in circuits:
            by_buses[route.buses].append(route)
        elif str(route.branch_row) in buses_of:
            by_row[str(route.branch_row)].append(route)
        else:
            unknown.append(_label(route))
    if not (by_row or by_buses):
        raise InputError(
            f"{file.where}: no route is for a branch in service in this grid ({listed(unknown)}). "
            "Check that the routes are for this case."
        )
    shared = []
    for buses, routes in by_buses.items():
        own = _by_circuit(routes, circuits[buses], circuit_of)
        if own is None and len(circuits[buses]) > 1 and len(_distinct(routes)) > 1:
            shared += circuits[buses]
        for branch in circuits[buses]:
            by_row[branch] += own[branch] if own else routes
    notes = []
    if unknown:
        notes.append(
            f"Not used: {len(unknown):,} route(s) of no branch in service: {listed(unknown)}."
        )
    if shared:
        notes.append(
            "Parallel circuits with several routes are each at risk along all of them: line "
            f"{listed(shared)}. Give `branch_row` to tell them apart."
        )
    return {branch: _distinct(routes) for branch, routes in by_row.items()}, notes


def _require_rows_to_agree(file: RouteFile, buses_of: dict[str, tuple[int, ...]]) -> None:
    for route in file.routes:
        in_case = buses_of.get(str(route.branch_row))
        if route.branch_row == 0:
            raise InputError(f"{file.where}: a route has `branch_row` 0. Count the rows from 1.")
        if in_case and route.buses and in_case != route.buses:
            raise InputError(
                f"{file.where}: the route of branch {route.branch_row} names buses "
                f"{listed(route.buses)}, but in the case that branch joins {listed(in_case)}. "
                "Correct `branch_row`, or remove it to match by bus."
            )


def _by_circuit(
    routes: list[Route], branches: list[str], circuit_of: dict[str, str]
) -> dict[str, list[Route]] | None:
    """Only if the routes name exactly these circuits. MATPOWER's are numbered in their order."""
    names = [circuit_name(circuit_of.get(id_, str(at))) for at, id_ in enumerate(branches, 1)]
    if {route.circuit for route in routes} != set(names):
        return None
    return {
        branch: [route for route in routes if route.circuit == name]
        for branch, name in zip(branches, names, strict=True)
    }


def _label(route: Route) -> str:
    if route.branch_row is None and route.buses:
        return f"buses {route.buses[0]}–{route.buses[1]}"
    return f"row {route.branch_row}"


def _distinct(routes: list[Route]) -> list[Floats]:
    parts = (part for route in routes for part in route.parts)
    return list({min(part.tobytes(), part[::-1].tobytes()): part for part in parts}.values())


def _scale(lat: float) -> Floats:
    """Miles in a degree of longitude and of latitude."""
    return _MILES_PER_DEGREE * np.array([max(np.cos(np.radians(lat)), 0.01), 1.0])


def _miles(points: Floats) -> float:
    return float(np.hypot(*((points[1:] - points[:-1]) * _scale(points[0, 1])).T).sum())


def _joined(parts: list[Floats], ends: Floats) -> tuple[Parts, float]:
    """The parts, with the shortest links that join them and both buses; and the links' miles."""
    scale = _scale(ends[0, 1])
    if len(parts) == 1:
        for part in (parts[0], parts[0][::-1]):
            if np.hypot(*((part[[0, -1]] - ends) * scale).T).max() <= _TOUCHING_MILES:
                return (np.vstack([ends[0], part[1:-1], ends[1]]),), 0.0
    pieces = np.array([shapely.LineString(part * scale) for part in parts])
    whole = shapely.multilinestrings(pieces)
    links = [*_spanning_links(pieces), *shapely.shortest_line(shapely.points(ends * scale), whole)]
    lengths = shapely.length(links)
    added = [shapely.get_coordinates(link) / scale for link in np.array(links)[lengths > 1e-9]]
    return (*parts, *added), float(lengths.sum())


def _spanning_links(pieces: np.ndarray) -> list[shapely.LineString]:
    """Prim's minimum spanning tree."""
    links = []
    nearest, miles = np.zeros(len(pieces), dtype=int), np.full(len(pieces), np.inf)
    last, left = 0, np.arange(1, len(pieces))
    while len(left):
        distance = shapely.distance(pieces[last], pieces[left])
        closer = distance < miles[left]
        nearest[left[closer]], miles[left[closer]] = last, distance[closer]
        last = left[miles[left].argmin()]
        links.append(shapely.shortest_line(pieces[nearest[last]], pieces[last]))
        left = left[left != last]
    return links
