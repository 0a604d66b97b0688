"""The shut-off as a mixed-integer program on HiGHS, over all its periods.

On a small grid it holds Ohm's law, switched by big-M, and is exact. On a large one it is a
transport model in which buses are merged across the fixed branches that were never congested.
Either way it allows whatever the exact LP allows, so its bound is valid.
"""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from wildfire.core.values import Bools, Floats, Ints
from wildfire.grid.equipment import Injections
from wildfire.grid.flows import components
from wildfire.grid.shutoff.branching import run_within
from wildfire.grid.shutoff.budget import Budget
from wildfire.grid.shutoff.problem import SHARE_TOLERANCE, ShutoffProblem

_RISK_SCALE = 1e4  # so that the solver's tolerance is far below SHARE_TOLERANCE
_STOPPED = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)
_LOOP_FLOW = 100  # with a negative reactance, an unrated branch may carry this many times supply


@dataclass(frozen=True, eq=False)
class MilpAnswer:
    bound_mwh: float  # inf if no plan removes the share
    is_open: Bools | None  # (periods, lines), the best that it found
    shed_mwh: float  # of that plan, in this model
    finished: bool


class _Builder:
    """Columns, and rows given as sums of (matrix, columns) terms."""

    def __init__(self) -> None:
        self.highs: Any = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)

    def columns(self, lower: Floats | float, upper: Floats, cost: float = 0.0) -> Ints:
        first, count = self.highs.getNumCol(), len(upper)
        lower, starts = np.broadcast_to(lower, count).astype(float), np.zeros(count, int)
        self.highs.addCols(
            count, np.full(count, cost), lower, upper.astype(float), 0, starts, [], []
        )
        return np.arange(first, first + count)

    def rows(self, lower: Floats | float, upper: Floats | float, *terms: tuple[Any, Ints]) -> None:
        """A term's matrix may be a number or a vector, which stands for a diagonal."""
        parts = [
            part if sparse.issparse(part) else sparse.diags_array(part * np.ones(len(columns)))
            for part, columns in terms
        ]
        columns = np.concatenate([columns for _, columns in terms])
        local = sparse.hstack(parts, format="coo")
        shape = local.shape[0], self.highs.getNumCol()
        matrix = sparse.csr_array((local.data, (local.row, columns[local.col])), shape=shape)
        matrix.eliminate_zeros()
        bounds = (np.broadcast_to(side, shape[0]).astype(float) for side in (lower, upper))
        self.highs.addRows(
            shape[0], *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )


