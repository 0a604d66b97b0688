"""The linear relaxation of a path model, built by cutting planes.

It maximises a margin by which every step clears its planes. A real fire has a margin of at least
0, so a negative optimum rules out every choice among the allowed options. Each site may lie
anywhere in the hull of those options, and steps at the speed of the fastest.

Every row has a *nogood*: the options for which it is not valid. It is switched on only while none
of them is allowed. Above the options' bits, a nogood also marks the legs that the row is about.
"""

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from wildfire.core.control import Solver
from wildfire.core.errors import SolverError
from wildfire.core.values import Bools, Floats, Ints
from wildfire.paper.fire.fast.path_model import PathModel
from wildfire.paper.fire.fast.rows import Rows
from wildfire.paper.fire.fast.steps import InnerProductSteps, Planes, polar
from wildfire.solvers.highs import CUTTING_PLANES
from wildfire.solvers.interface import FEASIBILITY, Entries, Optimum
from wildfire.solvers.linear import linear_program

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
class RelaxedFire:
    """An optimum of the relaxation."""

    points: Floats
    steps: Floats
    loose_deviations: Floats  # by period; they may lie just outside the unit disc
    deviations: Floats  # the nearest inside it
    shares: Floats  # θ by period, for the minors
    margin: float
    prices: Floats  # the margin that one more unit of each row's bound would gain


