"""MATPOWER's generator costs as convex pieces, each linear or quadratic."""

from typing import NamedTuple

import numpy as np

from wildfire.core.errors import InputError
from wildfire.core.values import Floats

_PIECEWISE, _POLYNOMIAL = 1, 2
_CURVE_PIECES = 100
_LARGEST_COST = 1e15

CURVE_NOTE = f"Cubic and higher costs are followed by {_CURVE_PIECES} straight pieces"
ENVELOPE_NOTE = "Costs that are not convex are replaced by the nearest convex cost below them"


class Piece(NamedTuple):
    """Part of a plant's range. The plant's output and cost are the sums over its pieces."""

    min_mw: float
    capacity_mw: float
    cost_per_hour: float = 0.0
    cost_per_mwh: float = 0.0
    cost_per_mw2h: float = 0.0


def cost_pieces(
    cost: Floats, min_mw: float, max_mw: float, where: str
) -> tuple[list[Piece], list[str]]:
    """One row of `gencost` over a range that holds 0, and notes on what was simplified."""
    terms = _terms(cost, where)
    notes: list[str] = []
    if cost[0] == _PIECEWISE:
        output_mw, dollars = _extended(terms[0::2], terms[1::2], min_mw, max_mw, where)
    else:
        rising: list[float] = [*terms[::-1].tolist(), 0.0, 0.0, 0.0]
        constant, linear, square, *higher = rising
        if square >= 0 and not any(higher):
            return [Piece(min_mw, max_mw, constant, linear, square)], notes
        output_mw = np.unique(np.linspace(min_mw, max_mw, _CURVE_PIECES + 1))
        with np.errstate(all="ignore"):
            dollars = np.polyval(terms, output_mw).astype(float)
        notes += [CURVE_NOTE] if any(higher) else []
    if not (np.abs(dollars) < _LARGEST_COST).all():
        raise InputError(f"{where} gives a cost too large to use. Check its units.")
    corners = _lower_hull(output_mw, dollars)
    envelope = np.interp(output_mw, output_mw[corners], dollars[corners])
    if (dollars - envelope).max() > 1e-6 * np.abs(dollars).max():
        notes.append(ENVELOPE_NOTE)
    return _straight_pieces(output_mw[corners], dollars[corners]), notes


def _terms(cost: Floats, where: str) -> Floats:
    model, count = cost[0], cost[3]
    if model not in (_PIECEWISE, _POLYNOMIAL):
        raise InputError(f"{where} has cost model {model:g}. Use 1 (piecewise) or 2 (polynomial).")
    needed = count * (2 if model == _PIECEWISE else 1)
    if not 0 <= needed <= len(cost) - 4 or count % 1:
        raise InputError(f"{where} announces {count:g} terms, but does not hold that many.")
    terms = cost[4 : 4 + int(needed)]
    if not (np.abs(terms) < _LARGEST_COST).all():
        raise InputError(f"{where} has a term that is missing or too large to use.")
    return terms


def _extended(
    output_mw: Floats, dollars: Floats, min_mw: float, max_mw: float, where: str
) -> tuple[Floats, Floats]:
    """A piecewise cost over exactly this range; as in MATPOWER, its end pieces run on."""
    distinct = np.diff(output_mw, prepend=-np.inf) != 0
    output_mw, dollars = output_mw[distinct], dollars[distinct]
    if not len(output_mw) or (np.diff(output_mw) < 0).any():
        raise InputError(f"{where} needs points in order of rising output.")
    inside = output_mw[(output_mw > min_mw) & (output_mw < max_mw)]
    points = np.unique([min_mw, *inside, max_mw])
    with np.errstate(all="ignore"):
        slopes = np.diff(dollars) / np.diff(output_mw) if len(dollars) > 1 else np.zeros(1)
        before = slopes[0] * np.minimum(points - output_mw[0], 0)
        after = slopes[-1] * np.maximum(points - output_mw[-1], 0)
        return points, np.interp(points, output_mw, dollars) + before + after


def _lower_hull(x: Floats, y: Floats) -> list[int]:
    hull: list[int] = []
    for new in range(len(x)):
        while len(hull) > 1:
            first, last = hull[-2:]
            if (y[last] - y[first]) * (x[new] - x[last]) < (y[new] - y[last]) * (
                x[last] - x[first]
            ):
                break
            hull.pop()
        hull.append(new)
    return hull


def _straight_pieces(output_mw: Floats, dollars: Floats) -> list[Piece]:
    """Slopes rise, so a least-cost dispatch fills the pieces outward from 0, in order."""
    below, above = np.diff(np.minimum(output_mw, 0)), np.diff(np.maximum(output_mw, 0))
    slopes = np.diff(dollars) / np.diff(output_mw)
    pieces = [
        Piece(-down, up, cost_per_mwh=slope)
        for down, up, slope in zip(below, above, slopes, strict=True)
    ] or [Piece(0.0, 0.0)]
    return [pieces[0]._replace(cost_per_hour=np.interp(0.0, output_mw, dollars)), *pieces[1:]]
