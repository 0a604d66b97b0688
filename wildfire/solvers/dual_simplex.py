"""The dual simplex method with a bound-flipping ratio test, on a dense matrix.

With n columns, variables j and n + j both have column j, and variable 2n + i is the value of row i.
So the equations are `matrix @ (x[:n] + x[n:2n]) - x[2n:] = 0`. The loops are written out because
they compile several times sooner than array expressions do.
"""

from typing import Any

import numpy as np
from numba import njit

from wildfire.core.compiling import compiled
from wildfire.core.values import Bools, Floats, Ints

_FEASIBLE = 1e-8
_LEAST_PIVOT = 1e-9
_LEAST_STARTING_PIVOT = 1e-7

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc"},
    "no_cfunc_wrapper": True,
    "_nrt": False,  # nothing is allocated, so it compiles sooner without counted references
}
_HELPER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
_helper: Any = njit(**_HELPER_OPTIONS)


def solve(
    matrix: Floats,
    least: Floats,
    most: Floats,
    cost: Floats,
    basic: Ints,
    tight: Bools,
    pivots: int,
) -> tuple[bool, Floats, Floats, Ints]:
    """Whether it reached the optimum in so many pivots; the values, row prices and basis."""
    rows, count = matrix.shape
    basis, inverse = 2 * count + np.arange(rows), -np.eye(rows)
    by_variable, by_row, found = np.zeros((5, len(cost))), np.zeros((3, rows)), np.arange(len(cost))
    solved = _pivoting(
        matrix,
        least,
        most,
        cost,
        basic,
        tight,
        pivots,
        basis,
        inverse,
        found,
        *by_variable,
        *by_row,
    )
    return solved, by_variable[0], by_row[0], basis


@compiled(nogil=True, **_OPTIONS)
def _pivoting(
    matrix: Floats, least: Floats, most: Floats, cost: Floats, basic: Ints, tight: Bools,
    pivots: int, basis: Ints, inverse: Floats, found: Ints,
    values: Floats, reduced: Floats, way: Floats, slope: Floats, ratio: Floats,
    prices: Floats, lack: Floats, column: Floats,
) -> bool:  # fmt: skip
    """It works in the arrays from `basis` on. A `way` is 1 to rise, -1 to fall, or 0 to stay."""
    rows, count = matrix.shape
    variables = len(cost)
    _adopt(matrix, least, most, basic, tight, basis, inverse, column)
    for place in range(rows):
        for row in range(rows):
            prices[row] += cost[basis[place]] * inverse[place, row]
    _combine(matrix, prices, slope)
    for j in range(variables):
        reduced[j] = cost[j] - slope[j]
        values[j] = least[j] if reduced[j] > 0 else most[j]
        if most[j] > least[j]:
            way[j] = 1.0 if reduced[j] > 0 else -1.0
    for place in range(rows):
        values[basis[place]], way[basis[place]] = 0.0, 0.0
    for row in range(rows):
        total = -values[2 * count + row]
        for j in range(count):
            total += matrix[row, j] * (values[j] + values[count + j])
        lack[row] = total
    _rebalance(inverse, basis, lack, values)

    for _ in range(pivots):
        place, excess = _leaving(inverse, basis, values, least, most)
        if place < 0:
            return True
        _combine(matrix, inverse[place], slope)
        sign, candidates = 1.0 if excess > 0 else -1.0, np.int64(0)
        for j in range(variables):
            easing = sign * slope[j] * way[j]
            if easing > _LEAST_PIVOT:
                found[candidates], ratio[j] = j, max(reduced[j] * way[j], 0.0) / easing
                candidates += 1
        if not candidates:
            break
        flips = _long_step(found, candidates, ratio, slope, least, most, abs(excess))
        entering, leaving = found[flips], basis[place]

        for row in range(rows):
            lack[row] = 0.0
        for at in range(flips):
            j = found[at]
            _add_column(matrix, j, way[j] * (most[j] - least[j]), lack)
            values[j], way[j] = most[j] if way[j] > 0 else least[j], -way[j]
        _rebalance(inverse, basis, lack, values)

        step = sign * ratio[entering]
        for j in range(variables):
            reduced[j] -= step * slope[j]
        for row in range(rows):
            prices[row] += step * inverse[place, row]
        reduced[entering], reduced[leaving] = 0.0, -step

        _in_basis(matrix, inverse, entering, column)
        bound = most[leaving] if excess > 0 else least[leaving]
        move = (values[leaving] - bound) / column[place]
        for row in range(rows):
            values[basis[row]] -= move * column[row]
        values[entering] += move
        values[leaving], way[entering] = bound, 0.0
        way[leaving] = -sign if most[leaving] > least[leaving] else 0.0
        _pivot(inverse, column, place)
        basis[place] = entering
    return False


