"""The linear relaxation of a course, built one violated plane at a time.

It maximises a margin by which every step clears its planes. A real fire has a margin of at least
0, so a negative optimum rules out every choice among the allowed options. Each site may lie
anywhere in the hull of those options, and steps at the speed of the fastest.

Every row has an *escape*: the options for which it is not valid. It is switched on only while none
of them is allowed. Above the options' bits, an escape also marks the legs that the row is about.
"""

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from wildfire.core.control import Solver
from wildfire.core.values import Bools, Floats, Ints
from wildfire.fire.fast.course import Course
from wildfire.fire.fast.steps import InnerProductSteps, Planes, polar
from wildfire.solvers.linear import FEASIBILITY, Optimum, Rows, linear_program

CUT_MILES = 1e-7
_WIDEST_MARGIN = 0.45  # of the longest step: wide, so that guesses take direct routes
_IDLE_SOLVES = 8
_STRAY_COST = 1e3
_PROOF = 1e-9
_ROUNDING_MILES = 1e-11
_WIDTH = 7
_XY = np.arange(2)
_SWITCHES = np.arange(2)  # the rows that `_solve_strayed` turns on and off
_RING = np.array([[np.cos(angle), np.sin(angle)] for angle in np.arange(6) * np.pi / 3 + 0.2])


@dataclass(frozen=True, eq=False)
class Guess:
    """An optimum of the relaxation."""

    points: Floats
    steps: Floats
    loose_gusts: Floats  # by period; they may lie just outside the unit disc
    gusts: Floats  # the nearest inside it
    shares: Floats  # θ by period, for the minors
    margin: float
    prices: Floats


