"""The dense dual simplex method, against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog

from wildfire.solvers import boxed, dual_simplex


def solved(seed):
    """A random program's cost at the answer and at HiGHS's, from a random guess at the basis."""
    random = np.random.default_rng(seed)
    rows, count = random.integers(1, 25), random.integers(2, 120)
    matrix = random.normal(size=(rows, count)) * (random.random((rows, count)) < 0.6)
    if seed % 2:  # many ties
        matrix = matrix.round()
    lower, upper = -random.integers(0, 9, count) * 1.0, random.integers(0, 9, count) * 1.0
    anchor = random.uniform(lower, upper)
    below = random.integers(-3, 3, count) * 1.0
    above = below + random.integers(0, 3, count)
    room = random.integers(0, 3, rows) * 1.0
    guess = random.permutation(2 * count)[:rows], random.random(rows) < 0.7
    columns = boxed.Columns(lower, anchor, upper, below, above)
    point = boxed.minimize(columns, matrix, -room, room, *guess).point
    assert (np.abs(matrix @ point) <= room + 1e-6).all()
    both = np.hstack([matrix, matrix])
    best = linprog(
        np.append(below, above),
        np.vstack([both, -both]),
        np.append(room - matrix @ anchor, room + matrix @ anchor),
        bounds=[*((low, 0) for low in lower - anchor), *((0, high) for high in upper - anchor)],
    )
    return np.where(point < anchor, below, above) @ (point - anchor), best.fun


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_the_optimum_unaided(seed, monkeypatch):
    monkeypatch.setattr(boxed, "_on_highs", None)
    found, best = solved(seed)
    assert found == pytest.approx(best, abs=1e-6)


def test_highs_takes_over_when_it_fails(monkeypatch):
    solve = dual_simplex.solve
    monkeypatch.setattr(dual_simplex, "solve", lambda *program: solve(*program[:-1], 0))
    found, best = solved(2)
    assert found == pytest.approx(best, abs=1e-6)
