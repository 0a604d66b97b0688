"""The paper's mixed-integer conic program (its section 4.1), one constraint block at a time.

The paper's letters are kept: `o` outages, `p` region indicators, `x` points and `d` steps.
docs/fire-model.md lists where this departs from the printed text, and why.
"""

from dataclasses import dataclass
from typing import Literal

import cvxpy as cp
import numpy as np
import shapely

from wildfire.core.values import Floats, subsets
from wildfire.paper.fire.convex import convex_pieces
from wildfire.paper.fire.problem import FireProblem
from wildfire.paper.fire.spread import top_rate_mph, top_winds_mph
from wildfire.paper.reference.cones import Constraints, compact_power_cone
from wildfire.paper.reference.spread_blocks import (
    Steps,
    Wind,
    half_planes,
    wind_within_bound,
    within_hull,
    within_spread_set,
    within_square,
)

Objective = Literal["min-time", "max-shed"]


@dataclass(frozen=True, eq=False)
class Program:
    """The model, and the binaries that say what a solution does."""

    model: cp.Problem
    o: cp.Variable  # (elements, periods)
    p: list[cp.Variable]  # for each element, (periods, regions)
    piece: cp.Expression  # which of `ignition_pieces` is lit


@dataclass(frozen=True, eq=False)
class _Path:
    """One element's variables. `x_r` and `d_r` are the proxies of each region."""

    o: cp.Expression
    p: cp.Variable
    x: cp.Variable
    x_r: list[cp.Variable]
    d_r: list[cp.Variable]


def build_program(problem: FireProblem, objective: Objective) -> Program:
    x_0, wind = cp.Variable(2), Wind.of(problem)
    o = cp.Variable((len(problem.elements), problem.periods), boolean=True)
    paths = [_path_variables(problem, o[e]) for e in range(len(problem.elements))]
    piece, constraints = _ignition(problem, x_0)
    constraints += wind_within_bound(problem, wind)
    for path, element in zip(paths, problem.elements.values(), strict=True):
        constraints += [
            path.x[0] == x_0,
            path.o[:-1] <= path.o[1:],
            *_region_indicators(problem, path),
            *_steps_by_region(problem, path),
            *_spread(problem, wind, path),
            *_ends_on_element(problem, path, element),
            *_stops_once_outaged(problem, path),
        ]
    value, combinations = _min_time(o) if objective == "min-time" else _max_shed(problem, o)
    model = cp.Problem(cp.Maximize(value), constraints + combinations)
    return Program(model, o, [path.p for path in paths], piece)


def ignition_pieces(problem: FireProblem) -> list[Floats]:
    """Vertices of convex sets that together make up where the fire may be lit."""
    if problem.ignition is None:
        return [_box_corners(problem)]
    pieces = convex_pieces(shapely.Polygon(problem.ignition)) if len(problem.ignition) > 3 else []
    return pieces or [problem.ignition]


def _box_corners(problem: FireProblem) -> Floats:
    vertices = np.concatenate([region.vertices for region in problem.regions])
    (west, south), (east, north) = vertices.min(axis=0), vertices.max(axis=0)
    return np.array([[west, south], [east, south], [east, north], [west, north]])


def _path_variables(problem: FireProblem, o: cp.Expression) -> _Path:
    periods, regions = problem.periods, problem.regions
    return _Path(
        o=o,
        p=cp.Variable((periods, len(regions)), boolean=True),
        x=cp.Variable((periods, 2)),
        x_r=[cp.Variable((periods, 2)) for _ in regions],
        d_r=[cp.Variable((periods - 1, 2)) for _ in regions],
    )


def _ignition(problem: FireProblem, x_0: cp.Variable) -> tuple[cp.Expression, Constraints]:
    """`x₀` lies in one of the pieces. Only an area that is not convex needs binaries."""
    pieces = ignition_pieces(problem)
    if len(pieces) == 1:
        return cp.Constant([1]), within_hull(x_0, pieces[0], 1)
    piece, proxies = cp.Variable(len(pieces), boolean=True), cp.Variable((len(pieces), 2))
    constraints = [cp.sum(piece) == 1, cp.sum(proxies, axis=0) == x_0]
    for k, vertices in enumerate(pieces):
        constraints += within_hull(proxies[k], vertices, piece[k])
    return piece, constraints


