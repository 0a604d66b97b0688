"""Local search about one share of the risk, with every step tried on the LP.

A step opens a line, or closes a path of open lines and then opens what that path relieves. Steps
are weighed at a price of risk in MWh. The price rises while too little risk is removed and falls
otherwise, so the search keeps crossing the share, and `Trials` remembers the best that it passes.
"""

import heapq

import numpy as np

from wildfire.core.control import Progress
from wildfire.core.values import Bools, Floats
from wildfire.grid.shutoff.budget import Budget
from wildfire.grid.shutoff.problem import ROUNDING_MW, SHARE_TOLERANCE
from wildfire.grid.shutoff.trials import Trial, Trials

_PRICE_STEP = 1.004
_PRICE_SPREAD = 1.25  # risk short of the share costs this much more, and a surplus earns less
_OPENINGS_TRIED = 3
_RELIEVED = 0.25  # of the flow on a newly closed path
_IDLE_ROUNDS = 4  # over all the lines, with no better plan
_PATH_NOISE = 0.4


class LocalSearch:
    def __init__(self, trials: Trials, target: float, price: float, seed: int) -> None:
        """`price` is in MWh for the whole of the risk."""
        self._trials, self._target, self._price = trials, target, price
        self._blocks, self._share = trials.blocks, trials.share
        self._random = np.random.default_rng(seed)
        self._opening_cost = np.zeros(len(self._share))  # as last tried, by share removed

    def run(self, start: Bools, floor_mwh: float, budget: Budget) -> None:
        """Until the budget is spent, nothing improves, or a plan sheds no more than `floor_mwh`."""
        self._move_to(self._trials.run(start))
        (lines,) = np.nonzero(self._trials.problem.free)
        idle_rounds = 0
        while idle_rounds < _IDLE_ROUNDS:
            before_mwh = self._best_mwh()
            for line in self._random.permutation(lines).tolist():
                best_mwh = self._best_mwh()
                if best_mwh <= floor_mwh + ROUNDING_MW or budget.is_spent:
                    return
                budget.report(Progress("Improving the plan", detail=f"{best_mwh:,.0f} MWh"))
                self._step(line)
            idle_rounds = 0 if self._best_mwh() < before_mwh - ROUNDING_MW else idle_rounds + 1

    def _best_mwh(self) -> float:
        best = self._trials.least_shed(self._target)
        return np.inf if best is None else best.shed_mwh

    def _step(self, line: int) -> None:
        trial = self._closing(line) if self._now.is_open[line] else self._opening(line)
        if trial is not None and self._cost(trial) < self._cost(self._now) - ROUNDING_MW:
            self._move_to(trial)
        is_short = self._now.removed < self._target - SHARE_TOLERANCE
        self._price *= _PRICE_STEP if is_short else 1 / _PRICE_STEP

    def _move_to(self, trial: Trial) -> None:
        self._now = trial
        island = self._blocks.islands(trial.is_open)
        self._is_main = island == np.bincount(island, self._blocks.size).argmax()

    def _cost(self, trial: Trial) -> float:
        short = self._target - trial.removed
        spread = _PRICE_SPREAD if short > 0 else 1 / _PRICE_SPREAD
        return trial.shed_mwh + self._price * spread * short

    def _opening(self, line: int) -> Trial | None:
        if self._share[line] == 0:
            return None
        if self._opening_cost[line] > 2 * self._price:
            self._opening_cost[line] /= 2  # so that it is tried again in a few rounds
            return None
        trial = self._with(self._now, [line], True)
        removed = trial.removed - self._now.removed
        self._opening_cost[line] = (trial.shed_mwh - self._now.shed_mwh) / removed
        return trial

    def _closing(self, line: int) -> Trial | None:
        path = self._path(line)
        trial = self._with(self._now, path, False)
        carried_mw = np.abs(trial.flow_mw[path]).max()
        relief_mw = np.abs(self._now.flow_mw) - np.abs(trial.flow_mw)
        is_relieved = self._trials.problem.free & ~trial.is_open & (carried_mw > ROUNDING_MW)
        is_relieved &= relief_mw > _RELIEVED * np.minimum(carried_mw, np.abs(self._now.flow_mw))
        for share, other in self._in_series(trial.flow_mw, is_relieved)[:_OPENINGS_TRIED]:
            could_pay = self._cost(trial) - 2 * self._price * share < self._cost(self._now)
            if could_pay and not trial.is_open[other]:
                trial = min(trial, self._with(trial, [other], True), key=self._cost)
        return trial

    def _with(self, trial: Trial, lines: list[int], is_open: bool) -> Trial:
        changed = trial.is_open.copy()
        changed[lines] = is_open
        return self._trials.run(changed)

    def _in_series(self, flow_mw: Floats, among: Bools) -> list[tuple[float, int]]:
        """Runs of lines with the same flow, which open together: their risk and one of each."""
        (lines,) = np.nonzero(among)
        _, first, run = np.unique(
            np.abs(flow_mw[lines]).round(4), return_index=True, return_inverse=True
        )
        shares = np.bincount(run, self._share[lines], len(first))
        order = np.argsort(-shares * self._random.lognormal(0, _PATH_NOISE, len(shares)))
        return list(zip(shares[order].tolist(), lines[first[order]].tolist(), strict=True))

    def _path(self, line: int) -> list[int]:
        """This line, and open lines of little risk that join its ends to the main island."""
        length = self._share * self._random.lognormal(0, _PATH_NOISE, len(self._share))
        length[~self._now.is_open] = 0
        length[self._trials.problem.held_out] = length[line] = np.inf
        routes = [self._route(end, length) for end in self._blocks.ends[line].tolist()]
        found = sorted((route for route in routes if route is not None), key=lambda r: r[0])
        kept = found if self._random.random() < 0.5 else found[:1]
        return [line, *(other for _, route in kept for other in route)]

    def _route(self, start: int, length: Floats) -> tuple[float, list[int]] | None:
        """By Dijkstra's algorithm, from one block."""
        queue: list[tuple[float, int, list[int]]] = [(0.0, start, [])]
        seen = set()
        while queue:
            distance, block, route = heapq.heappop(queue)
            if self._is_main[block]:
                return distance, route
            if block not in seen:
                seen.add(block)
                for line, far in self._blocks.neighbours[block]:
                    if far not in seen and length[line] < np.inf:
                        heapq.heappush(queue, (distance + length[line], far, [*route, line]))
        return None