class Program:
    def __init__(self, course: Course, solver: Solver | None) -> None:
        self._course, self._steps = course, course.terrain.steps
        self._gust = 2 * (course.sites + len(course.legs))
        self._share = self._gust + 2 * course.horizon
        self._margin = self._share + course.horizon
        self._stray = self._margin + 1
        self._lower, self._upper = self._bounds()
        gain = np.append(np.zeros(self._margin), [1.0, -_STRAY_COST])
        self._lp = linear_program(gain, self._lower, self._upper, solver)
        self._faster = course.faster_than()
        self._leg_bit = [1 << course.options + leg for leg in course.leg.tolist()]
        self._step_columns = np.column_stack(
            [
                2 * course.destination[:, None] + _XY,
                2 * course.origin[:, None] + _XY,
                self._gust + 2 * course.period[:, None] + _XY,
                np.full(len(course.period), self._margin),
            ]
        )
        self._rows = Rows(np.empty((0, _WIDTH), int), np.empty((0, _WIDTH)), np.empty(0))
        self._escapes: list[int] = []
        self._on: list[bool] = []
        self._pending: list[Rows] = []
        self._fixed = len(_SWITCHES) + sum(len(leg.target.offsets) for leg in course.legs)
        self._idle = np.empty(0, int)  # the solves since each row last held the optimum back
        self._start()

    def _bounds(self) -> tuple[Floats, Floats]:
        course, corners = self._course, self._course.terrain.box.vertices
        points = course.sites + len(course.legs)
        low, high = np.tile(corners.min(axis=0), points), np.tile(corners.max(axis=0), points)
        start = np.concatenate([shape.vertices for shape in course.shapes[: course.first[1]]])
        low[:2], high[:2] = start.min(axis=0), start.max(axis=0)
        ones = np.ones(course.horizon)
        lower = np.concatenate([low, -ones, -ones, 0 * ones, [-np.inf, 0.0]])
        return lower, np.concatenate([high, ones, ones, ones, [_WIDEST_MARGIN, np.inf]])

    def _start(self) -> None:
        """Put each path's end on its target, and a coarse ring of planes around each step."""
        course = self._course
        self._add(np.array([[self._stray], [self._margin]]), np.ones((2, 1)), np.array([0, 1]))
        for number, leg in enumerate(course.legs):
            edges = len(leg.target.offsets)
            ends = np.full(edges, course.sites + number)
            escapes = [1 << course.options + number] * edges
            self._fence(ends, leg.target.normals, leg.target.offsets, escapes)
        step = np.repeat(np.arange(len(course.period)), len(_RING))
        option, period = course.first[course.origin[step]], course.period[step]
        heading, region = np.tile(_RING, (len(course.period), 1)), course.region[option]
        far = 2 * self._steps.longest_miles[period, region, None] * heading
        self.cut_steps(step, option, self._steps.tangents(period, region, far, heading))

    def _add(
        self, columns: Ints, values: Floats, upper: Floats, escapes: list[int] | None = None
    ) -> None:
        """Queue rows for the next solve. Without escapes they hold for every option."""
        count, width = columns.shape
        rows = Rows(np.zeros((count, _WIDTH), int), np.zeros((count, _WIDTH)), upper)
        rows.columns[:, :width], rows.values[:, :width] = columns, values
        self._pending.append(rows)
        self._escapes += escapes or [0] * count
        self._on += [True] * count

    def _fence(self, point: Ints, normals: Floats, offsets: Floats, escapes: list[int]) -> None:
        """Keep each point on the inner side of a line."""
        columns = np.column_stack([2 * point, 2 * point + 1, np.full(len(point), self._stray)])
        self._add(columns, np.column_stack([normals, -np.ones(len(point))]), offsets, escapes)

    def _add_steps(self, columns: Ints, step: Ints, option: Ints, planes: Planes) -> None:
        course = self._course
        scale = self._steps.longest_miles[course.period[step], course.region[option], None]
        values = np.concatenate([planes.step, -planes.step, planes.gust, scale], axis=1)
        pairs = zip(step.tolist(), option.tolist(), strict=True)
        escapes = [self._leg_bit[at] | self._faster[speed] for at, speed in pairs]
        self._add(columns, values, planes.bound, escapes)

    def cut_steps(self, step: Ints, option: Ints, planes: Planes) -> None:
        """Add planes that hold if these steps are no faster than these options."""
        self._add_steps(self._step_columns[step], step, option, planes)

    def cut_gusts(self, guess: Guess, step: Ints) -> None:
        """Push the gusts of these steps back toward the unit disc."""
        period = np.flatnonzero(np.bincount(self._course.period[step]))
        heading, size = polar(guess.loose_gusts[period])
        if (outside := size > 1 + FEASIBILITY).any():
            columns = self._gust + 2 * period[outside, None] + _XY
            self._add(columns, heading[outside], np.ones(len(columns)))

    def cut_minors(self, guess: Guess, step: Ints, option: Ints) -> None:
        """Make these steps, and their gusts, agree on ω."""
        assert isinstance(self._steps, InnerProductSteps)
        period = self._course.period[step]
        normal, weight, bound = self._steps.minors(
            period, self._course.region[option], guess.steps[step], guess.shares[period]
        )
        planes = Planes(normal, np.column_stack([weight, 0 * weight]), bound)
        columns = self._step_columns[step]
        columns[:, 4] = self._share + period  # θ takes the place of the gust
        self._add_steps(columns, step, option, planes)
        # The tangents of v₁² ≤ θ and v₂² ≤ 1 - θ.
        period = np.flatnonzero(np.bincount(period))
        for axis, sign in enumerate((-1.0, 1.0)):
            part = guess.loose_gusts[period, axis]
            columns = np.column_stack([self._gust + 2 * period + axis, self._share + period])
            self._add(
                columns, np.column_stack([2 * part, np.full(len(part), sign)]), part**2 + axis
            )

    def cut_hulls(self, guess: Guess, hulls: Floats) -> bool:
        """Push the sites that have strayed back toward their hulls."""
        course, normals = self._course, self._course.terrain.compass.normals
        beyond = guess.points[: course.sites] @ normals.T - hulls
        site = np.flatnonzero(beyond.max(axis=1) > CUT_MILES)
        if not len(site):
            return False
        direction = beyond.argmax(axis=1)
        bound = hulls[np.arange(course.sites), direction]
        wider = course.extents[np.arange(course.options), direction[course.site]]
        outside = course.chosen(wider > bound[course.site])
        escapes = [outside & course.at_site[at] for at in site.tolist()]
        self._fence(site, normals[direction[site]], bound[site], escapes)
        return True

    def cut_cell(self, option: int) -> None:
        course = self._course
        shape, site = course.shapes[option], int(course.site[option])
        edges, others = len(shape.offsets), course.at_site[site] ^ 1 << option
        self._fence(np.full(edges, site), shape.normals, shape.offsets, [others] * edges)

    def _flush(self) -> None:
        if self._pending:
            rows = reduce(Rows.__add__, self._pending)
            self._lp.add(rows)
            self._rows, self._pending = self._rows + rows, []

    def allow(self, allowed: int) -> None:
        """Switch on exactly the rows that hold for all these options."""
        self._flush()
        self._tidy()
        on = [not escape & allowed for escape in self._escapes]
        now = np.array(on)
        if len(changed := np.flatnonzero(now != np.array(self._on))):
            self._lp.set_upper(changed, np.where(now[changed], self._rows.upper[changed], np.inf))
        self._on = on

    def _tidy(self) -> None:
        """Drop rows that have long been idle: a small program is worth finding a few again."""
        stale = np.flatnonzero(self._idle[self._fixed :] > _IDLE_SOLVES) + self._fixed
        if len(stale) > len(self._escapes) / 4:
            self._lp.delete(stale)
            kept = np.delete(np.arange(len(self._escapes)), stale)
            self._rows, self._idle = self._rows[kept], np.delete(self._idle, stale)
            self._escapes = [self._escapes[row] for row in kept.tolist()]
            self._on = [self._on[row] for row in kept.tolist()]

    def solve(self) -> Guess | None:
        """None means numerical trouble."""
        self._flush()
        if (optimum := self._lp.solve() or self._solve_strayed()) is None:
            return None
        course, x = self._course, optimum.point
        self._age(x)
        points, loose = x[: self._gust].reshape(-1, 2), x[self._gust : self._share].reshape(-1, 2)
        gusts = loose / np.maximum(np.hypot(loose[:, :1], loose[:, 1:]), 1.0)
        steps = points[course.destination] - points[course.origin]
        shares, margin = x[self._share : self._margin], x[self._margin] - _STRAY_COST * x[-1]
        return Guess(points, steps, loose, gusts, shares, margin, optimum.prices)

    def _solve_strayed(self) -> Optimum | None:
        """Fences can contradict each other. Letting points stray gives prices that prove it."""
        self._lp.set_upper(_SWITCHES, np.array([np.inf, 0.0]))
        optimum = self._lp.solve()
        self._lp.set_upper(_SWITCHES, self._rows.upper[_SWITCHES])
        return optimum

    def _age(self, x: Floats) -> None:
        slack = self._rows.upper - np.einsum("rk,rk->r", self._rows.values, x[self._rows.columns])
        idle = np.ones(len(slack), int)
        idle[: len(self._idle)] += self._idle
        self._idle = idle * ((slack > CUT_MILES) | ~np.array(self._on))

    def binding(self, guess: Guess) -> Bools:
        """The sites whose steps hold the margin back."""
        rows = self._rows[(guess.prices > 0) & (self._rows.values[:, -1] > 0)]
        return np.bincount(rows.columns[:, 2] // 2, minlength=self._course.sites) > 0

    def refutation(self, guess: Guess) -> int | None:
        """If the prices prove that no fire obeys the rows: the options that escape the proof.

        The weighted sum of rows is checked here, so a proof does not rest on the solver's word.
        A real fire has no need of a margin and does not stray, so those two columns count as 0.
        """
        if guess.margin >= -_PROOF:
            return None
        priced = np.flatnonzero(guess.prices > 1e-12).tolist()
        used = [row for row in priced if self._on[row] and row >= len(_SWITCHES)]
        rows, prices = self._rows[used], guess.prices[used]
        terms = (rows.values * prices[:, None]).ravel()
        total = np.bincount(rows.columns.ravel(), terms, self._margin)[: self._margin]
        least = np.minimum(total * self._lower[:-2], total * self._upper[:-2]).sum()
        if least <= prices @ (rows.upper + _ROUNDING_MILES) + _PROOF:
            return None
        return reduce(or_, (self._escapes[row] for row in used))
