"""The least load shed in one hour after redispatch, for any set of open lines.

This is the DC load-shed LP, kept small. Its rows are each block's balance, Ohm's law on each
switchable line, and the limits of those fixed branches that some solution has overloaded. Its
columns move supply or load away from a reference dispatch, and join when their prices call for
them. A solve ends only when no limit is broken and no column would pay, so it is exact.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import Injections
from wildfire.grid.flows import NOWHERE
from wildfire.grid.shutoff.blocks import Blocks
from wildfire.grid.shutoff.budget import Meter
from wildfire.grid.shutoff.problem import ShutoffProblem
from wildfire.solvers.highs import HighsProgram, Tuning
from wildfire.solvers.interface import NEGLIGIBLE, Entries, Optimum

# Moving a plant costs a millionth of shedding, which only keeps ties near the reference.
_SHED_COST, _PROTECTED_COST, _MOVE_COST = 1e2, 1e4, 1e-4
_WORTHWHILE = 10 * _MOVE_COST
_OVERLOAD_MW = 1e-5
_OHM_SCALE = 100.0  # brings reactances near 1
_SMALL_BLOCK = 8  # in blocks of up to this many buses, every column is there from the start
_AT_A_TIME = 12
_SOLVES_REMEMBERED = 15
_BATCH = 128
# What one pass of the LP is charged, as fitted to grids of 30 to 9,000 buses.
_PASS_S, _BUS_S, _NONZERO_S, _PIVOT_NONZERO_S = 9e-4, 2.5e-7, 8e-8, 2.5e-9
_PERTURBATION = "dual_simplex_cost_perturbation_multiplier"
_DANTZIG = 0  # a solve takes a few pivots, which is too few to repay edge weights
_TUNING = Tuning(
    {"simplex_dual_edge_weight_strategy": _DANTZIG, "small_matrix_value": NEGLIGIBLE},
    attempts=(
        {"solver": "simplex", _PERTURBATION: 0.0},
        {_PERTURBATION: 1.0, "simplex_scale_strategy": 2},
        {"solver": "ipm"},
    ),
)


@dataclass(frozen=True, eq=False)
class Served:
    """How one hour runs."""

    shed_mw: Floats  # by bus
    flow_mw: Floats  # on each switchable line
    price: Floats  # by bus: the shed that one more MW of supply there would save


class ShedProgram:
    """In the reference dispatch every bus gives the same share of its supply."""

    def __init__(self, problem: ShutoffProblem, blocks: Blocks, hour: int, meter: Meter) -> None:
        self._meter = meter
        self._blocks, self._limit_mw = blocks, problem.grid.branches.limit_mw
        self._demand_mw = problem.loading.demand_mw[hour]
        self._total_mw = max(float(self._demand_mw.sum()), 1.0)
        self._supply_mw = problem.loading.supply_mw[hour]
        self._forms_grid = np.bincount(blocks.of_bus, problem.loading.forms_grid) > 0
        share = self._total_mw / max(self._supply_mw.sum(), self._total_mw)
        self._reference_mw = share * self._supply_mw - self._demand_mw
        self._reference_flow_mw = blocks.flows_mw(self._reference_mw)
        self._list_moves(problem, share * self._supply_mw, problem.loading.draw_mw[hour])
        self._is_open = np.zeros(len(blocks.lines), dtype=bool)
        self._watched = np.zeros(0, dtype=np.int64)  # positions in `blocks.fixed`
        self._solves, self.last_binding = 0, np.full(len(blocks.fixed), -1)  # by solve
        self._lp = HighsProgram(_TUNING)
        self._start()
        self._add_moves(np.flatnonzero(blocks.size[blocks.of_bus[self._moves.bus]] <= _SMALL_BLOCK))

    def _list_moves(self, problem: ShutoffProblem, output_mw: Floats, draw_mw: Floats) -> None:
        """Shed at each bus, more and less supply at each bus, and each DC line either way."""
        links, bus = problem.grid.links, np.arange(len(output_mw))
        nowhere = np.full(len(bus), NOWHERE)
        into = np.concatenate([bus, bus, nowhere, links.to_bus, links.from_bus])
        out_of = np.concatenate([nowhere, nowhere, bus, links.from_bus, links.to_bus])
        up_mw, down_mw = self._supply_mw - output_mw, output_mw + draw_mw
        room_mw = np.concatenate([self._demand_mw, up_mw, down_mw, links.max_mw, -links.min_mw])
        cost = _MOVE_COST * (1 + np.random.default_rng(0).random(len(into)))
        cost[bus] += np.where(problem.protected, _PROTECTED_COST, _SHED_COST)
        (kept,) = np.nonzero(room_mw > 0)
        self._moves = Injections(into[kept], out_of[kept])
        self._move_injection = self._moves.injection(len(bus))
        self._room_mw, self._cost, self._is_shed = room_mw[kept], cost[kept], kept < len(bus)
        self._active = np.zeros(0, dtype=np.int64)

    def _start(self) -> None:
        """The columns are the lines' flows, their slack in Ohm's law, block angles, and one more.

        That last one scales the whole reference to nothing, at a prohibitive cost. It keeps the
        program feasible while moves are missing.
        """
        blocks, lines = self._blocks, self._blocks.lines
        count = len(lines)
        self._per_angle = -_OHM_SCALE * blocks.incidence[lines]  # the rows after the balances
        self._in_block = sparse.csr_array(
            (np.ones(blocks.buses), (np.arange(blocks.buses), blocks.of_bus))
        )
        needed = -np.concatenate([
            self._reference_mw @ self._in_block,
            self._per_angle @ blocks.angles(self._reference_mw) + _OHM_SCALE * blocks.shift[lines],
        ])  # fmt: skip
        self._lp.add_rows(needed, needed, Entries.none(len(needed)))
        own_row = sparse.eye_array(count, len(needed), k=blocks.count)
        reactance = sparse.diags_array(_OHM_SCALE * blocks.grid.branches.reactance_pu[lines])
        carried = -blocks.incidence[lines]
        columns = sparse.vstack([
            self._effect(carried) + reactance @ own_row,
            own_row,
            (carried @ self._in_block).T @ own_row,
            sparse.csr_array(needed[None] / self._total_mw),
        ], format="csr")  # fmt: skip
        columns.eliminate_zeros()
        angles = np.full(blocks.count, np.inf)
        upper = np.concatenate([self._limit_mw[lines], np.zeros(count), angles, [self._total_mw]])
        cost, lower = np.zeros(len(upper)), -upper
        worth = float(self._cost[self._is_shed] @ self._room_mw[self._is_shed])
        cost[-1], lower[-1] = 30 * max(worth / self._total_mw, _SHED_COST), 0.0
        self._lp.add_columns(cost, lower, upper, Entries.of(columns))
        self._first_move = len(upper)
        idle = sparse.csr_array((len(upper) - count, blocks.buses))
        self._injection = sparse.vstack([carried, idle], format="csr")  # (columns, buses)

    def _effect(self, injection: sparse.csr_array) -> sparse.csr_array:
        """(injections, rows): the coefficients of new columns."""
        parts = [sparse.csr_array((0, self._per_angle.shape[0]))]
        for first in range(0, injection.shape[0], _BATCH):
            angles = self._blocks.response(injection[first : first + _BATCH].toarray())
            parts.append(_sparse((self._per_angle @ angles.T).T))
        return sparse.hstack([injection @ self._in_block, sparse.vstack(parts)], format="csr")

    def _add_moves(self, moves: Ints) -> None:
        injection = self._move_injection[moves]
        entries = Entries.of(self._effect(injection))
        self._lp.add_columns(self._cost[moves], np.zeros(len(moves)), self._room_mw[moves], entries)
        self._active = np.concatenate([self._active, moves])
        self._injection = sparse.vstack([self._injection, injection], format="csr")

    def _watch(self, fixed: Ints) -> None:
        per_angle = self._blocks.flow_per_angle[fixed]
        rows = (self._injection @ self._blocks.response(per_angle.toarray()).T).T
        flow_mw, limit_mw = (
            self._reference_flow_mw[fixed],
            self._limit_mw[self._blocks.fixed[fixed]],
        )
        rows[:, self._first_move - 1] = -flow_mw / self._total_mw
        self._lp.add_rows(-limit_mw - flow_mw, limit_mw - flow_mw, Entries.of(_sparse(rows)))
        self._per_angle = sparse.vstack([self._per_angle, per_angle], format="csr")
        self._watched = np.concatenate([self._watched, fixed])
        self.last_binding[fixed] = self._solves

    def _forget_slack_limits(self, optimum: Optimum) -> None:
        """Limits are dense rows, so those that have long been slack slow every pivot."""
        first = len(optimum.prices) - len(self._watched)
        self.last_binding[self._watched[optimum.prices[first:] != 0]] = self._solves
        self._solves += 1
        if self._solves % _SOLVES_REMEMBERED:
            return
        is_stale = self.last_binding[self._watched] < self._solves - _SOLVES_REMEMBERED
        self._lp.delete_rows(first + np.flatnonzero(is_stale))
        self._watched = self._watched[~is_stale]
        is_kept = np.append(np.ones(len(self._is_open), dtype=bool), ~is_stale)
        self._per_angle = self._per_angle[np.flatnonzero(is_kept)]

    def solve(self, is_open: Bools) -> Served:
        self._switch(is_open)
        while True:
            optimum = self._lp.solve()
            assert optimum is not None  # it has no time limit
            self._charge()
            price = self._bus_prices(optimum)
            wanted, overloaded = self._wanted(price), self._overloaded(optimum)
            if len(wanted):
                self._add_moves(wanted)
            if len(overloaded):
                self._watch(overloaded)
            if not len(wanted) and not len(overloaded):
                self._forget_slack_limits(optimum)
                return self._served(optimum.point, price[:-1] / _SHED_COST)

    def _charge(self) -> None:
        nonzeros, pivots = self._lp.size_and_pivots()
        solving_s = nonzeros * (_NONZERO_S + _PIVOT_NONZERO_S * pivots)
        self._meter.spent_s += _PASS_S + _BUS_S * self._blocks.buses + solving_s

    def _switch(self, is_open: Bools) -> None:
        (changed,) = np.nonzero(is_open != self._is_open)
        flow_mw = np.where(is_open[changed], 0.0, self._limit_mw[self._blocks.lines[changed]])
        upper = np.concatenate([flow_mw, np.where(is_open[changed], np.inf, 0.0)])
        columns = np.concatenate([changed, len(is_open) + changed])
        self._lp.change_columns(columns, np.zeros(len(columns)), -upper, upper)
        self._is_open = is_open.copy()

    def _bus_prices(self, optimum: Optimum) -> Floats:
        """With a last entry of zero, for NOWHERE."""
        blocks = self._blocks
        through_angles = blocks.response(self._per_angle.T @ optimum.prices[blocks.count :])
        return np.append(optimum.prices[blocks.of_bus] + through_angles, 0.0)

    def _wanted(self, price: Floats) -> Ints:
        gain = price[self._moves.into] - price[self._moves.out_of] - self._cost
        gain[self._active] = 0
        (paying,) = np.nonzero(gain > _WORTHWHILE)
        by_gain = paying[np.argsort(-gain[paying])[: _AT_A_TIME // 2]]
        by_saving = paying[np.argsort(-gain[paying] * self._room_mw[paying])[: _AT_A_TIME // 2]]
        return np.union1d(by_gain, by_saving)

    def _overloaded(self, optimum: Optimum) -> Ints:
        blocks, kept = self._blocks, 1 - optimum.point[self._first_move - 1] / self._total_mw
        change_mw = blocks.flow_per_angle @ blocks.response(self._injection.T @ optimum.point)
        flow_mw = np.abs(kept * self._reference_flow_mw + change_mw)
        limit_mw = self._limit_mw[blocks.fixed]
        flow_mw[self._watched] = 0
        (over,) = np.nonzero(flow_mw > limit_mw + _OVERLOAD_MW)
        return over[np.argsort(limit_mw[over] / flow_mw[over])[:_AT_A_TIME]]

    def _served(self, point: Floats, price: Floats) -> Served:
        blocks, is_shed = self._blocks, self._is_shed[self._active]
        shed_mw = np.zeros(blocks.buses)
        shed_mw[self._moves.into[self._active[is_shed]]] = point[self._first_move :][is_shed]
        flow_mw = point[: len(blocks.lines)].copy()
        if point[self._first_move - 1] > _OVERLOAD_MW:  # a phase shifter alone overloads its loop
            return Served(self._demand_mw.copy(), flow_mw, price)
        if not self._forms_grid.all():
            island = blocks.islands(self._is_open)
            is_dark = (np.bincount(island, self._forms_grid) == 0)[island]
            shed_mw = np.where(is_dark[blocks.of_bus], self._demand_mw, shed_mw)
            flow_mw[is_dark[blocks.ends[:, 0]]] = 0
            price = np.where(is_dark[blocks.of_bus], 1.0, price)
        return Served(shed_mw.clip(0, self._demand_mw), flow_mw, price)


def _sparse(coefficients: Floats) -> sparse.csr_array:
    return sparse.csr_array(np.where(np.abs(coefficients) > NEGLIGIBLE, coefficients, 0.0))


class ShedPrograms:
    """A problem's program for each hour, built when it is first asked for."""

    def __init__(self, problem: ShutoffProblem, meter: Meter | None = None) -> None:
        self.problem, self.blocks = problem, Blocks(problem.grid, problem.lines)
        self.meter = meter or Meter()
        self._of_hour: dict[int, ShedProgram] = {}

    def solve(self, hour: int, is_open: Bools) -> Served:
        if hour not in self._of_hour:
            self._of_hour[hour] = ShedProgram(self.problem, self.blocks, hour, self.meter)
        return self._of_hour[hour].solve(is_open)

    def score(self, is_open: Bools) -> Floats:
        """A `Scorer` for hours that do not affect each other."""
        by_hour = enumerate(is_open)
        return np.array([self.solve(hour, lines).shed_mw for hour, lines in by_hour])

    def congested(self) -> Ints:
        """The fixed branches that have been overloaded so far, as positions in the grid."""
        latest = np.max([program.last_binding for program in self._of_hour.values()], axis=0)
        return self.blocks.fixed[latest >= 0]