@_helper
def _adopt(
    matrix: Floats, least: Floats, most: Floats, basic: Ints, tight: Bools,
    basis: Ints, inverse: Floats, column: Floats,
) -> None:  # fmt: skip
    """Bring as much of the guess as is independent into a basis of the rows' own variables."""
    rows, count = matrix.shape
    for j in basic:
        _in_basis(matrix, inverse, j, column)
        place, largest = np.int64(-1), _LEAST_STARTING_PIVOT
        for row in range(rows):
            if tight[row] and basis[row] >= 2 * count and abs(column[row]) > largest:
                place, largest = np.int64(row), abs(column[row])
        if place >= 0 and most[j] > least[j]:
            _pivot(inverse, column, place)
            basis[place] = j


@_helper
def _leaving(
    inverse: Floats, basis: Ints, values: Floats, least: Floats, most: Floats
) -> tuple[int, float]:
    """The place in the basis with the steepest edge, and how far it is out of bounds; or -1."""
    place, steepest, its_excess = -1, 0.0, 0.0
    for at in range(len(basis)):
        j = basis[at]
        excess = values[j] - min(max(values[j], least[j]), most[j])
        if abs(excess) > _FEASIBLE:
            length = 0.0
            for row in range(len(basis)):
                length += inverse[at, row] * inverse[at, row]
            if excess * excess > steepest * length:
                place, steepest, its_excess = at, excess * excess / length, excess
    return place, its_excess


@_helper
def _long_step(
    found: Ints, count: int, ratio: Floats, slope: Floats, least: Floats, most: Floats, need: float
) -> int:
    """How many of the cheapest candidates go to their other bounds before `need` is met.

    `found` is reordered, as in quickselect, so that those come first and then the one that enters.
    """
    first, end = 0, count
    while end - first > 1:
        middle = (first + end) // 2
        chosen = found[middle]
        found[middle] = found[end - 1]
        split, eased = first, 0.0
        for at in range(first, end - 1):
            j = found[at]
            if ratio[j] < ratio[chosen] or (ratio[j] == ratio[chosen] and j < chosen):
                found[at], found[split] = found[split], j
                eased += abs(slope[j]) * (most[j] - least[j])
                split += 1
        found[end - 1] = found[split]
        found[split] = chosen
        own = abs(slope[chosen]) * (most[chosen] - least[chosen])
        if split > first and eased >= need - _FEASIBLE:
            end = split
        elif eased + own >= need - _FEASIBLE or split == end - 1:
            return split
        else:
            first, need = split + 1, need - eased - own
    return first


@_helper
def _combine(matrix: Floats, weights: Floats, total: Floats) -> None:
    """The weighted sum of the equations, with one entry for each variable."""
    rows, count = matrix.shape
    for j in range(count):
        total[j] = 0.0
    for row in range(rows):
        weight = weights[row]
        total[2 * count + row] = -weight
        if weight != 0:
            for j in range(count):
                total[j] += weight * matrix[row, j]
    for j in range(count):
        total[count + j] = total[j]


@_helper
def _add_column(matrix: Floats, j: int, amount: float, total: Floats) -> None:
    rows, count = matrix.shape
    if j >= 2 * count:
        total[j - 2 * count] -= amount
    else:
        own = j % count
        for row in range(rows):
            total[row] += amount * matrix[row, own]


@_helper
def _in_basis(matrix: Floats, inverse: Floats, j: int, column: Floats) -> None:
    """Variable j's column, as a combination of the basic ones."""
    rows, count = matrix.shape
    for place in range(rows):
        if j >= 2 * count:
            column[place] = -inverse[place, j - 2 * count]
        else:
            own, total = j % count, 0.0
            for row in range(rows):
                total += inverse[place, row] * matrix[row, own]
            column[place] = total


@_helper
def _rebalance(inverse: Floats, basis: Ints, lack: Floats, values: Floats) -> None:
    """Move the basic variables to cancel what the equations are out by."""
    for place in range(len(basis)):
        total = 0.0
        for row in range(len(basis)):
            total += inverse[place, row] * lack[row]
        values[basis[place]] -= total


@_helper
def _pivot(inverse: Floats, column: Floats, place: int) -> None:
    for row in range(len(column)):
        inverse[place, row] /= column[place]
    for other in range(len(column)):
        if other != place and column[other] != 0:
            for row in range(len(column)):
                inverse[other, row] -= column[other] * inverse[place, row]