def _region_indicators(problem: FireProblem, path: _Path) -> Constraints:
    """Balas's union of polytopes: `p` marks one region that holds `x`."""
    constraints = [cp.sum(path.p, axis=1) == 1, cp.sum(path.x_r) == path.x]
    for r, region in enumerate(problem.regions):
        a, b = half_planes(region)
        constraints.append(path.x_r[r] @ a.T <= cp.outer(path.p[:, r], b))
    return constraints


def _steps_by_region(problem: FireProblem, path: _Path) -> Constraints:
    """Only the marked region moves the fire: `‖d_r‖∞ ≤ μ_r R̄ p_r`."""
    constraints = [cp.sum(path.d_r) == path.x[1:] - path.x[:-1]]
    top_rate = top_rate_mph(problem)
    for r, region in enumerate(problem.regions):
        constraints += within_square(path.d_r[r], region.multiplier * top_rate * path.p[:-1, r])
    return constraints


def _spread(problem: FireProblem, wind: Wind, path: _Path) -> Constraints:
    """The spread set of the marked region. The push is split among regions as the step is."""
    mu = np.array([region.multiplier for region in problem.regions])
    push_r = cp.Variable((problem.periods - 1, len(mu)), nonneg=True)
    steps = Steps(
        d=cp.sum(path.d_r),
        d_over_mu=cp.sum([d / multiplier for d, multiplier in zip(path.d_r, mu, strict=True)]),
        push=cp.sum(push_r, axis=1),
        push_over_mu=push_r @ (1 / mu),
    )
    constraints = within_spread_set(problem, wind, steps, compact_power_cone)
    if problem.spread.set == "inner-product":
        top_push = top_winds_mph(problem).max(initial=0.0) * top_rate_mph(problem)
        constraints.append(push_r <= top_push * path.p[:-1])
    return constraints


def _ends_on_element(problem: FireProblem, path: _Path, element: Floats) -> Constraints:
    """The last point is on the element if that is ever outaged, and otherwise anywhere."""
    on_element, elsewhere = cp.Variable(2), cp.Variable(2)
    return [
        path.x[-1] == on_element + elsewhere,
        *within_hull(on_element, element, path.o[-1]),
        *within_hull(elsewhere, _box_corners(problem), 1 - path.o[-1]),
    ]


def _stops_once_outaged(problem: FireProblem, path: _Path) -> Constraints:
    """An outaged element's fire neither moves nor changes region, so it is already there."""
    moving, top_rate = 1 - path.o[:-1], top_rate_mph(problem)
    constraints = []
    for r, region in enumerate(problem.regions):
        change = path.p[1:, r] - path.p[:-1, r]
        constraints += within_square(path.d_r[r], region.multiplier * top_rate * moving)
        constraints += [change <= moving, -change <= moving]
    return constraints


def _min_time(o: cp.Variable) -> tuple[cp.Expression, Constraints]:
    """Count the periods with every element out. No solution means not within the horizon."""
    o_bar = cp.Variable(o.shape[1], boolean=True)
    return cp.sum(o_bar), [o[:, -1] == 1, *(o_bar <= o[e] for e in range(o.shape[0]))]


def _max_shed(problem: FireProblem, o: cp.Variable) -> tuple[cp.Expression, Constraints]:
    """Collect in each period the weight of exactly the subset that is out."""
    every = [(), *subsets(list(problem.elements))]
    weights = np.array([problem.weights.get(subset, np.zeros(problem.periods)) for subset in every])
    o_bar = cp.Variable(weights.shape, boolean=True)
    constraints = [cp.sum(o_bar, axis=0) == 1]
    for e, name in enumerate(problem.elements):
        member = np.array([name in subset for subset in every], dtype=float)
        # ō ≤ o for a subset's members, and ō ≤ 1 − o for the rest.
        agrees = cp.outer(member, o[e]) + cp.outer(1 - member, 1 - o[e])
        constraints.append(o_bar <= agrees)
    return cp.sum(cp.multiply(weights, o_bar)), constraints
