"""Linear programs with a few dense rows and thousands of bounded columns.

The response to an outage is such a program, and a study solves it many hundreds of times. A
general solver spends longer loading one than the dual simplex method here needs to solve it.
Because every variable is bounded, any basis can start the method, so each solve begins from the
last. HiGHS takes over whenever rounding defeats it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from wildfire.core.errors import SolverError
from wildfire.core.values import Bools, Floats, Ints
from wildfire.solvers import dual_simplex

_RESIDUAL = 1e-6
_PIVOTS_BETWEEN_RESTARTS = 150  # a restart inverts the basis afresh
_PIVOTS_A_ROW = 40
_HIGHS_COST_SCALE = 1e4  # lifts the smallest costs above its tolerance


@dataclass(frozen=True, eq=False)
class Columns:
    """Each variable's cost is convex, with one kink at `anchor`."""

    lower: Floats
    anchor: Floats
    upper: Floats
    slope_below: Floats
    slope_above: Floats


@dataclass(frozen=True, eq=False)
class Vertex:
    point: Floats
    prices: Floats  # the cost of raising each row's bounds by one
    basic: Ints  # the basic halves of columns: j below its anchor, and j + columns above it
    tight: Bools  # the rows that are held at a bound


def minimize(
    columns: Columns, matrix: Floats, lower: Floats, upper: Floats, basic: Ints, tight: Bools
) -> Vertex:
    """The cheapest point with `lower <= matrix @ point <= upper`. Every bound must be finite.

    `basic` and `tight` are a guess at the basis, such as that of a similar program.
    """
    count, at_anchor = len(columns.anchor), matrix @ columns.anchor
    none = np.zeros(count)
    least = np.concatenate([columns.lower - columns.anchor, none, lower - at_anchor])
    most = np.concatenate([none, columns.upper - columns.anchor, upper - at_anchor])
    cost = np.concatenate([columns.slope_below, columns.slope_above, np.zeros(len(lower))])
    for _ in range(2 + _PIVOTS_A_ROW * len(lower) // _PIVOTS_BETWEEN_RESTARTS):
        solved, values, prices, basis = dual_simplex.solve(
            matrix, least, most, cost, basic, tight, _PIVOTS_BETWEEN_RESTARTS + len(lower)
        )
        basic, tight = basis[basis < 2 * count], np.ones(len(lower), dtype=bool)
        tight[basis[basis >= 2 * count] - 2 * count] = False
        change = values[:count] + values[count : 2 * count]
        if solved and np.abs(matrix @ change - values[2 * count :]).max(initial=0) < _RESIDUAL:
            break
    else:
        change, prices = _on_highs(matrix, least, most, cost)
    point = np.clip(columns.anchor + change, columns.lower, columns.upper)
    return Vertex(point, prices, basic, tight)


def _on_highs(matrix: Floats, least: Floats, most: Floats, cost: Floats) -> tuple[Floats, Floats]:
    rows, count = matrix.shape
    half = sparse.csr_array(matrix)
    solved = linprog(
        cost * _HIGHS_COST_SCALE,
        A_eq=sparse.hstack([half, half, -sparse.eye_array(rows)]),
        b_eq=np.zeros(rows),
        bounds=np.column_stack([least, most]),
    )
    if not solved.success:
        raise SolverError(f"HiGHS ended with: {solved.message}")
    change = solved.x[:count] + solved.x[count : 2 * count]
    return change, solved.eqlin.marginals / _HIGHS_COST_SCALE