class ShutoffMilp:
    def __init__(self, problem: ShutoffProblem, congested: Ints | None = None) -> None:
        """With `congested`, the fixed branches to keep, it is the transport model."""
        self._problem, self._build = problem, _Builder()
        branches, buses = problem.grid.branches, len(problem.protected)
        fixed = np.setdiff1d(np.arange(len(branches.id)), problem.lines)
        self._has_ohm = congested is None
        kept = fixed if congested is None else congested
        merged = np.setdiff1d(fixed, kept)
        self._node = components(buses, branches.from_bus[merged], branches.to_bus[merged])
        self._is_merged = len(merged) > 0
        self._nodes = int(self._node.max()) + 1
        self._edges = np.concatenate([problem.lines, kept])
        self._ends = self._node[[branches.from_bus[self._edges], branches.to_bus[self._edges]]]
        least, most = problem.held_in.astype(float), (~problem.held_out).astype(float)
        self._closed = np.array([self._build.columns(least, most) for _ in problem.risk])
        closed = self._closed.ravel()
        self._build.highs.changeColsIntegrality(len(closed), closed, np.ones(len(closed), np.uint8))
        self._build.rows(
            -np.inf, np.inf, (sparse.csr_array(_RISK_SCALE * problem.share.reshape(1, -1)), closed)
        )
        self._open_once()
        for hour, weight in zip(*problem.distinct_hours, strict=True):
            self._add_hour(hour, float(weight))

    def _open_once(self) -> None:
        periods, lines = self._closed.shape
        if periods < 3:
            return
        build, earlier, later = self._build, self._closed[:-1].ravel(), self._closed[1:].ravel()
        opens = build.columns(0.0, np.ones(len(later)))
        build.rows(0.0, np.inf, (1.0, opens), (-1.0, earlier), (1.0, later))
        by_line = sparse.hstack([sparse.eye_array(lines)] * (periods - 1))
        build.rows(-np.inf, 0.0, (by_line, opens), (-1.0, self._closed[0]))

    def _add_hour(self, hour: int, weight: float) -> None:
        problem, build, links = self._problem, self._build, self._problem.grid.links
        by_bus = problem.loading.demand_mw[hour]
        demand_mw = self._by_node(by_bus)
        supply_mw = self._by_node(problem.loading.supply_mw[hour])
        limit_mw = self._limits(demand_mw, supply_mw)
        flow = build.columns(-limit_mw, limit_mw)
        shed = build.columns(0.0, self._by_node(by_bus * ~problem.protected), weight)
        supply = build.columns(-self._by_node(problem.loading.draw_mw[hour]), supply_mw)
        link = build.columns(links.min_mw, links.max_mw)
        arriving = Injections(self._ends[1], self._ends[0]).injection(self._nodes).T
        linked = Injections(self._node[links.to_bus], self._node[links.from_bus])
        link_arriving = linked.injection(self._nodes).T
        build.rows(
            demand_mw,
            demand_mw,
            (arriving, flow),
            (1.0, shed),
            (1.0, supply),
            (link_arriving, link),
        )
        importable_mw = abs(link_arriving) @ np.maximum(links.max_mw, -links.min_mw)
        closed = self._closed[problem.period[hour]]
        if self._is_merged:
            deficit_mw = demand_mw - supply_mw - importable_mw
            self._add_directions(flow, limit_mw, closed, shed, deficit_mw)
        else:
            switched = slice(len(closed))
            for sign in (1.0, -1.0):
                build.rows(-np.inf, 0.0, (sign, flow[switched]), (-limit_mw[switched], closed))
        if self._has_ohm:
            self._add_ohm(flow, limit_mw, closed)

    def _by_node(self, by_bus: Floats) -> Floats:
        return np.bincount(self._node, by_bus).astype(float)

    def _limits(self, demand_mw: Floats, supply_mw: Floats) -> Floats:
        """No branch need carry more than there is to deliver, unless flow is driven round loops."""
        grid = self._problem.grid
        branches, limit_mw = grid.branches, grid.branches.limit_mw[self._edges]
        if not self._has_ohm:
            return np.minimum(limit_mw, np.maximum(demand_mw - supply_mw, 0).sum())
        shifted_mw = np.abs(grid.base_mva * branches.shift_rad / branches.reactance_pu).sum()
        linked_mw = (grid.links.max_mw - grid.links.min_mw).sum()
        most_mw = supply_mw.sum() + 2 * shifted_mw + linked_mw
        if (branches.reactance_pu < 0).any():
            return np.where(np.isinf(limit_mw), _LOOP_FLOW * most_mw, limit_mw)
        return np.minimum(limit_mw, most_mw)

    def _add_directions(
        self, flow: Ints, limit_mw: Floats, closed: Ints, shed: Ints, deficit_mw: Floats
    ) -> None:
        """A closed line feeds one of its ends, and a node that no line feeds sheds its deficit.

        This is far tighter than a limit times a binary, where loads are small beside ratings.
        On a small grid it costs more time than it saves.
        """
        build, count = self._build, len(flow)
        (short,) = np.nonzero(deficit_mw > 0)
        feeds, fed = [], []
        for sign, head in ((1.0, self._ends[1]), (-1.0, self._ends[0])):
            feeds.append(build.columns(0.0, np.ones(count)))
            build.rows(-np.inf, 0.0, (sign, flow), (-limit_mw, feeds[-1]))
            most_mw = np.minimum(limit_mw, deficit_mw[head]) * (self._ends[0] != self._ends[1])
            into = sparse.csr_array((most_mw, (head, np.arange(count))), (self._nodes, count))
            fed.append((into[short], feeds[-1]))
        switched = sparse.eye_array(count, len(closed))
        is_fixed = (np.arange(count) >= len(closed)).astype(float)
        build.rows(-np.inf, is_fixed, (1.0, feeds[0]), (1.0, feeds[1]), (-switched, closed))
        build.rows(deficit_mw[short], np.inf, (1.0, shed[short]), *fed)

    def _add_ohm(self, flow: Ints, limit_mw: Floats, closed: Ints) -> None:
        build, grid, count = self._build, self._problem.grid, len(closed)
        reactance = grid.branches.reactance_pu[self._edges]
        shift = grid.base_mva * grid.branches.shift_rad[self._edges]
        angle = build.columns(-np.inf, np.full(self._nodes, np.inf))
        across = Injections(*self._ends).injection(self._nodes)
        driven = sparse.csr_array(sparse.diags_array(-1 / reactance) @ across)
        shift_mw = shift / reactance
        fixed = slice(count, None)
        build.rows(-shift_mw[fixed], -shift_mw[fixed], (1.0, flow[fixed]), (driven[fixed], angle))
        widest = self._widest_angles(np.abs(reactance) * limit_mw + np.abs(shift))
        big_mw = (widest + np.abs(shift[:count])) / np.abs(reactance[:count])
        for sign in (1.0, -1.0):
            terms = (sign, flow[:count]), (sign * driven[:count], angle), (big_mw, closed)
            build.rows(-np.inf, big_mw - sign * shift_mw[:count], *terms)

    def _widest_angles(self, span: Floats) -> Floats:
        """How far apart the angles at the ends of each open line need ever be.

        Within a block, that is the shortest path over fixed branches. Between blocks, islands can
        be turned so that some path joins the ends, and it crosses each block at most once.
        """
        count, (start, end) = len(self._problem.lines), self._ends
        order = count + np.argsort(span[count:])
        tightest = order[np.unique(start[order] * self._nodes + end[order], return_index=True)[1]]
        graph = sparse.csr_array(
            (span[tightest], (start[tightest], end[tightest])), shape=(self._nodes,) * 2
        )
        terminals, place = np.unique(self._ends[:, :count], return_inverse=True)
        apart = dijkstra(graph, directed=False, indices=terminals)[:, terminals]
        block = np.isfinite(apart).argmax(axis=1)
        diameter = np.zeros(len(terminals))
        np.maximum.at(diameter, block, np.where(np.isfinite(apart), apart, 0).max(axis=1))
        between = np.sort(span[:count])[::-1][: len(set(block.tolist())) - 1].sum()
        return np.minimum(apart[tuple(place.reshape(2, count))], diameter.sum() + between)

    def exclude(self, is_open: Bools) -> None:
        """Leave out one plan, whose exact shed is known. Later bounds are those of the rest."""
        signs = sparse.csr_array(np.where(is_open, 1.0, -1.0).reshape(1, -1))
        self._build.rows(1.0 - (~is_open).sum(), np.inf, (signs, self._closed.ravel()))

    def solve(self, share: float, start: Bools | None, budget: Budget) -> MilpAnswer:
        highs = self._build.highs
        most = _RISK_SCALE * (1 - share + SHARE_TOLERANCE / 2)
        highs.changeRowBounds(0, -np.inf, most)
        highs.clearSolver()
        highs.setOptionValue("mip_rel_gap", 1e-6)
        if self._is_merged:  # its root LP is large, and simplex takes several times as long
            highs.setOptionValue("mip_lp_solver", "ipm")
            highs.setOptionValue("mip_pscost_minreliable", 0)  # strong branching is not counted
        if start is not None:
            closed = self._closed.ravel().astype(np.int32)
            highs.setSolution(len(closed), closed, (~start).ravel().astype(float))
        if not run_within(highs, budget):
            return MilpAnswer(0.0, None, np.inf, False)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:
            return MilpAnswer(np.inf, None, np.inf, True)
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        is_open = np.array(highs.getSolution().col_value)[self._closed] < 0.5 if found else None
        finished = status == highspy.HighsModelStatus.kOptimal
        is_valid = finished or status in _STOPPED
        bound_mwh = info.mip_dual_bound if is_valid and np.isfinite(info.mip_dual_bound) else 0.0
        return MilpAnswer(max(bound_mwh, 0.0), is_open, info.objective_function_value, finished)