class Program:
    def __init__(self, model: PathModel, solver: Solver | None) -> None:
        self._model, self._steps = model, model.geometry.steps
        self._deviation = 2 * (model.sites + len(model.legs))
        self._share = self._deviation + 2 * model.horizon
        self._margin = self._share + model.horizon
        self._stray = self._margin + 1
        self._lower, self._upper = self._bounds()
        cost = np.append(np.zeros(self._margin), [-1.0, _STRAY_COST])
        self._lp = linear_program(solver, CUTTING_PLANES)
        self._lp.add_columns(cost, self._lower, self._upper, Entries.none(len(cost)))
        self._faster = model.faster_than()
        self._leg_bit = [1 << model.options + leg for leg in model.leg.tolist()]
        self._step_columns = np.column_stack(
            [
                2 * model.destination[:, None] + _XY,
                2 * model.origin[:, None] + _XY,
                self._deviation + 2 * model.period[:, None] + _XY,
                np.full(len(model.period), self._margin),
            ]
        )
        self._rows = Rows(np.empty((0, _WIDTH), int), np.empty((0, _WIDTH)), np.empty(0))
        self._nogoods: list[int] = []
        self._on: list[bool] = []
        self._pending: list[Rows] = []
        self._fixed = len(_SWITCHES) + sum(len(leg.target.offsets) for leg in model.legs)
        self._idle = np.empty(0, int)  # the solves since each row last held the optimum back
        self._start()

    def _bounds(self) -> tuple[Floats, Floats]:
        model, corners = self._model, self._model.geometry.box.vertices
        points = model.sites + len(model.legs)
        low, high = np.tile(corners.min(axis=0), points), np.tile(corners.max(axis=0), points)
        start = np.concatenate([shape.vertices for shape in model.shapes[: model.first[1]]])
        low[:2], high[:2] = start.min(axis=0), start.max(axis=0)
        ones = np.ones(model.horizon)
        lower = np.concatenate([low, -ones, -ones, 0 * ones, [-np.inf, 0.0]])
        return lower, np.concatenate([high, ones, ones, ones, [_WIDEST_MARGIN, np.inf]])

    def _start(self) -> None:
        """Put each path's end on its target, and a coarse ring of planes around each step."""
        model = self._model
        self._add(np.array([[self._stray], [self._margin]]), np.ones((2, 1)), np.array([0, 1]))
        for number, leg in enumerate(model.legs):
            edges = len(leg.target.offsets)
            ends = np.full(edges, model.sites + number)
            nogoods = [1 << model.options + number] * edges
            self._fence(ends, leg.target.normals, leg.target.offsets, nogoods)
        step = np.repeat(np.arange(len(model.period)), len(_RING))
        option, period = model.first[model.origin[step]], model.period[step]
        heading, region = np.tile(_RING, (len(model.period), 1)), model.region[option]
        far = 2 * self._steps.longest_miles[period, region, None] * heading
        self.cut_steps(step, option, self._steps.tangents(period, region, far, heading))

    def _add(
        self, columns: Ints, values: Floats, upper: Floats, nogoods: list[int] | None = None
    ) -> None:
        """Queue rows for the next solve. Without nogoods they hold for every option."""
        count, width = columns.shape
        rows = Rows(np.zeros((count, _WIDTH), int), np.zeros((count, _WIDTH)), upper)
        rows.columns[:, :width], rows.values[:, :width] = columns, values
        self._pending.append(rows)
        self._nogoods += nogoods or [0] * count
        self._on += [True] * count

    def _fence(self, point: Ints, normals: Floats, offsets: Floats, nogoods: list[int]) -> None:
        """Keep each point on the inner side of a line."""
        columns = np.column_stack([2 * point, 2 * point + 1, np.full(len(point), self._stray)])
        self._add(columns, np.column_stack([normals, -np.ones(len(point))]), offsets, nogoods)

    def _add_steps(self, columns: Ints, step: Ints, option: Ints, planes: Planes) -> None:
        model = self._model
        scale = self._steps.longest_miles[model.period[step], model.region[option], None]
        values = np.concatenate([planes.step, -planes.step, planes.deviation, scale], axis=1)
        pairs = zip(step.tolist(), option.tolist(), strict=True)
        nogoods = [self._leg_bit[at] | self._faster[speed] for at, speed in pairs]
        self._add(columns, values, planes.bound, nogoods)

    def cut_steps(self, step: Ints, option: Ints, planes: Planes) -> None:
        """Add planes that hold if these steps are no faster than these options."""
        self._add_steps(self._step_columns[step], step, option, planes)

    def cut_deviations(self, guess: RelaxedFire, step: Ints) -> None:
        """Push the deviations of these steps back toward the unit disc."""
        period = np.flatnonzero(np.bincount(self._model.period[step]))
        heading, size = polar(guess.loose_deviations[period])
        if (outside := size > 1 + FEASIBILITY).any():
            columns = self._deviation + 2 * period[outside, None] + _XY
            self._add(columns, heading[outside], np.ones(len(columns)))

    def cut_minors(self, guess: RelaxedFire, step: Ints, option: Ints) -> None:
        """Make these steps, and their deviations, agree on ω."""
        assert isinstance(self._steps, InnerProductSteps)
        period = self._model.period[step]
        normal, weight, bound = self._steps.minors(
            period, self._model.region[option], guess.steps[step], guess.shares[period]
        )
        planes = Planes(normal, np.column_stack([weight, 0 * weight]), bound)
        columns = self._step_columns[step]
        columns[:, 4] = self._share + period  # θ takes the place of the deviation
        self._add_steps(columns, step, option, planes)
        # The tangents of v₁² ≤ θ and v₂² ≤ 1 - θ.
        period = np.flatnonzero(np.bincount(period))
        for axis, sign in enumerate((-1.0, 1.0)):
            part = guess.loose_deviations[period, axis]
            columns = np.column_stack([self._deviation + 2 * period + axis, self._share + period])
            self._add(
                columns, np.column_stack([2 * part, np.full(len(part), sign)]), part**2 + axis
            )

    def cut_hulls(self, guess: RelaxedFire, hulls: Floats) -> bool:
        """Push the sites that have strayed back toward their hulls."""
        model, normals = self._model, self._model.geometry.compass.normals
        beyond = guess.points[: model.sites] @ normals.T - hulls
        site = np.flatnonzero(beyond.max(axis=1) > CUT_MILES)
        if not len(site):
            return False
        direction = beyond.argmax(axis=1)
        bound = hulls[np.arange(model.sites), direction]
        wider = model.extents[np.arange(model.options), direction[model.site]]
        outside = model.chosen(wider > bound[model.site])
        nogoods = [outside & model.at_site[at] for at in site.tolist()]
        self._fence(site, normals[direction[site]], bound[site], nogoods)
        return True

    def cut_cell(self, option: int) -> None:
        model = self._model
        shape, site = model.shapes[option], int(model.site[option])
        edges, others = len(shape.offsets), model.at_site[site] ^ 1 << option
        self._fence(np.full(edges, site), shape.normals, shape.offsets, [others] * edges)

    def _flush(self) -> None:
        if self._pending:
            rows = reduce(Rows.__add__, self._pending)
            self._lp.add_rows(np.full(len(rows.upper), -np.inf), rows.upper, rows.entries())
            self._rows, self._pending = self._rows + rows, []

    def allow(self, allowed: int) -> None:
        """Switch on exactly the rows that hold for all these options."""
        self._flush()
        self._tidy()
        on = [not nogood & allowed for nogood in self._nogoods]
        now = np.array(on)
        if len(changed := np.flatnonzero(now != np.array(self._on))):
            self._lp.set_upper(changed, np.where(now[changed], self._rows.upper[changed], np.inf))
        self._on = on

    def _tidy(self) -> None:
        """Drop rows that have long been idle: a small program is worth finding a few again."""
        stale = np.flatnonzero(self._idle[self._fixed :] > _IDLE_SOLVES) + self._fixed
        if len(stale) > len(self._nogoods) / 4:
            self._lp.delete_rows(stale)
            kept = np.delete(np.arange(len(self._nogoods)), stale)
            self._rows, self._idle = self._rows[kept], np.delete(self._idle, stale)
            self._nogoods = [self._nogoods[row] for row in kept.tolist()]
            self._on = [self._on[row] for row in kept.tolist()]

    def solve(self) -> RelaxedFire | None:
        """None means numerical trouble."""
        self._flush()
        if (optimum := self._optimum() or self._solve_strayed()) is None:
            return None
        model, x = self._model, optimum.point
        self._age(x)
        points, loose = (
            x[: self._deviation].reshape(-1, 2),
            x[self._deviation : self._share].reshape(-1, 2),
        )
        deviations = loose / np.maximum(np.hypot(loose[:, :1], loose[:, 1:]), 1.0)
        steps = points[model.destination] - points[model.origin]
        shares, margin = x[self._share : self._margin], x[self._margin] - _STRAY_COST * x[-1]
        return RelaxedFire(points, steps, loose, deviations, shares, margin, -optimum.prices)

    def _optimum(self) -> Optimum | None:
        try:
            return self._lp.solve()
        except SolverError:
            return None

    def _solve_strayed(self) -> Optimum | None:
        """Fences can contradict each other. Letting points stray gives prices that prove it."""
        self._lp.set_upper(_SWITCHES, np.array([np.inf, 0.0]))
        optimum = self._optimum()
        self._lp.set_upper(_SWITCHES, self._rows.upper[_SWITCHES])
        return optimum

    def _age(self, x: Floats) -> None:
        slack = self._rows.upper - np.einsum("rk,rk->r", self._rows.values, x[self._rows.columns])
        idle = np.ones(len(slack), int)
        idle[: len(self._idle)] += self._idle
        self._idle = idle * ((slack > CUT_MILES) | ~np.array(self._on))

    def binding(self, guess: RelaxedFire) -> Bools:
        """The sites whose steps hold the margin back."""
        rows = self._rows[(guess.prices > 0) & (self._rows.values[:, -1] > 0)]
        return np.bincount(rows.columns[:, 2] // 2, minlength=self._model.sites) > 0

    def refutation(self, guess: RelaxedFire) -> int | None:
        """If the prices prove that no fire obeys the rows: the options outside the proof.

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
        return reduce(or_, (self._nogoods[row] for row in used))
