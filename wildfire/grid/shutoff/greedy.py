"""A chain of ever larger sets of open lines, each step taking the least shed for its risk."""

import heapq

import numpy as np

from wildfire.core.control import Progress
from wildfire.core.values import Bools, Ints
from wildfire.grid.shutoff.budget import Budget
from wildfire.grid.shutoff.problem import ROUNDING_MW
from wildfire.grid.shutoff.trials import Trial, Trials, Tried

_NEARLY = 1.15  # a step this close to the cheapest is taken without trying the others again
_MOST_AT_ONCE, _LINES_FOR_EACH_AT_ONCE = 8, 100
_WORK_PAST_TARGET = 0.2
_HURRIED_STEPS = 16
_AT_STAKE = 0.15  # of a line's flow, where nothing has shown that load needs it
_RELIEFS = 3
_NEEDED = 0.2  # of the largest difference of prices across a line
_ISLANDING_S = 3e-4


def cost_per_share(before: Tried, after: Tried) -> float:
    """The MWh that a step sheds for each whole share of risk that it removes."""
    added_mwh = after.shed_mwh - before.shed_mwh
    if added_mwh <= ROUNDING_MW:
        return 0.0
    return added_mwh / (after.removed - before.removed)


def greedy_chain(
    trials: Trials, target: float, budget: Budget, through: Bools | None = None
) -> list[Tried]:
    """From the lines held out to as many as may be opened, by way of the set `through`."""
    problem = trials.problem
    chain = [trials.run(problem.held_out, tidy=False)]
    if through is not None:
        _Greedy(chain, trials, through & problem.free).extend(budget.share(0.6))
        chain.append(trials.run(chain[-1].is_open | through))
    _Greedy(chain, trials, problem.free).extend(budget, target)
    return [
        Tried(step.is_open, step.removed, step.shed_mw, step.shed_mwh)
        for step in chain
        if step.shed_mwh < np.inf
    ]


class _Greedy:
    """A line's cost is worked out again only when it comes to the head of the queue.

    The LP is spared in two ways. A line that would island load waits for as long as that load
    alone says. Where there are many lines, those that may cost nothing are tried together.
    """

    def __init__(self, chain: list[Trial], trials: Trials, allowed: Bools) -> None:
        self._chain, self._trials = chain, trials
        (lines,) = np.nonzero(allowed & (trials.share > 0))
        self._queue = sorted((0.0, -trials.share[line], line) for line in lines.tolist())
        loading, block = trials.problem.loading, trials.blocks.of_bus
        self._demand_mwh = np.bincount(block, loading.demand_mw.sum(axis=0))
        self._supply_mwh = np.bincount(block, loading.supply_mw.sum(axis=0))
        self._forms_grid = np.bincount(block, loading.forms_grid & loading.supply_mw.any(axis=0))

    def extend(self, budget: Budget, target: float = 1.0) -> None:
        """Past the `target` share, it takes only a little more of the budget."""
        total, at_once, is_past = len(self._queue), 1, False
        most_at_once = int(np.clip(total / _LINES_FOR_EACH_AT_ONCE, 1, _MOST_AT_ONCE))
        while self._queue and not budget.is_spent:
            budget.report(Progress("Ranking the lines", total - len(self._queue), total))
            if not is_past and self._chain[-1].removed > target:
                budget, is_past = budget.share(_WORK_PAST_TARGET), True
            is_open = self._chain[-1].is_open.copy()
            taken: dict[int, float] = {}
            while self._queue and len(taken) < at_once:
                if taken and max(self._queue[0][0], *taken.values()) > 0:
                    break
                taken |= self._take(is_open)
            if taken:
                went_well = self._try(is_open, taken)
                at_once = min(at_once + 1, most_at_once) if went_well else max(at_once // 2, 1)
        self._hurry()

    def _try(self, is_open: Bools, taken: dict[int, float]) -> bool:
        trial = self._trials.run(is_open)
        cost = cost_per_share(self._chain[-1], trial)
        if cost < np.inf and self._is_cheapest(cost):
            self._chain.append(trial)
            return True
        if len(taken) > 1 or cost < np.inf:
            for line, expected in taken.items():
                self._put_back(line, expected if len(taken) > 1 else cost)
        return False

    def _take(self, is_open: Bools) -> dict[int, float]:
        """Open the queue's first line and give its expected cost, or else put it back."""
        known, _, line = heapq.heappop(self._queue)
        if is_open[line]:
            return {}
        cost = self._islanding_cost(is_open, line)
        if cost > known and not self._is_cheapest(cost):
            self._put_back(line, cost)
            return {}
        is_open[line] = True
        return {line: max(cost, known)}

    def _is_cheapest(self, cost: float) -> bool:
        return not self._queue or cost <= _NEARLY * self._queue[0][0]

    def _put_back(self, line: int, cost: float) -> None:
        heapq.heappush(self._queue, (cost, -self._trials.share[line], line))

    def _islanding_cost(self, is_open: Bools, line: int) -> float:
        """The load that the line's two sides would lack, for the risk of it and of dead lines."""
        blocks, share = self._trials.blocks, self._trials.share
        self._trials.meter.spent_s += _ISLANDING_S
        wider = is_open.copy()
        wider[line] = True
        island = blocks.islands(wider)
        sides = island[blocks.ends[line]]
        if sides[0] == sides[1]:
            return 0.0
        demand_mwh = np.bincount(island, self._demand_mwh)[sides]
        is_lit = np.bincount(island, self._forms_grid)[sides] > 0
        supply_mwh = np.bincount(island, self._supply_mwh)[sides]
        before_mwh = max(demand_mwh.sum() - supply_mwh.sum() * is_lit.any(), 0.0)
        added_mwh = np.maximum(demand_mwh - supply_mwh * is_lit, 0).sum() - before_mwh
        is_dead = ~wider & np.isin(island[blocks.ends[:, 0]], sides[~is_lit])
        return (
            float(added_mwh / (share[line] + share @ is_dead)) if added_mwh > ROUNDING_MW else 0.0
        )

    def _hurry(self) -> None:
        """Take the rest in a few large steps: loops first, and then by their flows."""
        is_open = self._chain[-1].is_open.copy()
        loops: list[int] = []
        for cost, _, line in sorted(self._queue):
            if cost == 0 and not is_open[line] and self._islanding_cost(is_open, line) == 0:
                is_open[line] = True
                loops.append(line)
        for batch in _batches(loops, _HURRIED_STEPS // 2):
            self._append(self._relieved(batch))
        is_open = self._chain[-1].is_open.copy()
        carried_mwh = np.abs(self._chain[-1].flow_mw) * len(self._trials.problem.period)
        at_stake_mwh = carried_mwh * np.where(np.isin(range(len(is_open)), loops), 1, _AT_STAKE)
        self._queue = sorted(
            (max(cost, at_stake_mwh[line] / -rank), rank, line) for cost, rank, line in self._queue
        )
        lines: list[int] = []
        while self._queue:
            lines += self._take(is_open)
        for batch in _batches(lines, _HURRIED_STEPS):
            self._append(self._opening(batch))

    def _opening(self, lines: Ints) -> Trial:
        is_open = self._chain[-1].is_open.copy()
        is_open[lines] = True
        return self._trials.run(is_open)

    def _append(self, trial: Trial) -> None:
        if trial.shed_mwh < np.inf:
            self._chain.append(trial)

    def _relieved(self, lines: Ints) -> Trial:
        """Open these lines, but for those whose ends' prices say that load needs them."""
        problem, trial = self._trials.problem, self._opening(lines)
        ends = problem.grid.branches.from_bus, problem.grid.branches.to_bus
        for _ in range(_RELIEFS):
            apart = np.abs(np.subtract(*(trial.price[end[problem.lines[lines]]] for end in ends)))
            needed = apart > _NEEDED * max(apart.max(initial=0), _NEEDED)
            if cost_per_share(self._chain[-1], trial) == 0 or not needed.any():
                break
            lines = lines[~needed]
            trial = self._opening(lines)
        return trial


def _batches(lines: list[int], most: int) -> list[Ints]:
    return np.array_split(np.array(lines), min(len(lines), most)) if lines else []
